// Regularised Stochastic Decomposition (Higle and Sen). An iteration takes in one new outcome, or once the sample is
// large a few, so that the argmax costs time in proportion to the sample and not to its square.
//
// Invariant: whenever the master is solved every optimality cut is the mean, over the outcomes so far, of one vertex's minorant
// for each. So every cut lies below the sample average, whatever the sign of the recourse.
import { norm, setScaled, squaredDistance } from "../linalg/dense";
import { F64s, I32s, vec } from "../linalg/memory";
import { Random } from "../linalg/random";
import { magnitudeAt } from "../master/cuts";
import { FirstStage } from "../master/first-stage";
import { Region } from "../master/region";
import { Feasibility } from "../recourse/feasibility";
import { Observations } from "../recourse/observations";
import { Recourse } from "../recourse/recourse";
import { Status } from "../status";
import { SOLVE_NOISE } from "../tolerances";
import { Argmax } from "./argmax";
import { Assignment } from "./assignment";
import { Bootstrap } from "./bootstrap";
import { ProximalWeight } from "./proximal-weight";
import { Stability } from "./stability";

/** A candidate is accepted if it keeps this share of the decrease that was predicted for it. */
const KEPT_SHARE: f64 = 0.2;

/** An iteration adds at most this share of the sample. */
const BATCH_DIVISOR = 256;

@final
export class Decomposition {
  /** Outcomes used so far. */
  samples: i32 = 0;
  stage: FirstStage;
  incumbent: Assignment;
  argmax: Argmax;
  weight: ProximalWeight = new ProximalWeight();

  private size: i32;
  private candidate: Assignment;
  private own: I32s;
  private feasibility: Feasibility;
  private stability: Stability;
  private bootstrap: Bootstrap;
  /** Where each cut was made. */
  private points: F64s;
  private incumbentCut: i32 = -1;
  private candidateCut: i32 = -1;
  private candidateVertex: i32 = -1;
  private predicted: f64 = 0;
  private cut: F64s;
  private terms: F64s;

  constructor(
    private recourse: Recourse,
    region: Region,
    private observations: Observations,
    start: F64s,
    private tolerance: f64,
    private window: i32,
    seed: u32,
  ) {
    const size = region.size;
    const pool = recourse.pool;
    const stage = new FirstStage(region, size + 3);
    const argmax = new Argmax(pool, observations);
    const own = vec<i32>(observations.capacity);
    this.size = size;
    this.stage = stage;
    this.argmax = argmax;
    this.own = own;
    this.incumbent = new Assignment(pool, observations, argmax, own);
    this.candidate = new Assignment(pool, observations, argmax, own);
    this.feasibility = new Feasibility(recourse, region.feasibility);
    this.stability = new Stability(pool, observations, argmax, window);
    this.bootstrap = new Bootstrap(stage, recourse.vertices, observations, new Random(seed));
    this.points = vec<f64>(size + 3, size);
    this.cut = vec<f64>(size + 1);
    this.terms = vec<f64>(observations.capacity);
    this.incumbent.intercepts.moveTo(start);
    this.candidate.intercepts.moveTo(start);
  }

  /** The model's value at the incumbent. */
  estimate(): f64 {
    return this.stage.cuts.highest(this.incumbent.x);
  }

  /** Running, or Optimal once the stopping rule holds. It is tested when a window of outcomes is complete. */
  step(): Status {
    if (this.samples === this.observations.capacity) return Status.Stalled;
    if (this.samples === this.observations.count) return Status.NeedsOutcomes;
    const outcome = this.samples++;
    this.argmax.addOutcome(outcome);
    const status = this.solveRecourse(outcome);
    if (status !== Status.Optimal) return status;
    this.extendCuts(outcome);
    this.stability.countVertices(this.samples);
    if (this.samples % this.batch() !== 0) return Status.Running;
    this.candidate.chooseAll(this.samples);
    this.stability.observe(this.candidate);
    this.renewCuts();
    this.judgeCandidate();
    if (this.samples % this.window === 0 && this.stability.holds(this.batch()) && this.gapIsSmall())
      return Status.Optimal;
    this.solveMaster();
    return Status.Running;
  }

  /** A power of two, so that it divides the window. */
  private batch(): i32 {
    return min(1 << (31 - clz(max(this.samples / BATCH_DIVISOR, 1))), this.window);
  }

  /** At the candidate, and every second time at the incumbent. Either moves if a feasibility cut excludes it. */
  private solveRecourse(outcome: i32): Status {
    const cuts = this.stage.region.feasibility;
    const status = this.solveUntilFeasible(this.candidate, outcome);
    if (status !== Status.Optimal) return status;
    this.candidateVertex = this.own[outcome];
    const mayBeExcluded = cuts.count > 0 && cuts.highest(this.incumbent.x) > 0;
    return outcome % 2 === 1 || mayBeExcluded ? this.solveUntilFeasible(this.incumbent, outcome) : status;
  }

  private solveUntilFeasible(at: Assignment, outcome: i32): Status {
    const recourse = this.recourse;
    const pool = recourse.pool;
    for (let tries = 1000 + 100 * this.size; tries > 0; tries--) {
      recourse.moveTo(at.x);
      if (pool.count > 0) recourse.startFrom(pool.vertexOf[this.argmax.bestFor(at.intercepts, outcome)]);
      let status = recourse.solve(this.observations.at(outcome));
      if (status === Status.Optimal) this.learn(recourse.keepVertex());
      if (status !== Status.Infeasible) return status;
      this.feasibility.addCut(this.observations, this.samples);
      status = this.stage.moveIntoRegion(at.x);
      if (status !== Status.Optimal) return status;
      at.intercepts.moveTo(at.x);
      at.count = 0;
      this.predicted = 0;
    }
    return Status.Failed;
  }

  private learn(vertex: i32): void {
    const recourse = this.recourse;
    const column = recourse.pool.admit(vertex);
    this.own[this.samples - 1] = vertex;
    if (column < 0) return;
    for (let outcome = 0; outcome < this.samples; outcome++) {
      const shift = recourse.problem.shift(this.observations.at(outcome), this.incumbent.x);
      this.terms[outcome] = recourse.vertices.term(vertex, shift);
    }
    this.argmax.addColumn(column, this.terms, this.samples);
    this.candidate.intercepts.see(column);
    this.incumbent.intercepts.see(column);
    this.incumbent.offer(column, this.terms);
  }

  private extendCuts(outcome: i32): void {
    const cuts = this.stage.cuts;
    if (this.incumbent.count === outcome) this.incumbent.chooseNext();
    else this.incumbent.chooseAll(this.samples);
    for (let c = 0; c < cuts.count; c++) if (c !== this.incumbentCut) this.extendCut(c, outcome);
  }

  private renewCuts(): void {
    const cuts = this.stage.cuts;
    if (this.incumbentCut < 0) this.incumbentCut = cuts.add(this.cut);
    this.rewriteCut(this.incumbentCut, this.incumbent);
    this.candidateCut = cuts.add(this.cut, this.incumbentCut);
    this.rewriteCut(this.candidateCut, this.candidate);
  }

  /** Adds the new outcome's term to an older cut, from whichever of its two best vertices is higher at the cut's point. */
  private extendCut(index: i32, outcome: i32): void {
    const vertices = this.recourse.vertices;
    const cut = this.stage.cuts.at(index);
    const point = this.points.from(index * this.size);
    const deviations = this.observations.at(outcome);
    let vertex = this.incumbent.vertexOf[outcome];
    const other = this.candidateVertex;
    if (other !== vertex) {
      const shift = this.recourse.problem.shift(deviations, point);
      const score = vertices.baseAt(vertex, point) + vertices.term(vertex, shift);
      if (vertices.baseAt(other, point) + vertices.term(other, shift) > score) vertex = other;
    }
    setScaled(cut, <f64>outcome / this.samples, cut, this.size + 1);
    vertices.addTo(cut, 1.0 / this.samples, vertex, deviations);
    this.recourse.problem.addOwnTangent(cut, 1.0 / this.samples, point);
  }

  private rewriteCut(index: i32, from: Assignment): void {
    from.writeCut(this.stage.cuts.at(index));
    this.points.from(index * this.size).copy(from.x, this.size);
  }

  private judgeCandidate(): void {
    const cuts = this.stage.cuts;
    const x = this.incumbent.x;
    if (!this.weight.isSet) this.weight.start(norm(cuts.at(this.incumbentCut), this.size), norm(x, this.size));
    const promisedAnything = this.predicted > SOLVE_NOISE * magnitudeAt(cuts.at(this.incumbentCut), x, this.size);
    const kept = promisedAnything ? (cuts.highest(x) - cuts.highest(this.candidate.x)) / this.predicted : 0.0;
    if (kept < KEPT_SHARE) {
      this.weight.reject();
      return;
    }
    this.weight.accept(kept, squaredDistance(x, this.candidate.x, this.size), this.predicted);
    const former = this.incumbent;
    this.incumbent = this.candidate;
    this.candidate = former;
    this.incumbentCut = this.candidateCut;
  }

  private solveMaster(): void {
    const stage = this.stage;
    const x = this.incumbent.x;
    const solved = stage.master.proximal(x, this.weight.value) === Status.Optimal;
    this.candidate.intercepts.moveTo(solved ? stage.master.x : x);
    this.predicted = stage.cuts.highest(x) - stage.cuts.highest(this.candidate.x);
  }

  /** Rebuilds every cut by a fresh argmax at its point, so that each outcome's part in it is known, and resamples. */
  private gapIsSmall(): bool {
    for (let c = 0; c < this.stage.cuts.count; c++) {
      const from = c === this.incumbentCut ? this.incumbent : this.candidate;
      if (c !== this.incumbentCut) {
        from.intercepts.moveTo(this.points.from(c * this.size));
        from.chooseAll(this.samples);
        this.rewriteCut(c, from);
      }
      this.bootstrap.record(c, from);
    }
    return this.bootstrap.holds(this.incumbent, this.weight.value, this.tolerance);
  }
}
