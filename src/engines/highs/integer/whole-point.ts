// A solver's point with its integers rounded, measured against the problem as it was posed.
import { SUM_ERROR } from "../../../model/tolerances.js";
import type { Problem } from "../../units.js";
import { unitOf } from "./big-m.js";

/** A share of a row's scale and of its continuous terms. Whole terms are exact, and earn no tolerance. */
export const MISS = { exact: 1e-10, passing: 1e-6 } as const;

export interface Split {
  readonly column: number;
  /** The last value of the lower part. */
  readonly at: number;
}

export class WholePoint {
  readonly values: Float64Array;
  readonly objective: number;
  /** The size of the objective's terms, and at least what a unit of the cheapest column costs. */
  readonly size: number;
  /** What each row's activity must gain to be within its sides, and the size against which that is judged. */
  private readonly misses: Float64Array;
  private readonly sizes: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly scales: Float64Array,
    private readonly raw: Float64Array,
  ) {
    const { matrix, integer, cost, lower, upper, rowLower, rowUpper } = problem;
    const values = raw.map((value, j) =>
      Math.min(Math.max(integer?.[j] ? Math.round(value) : value, lower[j]), upper[j]),
    );
    const activity = new Float64Array(problem.rows);
    const noise = new Float64Array(problem.rows);
    this.sizes = scales.map((scale) => (scale < Infinity ? scale : 0));
    let cheapest = Infinity;
    for (let j = 0; j < problem.columns; j++) {
      for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
        const [row, term] = [matrix.rows[k], matrix.values[k] * values[j]];
        activity[row] += term;
        noise[row] += SUM_ERROR * Math.abs(term);
        if (!integer?.[j]) this.sizes[row] += Math.abs(term);
      }
      cheapest = Math.min(cheapest, Math.abs(cost[j]) * unitOf(problem, scales, j) || Infinity);
    }
    this.misses = activity.map((sum, i) => {
      const miss = Math.min(Math.max(sum, rowLower[i]), rowUpper[i]) - sum;
      return Math.abs(miss) <= noise[i] ? 0 : miss;
    });
    this.values = values;
    this.objective = values.reduce((sum, value, j) => sum + cost[j] * value, problem.constant ?? 0);
    const terms = values.reduce((sum, value, j) => sum + Math.abs(cost[j] * value), Math.abs(problem.constant ?? 0));
    this.size = Math.max(terms, cheapest < Infinity ? cheapest : 0);
  }

  private isMissed(row: number, tolerance: number): boolean {
    return Math.abs(this.misses[row]) > tolerance * this.sizes[row];
  }

  isFeasible(tolerance: number): boolean {
    return this.misses.every((_, row) => !this.isMissed(row, tolerance));
  }

  /** For each entry of an open integer column in a row that is missed: where the column would mend that row. */
  private *mendings(lower: Float64Array, upper: Float64Array): Generator<[column: number, to: number, at: number]> {
    const { matrix, integer, columns } = this.problem;
    for (let j = 0; j < columns; j++) {
      for (let k = matrix.starts[j]; integer?.[j] && k < matrix.starts[j + 1]; k++) {
        if (matrix.values[k] === 0 || !this.isMissed(matrix.rows[k], MISS.exact)) continue;
        const needed = this.misses[matrix.rows[k]] / matrix.values[k];
        const to = this.values[j] + Math.sign(needed) * Math.ceil(Math.abs(needed));
        const within = Math.min(Math.max(to, lower[j]), upper[j]);
        if (within !== this.values[j]) yield [j, within, k];
      }
    }
  }

  /** The values with each missed row's switch thrown, as a planner would round a set-up that is used a little. */
  thrown(lower: Float64Array, upper: Float64Array, switches: ReadonlySet<number>): Float64Array {
    const values = this.values.slice();
    const mended = new Set<number>();
    for (const [column, to, at] of this.mendings(lower, upper)) {
      const row = this.problem.matrix.rows[at];
      if (switches.has(at) && !mended.has(row)) values[column] = to;
      if (switches.has(at)) mended.add(row);
    }
    return values;
  }

  /** On the switch of the row that is missed most, or else on the column whose rounding changed most. */
  split(lower: Float64Array, upper: Float64Array, switches: ReadonlySet<number>): Split | null {
    const { matrix, integer, cost } = this.problem;
    let best: Split | null = null;
    let most = 0;
    const consider = (column: number, at: number, score: number) => {
      if (score > most) [best, most] = [{ column, at }, score];
    };
    for (const [j, to, k] of this.mendings(lower, upper)) {
      const score = Math.abs(this.misses[matrix.rows[k]]) / this.scales[matrix.rows[k]];
      if (switches.has(k)) consider(j, to > this.values[j] ? to - 1 : to, score);
    }
    if (best) return best;
    for (const [j, value] of this.raw.entries()) {
      if (!integer?.[j] || lower[j] === upper[j]) continue;
      let weight = Math.abs(cost[j]) / (this.size || 1);
      for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
        weight = Math.max(weight, Math.abs(matrix.values[k]) / this.scales[matrix.rows[k]] || 0);
      }
      const at = Math.min(Math.max(Math.floor(value), lower[j]), upper[j] - 1);
      consider(j, at, weight * Math.abs(value - this.values[j]));
    }
    return best;
  }
}
