// One stage's LP with the cuts of its future, in the core's simplex.
//
// One such LP is alive at a time, in scratch memory. It is built again when the future, its cuts or the matrix change,
// and starts from the basis that the future last had.
import { addScaled, dot, dotMagnitude } from "../linalg/dense";
import { beginScratch, endScratch, F64s, vec } from "../linalg/memory";
import { Sparse } from "../linalg/sparse";
import { Standing } from "../simplex/basis";
import { LinearProgram } from "../simplex/linear-program";
import { Simplex } from "../simplex/simplex";
import { Status } from "../status";
import { STATE_ROUND_OFF } from "../tolerances";
import { Future } from "./graph";

const MOST_NUDGES = 8;

@final
export class StageLp {
  /** After Optimal, the optimum; after Infeasible, by how much the ray proves it. Either is linear in the sides. */
  value: f64 = 0;
  /** By row of the stage, and then by cut. */
  duals: F64s = vec<f64>(0);

  private future: Future | null = null;
  private cuts: i32 = 0;
  /** Set while `future` is. */
  private simplex: Simplex = changetype<Simplex>(0);
  private sides: F64s = vec<f64>(0);
  private sizes: F64s = vec<f64>(0);
  private nudged: F64s = vec<f64>(0);

  /** Call when the matrix has changed. */
  close(): void {
    const future = this.future;
    if (future !== null && this.simplex.isWarm) {
      this.simplex.saveStatuses(future.statuses);
      future.statusCuts = this.cuts;
    }
    this.future = null;
  }

  /** For the outcome that the stage holds, and these bounds of its columns. */
  solve(future: Future, state: F64s, lower: F64s, upper: F64s): Status {
    const stage = future.stage;
    const program = stage.program;
    if (this.future !== future || this.cuts !== future.count) this.build(future, state, lower, upper);
    const simplex = this.simplex;
    const rows = simplex.program.rows;
    let isCrossed = false;
    for (let j = 0; j < program.columns; j++) {
      simplex.setCost(j, program.cost[j]);
      simplex.setBounds(j, lower[j], upper[j]);
      if (lower[j] > upper[j]) isCrossed = true;
    }
    if (isCrossed) {
      this.duals = this.nudged;
      this.duals.clear(rows);
      this.value = 1;
      return Status.Infeasible;
    }
    stage.sidesAt(state, this.sides, this.sizes);
    simplex.setRhsSize(this.sizes);
    this.nudged.copy(this.sides, rows);
    let status = simplex.solve(this.nudged);
    for (let k = 0; k < MOST_NUDGES && status === Status.Infeasible && this.nudge(); k++)
      status = simplex.solve(this.nudged);
    this.duals = simplex.duals;
    this.value = dot(simplex.duals, this.sides, rows) + simplex.boundTerm;
    if (status === Status.Optimal) this.value += stage.rhs[program.rows];
    return status;
  }

  values(target: F64s): void {
    this.simplex.values(target);
  }

  /** A state meets a feasibility cut only up to round-off. Sides that miss by no more are moved onto the ray's plane. */
  private nudge(): bool {
    const simplex = this.simplex;
    const rows = simplex.program.rows;
    const size = dotMagnitude(simplex.duals, this.sizes, rows) + abs(simplex.boundTerm);
    const length = dot(simplex.duals, simplex.duals, rows);
    if (simplex.objective > STATE_ROUND_OFF * size || length === 0) return false;
    addScaled(this.nudged, -simplex.objective / length, simplex.duals, rows);
    return true;
  }

  private build(future: Future, state: F64s, lower: F64s, upper: F64s): void {
    this.close();
    const stage = future.stage;
    const own = stage.program;
    const columns = own.columns;
    const rows = own.rows + future.count;
    beginScratch();
    const program = new LinearProgram(
      rows,
      matrixWithCuts(future),
      vec<f64>(columns),
      vec<f64>(columns),
      vec<f64>(columns),
      vec<f64>(rows),
      vec<f64>(rows).fill(Infinity, rows),
    );
    program.cost.copy(own.cost, columns);
    program.lower.copy(lower, columns);
    program.upper.copy(upper, columns);
    program.below.copy(own.below, own.rows);
    program.above.copy(own.above, own.rows);
    this.sides = vec<f64>(rows);
    this.sizes = vec<f64>(rows);
    this.nudged = vec<f64>(rows);
    stage.sidesAt(state, this.sides, this.sizes);
    for (let k = 0; k < future.count; k++) {
      this.sides[own.rows + k] = future.cut(k)[stage.states];
      this.sizes[own.rows + k] = max(1, abs(this.sides[own.rows + k]));
    }
    const simplex = new Simplex(program, this.sizes);
    if (future.statusCuts >= 0) {
      for (let k = future.statusCuts; k < future.count; k++) future.statuses[columns + own.rows + k] = Standing.Basic;
      simplex.loadStatuses(future.statuses);
    }
    endScratch();
    this.simplex = simplex;
    this.future = future;
    this.cuts = future.count;
  }
}

/** W, and below it the row w·θ − gᵀx of each cut. */
function matrixWithCuts(future: Future): Sparse {
  const stage = future.stage;
  const own = stage.program.matrix;
  const most = own.size + future.count * (stage.states + 1);
  const matrix = new Sparse(own.lines, most);
  let size = 0;
  for (let j = 0, state = 0; j < own.lines; j++) {
    for (let k = own.starts[j]; k < own.starts[j + 1]; k++) {
      if (own.values[k] === 0) continue;
      matrix.indices[size] = own.indices[k];
      matrix.values[size++] = own.values[k];
    }
    const isState = state < stage.states && stage.outgoing[state] === j;
    if (isState || j === own.lines - 1) {
      for (let k = 0; k < future.count; k++) {
        const value = isState ? -future.cut(k)[state] : future.cut(k)[stage.states + 1];
        if (value === 0) continue;
        matrix.indices[size] = stage.program.rows + k;
        matrix.values[size++] = value;
      }
      state++;
    }
    matrix.starts[j + 1] = size;
    matrix.owners.from(matrix.starts[j]).fill(j, size - matrix.starts[j]);
  }
  matrix.lines = own.lines;
  matrix.size = size;
  return matrix;
}
