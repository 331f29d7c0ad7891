// Rows that hold one recourse column, kept as bounds on that column:  b − below ≤ coefficient·y ≤ b + above.
//
// Several may bound one column. The tightest on each side is in force, and takes the column's reduced cost as its dual.
import { copyOf, F64s, I32s, vec } from "../linalg/memory";
import { LinearProgram } from "../simplex/linear-program";
import { Simplex } from "../simplex/simplex";
import { RELATIVE_INFEASIBILITY } from "../tolerances";

/** In place of a row: the column's own bound. */
const OWN = -1;

@final
export class BoundingRows {
  // By column.
  private ownLower: F64s;
  private ownUpper: F64s;
  private lower: F64s;
  private upper: F64s;
  private lowerRow: I32s;
  private upperRow: I32s;
  /** The size that the column's moving bounds usually have. */
  private typical: F64s;
  private columns: i32;

  constructor(
    program: LinearProgram,
    public count: i32,
    private column: I32s,
    private coefficient: F64s,
    private below: F64s,
    private above: F64s,
  ) {
    const columns = program.columns;
    this.columns = columns;
    this.ownLower = copyOf(program.lower, columns);
    this.ownUpper = copyOf(program.upper, columns);
    this.lower = vec<f64>(columns);
    this.upper = vec<f64>(columns);
    this.lowerRow = vec<i32>(columns);
    this.upperRow = vec<i32>(columns);
    this.typical = vec<f64>(columns);
  }

  /** Finds the bounds in force for the right-hand sides `rhs`. */
  tighten(rhs: F64s): void {
    const lower = this.lower;
    const upper = this.upper;
    lower.copy(this.ownLower, this.columns);
    upper.copy(this.ownUpper, this.columns);
    this.lowerRow.fill(OWN, this.columns);
    this.upperRow.fill(OWN, this.columns);
    for (let i = 0; i < this.count; i++) {
      const j = this.column[i];
      const first = (rhs[i] - this.below[i]) / this.coefficient[i];
      const second = (rhs[i] + this.above[i]) / this.coefficient[i];
      if (min(first, second) > lower[j]) {
        lower[j] = min(first, second);
        this.lowerRow[j] = i;
      }
      if (max(first, second) < upper[j]) {
        upper[j] = max(first, second);
        this.upperRow[j] = i;
      }
    }
  }

  /**
   * Before the simplex is made: gives the program bounds that are finite wherever the bounds in force will be.
   * Returns the size of each column's moving bounds, from the `sizes` of the rows.
   */
  prepare(program: LinearProgram, sizes: F64s): F64s {
    const typical = this.typical;
    this.tighten(vec<f64>(this.count));
    for (let i = 0; i < this.count; i++) {
      const j = this.column[i];
      const size = abs(sizes[i] / this.coefficient[i]);
      if (size > 0 && (typical[j] === 0 || size < typical[j])) typical[j] = size;
      if (!isFinite(program.lower[j]) && isFinite(this.lower[j])) program.lower[j] = min(0, program.upper[j]);
      if (!isFinite(program.upper[j]) && isFinite(this.upper[j])) program.upper[j] = max(0, program.lower[j]);
    }
    return typical;
  }

  /** The column whose bounds cross by most, beyond the round-off of terms of these `sizes`; −1 if there is none. */
  worstCrossing(sizes: F64s): i32 {
    let worst = -1;
    let widest: f64 = 0;
    for (let j = 0; j < this.columns; j++) {
      const excess = this.crossing(j);
      if (excess <= widest) continue;
      const size = this.termSize(this.lowerRow[j], sizes) + this.termSize(this.upperRow[j], sizes);
      if (excess <= RELATIVE_INFEASIBILITY * (size + abs(this.lower[j]) + this.smallSize(j))) continue;
      worst = j;
      widest = excess;
    }
    return worst;
  }

  @inline
  crossing(column: i32): f64 {
    return this.lower[column] - this.upper[column];
  }

  /** The usual size of the moving bounds, but no more than an own bound in force, which must never pass for round-off. */
  private smallSize(column: i32): f64 {
    let own: f64 = 0;
    if (this.lowerRow[column] === OWN) own = abs(this.lower[column]);
    else if (this.upperRow[column] === OWN) own = abs(this.upper[column]);
    return own > 0 ? min(own, this.typical[column]) : this.typical[column];
  }

  private termSize(row: i32, sizes: F64s): f64 {
    return row === OWN ? 0 : abs(sizes[row] / this.coefficient[row]);
  }

  /** Bounds that cross by round-off meet, at the column's own bound if one of them is that. */
  impose(simplex: Simplex): void {
    for (let j = 0; j < this.columns; j++) {
      const lower = this.lower[j];
      const upper = this.upper[j];
      if (this.lowerRow[j] === OWN) simplex.setBounds(j, lower, max(lower, upper));
      else simplex.setBounds(j, min(lower, upper), upper);
    }
  }

  /** Hands a multiplier of a column's lower bound (if positive) or upper bound to the row that sets that bound. */
  @inline
  credit(column: i32, multiplier: f64, duals: F64s): void {
    const row = multiplier > 0 ? this.lowerRow[column] : this.upperRow[column];
    if (row !== OWN) duals[row] += multiplier / this.coefficient[row];
  }
}
