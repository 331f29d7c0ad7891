// Feasibility cuts. A ray σ of the recourse LP shows that a feasible x has σᵀ(r(ω) − T(ω)x) + bound terms ≤ 0 for
// every possible ω, so the cut is made for the outcome that breaks this most: over the whole support where the
// problem has one, and otherwise over the sample.
import { dot, norm, setScaled } from "../linalg/dense";
import { F64s, vec } from "../linalg/memory";
import { Sparse } from "../linalg/sparse";
import { Cuts } from "../master/cuts";
import { SOLVE_NOISE } from "../tolerances";
import { Observations } from "./observations";
import { Recourse } from "./recourse";

@final
export class Feasibility {
  private ray: F64s;
  /** How far a unit of each entry's deviation raises the ray's sum. */
  private effect: F64s;
  private worst: F64s;

  constructor(
    private recourse: Recourse,
    private cuts: Cuts,
  ) {
    const problem = recourse.problem;
    this.ray = vec<f64>(problem.size + 1 + problem.randomRows);
    this.effect = vec<f64>(problem.outcomeLength);
    this.worst = vec<f64>(problem.outcomeLength);
  }

  /** Cuts off the decision at which the recourse has just been infeasible, for one of the first `count` outcomes. */
  addCut(observations: Observations, count: i32): void {
    const recourse = this.recourse;
    const problem = recourse.problem;
    const size = problem.size;
    const ray = this.ray;
    const multipliers = ray.from(size + 1);
    recourse.describe(ray, recourse.simplex.duals, recourse.simplex.boundTerm);
    for (let e = 0; e < problem.entries; e++) {
      this.effect[e] = multipliers[problem.randomRowOfEntry[e]] * problem.reach(e, recourse.x);
    }
    const support = problem.support;
    problem.addShift(ray, 1, multipliers, support ? this.worstPossible(support) : this.worstSeen(observations, count));
    for (let j = 0; j < size; j++) {
      if (abs(ray[j]) <= SOLVE_NOISE * problem.technology.dotMagnitude(j, recourse.simplex.duals)) ray[j] = 0;
    }
    const length = norm(ray, size);
    if (length > 0) setScaled(ray, 1 / length, ray, size + 1);
    else ray[size] = 1;
    this.cuts.add(ray);
  }

  private worstSeen(observations: Observations, count: i32): F64s {
    let found = 0;
    let highest = -Infinity;
    for (let outcome = 0; outcome < count; outcome++) {
      const sum = dot(this.effect, observations.at(outcome), observations.entries);
      if (sum > highest) {
        highest = sum;
        found = outcome;
      }
    }
    return observations.at(found);
  }

  private worstPossible(support: Sparse): F64s {
    const problem = this.recourse.problem;
    this.worst.clear(problem.outcomeLength);
    for (let group = 0; group < problem.groups; group++) {
      let found = problem.groupStarts[group];
      for (let line = found + 1; line < problem.groupStarts[group + 1]; line++) {
        if (support.dot(line, this.effect) > support.dot(found, this.effect)) found = line;
      }
      support.addTo(this.worst, 1, found);
    }
    return this.worst;
  }
}
