// Solves one sample to a proven gap: a level bundle method whose oracle is exact only on demand.
//
// `upper` is the exact sample average at `best`. `proven` is the certified minimum of the cuts over the region, and
// `lower` the highest level that the master found empty, which is trusted only to steer. The method projects `best`
// on ever lower levels of the model, using the stored vertices alone. Only when the trial point is near the floor
// does it pay for a scan of the pool, and if the point still looks good, for LPs.
import { largestMagnitude, norm, squaredDistance } from "../linalg/dense";
import { copyOf, F64s } from "../linalg/memory";
import { magnitudeAt } from "../master/cuts";
import { FirstStage } from "../master/first-stage";
import { Region } from "../master/region";
import { Status } from "../status";
import { ACCUMULATED_NOISE } from "../tolerances";
import { Accuracy, Oracle } from "./oracle";
import { TrustRegion } from "./trust-region";

/** After a scan, LPs are solved if the trial's value is below this share of the way from the floor to `upper`. */
const WORTH_A_PASS: f64 = 0.65;
/** The last level lies this share of the tolerance below `upper`. */
const LAST_LEVEL: f64 = 0.9;
/** In tolerances. A descent that goes much deeper checks points that the proof has no need of. */
const LEAST_DEPTH: f64 = 1.17;
/**
 * A gap of ACCUMULATED_NOISE times the objective's terms may be all that can be proved. A penalty makes those terms
 * huge, so this share of that gap is sought, until so many steps have brought nothing.
 */
const AMBITION: f64 = 1e-3;
const PATIENCE = 40;
const EMPTY_LEVELS_BEFORE_PROOF = 8;
/** A descent stops for a check this many times the best decision's length from it. */
const REACH: f64 = 10;
const ABSURD_REACH: f64 = 1e9;
/** A decision that still improves at this multiple of the start's size shows the sample to be unbounded. */
const RUNAWAY: f64 = 1e10;
/** The same, where round-off keeps the decision from going further. */
const LESSER_RUNAWAY: f64 = 1e6;

@final
export class LevelMethod {
  stage: FirstStage;
  trustRegion: TrustRegion = new TrustRegion();
  best: F64s;
  upper: f64 = Infinity;
  proven: f64 = -Infinity;
  steps: i32 = 0;
  /** The exact value of the first feasible decision. */
  startValue: f64 = Infinity;

  private size: i32;
  private lower: f64 = -Infinity;
  private trial: F64s;
  private trialValue: f64 = Infinity;
  private trialAccuracy: Accuracy = Accuracy.Exact;
  private asked: Accuracy = Accuracy.Exact;
  private noise: f64 = 0;
  private ambition: f64 = AMBITION;
  private startSize: f64;
  private emptyLevels: i32 = 0;
  private descentSteps: i32 = 0;
  private smallestGap: f64 = Infinity;
  private lastProgress: i32 = 0;

  /** The gap is relative to the objective with or without its constant, whichever is smaller. */
  constructor(
    private oracle: Oracle,
    region: Region,
    start: F64s,
    private optimality: f64,
    private constant: f64,
  ) {
    this.size = region.size;
    this.stage = new FirstStage(region, 3 * region.size + 32);
    this.best = copyOf(start, region.size);
    this.trial = copyOf(start, region.size);
    this.startSize = 1 + largestMagnitude(start, region.size);
  }

  /** Starts again from `best`, for another sample. */
  restart(): void {
    this.stage.cuts.count = 0;
    this.upper = Infinity;
    this.lower = -Infinity;
    this.proven = -Infinity;
    this.smallestGap = Infinity;
    this.ambition = AMBITION;
    this.lastProgress = this.steps;
    this.returnToBest();
  }

  /** Running until the gap is proven (Optimal), or the sample is Infeasible or Unbounded, or the method has Stalled. */
  step(): Status {
    if (this.oracle.isBusy) return this.continuePass();
    if (this.hasStalled()) return this.giveUp();
    if (this.upper === Infinity) {
      const status = this.stage.moveIntoRegion(this.trial);
      return status === Status.Optimal ? this.check(Accuracy.Exact) : status;
    }
    if (this.upper - this.lower <= this.noise && this.steps - this.lastProgress > PATIENCE) this.ambition = 1;
    if (this.upper - this.proven <= this.tolerance()) return Status.Optimal;
    if (this.upper - this.lower <= this.tolerance() || this.emptyLevels >= EMPTY_LEVELS_BEFORE_PROOF) {
      return this.proveOrCorrect();
    }
    if (this.trialAccuracy === Accuracy.Exact) return this.descend();
    const wasScanned = this.trialAccuracy === Accuracy.Scan;
    const height = (this.trialValue - this.floor()) / (this.upper - this.floor());
    const isDue = height <= (wasScanned ? WORTH_A_PASS : this.trustRegion.target) || this.hasGoneFar();
    return isDue ? this.check(wasScanned ? Accuracy.Exact : Accuracy.Scan) : this.descend();
  }

  /** Raises `proven` to the minimum of the cuts. */
  prove(): Status {
    const status = this.stage.minimum.solve(true);
    if (status === Status.Optimal) this.proven = max(this.proven, this.stage.minimum.value);
    return status;
  }

  /** Tries the minimiser of the cuts, which is a corner, where the level method only approaches one. */
  tryCorner(): Status {
    if (this.prove() !== Status.Optimal) return Status.Optimal;
    this.trial.copy(this.stage.minimum.x, this.size);
    this.trialValue = this.proven;
    return this.check(Accuracy.Exact);
  }

  get isAtCorner(): bool {
    return this.upper - this.proven <= this.noise && squaredDistance(this.best, this.stage.minimum.x, this.size) === 0;
  }

  private tolerance(): f64 {
    return max(this.optimality * min(abs(this.upper), abs(this.upper + this.constant)), this.ambition * this.noise);
  }

  private floor(): f64 {
    return max(this.lower, this.upper - max(this.trustRegion.depth, LEAST_DEPTH * this.tolerance()));
  }

  private hasStalled(): bool {
    const gap = this.upper - this.lower;
    if (gap < 0.99 * this.smallestGap && gap > this.tolerance()) {
      this.smallestGap = gap;
      this.lastProgress = this.steps;
    }
    return this.steps++ - this.lastProgress > 5000 + 200 * this.size;
  }

  /** From the best decision, as a multiple of its length. */
  private distanceTo(x: F64s): f64 {
    return sqrt(squaredDistance(x, this.best, this.size)) / (1 + norm(this.best, this.size));
  }

  private hasGoneFar(): bool {
    return this.descentSteps > 100 + 4 * this.size || this.distanceTo(this.trial) > REACH;
  }

  private descend(): Status {
    const master = this.stage.master;
    const level = min(0.5 * (this.trialValue + this.floor()), this.upper - LAST_LEVEL * this.tolerance());
    const status = master.project(this.best, level);
    this.descentSteps++;
    if (status === Status.Failed) return this.proveOrCorrect();
    // Only round-off in a slope that should be 0 sends a projection that far.
    if (status === Status.Infeasible || this.distanceTo(master.x) > ABSURD_REACH) {
      this.lower = level;
      this.emptyLevels++;
    } else {
      // Beside a steep cut, the master's tolerance can swallow the whole descent.
      if (this.stage.cuts.highest(master.x) > 0.5 * (level + this.trialValue)) return this.proveOrCorrect();
      this.emptyLevels = 0;
      this.visit(master.x);
    }
    return Status.Running;
  }

  private addCut(): void {
    if (this.oracle.value > -Infinity) this.stage.cuts.add(this.oracle.cut);
  }

  private visit(x: F64s): void {
    this.oracle.estimate(x);
    this.addCut();
    const value = this.stage.cuts.highest(x);
    if (value >= this.trialValue) return;
    this.trial.copy(x, this.size);
    this.trialValue = value;
    this.trialAccuracy = Accuracy.Shortlist;
  }

  /** Lets the simplex settle what the master claimed or could not do. If the gap is still open, its minimiser is tried. */
  private proveOrCorrect(): Status {
    const status = this.prove();
    this.emptyLevels = 0;
    if (status === Status.Failed || status === Status.Infeasible) return this.giveUp();
    this.lower = this.proven;
    if (this.upper - this.proven <= this.tolerance()) return Status.Optimal;
    if (status === Status.Optimal) this.visit(this.stage.minimum.x);
    else this.trustRegion.depth *= 0.5;
    return Status.Running;
  }

  private check(accuracy: Accuracy): Status {
    const isRefutable = accuracy === Accuracy.Exact && this.trialAccuracy === Accuracy.Scan;
    this.asked = accuracy;
    this.oracle.beginPass(this.trial, accuracy, isRefutable ? this.upper - this.trialValue : Infinity);
    return Status.Running;
  }

  private continuePass(): Status {
    const oracle = this.oracle;
    const status = oracle.continuePass();
    if (status !== Status.Optimal && status !== Status.Infeasible) return status;
    if (this.asked === Accuracy.Exact) this.descentSteps = 0;
    if (status === Status.Optimal) {
      if (this.asked === Accuracy.Exact && this.trialValue < this.upper) {
        this.trustRegion.update(
          this.upper - this.floor(),
          (this.upper - oracle.value) / (this.upper - this.trialValue),
        );
      }
      this.addCut();
      this.trialValue = max(oracle.value, this.stage.cuts.highest(this.trial));
      this.trialAccuracy = oracle.accuracy;
      if (oracle.accuracy === Accuracy.Scan && this.trialValue < this.upper) return Status.Running;
      if (oracle.accuracy === Accuracy.Exact) this.acceptIfBetter();
    }
    if (this.upper === Infinity) return Status.Running;
    const isBlurred = status === Status.Infeasible && this.isBarelyCutOff();
    if (isBlurred) this.trustRegion.depth = 0.1 * (this.upper - this.floor());
    this.returnToBest();
    return this.hasRunAway(isBlurred ? LESSER_RUNAWAY : RUNAWAY) ? Status.Unbounded : Status.Running;
  }

  /** The master's tolerance grows with its step, so after such a cut only a shorter step finds a different trial. */
  private isBarelyCutOff(): bool {
    const step = sqrt(squaredDistance(this.trial, this.best, this.size));
    return this.stage.region.feasibility.highest(this.trial) <= ACCUMULATED_NOISE * step;
  }

  private hasRunAway(multiple: f64): bool {
    return largestMagnitude(this.best, this.size) > multiple * this.startSize && this.prove() === Status.Unbounded;
  }

  /** Without a bound there is nothing to report. */
  private giveUp(): Status {
    if (this.upper === Infinity) return Status.Failed;
    if (this.hasRunAway(LESSER_RUNAWAY)) return Status.Unbounded;
    this.prove();
    if (this.upper - this.proven <= this.noise) return Status.Optimal;
    return this.proven > -Infinity ? Status.Stalled : Status.Failed;
  }

  private returnToBest(): void {
    this.trial.copy(this.best, this.size);
    this.trialValue = this.upper;
    this.trialAccuracy = Accuracy.Exact;
  }

  /** A tie within round-off goes to a trial that is near, and never to one far along a flat direction. */
  private acceptIfBetter(): void {
    const oracle = this.oracle;
    const magnitude = magnitudeAt(oracle.cut, this.trial, this.size) + norm(oracle.cut, this.size);
    const isNear = this.distanceTo(this.trial) < 1;
    if (oracle.value > this.upper + (isNear ? 0.01 * this.ambition * this.noise : -ACCUMULATED_NOISE * magnitude))
      return;
    if (this.upper === Infinity) {
      this.startValue = oracle.value;
      this.trustRegion.start(oracle.value, magnitude);
    }
    if (this.lower === -Infinity && this.upper - oracle.value > this.tolerance()) this.lastProgress = this.steps;
    this.noise = ACCUMULATED_NOISE * magnitude;
    this.upper = oracle.value;
    this.best.copy(this.trial, this.size);
  }
}
