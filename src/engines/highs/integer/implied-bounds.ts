// Bounds that a problem does not state, but within which one of its optima lies.
//
// Two arguments take turns. A row limits each of its columns, given the bounds of the others. And a column whose cost
// does not reward it for growing never needs more than the value that meets its rows whatever the others do.
import { SUM_ERROR } from "../../../model/tolerances.js";
import type { Problem } from "../../units.js";

/** A long chain of rows passes a bound on by one row a round, if it runs against the order of the columns. */
const MOST_ROUNDS = 24;
/** A bound counts as news if it moves by this share of its size. */
const PROGRESS = 0.05;
/** A derived bound this near a whole number is not rounded past it. */
const DERIVED_WHOLE = 1e-6;

/** The finite part of each row's least or greatest activity, its terms' total size, and how many terms are infinite. */
export class Activity {
  private readonly sums: Float64Array;
  private readonly sizes: Float64Array;
  private readonly infinite: Int32Array;

  /** `side` is 1 for the greatest activity and −1 for the least. */
  constructor(
    { rows, columns, matrix }: Problem,
    private readonly side: 1 | -1,
    private readonly lower: Float64Array,
    private readonly upper: Float64Array,
  ) {
    this.sums = new Float64Array(rows);
    this.sizes = new Float64Array(rows);
    this.infinite = new Int32Array(rows);
    for (let j = 0; j < columns; j++) {
      for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
        const [row, term] = [matrix.rows[k], this.term(j, matrix.values[k])];
        if (!Number.isFinite(term)) this.infinite[row]++;
        else {
          this.sums[row] += term;
          this.sizes[row] += Math.abs(term);
        }
      }
    }
  }

  private term(column: number, value: number): number {
    return value === 0 ? 0 : value * (value * this.side > 0 ? this.upper[column] : this.lower[column]);
  }

  /** Without the entry `value` of `column`, and widened for round-off. */
  without(row: number, column = 0, value = 0): number {
    const term = this.term(column, value);
    const isInfinite = !Number.isFinite(term);
    if (this.infinite[row] > Number(isInfinite)) return this.side * Infinity;
    return this.sums[row] - (isInfinite ? 0 : term) + this.side * SUM_ERROR * this.sizes[row];
  }
}

export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The bounds of a column for which `isHeld` is true stay as they are, and no use is made of its cost. */
export function impliedBounds(problem: Problem, isHeld: (column: number) => boolean): Box {
  const { matrix, rowLower, rowUpper, cost } = problem;
  const lower = problem.lower.slice();
  const upper = problem.upper.slice();
  const isNews = (now: number, before: number) =>
    now !== before && !(Math.abs(now - before) <= PROGRESS * Math.abs(now));

  for (let round = 0, hasNews = true; hasNews && round < MOST_ROUNDS; round++) {
    hasNews = false;
    const [oldLower, oldUpper] = [lower.slice(), upper.slice()];
    const least = new Activity(problem, -1, oldLower, oldUpper);
    const most = new Activity(problem, 1, oldLower, oldUpper);
    for (let j = 0; j < problem.columns; j++) {
      if (isHeld(j)) continue;
      let [low, high] = [lower[j], upper[j]];
      // Above `enough` no row gains from the column's growing, and below `little` none from its falling.
      let [enough, little] = [-Infinity, Infinity];
      for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
        const [row, value] = [matrix.rows[k], matrix.values[k]];
        if (value === 0) continue;
        const [floor, ceiling] = value > 0 ? [rowLower[row], rowUpper[row]] : [rowUpper[row], rowLower[row]];
        const [helping, hindering] = value > 0 ? [most, least] : [least, most];
        if (Number.isFinite(floor)) {
          low = Math.max(low, (floor - helping.without(row, j, value)) / value);
          enough = Math.max(enough, (floor - hindering.without(row, j, value)) / value);
        }
        if (Number.isFinite(ceiling)) {
          high = Math.min(high, (ceiling - hindering.without(row, j, value)) / value);
          little = Math.min(little, (ceiling - helping.without(row, j, value)) / value);
        }
      }
      if (problem.integer?.[j]) {
        [low, high] = [Math.ceil(low - DERIVED_WHOLE), Math.floor(high + DERIVED_WHOLE)];
        [enough, little] = [Math.ceil(enough), Math.floor(little)];
      }
      // Whether the problem is infeasible is for the solver to say.
      if (!(low <= high)) continue;
      if (cost[j] >= 0 && Math.max(enough, low) > -Infinity) high = Math.min(high, Math.max(enough, low));
      if (cost[j] <= 0 && Math.min(little, high) < Infinity) low = Math.max(low, Math.min(little, high));
      hasNews ||= isNews(low, lower[j]) || isNews(high, upper[j]);
      lower[j] = low;
      upper[j] = high;
    }
  }
  return { lower, upper };
}
