// The sample average at a decision, with a cut, at three prices: from the shortlists; from the shortlists after a
// scan of the pool; and exactly, by one LP an outcome. Every cut lies below the sample average everywhere.
//
// A pass is done a slice at a time, so that the host can stop it.
import { setScaled } from "../linalg/dense";
import { F64s, vec } from "../linalg/memory";
import { valueAt } from "../master/cuts";
import { Region } from "../master/region";
import { Feasibility } from "../recourse/feasibility";
import { Observations } from "../recourse/observations";
import { Recourse } from "../recourse/recourse";
import { SCAN_WIDTH } from "../recourse/scan";
import { BasisCache } from "../simplex/basis-cache";
import { Status } from "../status";
import { SUM_NOISE } from "../tolerances";
import { Shortlists } from "./shortlists";
import { StartChoice } from "./start-choice";
import { VertexSearch } from "./vertex-search";

export enum Accuracy {
  Shortlist,
  Scan,
  Exact,
}

const SLICE = 4 * SCAN_WIDTH;
/** An exact pass that is cut short has still solved this share of the outcomes. */
const LEAST_SHARE: f64 = 0.1;
const BASIS_BYTES = 128 << 20;

@final
export class Oracle {
  cut: F64s;
  value: f64 = 0;
  accuracy: Accuracy = Accuracy.Shortlist;
  isBusy: bool = false;
  passes: i32 = 0;
  search: VertexSearch;

  /** The sample is the first `count` observations. */
  private count: i32 = 0;
  private totalWeight: f64 = 0;
  private done: i32 = 0;
  /** An exact pass goes round from where the last one ended, so an infeasible outcome is the first to be tried again. */
  private next: i32 = 0;
  private allowance: f64 = Infinity;
  private shortlists: Shortlists;
  private feasibility: Feasibility;
  private ownBases: BasisCache;
  private starts: StartChoice = new StartChoice();

  constructor(
    private recourse: Recourse,
    region: Region,
    private observations: Observations,
  ) {
    this.cut = vec<f64>(region.size + 1);
    this.shortlists = new Shortlists(recourse.problem, recourse.vertices, observations);
    this.search = new VertexSearch(recourse.pool, observations);
    this.feasibility = new Feasibility(recourse, region.feasibility);
    this.ownBases = new BasisCache(recourse.simplex, observations.count, BASIS_BYTES);
  }

  useFirst(count: i32): void {
    this.count = count;
    this.totalWeight = 0;
    for (let outcome = 0; outcome < count; outcome++) this.totalWeight += this.observations.weights[outcome];
  }

  /** Sets `cut` and `value` from the shortlists. Where they give no cut, the value is −∞. */
  estimate(x: F64s): void {
    const size = this.recourse.problem.size;
    this.cut.clear(size + 1);
    const isWhole = this.shortlists.addBest(this.cut, x, this.count);
    setScaled(this.cut, 1 / this.totalWeight, this.cut, size + 1);
    this.recourse.problem.addOwnTangent(this.cut, 1, x);
    this.clearRoundOff();
    this.value = isWhole ? valueAt(this.cut, x, size) : -Infinity;
  }

  /**
   * An exact pass that follows a scan at the same x may be given an `allowance`. Once the LPs have raised the average
   * by more than that, the rest are not solved: the pass ends as a scan, which spreads the new vertices.
   */
  beginPass(x: F64s, accuracy: Accuracy, allowance: f64 = Infinity): void {
    this.accuracy = accuracy;
    this.allowance = allowance;
    this.isBusy = true;
    this.done = 0;
    this.value = this.recourse.problem.ownCurve(x);
    this.cut.clear(this.recourse.problem.size + 1);
    this.recourse.problem.addOwnTangent(this.cut, 1, x);
    this.search.intercepts.moveTo(x);
    this.recourse.moveTo(x);
    if (accuracy === Accuracy.Exact) this.passes++;
  }

  /** Running, or Optimal with `cut` and `value` set, or Infeasible after a feasibility cut, or the LP's own failure. */
  continuePass(): Status {
    this.search.forget();
    const status = this.accuracy === Accuracy.Scan ? this.scanSlice() : this.solveSlice();
    if (status === Status.Optimal && this.done < this.count) {
      if (this.allowance < 0 && this.done >= LEAST_SHARE * this.count)
        this.beginPass(this.search.intercepts.x, Accuracy.Scan);
      return Status.Running;
    }
    this.isBusy = false;
    this.clearRoundOff();
    if (status === Status.Infeasible) this.feasibility.addCut(this.observations, this.count);
    if (status === Status.Optimal && this.accuracy === Accuracy.Scan) this.estimate(this.recourse.x);
    return status;
  }

  /** Where the sample is flat, the recourse cancels the first-stage cost. What is left must not pass for a slope. */
  private clearRoundOff(): void {
    const first = this.recourse.problem.first;
    for (let j = 0; j < first.columns; j++) if (abs(this.cut[j]) <= SUM_NOISE * abs(first.cost[j])) this.cut[j] = 0;
  }

  /** At the pass's decision; −∞ for a vertex that is gone. */
  private scoreOf(vertex: i32, outcome: i32): f64 {
    const recourse = this.recourse;
    const vertices = recourse.vertices;
    if (vertex < vertices.oldest) return -Infinity;
    const shift = recourse.problem.shift(this.observations.at(outcome), recourse.x);
    return vertices.baseAt(vertex, recourse.x) + vertices.term(vertex, shift);
  }

  private scanSlice(): Status {
    for (const end = min(this.done + SLICE, this.count); this.done < end; this.done++) {
      const outcome = this.done;
      const vertex = this.search.best(outcome, this.count);
      if (this.scoreOf(vertex, outcome) > this.scoreOf(this.shortlists.first(outcome), outcome))
        this.shortlists.insert(outcome, vertex);
    }
    return Status.Optimal;
  }

  private solveSlice(): Status {
    const recourse = this.recourse;
    for (const end = min(this.done + SLICE, this.count); this.done < end; this.done++) {
      const outcome = this.next;
      const pivots = recourse.simplex.pivots;
      const usesOwn = this.ownBases.has(outcome) && this.starts.usesOwn();
      if (usesOwn) {
        this.ownBases.load(outcome);
        recourse.forgetVertex();
      } else if (recourse.usesBases) recourse.startFrom(this.search.best(outcome, this.count));
      const status = recourse.solve(this.observations.at(outcome));
      if (status !== Status.Optimal) return status;
      this.starts.record(usesOwn, recourse.simplex.pivots - pivots);
      this.takeSolution(outcome);
      this.next = (outcome + 1) % this.count;
    }
    return Status.Optimal;
  }

  private takeSolution(outcome: i32): void {
    const recourse = this.recourse;
    const vertices = recourse.vertices;
    const deviations = this.observations.at(outcome);
    const weight = this.observations.weights[outcome] / this.totalWeight;
    const known = isFinite(this.allowance) ? this.scoreOf(this.shortlists.first(outcome), outcome) : -Infinity;
    if (isFinite(known)) this.allowance -= weight * (recourse.value - known);
    const vertex = recourse.keepVertex();
    this.search.admit(vertex);
    if (recourse.usesBases) this.ownBases.save(outcome);
    this.shortlists.insert(outcome, vertex);
    vertices.addTo(this.cut, weight, vertex, deviations);
    this.value += weight * recourse.value;
  }
}
