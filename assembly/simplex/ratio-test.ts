// The pivot row, and the choice of the entering variable: Harris's two passes, with bound flipping.
import { F64s, I32s, vec } from "../linalg/memory";
import { WorkVector } from "../linalg/work-vector";
import { HARRIS_TOLERANCE, PRIMAL_TOLERANCE, SMALLEST_PIVOT } from "../tolerances";
import { Basis } from "./basis";

/** Longer columns count as this long, so that length never outweighs a much larger pivot. */
const LONGEST_COLUMN = 20;
/** Keeps an entry that cancels from looking untouched. */
const NOT_QUITE_ZERO: f64 = 1e-100;

@final
export class RatioTest {
  /** ρᵀA, by variable, nonzero at `touched`. */
  row: F64s;
  touched: I32s;
  touchedCount: i32 = 0;
  /** The first `flips` of these pass to their other bound. */
  candidates: I32s;
  flips: i32 = 0;
  /** The infeasibility that no flip removes, when there is no entering variable. */
  remaining: f64 = 0;

  /** By candidate: the size of its pivot, and the dual step at which its reduced cost reaches 0. */
  private sizes: F64s;
  private ratios: F64s;
  /** By variable. Among ties a short column is better: it disturbs fewer rows, and keeps the factors sparse. */
  private preference: F64s;

  constructor(private basis: Basis) {
    const variables = basis.form.variables;
    this.row = vec<f64>(variables);
    this.touched = vec<i32>(variables + 1);
    this.candidates = vec<i32>(variables + 1);
    this.sizes = vec<f64>(variables + 1);
    this.ratios = vec<f64>(variables + 1);
    this.preference = vec<f64>(variables);
    const starts = basis.form.byColumn.starts;
    for (let j = 0; j < variables; j++)
      this.preference[j] = 1.0 / min(max(starts[j + 1] - starts[j], 1), LONGEST_COLUMN);
  }

  computeRow(rho: WorkVector): void {
    const row = this.row;
    const touched = this.touched;
    for (let k = 0, count = this.touchedCount; k < count; k++) row[touched[k]] = 0;
    const byRow = this.basis.form.byRow;
    const indices = byRow.indices;
    const values = byRow.values;
    const rowOfSlot = this.basis.lu.rowOfSlot;
    let count = 0;
    for (let n = 0; n < rho.count; n++) {
      const factor = rho.values[rho.list[n]];
      const i = rowOfSlot[rho.list[n]];
      for (let k = byRow.starts[i], end = byRow.starts[i + 1]; k < end; k++) {
        const j = indices[k];
        const before = row[j];
        touched[count] = j;
        count += i32(reinterpret<u64>(before) === 0);
        row[j] = before + factor * values[k] + NOT_QUITE_ZERO;
      }
    }
    this.touchedCount = count;
  }

  /** `sign` is +1 if the leaving variable is above its bound, −1 if below. Returns −1 if nothing can enter. */
  choose(sign: f64, infeasibility: f64): i32 {
    const count = this.collect(sign);
    const bounds = this.basis.bounds;
    let slope = infeasibility;
    let passed = 0;
    let entering = -1;
    while (passed < count) {
      const limit = this.longestStep(passed, count);
      const best = this.largestWithin(limit, passed, count);
      if (best < 0) break;
      let end = passed;
      if (isFinite(bounds.upper[best] - bounds.lower[best])) end = this.moveToFront(limit, passed, count);
      else slope = -Infinity;
      for (let k = passed; k < end; k++)
        slope -= this.sizes[k] * (bounds.upper[this.candidates[k]] - bounds.lower[this.candidates[k]]);
      const isLast = slope <= PRIMAL_TOLERANCE;
      // A shorter step is better than a much smaller pivot.
      if (isLast && entering >= 0 && abs(this.row[best]) < 0.01 * min(1.0, abs(this.row[entering]))) return entering;
      entering = best;
      this.flips = passed;
      if (isLast) return entering;
      passed = end;
    }
    this.remaining = slope;
    return -1;
  }

  /** The longest dual step that breaks no candidate's sign by more than the tolerance. */
  private longestStep(from: i32, count: i32): f64 {
    const tolerance = f64x2.splat(HARRIS_TOLERANCE);
    let least = f64x2.splat(Infinity);
    for (let k = from; k < count; k += 2) {
      least = f64x2.pmin(least, f64x2.add(this.ratios.lanes(k), f64x2.div(tolerance, this.sizes.lanes(k))));
    }
    return min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
  }

  /** The candidate with the largest pivot for its length among those that such a step reaches. */
  private largestWithin(limit: f64, from: i32, count: i32): i32 {
    const ratios = this.ratios;
    const sizes = this.sizes;
    // Positive doubles are ordered as their bits are, which lets the choice be made without a branch.
    let largest: i64 = 0;
    let best = -1;
    for (let k = from; k < count; k++) {
      const size = reinterpret<i64>(sizes[k] * this.preference[this.candidates[k]]) & -i64(ratios[k] <= limit);
      best = select(k, best, size > largest);
      largest = select(size, largest, size > largest);
    }
    return best < 0 ? -1 : this.candidates[best];
  }

  /** Gathers the candidates that such a step reaches. Returns where they end. */
  private moveToFront(limit: f64, from: i32, count: i32): i32 {
    let end = from;
    for (let k = from; k < count; k++) {
      if (this.ratios[k] > limit) continue;
      this.candidates.swap(k, end);
      this.sizes.swap(k, end);
      this.ratios.swap(k, end++);
    }
    return end;
  }

  private collect(sign: f64): i32 {
    const basis = this.basis;
    const row = this.row;
    const move = basis.move;
    const touched = this.touched;
    const candidates = this.candidates;
    const isFree = basis.bounds.isFree;
    const fewer = basis.bounds.freeCount < this.touchedCount ? basis.bounds.free : touched;
    for (let k = 0, end = min(basis.bounds.freeCount, this.touchedCount); k < end; k++) {
      const j = fewer[k];
      if (i32(isFree[j]) > i32(basis.isBasic[j])) move[j] = row[j] * sign > 0 ? 1 : -1;
    }
    let count = 0;
    for (let k = 0, end = this.touchedCount; k < end; k++) {
      const j = touched[k];
      candidates[count] = j;
      count += i32(row[j] * move[j] * sign > SMALLEST_PIVOT);
    }
    const sizes = this.sizes;
    const ratios = this.ratios;
    const reduced = basis.reduced;
    for (let k = 0; k < count; k++) {
      const j = candidates[k];
      sizes[k] = abs(row[j]);
      ratios[k] = (reduced[j] * move[j]) / abs(row[j]);
    }
    // The lane past an odd last candidate never limits the step.
    sizes[count] = 1;
    ratios[count] = Infinity;
    return count;
  }
}
