// The master's constraints in one numbering and one form: side · nᵀ(d, τ) ≥ rhs, with n of length 1.
//
// d is the step from the centre. The region's lines come first, then its feasibility cuts, then the optimality cuts,
// which read cut(centre + d) ≤ level + height·τ. With a height of 0, τ plays no part.
import { dot, norm, setScaled } from "../linalg/dense";
import { F64s, I32s, vec } from "../linalg/memory";
import { Qr } from "../linalg/qr";
import { SOLVE_NOISE, SUM_NOISE } from "../tolerances";
import { Cuts, magnitudeAt, valueAt } from "./cuts";
import { Region } from "./region";

@final
export class Constraints {
  firstFeasibility: i32;
  firstCut: i32;
  count: i32 = 0;
  height: f64 = 0;
  /** Constraints that are active, or set aside as round-off. */
  passedOver: I32s;
  /** The last result of `mostViolated`. */
  side: f64 = 0;
  violation: f64 = 0;
  tolerance: f64 = 0;

  private size: i32;
  private capacity: i32;
  /** Each in terms of the normal of length 1. */
  private low: F64s;
  private high: F64s;
  private slack: F64s;
  private inverseNorm: F64s;
  private normal: F64s;
  /** The last centre, and by constraint: which cut was measured there, its squared slope, its value and their size. */
  private centre: F64s;
  private measured: I32s;
  private squares: F64s;
  private values: F64s;
  private magnitudes: F64s;
  /** The constraints that the last search of them all found violated. */
  private suspects: I32s;
  private suspectCount: i32 = 0;

  constructor(
    private region: Region,
    private cuts: Cuts,
  ) {
    const lines = region.lines;
    const capacity = lines.lines + region.feasibility.capacity + cuts.capacity;
    this.size = region.size;
    this.capacity = capacity;
    this.firstFeasibility = lines.lines;
    this.firstCut = lines.lines;
    this.passedOver = vec<i32>(capacity);
    this.low = vec<f64>(capacity);
    this.high = vec<f64>(capacity);
    this.slack = vec<f64>(capacity);
    this.inverseNorm = vec<f64>(capacity);
    this.normal = vec<f64>(region.size + 1);
    this.centre = vec<f64>(region.size);
    this.measured = vec<i32>(capacity);
    this.squares = vec<f64>(capacity);
    this.values = vec<f64>(capacity);
    this.magnitudes = vec<f64>(capacity);
    this.suspects = vec<i32>(capacity);
    for (let id = 0; id < lines.lines; id++) {
      const length = norm(lines.values.from(lines.starts[id]), lines.starts[id + 1] - lines.starts[id]);
      this.inverseNorm[id] = length > 0 ? 1 / length : 1;
    }
  }

  /** With an infinite level, the optimality cuts are left out. */
  centreOn(centre: F64s, level: f64, height: f64): void {
    const region = this.region;
    const size = this.size;
    this.height = height;
    this.firstCut = this.firstFeasibility + region.feasibility.count;
    this.count = this.firstCut + (isFinite(level) ? this.cuts.count : 0);
    this.passedOver.clear(this.count);
    this.suspectCount = 0;
    if (height > 0 || memory.compare(centre.address(0), this.centre.address(0), size << 3) !== 0)
      this.measured.clear(this.capacity);
    this.centre.copy(centre, size);
    for (let id = 0; id < this.firstFeasibility; id++) {
      const activity = region.lines.dot(id, centre);
      const scale = this.inverseNorm[id];
      this.low[id] = (region.low[id] - activity) * scale;
      this.high[id] = (region.high[id] - activity) * scale;
      this.slack[id] = SUM_NOISE * (1 + region.lines.dotMagnitude(id, centre) * scale);
    }
    for (let id = this.firstFeasibility; id < this.count; id++) {
      if (this.measured[id] === 0 || this.measured[id] !== this.identity(id)) this.measure(id);
      const rise = id < this.firstCut ? 0.0 : height;
      const length = sqrt(this.squares[id] + rise * rise);
      const scale = length > 0 ? 1 / length : 1.0;
      this.inverseNorm[id] = scale;
      this.low[id] = (this.values[id] - (id < this.firstCut ? 0 : level)) * scale;
      this.high[id] = Infinity;
      this.slack[id] = SUM_NOISE * this.magnitudes[id] * scale;
    }
  }

  private measure(id: i32): void {
    const cut = this.cutOf(id);
    this.measured[id] = this.identity(id);
    this.squares[id] = dot(cut, cut, this.size);
    this.values[id] = valueAt(cut, this.centre, this.size);
    this.magnitudes[id] = magnitudeAt(cut, this.centre, this.size);
  }

  @inline
  private cutOf(id: i32): F64s {
    return id < this.firstCut
      ? this.region.feasibility.at(id - this.firstFeasibility)
      : this.cuts.at(id - this.firstCut);
  }

  /** Stays the same for as long as the constraint's normal does. 0 where that cannot be promised. */
  identity(id: i32): i32 {
    if (id < this.firstFeasibility) return -1;
    if (id < this.firstCut) return this.region.feasibility.serials[id - this.firstFeasibility];
    return id < this.count && this.height === 0 ? this.cuts.serials[id - this.firstCut] : 0;
  }

  @inline
  rhs(id: i32, side: f64): f64 {
    return side > 0 ? this.low[id] : -this.high[id];
  }

  @inline
  isEquality(id: i32): bool {
    return id < this.firstFeasibility && this.region.low[id] === this.region.high[id];
  }

  /** The factor that took the constraint to length 1. */
  @inline
  scale(id: i32): f64 {
    return this.inverseNorm[id];
  }

  /** target += factor · (the normal of one of the region's lines) */
  addLine(target: F64s, factor: f64, id: i32): void {
    this.region.lines.addTo(target, factor * this.inverseNorm[id], id);
  }

  offer(id: i32, side: f64, qr: Qr): void {
    if (id < this.firstFeasibility) {
      qr.offerSparse(this.region.lines, id, side * this.inverseNorm[id]);
      return;
    }
    setScaled(this.normal, -this.inverseNorm[id], this.cutOf(id), this.size);
    this.normal[this.size] = id < this.firstCut ? 0 : this.height * this.inverseNorm[id];
    qr.offerDense(this.normal);
  }

  /** −1 if the step breaks none. The others are searched only when it breaks none of the suspects. */
  mostViolated(step: F64s): i32 {
    const found = this.searchSuspects(step);
    if (found >= 0) return found;
    let count = 0;
    for (let id = 0; id < this.count; id++) {
      this.suspects[count] = id;
      count += i32(!this.passedOver[id]);
    }
    this.suspectCount = count;
    return this.searchSuspects(step);
  }

  /** Keeps those that the step breaks. */
  private searchSuspects(step: F64s): i32 {
    const size = this.size;
    const stepSlack = SOLVE_NOISE * norm(step, size + 1);
    const lines = this.region.lines;
    let found = -1;
    let kept = 0;
    this.violation = 0;
    for (let k = 0; k < this.suspectCount; k++) {
      const id = this.suspects[k];
      if (this.passedOver[id]) continue;
      let activity: f64;
      if (id < this.firstFeasibility) activity = lines.dot(id, step);
      else activity = (id < this.firstCut ? 0 : this.height * step[size]) - dot(this.cutOf(id), step, size);
      activity *= this.inverseNorm[id];
      const short = this.low[id] - activity;
      const over = activity - this.high[id];
      const violation = max(short, over);
      if (violation <= this.slack[id] + stepSlack) continue;
      this.suspects[kept++] = id;
      if (violation <= this.violation) continue;
      found = id;
      this.side = short > over ? 1 : -1;
      this.violation = violation;
      this.tolerance = this.slack[id] + stepSlack;
    }
    this.suspectCount = kept;
    return found;
  }
}
