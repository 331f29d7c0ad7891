// Units for a program on its way into the core. The simplex balances the matrix itself, but only by a few passes, and it
// takes one unit for all quantities. So rows and columns in very different units are evened out first.
import type { SparseMatrix } from "../../model/model.js";
import { type Problem, type Units, unitsOf } from "../units.js";
import type { WasmProgram } from "./instance.js";

export type Scales = Omit<Units, "objective">;

/** Units that all lie within this factor of one another are left to the simplex. */
const EVEN = 2 ** 8;

export function scalesOf(program: WasmProgram, more: Pick<Problem, "integer" | "quadratic"> = {}): Scales {
  const { rhs, below, above } = program;
  const { rows, columns } = unitsOf({
    ...program,
    ...more,
    rows: rhs.length,
    columns: program.cost.length,
    rowLower: rhs.map((side, i) => side - below[i]),
    rowUpper: rhs.map((side, i) => side + above[i]),
  });
  const extreme = (pick: (a: number, b: number) => number, from: number) =>
    [rows, columns].reduce((best, units) => units.reduce((a, b) => pick(a, b), best), from);
  const isEven = extreme(Math.max, 0) <= EVEN * extreme(Math.min, Infinity);
  return isEven ? { rows: rows.fill(1), columns: columns.fill(1) } : { rows, columns };
}

/** Each entry times its column's unit, over its row's. */
export function scaledMatrix(matrix: SparseMatrix, columnUnits: Float64Array, rowUnits: Float64Array): SparseMatrix {
  const { starts, rows } = matrix;
  const values = matrix.values.slice();
  for (let j = 0; j < columnUnits.length; j++) {
    for (let k = starts[j]; k < starts[j + 1]; k++) values[k] *= columnUnits[j] / rowUnits[rows[k]];
  }
  return { starts, rows, values };
}

export function inUnits(program: WasmProgram, { rows, columns }: Scales): WasmProgram {
  const per = (values: Float64Array, units: Float64Array) => values.map((value, k) => value / units[k]);
  return {
    matrix: scaledMatrix(program.matrix, columns, rows),
    cost: program.cost.map((cost, j) => cost * columns[j]),
    lower: per(program.lower, columns),
    upper: per(program.upper, columns),
    rhs: per(program.rhs, rows),
    below: per(program.below, rows),
    above: per(program.above, rows),
  };
}
