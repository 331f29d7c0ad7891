// One sample with many first-stage integers and a continuous recourse, by a relaxation that is refined where it errs.
//
// The recourse's cost is convex in the outcome, so a group of outcomes costs at least what its mean does (Jensen). All
// begin in one group, whose mean keeps the whole structure of the recourse in the master. Each round prices the master's
// decision in every outcome, and those that the mean flatters most leave the group for Benders cuts of their own. The
// first rounds leave out integrality, which makes them quick. Every master is a relaxation, so its bound holds.
import { solveWithIntegers } from "../../engines/highs/integer/search.js";
import { loadHighs, type Solution } from "../../engines/highs/run.js";
import { solveOnce } from "../../engines/highs/session.js";
import type { Problem } from "../../engines/units.js";
import type { TaskContext } from "../../job/tasks.js";
import { clamp, dot, total } from "../../model/algebra.js";
import { type Outcomes, type Program, signOf } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { fixOutcome, outcomeAt } from "../../model/scenarios.js";
import { SAME_VALUE } from "../../model/tolerances.js";
import { groupMaster, type HeldCut } from "./group-master.js";
import { type Cut, heightOf, OutcomeCuts } from "./outcome-cuts.js";
import type { Found, Search } from "./search.js";

/** Relative: the gap at which the rounds without integrality end, and the widest that a master with it may leave. */
const ROUGH_GAP = { linear: 0.007, whole: 0.004 };
const MOST_ROUNDS = { linear: 30, whole: 40 };
/** In a round, this many outcomes may leave the group, and this many get a cut. */
const EACH_ROUND = { singles: 4, cuts: 20 };
const MOST_IDLE = 6;
/** As a multiple of the objective's size. */
const WIDE_BOX = 16;

interface Priced {
  readonly outcome: number;
  /** Its weighted cost, less what the master took that for. Infinite without a recourse. */
  readonly error: number;
  readonly cut: () => Cut;
  /** The cut that the mean's duals give the outcome. Without it, one that leaves the group would cost far too little. */
  readonly groupCut: () => Cut | null;
}

export class GroupSearch implements Search {
  standing: Found = { decision: null, estimate: Infinity, bound: -Infinity };
  private readonly weights: Float64Array;
  private readonly singles = new Map<number, number>();
  private readonly recourse: OutcomeCuts;
  private readonly constant: number;
  private cuts: HeldCut[] = [];
  private readonly rounds = { linear: 0, whole: 0 };
  private isLinear = true;
  /** The least value that a decision has had without integrality. */
  private relaxedEstimate = Infinity;

  constructor(
    private readonly context: Pick<TaskContext, "model" | "module" | "secondsLeft">,
    private readonly outcomes: Outcomes,
    private readonly optimality: number,
  ) {
    this.weights = outcomes.weights ?? new Float64Array(outcomes.count).fill(1 / outcomes.count);
    const { mean, weight } = this.group();
    this.constant = signOf(mean) * weight * mean.constant;
    this.recourse = new OutcomeCuts(context.module, context.model, mean);
  }

  async step(): Promise<"optimal" | "stalled" | null> {
    const { model } = this.context;
    const { mean, weight } = this.group();
    const { values, bound } = await this.propose(mean, weight);
    if (Number.isFinite(bound)) this.raiseBound(bound);
    if (!values) return "stalled";
    const x = values
      .slice(0, profileOf(model).firstColumns)
      .map((value, j) => clamp(value, model.columns[j].lower, model.columns[j].upper));
    const priced = this.price(x, mean);
    if (!priced) return "stalled";
    const { estimate, errors } = priced;
    if (this.isLinear) {
      this.relaxedEstimate = Math.min(this.relaxedEstimate, estimate);
      const isClose = this.gapAt(this.relaxedEstimate) <= ROUGH_GAP.linear;
      this.isLinear = ++this.rounds.linear < MOST_ROUNDS.linear && !isClose;
    } else {
      if (estimate < this.standing.estimate) this.standing = { ...this.standing, decision: x, estimate };
      this.raiseBound(bound);
      if (this.gapAt(this.standing.estimate) <= Math.max(this.optimality, SAME_VALUE)) return "optimal";
      if (++this.rounds.whole === MOST_ROUNDS.whole) return "stalled";
    }
    this.refine(errors, SAME_VALUE * Math.abs(this.standing.bound));
    return null;
  }

  private raiseBound(bound: number): void {
    const { standing } = this;
    this.standing = { ...standing, bound: Math.min(Math.max(standing.bound, bound), standing.estimate) };
  }

  private gapAt(estimate: number): number {
    return estimate === Infinity ? Infinity : (estimate - this.standing.bound) / Math.abs(estimate) || 0;
  }

  /** The model at the mean of the outcomes that are still in the group, and their weight. */
  private group(): { mean: Program; weight: number } {
    const { model } = this.context;
    const shares = this.weights.map((weight, s) => (this.singles.has(s) ? 0 : weight));
    const weight = total(shares);
    const mean = new Float64Array(model.random.length);
    for (const [s, share] of shares.entries()) {
      for (const [e, value] of outcomeAt(model, this.outcomes, s).entries()) mean[e] += (share / weight) * value;
    }
    return { mean: fixOutcome(model, mean), weight };
  }

  /**
   * Too few cuts can leave a free column unbounded, as they do CVaR's threshold. A decision within a wide box then
   * supplies more of them, but no bound.
   */
  private async propose(mean: Program, weight: number): Promise<Pick<Solution, "values" | "bound">> {
    const problem = { ...groupMaster(mean, weight, this.singles, this.cuts), constant: this.constant };
    const solution = await this.solveMaster(problem);
    if (solution.status !== "unbounded" || !Number.isFinite(this.standing.bound)) return solution;
    const reach = WIDE_BOX * (1 + Math.abs(this.standing.bound) + Math.abs(this.constant));
    const boxed = (ends: Float64Array) =>
      ends.map((end, j) => (mean.columns[j]?.stage === 0 && !Number.isFinite(end) ? Math.sign(end) * reach : end));
    const { values } = await this.solveMaster({ ...problem, lower: boxed(problem.lower), upper: boxed(problem.upper) });
    return { values, bound: -Infinity };
  }

  private async solveMaster(problem: Problem): Promise<Solution> {
    const highs = await loadHighs();
    const seconds = this.context.secondsLeft();
    if (this.isLinear)
      return solveOnce(highs, { ...problem, integer: undefined, relaxed: problem.integer }, { seconds });
    const optimality = Math.max(Math.min(this.gapAt(this.standing.estimate) / 4, ROUGH_GAP.whole), this.optimality / 2);
    return solveWithIntegers(highs, problem, { optimality, seconds });
  }

  /** `null` if some recourse is unbounded, or failed. */
  private price(x: Float64Array, mean: Program): { estimate: number; errors: Priced[] } | null {
    const { recourse, outcomes, weights } = this;
    const { model } = this.context;
    const atMean = recourse.solve(recourse.sides(mean, x));
    const errors: Priced[] = [];
    let estimate = x.reduce((sum, value, j) => sum + signOf(model) * model.columns[j].cost * value, this.constant);
    for (let outcome = 0; outcome < outcomes.count; outcome++) {
      const program = () => fixOutcome(model, outcomeAt(model, outcomes, outcome));
      const sides = recourse.sides(program(), x);
      const answer = recourse.solve(sides);
      if (answer.status !== "optimal" && answer.status !== "infeasible") return null;
      const taken = this.singles.has(outcome)
        ? this.highestCut(outcome, x)
        : dot(atMean.duals, sides) + atMean.boundTerm;
      const weighted = (value: number) => (answer.status === "optimal" ? weights[outcome] * value : Infinity);
      estimate += weighted(answer.objective);
      errors.push({
        outcome,
        error: weighted(answer.objective - taken),
        cut: () => recourse.cut(program(), answer),
        groupCut: () => (atMean.status === "optimal" ? recourse.cut(program(), atMean) : null),
      });
    }
    return { estimate, errors };
  }

  /** Also notes which of the outcome's cuts were idle. */
  private highestCut(outcome: number, x: Float64Array): number {
    const own = this.cuts.filter((cut) => cut.outcome === outcome);
    const heights = own.map((cut) => heightOf(cut, x));
    const highest = Math.max(...heights);
    for (const [c, cut] of own.entries())
      cut.idle = highest - heights[c] <= 1e-6 * Math.abs(highest) ? 0 : cut.idle + 1;
    return highest;
  }

  private refine(errors: Priced[], noise: number): void {
    const { singles, weights } = this;
    if (this.rounds.whole === 0) this.cuts = this.cuts.filter(({ idle }) => idle <= MOST_IDLE);
    // The last outcome stays, since a group of one is exact.
    const mostSingles = Math.min(singles.size + EACH_ROUND.singles, weights.length - 1);
    const mostCuts = this.cuts.length + EACH_ROUND.cuts;
    for (const { outcome, error, cut, groupCut } of errors.sort((a, b) => b.error - a.error || 0)) {
      if (error <= noise / weights.length || this.cuts.length >= mostCuts) break;
      if (error < Infinity && singles.size < mostSingles && !singles.has(outcome)) {
        singles.set(outcome, weights[outcome]);
        const floor = groupCut();
        if (floor) this.cuts.push({ ...floor, outcome, idle: 0 });
      }
      if (error === Infinity) this.cuts.push({ ...cut(), outcome: null, idle: 0 });
      else if (singles.has(outcome)) this.cuts.push({ ...cut(), outcome, idle: 0 });
    }
  }
}
