// Memory, sparse matrices, linear programs and the simplex method.
import { F64s, I32s, vec } from "../linalg/memory";
import { Sparse } from "../linalg/sparse";
import { LinearProgram } from "../simplex/linear-program";
import { Simplex } from "../simplex/simplex";
import { Status } from "../status";

export { allocate } from "../linalg/memory";

export function newSparse(lines: i32, starts: I32s, indices: I32s, values: F64s): Sparse {
  const matrix = new Sparse(0, 0);
  matrix.lines = lines;
  matrix.size = starts[lines];
  matrix.starts = starts;
  matrix.indices = indices;
  matrix.values = values;
  matrix.owners = vec<i32>(matrix.size);
  for (let line = 0; line < lines; line++) matrix.owners.from(starts[line]).fill(line, starts[line + 1] - starts[line]);
  return matrix;
}

export function newProgram(
  rows: i32,
  matrix: Sparse,
  cost: F64s,
  lower: F64s,
  upper: F64s,
  below: F64s,
  above: F64s,
): LinearProgram {
  return new LinearProgram(rows, matrix, cost, lower, upper, below, above);
}

export function newSimplex(program: LinearProgram, typicalRhs: F64s): Simplex {
  return new Simplex(program, typicalRhs);
}

export function simplexSolve(simplex: Simplex, rhs: F64s): Status {
  return simplex.solve(rhs);
}

/** Writes the objective, the bound term and the pivots so far; the values; the duals; and the column factors. */
export function simplexRead(simplex: Simplex, figures: F64s, values: F64s, duals: F64s, factors: F64s): void {
  figures[0] = simplex.objective;
  figures[1] = simplex.boundTerm;
  figures[2] = simplex.pivots;
  simplex.values(values);
  duals.copy(simplex.duals, simplex.program.rows);
  factors.copy(simplex.form.columnFactor, simplex.program.columns);
}

export function simplexLimitSteps(simplex: Simplex, steps: i32): void {
  simplex.mostSteps = steps;
}

export function simplexSetBounds(simplex: Simplex, lower: F64s, upper: F64s, below: F64s, above: F64s): void {
  for (let j = 0; j < simplex.program.columns; j++) simplex.setBounds(j, lower[j], upper[j]);
  for (let i = 0; i < simplex.program.rows; i++) simplex.setSides(i, below[i], above[i]);
}

export function simplexReducedCosts(simplex: Simplex, target: F64s): void {
  simplex.reducedCosts(target);
}

export function simplexSaveStatuses(simplex: Simplex, target: I32s): void {
  simplex.saveStatuses(target);
}

export function simplexLoadStatuses(simplex: Simplex, source: I32s): void {
  simplex.loadStatuses(source);
}
