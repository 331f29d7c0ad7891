// What choosing a candidate saves over the plain forecast.
//
// The best of many candidates looks better on the rows that chose it than it is. So each row is charged to the
// candidate that was best on other rows: those whose outcomes were known before it, or those of the other folds.
import { meanInterval } from "../../stats/intervals.js";
import { serialInterval } from "../../stats/series.js";
import type { Gain } from "../result.js";

/** Rows in order, of which each one's outcome is known `delay` rows later; or shuffled folds of these sizes. */
export type Layout = { readonly delay: number } | { readonly folds: readonly number[] };

/** A candidate's record on some rows: fewer infeasible ones count first, and then the lower cost. */
class Score {
  failures = 0;
  cost = 0;

  add(cost: number): void {
    if (Number.isNaN(cost)) this.failures++;
    else this.cost += cost;
  }
}

/** Of equals, the first. */
const leader = (scores: readonly Score[]): number =>
  scores.reduce(
    (best, own, k) => ((own.failures - scores[best].failures || own.cost - scores[best].cost) < 0 ? k : best),
    0,
  );

/** For each row, the candidate that it is charged to. */
export function choices(costs: readonly Float64Array[], layout: Layout): number[] {
  if ("delay" in layout) {
    const scores = costs.map(() => new Score());
    return Array.from(costs[0], (_, row) => {
      if (row >= layout.delay) for (const [k, own] of costs.entries()) scores[k].add(own[row - layout.delay]);
      return leader(scores);
    });
  }
  let end = 0;
  return layout.folds.flatMap((size) => {
    end += size;
    const scores = costs.map(() => new Score());
    for (const [k, own] of costs.entries())
      for (const [row, cost] of own.entries()) if (row < end - size || row >= end) scores[k].add(cost);
    return Array<number>(size).fill(leader(scores));
  });
}

/** Costs are objectives of a minimisation. With no evidence the first candidate is chosen. A row that is infeasible leaves no gain. */
export function gainOver(
  over: string,
  baseline: Float64Array,
  costs: readonly Float64Array[],
  layout: Layout,
): Gain | null {
  const savings = Float64Array.from(choices(costs, layout), (k, row) => baseline[row] - costs[k][row]);
  if (savings.some(Number.isNaN)) return null;
  const { mean, halfWidth } = ("delay" in layout ? serialInterval : meanInterval)(savings);
  return { over, mean, halfWidth };
}
