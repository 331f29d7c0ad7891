// The mean, VaR, CVaR and their weighted measure, from the objective in each outcome of independent blocks.
//
// CVaR is the least of t + E[(f − t)⁺] / (1 − A), which VaR attains. The threshold is taken from all blocks together.
// At a minimum its error has no first-order effect, so the variance is that of a plain mean across the blocks.
import { concatenated } from "../model/algebra.js";
import type { Aversion } from "../model/rewriting/cvar.js";
import { LEVEL_REACHED } from "../model/tolerances.js";
import { blockEstimate, type Estimate } from "./block-estimate.js";
import type { BlockSums, KeptValues } from "./pricing.js";
import { stepOf } from "./rounding.js";

export interface Tail extends Aversion {
  readonly mean: Estimate;
  readonly valueAtRisk: number;
  readonly cvar: Estimate;
}

/** With fewer outcomes than this in the tail, a variance from them says little, and no interval is given. */
export const LEAST_IN_TAIL = 20;

/** Σ weight · f(value) over the feasible outcomes. */
function weighted({ values, weights }: KeptValues, f: (value: number) => number): number {
  let sum = 0;
  for (let s = 0; s < values.length; s++) {
    if (!Number.isNaN(values[s])) sum += (weights ? weights[s] : 1 / values.length) * f(values[s]);
  }
  return sum;
}

/** The least value that at most a share 1 − `level` of the feasible outcomes exceed. */
function valueAtRisk(blocks: readonly KeptValues[], level: number): number {
  const sorted = concatenated(blocks.map(({ values }) => values)).sort();
  const above = (t: number) => blocks.reduce((sum, block) => sum + weighted(block, (value) => +(value > t)), 0);
  const allowed = (1 - level) * (1 + LEVEL_REACHED) * above(-Infinity);
  let low = 0;
  // NaN sorts last, and nothing exceeds it.
  for (let high = sorted.length - 1; low < high; ) {
    const middle = (low + high) >>> 1;
    if (above(sorted[middle]) <= allowed) high = middle;
    else low = middle + 1;
  }
  return sorted[low];
}

const excessOver = (threshold: number, level: number) => (value: number) =>
  threshold + Math.max(value - threshold, 0) / (1 - level);

/** The weighted measure of one whole sample, every outcome of which is feasible. */
export function measureOf(sample: KeptValues, aversion: Aversion | null): number {
  const mean = weighted(sample, (value) => value);
  if (!aversion || !Number.isFinite(mean)) return mean;
  const { level, weight } = aversion;
  return (1 - weight) * mean + weight * weighted(sample, excessOver(valueAtRisk([sample], level), level));
}

/** The weighted measure, with its parts. Every block must have kept its values. */
export function tailEstimate(
  blocks: readonly BlockSums[],
  exact: boolean,
  { level, weight }: Aversion,
): Estimate & { tail?: Tail } {
  const mean = blockEstimate(blocks, exact);
  if (!Number.isFinite(mean.mean)) return mean;
  const kept = blocks.map((block) => block.kept as KeptValues);
  const threshold = valueAtRisk(kept, level);
  const tails = kept.map((block) => weighted(block, excessOver(threshold, level)));
  const isThin = !exact && mean.samples * (1 - level) < LEAST_IN_TAIL * (1 - LEVEL_REACHED);
  const mixed = (share: number): Estimate => {
    const term = (value: number) => (1 - share) * value + share * excessOver(threshold, level)(value);
    const sums = blocks.map((block, b) => {
      const value = (1 - share) * block.value + share * tails[b];
      return { ...block, value, step: exact ? 0 : stepOf(kept[b].values.map(term), kept[b], value / block.feasible) };
    });
    return { ...blockEstimate(sums, exact), ...(isThin && share > 0 && { standardError: 0, degrees: 0 }) };
  };
  return { ...mixed(weight), tail: { level, weight, mean, valueAtRisk: threshold, cvar: mixed(1) } };
}
