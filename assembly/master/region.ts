// The first stage's feasible set: its bounds and rows, and the feasibility cuts found so far.
import { norm } from "../linalg/dense";
import { F64s, vec } from "../linalg/memory";
import { Sparse } from "../linalg/sparse";
import { LinearProgram } from "../simplex/linear-program";
import { ACCUMULATED_NOISE } from "../tolerances";
import { Cuts } from "./cuts";

@final
export class Region {
  size: i32;
  /** low ≤ lines·x ≤ high. The first `size` lines are the bounds, and the others the rows. */
  lines: Sparse;
  low: F64s;
  high: F64s;
  feasibility: Cuts;

  constructor(program: LinearProgram, rhs: F64s, feasibilityCuts: i32) {
    const size = program.columns;
    const count = size + program.rows;
    const rows = program.matrix.transposed(program.rows);
    const lines = new Sparse(count, size + rows.size);
    const low = vec<f64>(count);
    const high = vec<f64>(count);
    for (let j = 0; j < size; j++) {
      lines.push(j, 1);
      lines.endLine();
      low[j] = program.lower[j];
      high[j] = program.upper[j];
    }
    for (let i = 0; i < program.rows; i++) {
      for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) lines.push(rows.indices[k], rows.values[k]);
      lines.endLine();
      low[size + i] = rhs[i] - program.below[i];
      high[size + i] = rhs[i] + program.above[i];
    }
    this.size = size;
    this.lines = lines;
    this.low = low;
    this.high = high;
    this.feasibility = new Cuts(size, feasibilityCuts);
  }

  /** Whether no bound or row ever stops a move in this direction. */
  recedesAlong(direction: F64s): bool {
    const lines = this.lines;
    const noise = ACCUMULATED_NOISE * norm(direction, this.size);
    for (let id = 0; id < lines.lines; id++) {
      const rate = lines.dot(id, direction);
      const length = norm(lines.values.from(lines.starts[id]), lines.starts[id + 1] - lines.starts[id]);
      if (abs(rate) > noise * length && isFinite(rate > 0 ? this.high[id] : this.low[id])) return false;
    }
    return true;
  }

  clamp(x: F64s): void {
    for (let j = 0; j < this.size; j++) x[j] = min(max(x[j], this.low[j]), this.high[j]);
  }
}
