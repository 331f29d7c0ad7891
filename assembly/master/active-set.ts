// A dual active-set method for  minimise ½‖d‖² + pull·τ  over `Constraints`, or ½‖d‖² alone when their height is 0.
// That second problem may have a linear term, slopeᵀd, if the region has no cuts.
//
// Invariant: the active normals N are independent, their multipliers λ are at least 0 (free for equalities), and
// the τ-parts of Nλ sum to `pull`. Each step raises the dual objective. τ has no curvature, so the solution on an
// active set is the projection of a point (0, τ₀), with τ₀ chosen to give that sum (Kiwiel 1986).
import { addScaled, dot } from "../linalg/dense";
import { F64s, I32s, vec } from "../linalg/memory";
import { Qr } from "../linalg/qr";
import { Status } from "../status";
import { DEPENDENT, SAFELY_INDEPENDENT, SMALLEST_SHARE } from "../tolerances";
import { Constraints } from "./constraints";

@final
export class ActiveSet {
  qr: Qr;
  ids: I32s;
  identities: I32s;
  sides: F64s;
  multipliers: F64s;
  /** (d, τ) */
  step: F64s;
  pull: f64 = 0;
  slope: F64s;
  hasSlope: bool = false;

  private target: F64s;
  private along: F64s;
  private rest: F64s;
  private change: F64s;
  private origin: f64 = 0;

  constructor(
    private constraints: Constraints,
    private size: i32,
  ) {
    this.qr = new Qr(size + 1);
    this.ids = vec<i32>(size + 2);
    this.identities = vec<i32>(size + 2);
    this.sides = vec<f64>(size + 2);
    this.multipliers = vec<f64>(size + 2);
    this.step = vec<f64>(size + 1);
    this.slope = vec<f64>(size);
    this.target = vec<f64>(size + 2);
    this.along = vec<f64>(size + 2);
    this.rest = vec<f64>(size);
    this.change = vec<f64>(size + 2);
  }

  /** For a warm start: keeps the factorisation as far as its normals are unchanged. */
  keepUnchanged(): void {
    const constraints = this.constraints;
    let kept = 0;
    for (; kept < this.qr.count; kept++) {
      if (this.identities[kept] === 0 || this.identities[kept] !== constraints.identity(this.ids[kept])) break;
      constraints.passedOver[this.ids[kept]] = 1;
    }
    this.qr.count = kept;
  }

  /** For a warm start: takes a constraint in unless it depends on those that are there. */
  admit(id: i32, side: f64, multiplier: f64): void {
    if (this.constraints.passedOver[id]) return;
    this.constraints.offer(id, side, this.qr);
    if (this.qr.distance() > SAFELY_INDEPENDENT) this.append(id, side, multiplier);
  }

  /** Optimal, Infeasible or Failed. After Infeasible, the active constraints are those that conflict. */
  solve(): Status {
    const constraints = this.constraints;
    let added = -1;
    for (let steps = 200 + 10 * (this.size + constraints.count); steps > 0; steps--) {
      if (!this.solveOnActiveSet()) return Status.Failed;
      const blocker = this.moveTowardsTarget();
      if (blocker >= 0) {
        const id = this.ids[blocker];
        this.drop(blocker);
        // In exact arithmetic a violated constraint stays once it is added.
        if (id === added) {
          if (constraints.violation > 1e4 * constraints.tolerance) return Status.Failed;
          constraints.passedOver[id] = 1;
        }
        continue;
      }
      this.computeStep();
      added = constraints.mostViolated(this.step);
      if (added < 0) return Status.Optimal;
      const status = this.takeIn(added, constraints.side);
      if (status !== Status.Running) return status;
    }
    return Status.Failed;
  }

  private append(id: i32, side: f64, multiplier: f64): void {
    const place = this.qr.count;
    this.qr.append();
    this.ids[place] = id;
    this.identities[place] = this.constraints.identity(id);
    this.sides[place] = side;
    this.multipliers[place] = multiplier;
    this.constraints.passedOver[id] = 1;
  }

  private drop(place: i32): void {
    this.constraints.passedOver[this.ids[place]] = 0;
    this.qr.remove(place);
    const later = this.qr.count - place;
    this.ids.from(place).copy(this.ids.from(place + 1), later);
    this.identities.from(place).copy(this.identities.from(place + 1), later);
    this.sides.from(place).copy(this.sides.from(place + 1), later);
    this.multipliers.from(place).copy(this.multipliers.from(place + 1), later);
  }

  /** Sets `target` to the multipliers that make every active constraint tight. */
  private solveOnActiveSet(): bool {
    const qr = this.qr;
    const along = this.along;
    for (let k = 0; k < qr.count; k++) along[k] = this.constraints.rhs(this.ids[k], this.sides[k]);
    qr.solveTransposed(along);
    this.origin = 0;
    if (this.constraints.height > 0) {
      let reach: f64 = 0;
      let weight: f64 = 0;
      for (let k = 0; k < qr.count; k++) {
        const part = qr.direction(k)[this.size];
        reach += part * along[k];
        weight += part * part;
      }
      this.origin = (reach - this.pull) / weight;
    }
    for (let k = 0; k < qr.count; k++) this.target[k] = along[k] - this.origin * qr.direction(k)[this.size];
    if (this.hasSlope) this.absorbSlope();
    else qr.solve(this.target);
    return isFinite(this.origin) && (qr.count === 0 || isFinite(this.target[0]));
  }

  /** Sets `target` with the slope, and `rest` to what the active normals leave of it. A second pass mends round-off. */
  private absorbSlope(): void {
    const qr = this.qr;
    const change = this.change;
    this.rest.copy(this.slope, this.size);
    this.target.clear(qr.count);
    for (let pass = 0; pass < 2; pass++) {
      for (let k = 0; k < qr.count; k++) change[k] = this.along[k] + dot(qr.direction(k), this.rest, this.size);
      qr.solve(change);
      for (let k = 0; k < qr.count; k++) {
        this.target[k] += change[k];
        this.constraints.addLine(this.rest, -change[k] * this.sides[k], this.ids[k]);
      }
    }
  }

  /** Moves as far as the signs allow. Returns the place of the multiplier that reached 0, or −1 on arrival. */
  private moveTowardsTarget(): i32 {
    const multipliers = this.multipliers;
    const target = this.target;
    let share: f64 = 1;
    let blocker = -1;
    for (let k = 0; k < this.qr.count; k++) {
      if (target[k] >= 0 || this.constraints.isEquality(this.ids[k])) continue;
      const reach = max(multipliers[k], 0) / (max(multipliers[k], 0) - target[k]);
      if (reach <= share) {
        share = reach;
        blocker = k;
      }
    }
    for (let k = 0; k < this.qr.count; k++) multipliers[k] += share * (target[k] - multipliers[k]);
    return blocker;
  }

  private computeStep(): void {
    const qr = this.qr;
    const length = this.size + 1;
    this.step.clear(length);
    for (let k = 0; k < qr.count; k++) addScaled(this.step, this.along[k], qr.direction(k), length);
    // Only the free directions feel the slope, so however steep it is, its round-off breaks no active constraint.
    for (let k = qr.count; this.hasSlope && k < length; k++) {
      addScaled(this.step, -dot(qr.direction(k), this.rest, this.size), qr.direction(k), length);
    }
    if (this.origin === 0) return;
    for (let k = qr.count; k < length; k++) {
      addScaled(this.step, this.origin * qr.direction(k)[this.size], qr.direction(k), length);
    }
  }

  /** Adds a violated constraint. One that depends on the active ones takes the place of one of them. */
  private takeIn(id: i32, side: f64): Status {
    const qr = this.qr;
    const constraints = this.constraints;
    const shares = this.target;
    let multiplier: f64 = 0;
    constraints.offer(id, side, qr);
    while (qr.distance() <= DEPENDENT) {
      shares.copy(qr.coordinates, qr.count);
      qr.solve(shares);
      let amount = Infinity;
      let blocker = -1;
      let spread: f64 = 1;
      for (let k = 0; k < qr.count; k++) spread += abs(shares[k]);
      if (multiplier === 0 && constraints.violation <= min(spread, 100) * constraints.tolerance) {
        constraints.passedOver[id] = 1;
        return Status.Running;
      }
      for (let k = 0; k < qr.count; k++) {
        if (shares[k] <= SMALLEST_SHARE * spread || constraints.isEquality(this.ids[k])) continue;
        if (this.multipliers[k] < amount * shares[k]) {
          amount = this.multipliers[k] / shares[k];
          blocker = k;
        }
      }
      if (blocker < 0) return Status.Infeasible;
      for (let k = 0; k < qr.count; k++) this.multipliers[k] -= amount * shares[k];
      multiplier += amount;
      this.drop(blocker);
      constraints.offer(id, side, qr);
    }
    this.append(id, side, multiplier);
    return Status.Running;
  }
}
