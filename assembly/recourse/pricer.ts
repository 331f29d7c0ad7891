// Prices one decision on batches of outcomes: exactly, by LP, and from below, by the stored vertices.
//
// Once `learn` is over the vertices are fixed, so the minorant is one function of the outcome and can serve as a
// control variate, and a batch's result does not depend on the batches before it.
import { F64s, vec } from "../linalg/memory";
import { Cuts } from "../master/cuts";
import { Status } from "../status";
import { Feasibility } from "./feasibility";
import { Observations } from "./observations";
import { Problem } from "./problem";
import { Recourse } from "./recourse";
import { SCAN_WIDTH, Scan } from "./scan";
import { Intercepts, POOL_COLUMNS } from "./vertex-pool";

const MOST_FEASIBILITY_CUTS = 16;

@final
export class Pricer {
  observations: Observations;
  recourse: Recourse;
  /** By outcome. A value is NaN where the recourse is infeasible. */
  values: F64s;
  minorants: F64s;
  /** Cuts from the first infeasible outcomes of the last batch. */
  cuts: Cuts;

  private curve: f64;
  private intercepts: Intercepts;
  private scan: Scan;
  private feasibility: Feasibility;

  constructor(problem: Problem, x: F64s, capacity: i32) {
    const recourse = new Recourse(problem, POOL_COLUMNS);
    const cuts = new Cuts(problem.size, MOST_FEASIBILITY_CUTS);
    this.observations = new Observations(problem.outcomeLength, capacity);
    this.recourse = recourse;
    this.values = vec<f64>(capacity);
    this.minorants = vec<f64>(capacity);
    this.cuts = cuts;
    this.curve = problem.ownCurve(x);
    this.intercepts = new Intercepts(recourse.pool);
    this.scan = new Scan(recourse.pool);
    this.feasibility = new Feasibility(recourse, cuts);
    recourse.moveTo(x);
    this.intercepts.moveTo(x);
  }

  /** Optimal unless an LP is Unbounded or Failed. */
  price(learn: bool): Status {
    const recourse = this.recourse;
    const observations = this.observations;
    this.cuts.count = 0;
    recourse.forget();
    for (let outcome = 0; outcome < observations.count; outcome++) {
      this.scoreFrom(outcome);
      recourse.startFrom(this.scan.bestVertex(outcome % SCAN_WIDTH));
      const status = recourse.solve(observations.at(outcome));
      this.values[outcome] = status === Status.Optimal ? recourse.value + this.curve : NaN;
      if (status === Status.Infeasible) {
        if (this.cuts.count < this.cuts.capacity) this.feasibility.addCut(observations, observations.count);
      } else if (status !== Status.Optimal) return status;
      else if (learn) {
        const column = recourse.pool.admit(recourse.keepVertex());
        if (column >= 0) this.intercepts.see(column);
      }
    }
    return Status.Optimal;
  }

  /** Sets the minorants alone. */
  estimate(): void {
    for (let outcome = 0; outcome < this.observations.count; outcome++) this.scoreFrom(outcome);
  }

  @inline
  private scoreFrom(outcome: i32): void {
    const k = outcome % SCAN_WIDTH;
    if (k === 0) this.scan.run(this.intercepts, this.observations, outcome, this.observations.count);
    this.minorants[outcome] = this.curve + this.intercepts.offset + <f64>this.scan.scores[this.scan.bestPlace(k)];
  }
}
