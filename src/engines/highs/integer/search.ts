// A problem with integers, solved by HiGHS but not on its word.
//
// HiGHS gets a relaxation that it is sure of: big-M entries tightened, switches and far limits left out. Its point is
// rounded and checked against the problem as posed, and where that fails, the continuous columns are solved again with
// the integers fixed. If the value is then too far from the bound, the search branches on the column to blame. Nearly
// always the first node is the only one.
import type { Highs } from "highs";
import type { Problem } from "../../units.js";
import { type Options, type Solution, withoutPoint } from "../run.js";
import { type Limits, solveOnce } from "../session.js";
import { BIG_M, type BigEntry, bigEntries, eased, rowScales, tightened } from "./big-m.js";
import { breaksFarLimit, withoutFarLimits, withWideIntegersRelaxed } from "./far-limits.js";
import { probed } from "./probing.js";
import { MISS, WholePoint } from "./whole-point.js";

/** A stated bound this near a whole number is that number. */
const STATED_WHOLE = 1e-7;
/** Of the objective's terms: a gap that is round-off, and one that HiGHS's tolerances explain. */
const GAP = { closed: 1e-9, passing: 1e-7 };
/** The search gives up after this much work, counted as nodes times nonzeros, but never before the first of these nodes. */
const CAPS = { work: 2e7, leastNodes: 64, mostNodes: 20_000 };

const STRICT: Options = { mip_feasibility_tolerance: 1e-9, primal_feasibility_tolerance: 1e-9 };

interface Node {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  bound: number;
  /** Set for a second solve, where no integer was to blame for the first one's gap. */
  isStrict?: boolean;
}

class Search {
  private readonly scales: Float64Array;
  private readonly deadline: number;
  /** With the optimum of `posed`, and the entries that probing has tightened. */
  private working: Problem;
  private open: Node[];
  private closedBound = Infinity;
  private best?: WholePoint;

  constructor(
    private readonly highs: Highs,
    private readonly posed: Problem,
    private readonly limits: Limits,
    private readonly options?: Options,
  ) {
    this.scales = rowScales(posed);
    this.deadline = performance.now() + 1000 * (limits.seconds ?? Infinity);
    this.working = posed;
    this.open = [{ lower: posed.lower, upper: posed.upper, bound: -Infinity }];
  }

  private get seconds(): number {
    return (this.deadline - performance.now()) / 1000;
  }

  private get bound(): number {
    return this.open.reduce((least, { bound }) => Math.min(least, bound), this.closedBound);
  }

  private isNear(bound: number, noise: number): boolean {
    if (!this.best) return bound === Infinity;
    const { objective, size } = this.best;
    return objective - bound <= (this.limits.optimality ?? 0) * Math.abs(objective) + noise * size;
  }

  private standing(status: Solution["status"], best = this.best, bound = this.bound): Solution {
    if (!best) return { ...withoutPoint(status), bound };
    const { objective, values } = best;
    return { status, objective, bound: Math.min(bound, objective), values, duals: null };
  }

  run(): Solution {
    const work = this.posed.matrix.starts[this.posed.columns] + this.posed.rows;
    const cap = Math.min(Math.max(CAPS.work / work, CAPS.leastNodes), CAPS.mostNodes);
    for (let nodes = 0; this.open.length > 0; ) {
      // Until there is a point, the search dives.
      const newest = this.open[this.open.length - 1];
      const node = this.best ? this.open.reduce((low, each) => (each.bound < low.bound ? each : low), newest) : newest;
      if (this.isNear(node.bound, GAP.closed)) this.close(node);
      else if (nodes++ >= cap) return this.standing("stalled");
      else {
        const ending = this.visit(node);
        if (ending) return ending === "limit" ? this.standing(ending) : withoutPoint(ending);
      }
    }
    if (!this.best) return this.bound === Infinity ? withoutPoint("infeasible") : this.standing("stalled");
    return this.standing(this.isNear(this.bound, GAP.passing) ? "optimal" : "stalled");
  }

  private close(node: Node, children: readonly Node[] = []): void {
    this.open.splice(this.open.lastIndexOf(node), 1);
    this.open.push(...children);
    if (children.length === 0) this.closedBound = Math.min(this.closedBound, node.bound);
  }

  /** The problem within a node, as tight as it can be made, and the switches that are left. */
  private within({ lower, upper }: Pick<Node, "lower" | "upper">): { problem: Problem; switches: BigEntry[] } {
    const boxed = { ...this.working, lower, upper };
    const large = bigEntries(boxed, this.scales, BIG_M.large);
    const isFixed = ({ column }: BigEntry) => lower[column] === upper[column];
    const open = large.filter((entry) => !isFixed(entry));
    const problem = tightened(eased(boxed, large.filter(isFixed)), open, this.scales);
    return { problem, switches: open.length > 0 ? bigEntries(problem, this.scales, BIG_M.switching) : [] };
  }

  /** Each is tried only if the one before it was unbounded, or broke a limit that it had left out. */
  private relax(node: Node, problem: Problem, switches: readonly BigEntry[]): Solution {
    const { optimality, onIncumbent } = this.limits;
    const watched = onIncumbent && ((found: Solution) => this.report(node, found));
    const options = node.isStrict ? { ...this.options, ...STRICT } : this.options;
    const solve = (relaxation: Problem) =>
      solveOnce(this.highs, relaxation, { optimality, seconds: this.seconds, onIncumbent: watched }, options);
    const easy = eased(problem, switches);
    const near = withoutFarLimits(easy, this.scales);
    let solution = solve(near);
    const { status, values } = solution;
    if (near !== easy && (status === "unbounded" || (values && breaksFarLimit(easy, near, values)))) {
      solution = solve(withWideIntegersRelaxed(easy));
    }
    return solution.status === "unbounded" && easy !== problem ? solve(withWideIntegersRelaxed(problem)) : solution;
  }

  /** HiGHS is in the middle of its search, so a point that it has found can be checked, but not mended. */
  private report(node: Node, { values, bound }: Solution): void {
    node.bound = Math.max(node.bound, bound);
    const point = values && new WholePoint(this.posed, this.scales, values);
    const isBetter = point?.isFeasible(MISS.passing) && point.objective < (this.best?.objective ?? Infinity);
    this.limits.onIncumbent?.(this.standing("limit", point && isBetter ? point : this.best));
  }

  private keep(point: WholePoint): void {
    if (point.objective < (this.best?.objective ?? Infinity)) this.best = point;
  }

  /** Finds the best point with the integers of `values`. */
  private complete(values: Float64Array): Solution["status"] {
    const { posed, scales } = this;
    const fixed = (bounds: Float64Array) => bounds.map((bound, j) => (posed.integer?.[j] ? values[j] : bound));
    const boxed = { ...posed, lower: fixed(posed.lower), upper: fixed(posed.upper) };
    const lp = { ...eased(boxed, bigEntries(boxed, scales, BIG_M.large)), integer: undefined };
    const solution = solveOnce(this.highs, lp);
    const point = solution.values && new WholePoint(boxed, scales, solution.values);
    if (point?.isFeasible(MISS.passing)) this.keep(point);
    return solution.status;
  }

  private visit(node: Node): "limit" | "unbounded" | null {
    const { problem, switches } = this.within(node);
    const { status, values, bound } = this.relax(node, problem, switches);
    if (status === "unbounded") return status;
    node.bound = Math.max(node.bound, bound);
    if (!values) {
      if (status === "limit") return status;
      this.close(node);
      return null;
    }
    const hadPoint = this.best !== undefined;
    const places = new Set(switches.map(({ at }) => at));
    const found = new WholePoint(this.posed, this.scales, values);
    if (found.isFeasible(MISS.exact)) this.keep(found);
    else if (this.complete(found.values) === "unbounded") return "unbounded";
    // The switches are judged in the node's own rows, which are tighter than the posed ones.
    const point = new WholePoint(problem, this.scales, values);
    if (places.size > 0 && !this.isNear(node.bound, GAP.closed)) {
      this.complete(point.thrown(node.lower, node.upper, places));
    }
    if (status === "limit") return status;
    this.limits.onIncumbent?.(this.standing("limit"));

    const split = this.isNear(node.bound, GAP.closed) ? null : point.split(node.lower, node.upper, places);
    if (!split) {
      const isSettled = node.isStrict || this.isNear(node.bound, GAP.passing);
      this.close(node, isSettled ? [] : [{ ...node, isStrict: true }]);
    } else if (hadPoint || !this.best || !this.startAfresh(this.best)) {
      const { column, at } = split;
      const down = { ...node, upper: node.upper.with(column, at) };
      const up = { ...node, lower: node.lower.with(column, at + 1) };
      this.close(node, point.values[column] > at ? [up, down] : [down, up]);
    }
    return null;
  }

  /** The first point limits the cost of any better one, which may do away with the switches. */
  private startAfresh(best: WholePoint): boolean {
    const { lower, upper } = this.posed;
    const { problem, switches } = this.within({ lower, upper });
    if (switches.length === 0) return false;
    this.working = probed(this.highs, problem, switches, this.scales, best.values, this.deadline);
    this.open = [{ lower, upper, bound: this.bound }];
    this.closedBound = Infinity;
    return true;
  }
}

export function solveWithIntegers(highs: Highs, given: Problem, limits: Limits = {}, options?: Options): Solution {
  const problem = {
    ...given,
    lower: given.lower.map((bound, j) => (given.integer?.[j] ? Math.ceil(bound - STATED_WHOLE) + 0 : bound)),
    upper: given.upper.map((bound, j) => (given.integer?.[j] ? Math.floor(bound + STATED_WHOLE) + 0 : bound)),
  };
  if (problem.lower.some((bound, j) => bound > problem.upper[j])) return withoutPoint("infeasible");
  const solution = new Search(highs, problem, limits, options).run();
  if (solution.status !== "unbounded") return solution;
  // A relaxation is unbounded. So is the problem, if it has a whole point at all.
  const bare = { ...problem, cost: problem.cost.map(() => 0) };
  const { status } = new Search(highs, bare, { seconds: limits.seconds }, options).run();
  return withoutPoint(status === "optimal" ? "unbounded" : status);
}
