// The expected objective from independent blocks. Outcomes within a Latin hypercube block depend on each other, so the
// variance is taken across blocks. Weights sum to 1 only on average, so each mean is a ratio, linearised for its variance.
import { total } from "../model/algebra.js";
import { meanInterval, type Spread } from "../stats/intervals.js";
import { median } from "../stats/order.js";
import type { BlockSums } from "./pricing.js";
import { roundingError } from "./rounding.js";

/** Of the minimisation. With `degrees` 0 the error is unknown; with infinitely many, the mean is exact. */
export interface Estimate extends Spread {
  readonly mean: number;
  readonly samples: number;
  /** The share of outcomes with no feasible recourse. `mean` covers the others, and is NaN if there are none. */
  readonly infeasibleShare: number;
  /** The objective's standard deviation over the outcomes, where they were priced one by one. */
  readonly deviation?: number;
  /** The same within a typical block, which holds no far outcome. */
  readonly usualDeviation?: number;
  /** The widest jump between the objective's values that a typical block has. */
  readonly jump?: number;
  /** Set where tails that plain samples seldom draw matter to the mean. */
  readonly hasFarTails?: boolean;
}

/** Σ sum / Σ weight, and each block's part in its error. */
function ratio(parts: readonly [sum: number, weight: number][]): { mean: number; errors: number[] } {
  const whole = total(parts.map(([, weight]) => weight));
  const mean = total(parts.map(([sum]) => sum)) / whole;
  return { mean, errors: parts.map(([sum, weight]) => (sum - mean * weight) / (whole / parts.length)) };
}

/** E[h] = E[h − ĥ] + E[ĥ] for the vertices' minorant ĥ. It has no meaning where some outcomes are infeasible. */
function controlled(blocks: readonly BlockSums[]): { mean: number; errors: number[] } | null {
  const controls = blocks.flatMap(({ control, lost }) => (control && lost === 0 ? [control] : []));
  if (controls.length < blocks.length) return null;
  const excess = ratio(blocks.map(({ value, feasible }, b) => [value - controls[b].here, feasible]));
  const minorant = ratio(controls.map(({ elsewhere, weight }) => [elsewhere, weight]));
  return { mean: excess.mean + minorant.mean, errors: excess.errors.map((error, b) => error + minorant.errors[b]) };
}

/** With `exact`, the blocks are the parts of the whole distribution. */
export function blockEstimate(blocks: readonly BlockSums[], exact: boolean): Estimate {
  const feasible = blocks.map((block) => block.feasible);
  const lost = total(blocks.map((block) => block.lost));
  const withControl = controlled(blocks);
  const { mean, errors } = withControl ?? ratio(blocks.map((block) => [block.value, block.feasible]));
  const { standardError: seen, degrees } = exact ? { standardError: 0, degrees: Infinity } : meanInterval(errors);
  const steps = blocks.map((block) => (withControl ? block.controlledStep : block.step) ?? 0);
  const standardError = Math.hypot(seen, degrees > 0 ? roundingError(steps) : 0);
  const jump = median(blocks.map((block) => block.jump ?? (block.step ?? 0) * block.count));
  const samples = total(blocks.map(({ count }) => count));
  const squares = blocks.map(
    (block) => block.squares + (block.feasible * (block.value / block.feasible - mean) ** 2 || 0),
  );
  const deviation = Math.sqrt(total(squares) / total(feasible));
  const usualDeviation = median(blocks.map((block) => Math.sqrt(block.squares / block.feasible) || 0));
  const infeasibleShare = lost / (lost + total(feasible));
  return { mean, standardError, degrees, samples, infeasibleShare, deviation, usualDeviation, jump };
}
