// The master problems over a region and a set of optimality cuts, each started from the last active set.
//
// SD's cuts change between solves and the region does not, so the factorisation keeps the region in front and only
// the rest is rebuilt. From one projection to the next it is kept whole.
import { norm } from "../linalg/dense";
import { F64s, vec } from "../linalg/memory";
import { Status } from "../status";
import { ActiveSet } from "./active-set";
import { Constraints } from "./constraints";
import { Cuts, valueAt } from "./cuts";
import { Region } from "./region";

const CHANGES_BETWEEN_RESETS = 5000;

@final
export class Master {
  /** The solution. */
  x: F64s;
  /** After `proximal`: the multiplier of each line of the region, positive at its low end. */
  lineMultipliers: F64s;

  private constraints: Constraints;
  private active: ActiveSet;

  constructor(
    private region: Region,
    private cuts: Cuts,
  ) {
    const constraints = new Constraints(region, cuts);
    this.x = vec<f64>(region.size);
    this.lineMultipliers = vec<f64>(region.lines.lines);
    this.constraints = constraints;
    this.active = new ActiveSet(constraints, region.size);
  }

  /** From the centre to the solution. */
  get step(): F64s {
    return this.active.step;
  }

  /** Minimises the highest cut plus (weight/2)·‖x − centre‖². There must be a cut. */
  proximal(centre: F64s, weight: f64): Status {
    const height = this.typicalSlope();
    this.active.pull = height / weight;
    return this.solve(centre, this.cuts.highest(centre), height, weight);
  }

  /** The nearest point of the region at which no cut exceeds `level`, which may be infinite. */
  project(centre: F64s, level: f64): Status {
    return this.solve(centre, level, 0, 1);
  }

  /** Minimises slopeᵀ(x − centre) + ½‖x − centre‖² over the region. */
  descend(centre: F64s, slope: F64s): Status {
    this.active.slope.copy(slope, this.region.size);
    this.active.hasSlope = true;
    const status = this.solve(centre, Infinity, 0, 1);
    this.active.hasSlope = false;
    return status;
  }

  /** Makes the next solve start from no active set. */
  forget(): void {
    this.active.qr.reset();
  }

  private solve(centre: F64s, level: f64, height: f64, weight: f64): Status {
    const active = this.active;
    this.constraints.centreOn(centre, level, height);
    this.warmStart(centre);
    let status = active.solve();
    if (status === Status.Failed) {
      this.constraints.centreOn(centre, level, height);
      active.qr.reset();
      this.admitHighestCut(centre);
      status = active.solve();
    }
    if (status === Status.Failed) active.qr.reset();
    this.recordMultipliers(weight);
    if (status !== Status.Optimal) return status;
    for (let j = 0; j < this.region.size; j++) this.x[j] = centre[j] + active.step[j];
    this.region.clamp(this.x);
    return status;
  }

  /** The geometric mean of the cuts' slopes, kept within reach of the steepest: the unit of τ. */
  private typicalSlope(): f64 {
    const cuts = this.cuts;
    let steepest: f64 = 0;
    let flattest = Infinity;
    for (let c = 0; c < cuts.count; c++) {
      const slope = norm(cuts.at(c), cuts.size);
      steepest = max(steepest, slope);
      flattest = min(flattest, slope);
    }
    return steepest > 0 ? sqrt(max(flattest, 1e-8 * steepest)) * sqrt(steepest) : 1;
  }

  private warmStart(centre: F64s): void {
    const active = this.active;
    const constraints = this.constraints;
    const before = active.qr.count;
    if (active.qr.changes > CHANGES_BETWEEN_RESETS) active.qr.reset();
    active.keepUnchanged();
    for (let k = active.qr.count; k < before; k++) {
      if (active.ids[k] < constraints.firstFeasibility)
        active.admit(active.ids[k], active.sides[k], active.multipliers[k]);
    }
    this.admitUsed(this.region.feasibility, constraints.firstFeasibility);
    if (constraints.count === constraints.firstCut) return;
    const first = active.qr.count;
    this.admitUsed(this.cuts, constraints.firstCut);
    if (constraints.height === 0) return;
    if (active.qr.count === first) {
      this.admitHighestCut(centre);
      return;
    }
    let sum: f64 = 0;
    for (let k = first; k < active.qr.count; k++) {
      sum += active.multipliers[k] * constraints.height * constraints.scale(active.ids[k]);
    }
    for (let k = first; k < active.qr.count; k++) active.multipliers[k] *= active.pull / sum;
  }

  private admitUsed(cuts: Cuts, firstId: i32): void {
    for (let c = 0; c < cuts.count; c++) {
      if (cuts.multipliers[c] > 0)
        this.active.admit(firstId + c, 1, cuts.multipliers[c] / this.constraints.scale(firstId + c));
    }
  }

  private admitHighestCut(centre: F64s): void {
    const cuts = this.cuts;
    const constraints = this.constraints;
    if (constraints.height === 0) return;
    let best = 0;
    for (let c = 1; c < cuts.count; c++) {
      if (valueAt(cuts.at(c), centre, cuts.size) > valueAt(cuts.at(best), centre, cuts.size)) best = c;
    }
    const id = constraints.firstCut + best;
    this.active.admit(id, 1, this.active.pull / (constraints.height * constraints.scale(id)));
  }

  private recordMultipliers(weight: f64): void {
    const active = this.active;
    const constraints = this.constraints;
    this.cuts.clearMultipliers();
    this.region.feasibility.clearMultipliers();
    this.lineMultipliers.clear(constraints.firstFeasibility);
    for (let k = 0; k < active.qr.count; k++) {
      const id = active.ids[k];
      const value = active.multipliers[k] * constraints.scale(id) * weight;
      if (id < constraints.firstFeasibility) this.lineMultipliers[id] = value * active.sides[k];
      else if (id < constraints.firstCut)
        this.region.feasibility.setMultiplier(id - constraints.firstFeasibility, value);
      else this.cuts.setMultiplier(id - constraints.firstCut, value);
    }
  }
}
