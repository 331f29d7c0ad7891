// Prices several decisions on the same fresh outcomes, so that their differences carry far less noise than their means.
//
// The outcomes come in independent blocks from a stream that no method draws from, and variances are taken across
// blocks. A model with no more scenarios than the outcomes asked for is priced exactly.

import { roundingError, stepOf } from "../evaluation/rounding.js";
import type { Progress, Sampling } from "../job/options.js";
import type { Bound, Decision, Objective } from "../job/result.js";
import type { Model, Outcomes } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { allScenarios } from "../model/scenarios.js";
import { Sampler } from "../sampling/sampler.js";
import { mean, meanInterval, tQuantile } from "../stats/intervals.js";

/** The whole objective for each outcome; NaN where the recourse is infeasible. `null` if the run was stopped first. */
export type PriceOutcomes = (model: Model, decision: Decision, outcomes: Outcomes) => Promise<Float64Array | null>;

export interface PricingPlan {
  readonly samples: number;
  readonly seed: number;
  readonly sampling: Sampling;
  /** Names the stream of outcomes. */
  readonly purpose?: string;
  /** Asked between blocks, once there are enough for an interval. */
  readonly mustStop: () => boolean;
  readonly onProgress?: (progress: Progress) => void;
}

export interface CommonPrice {
  /** `null` when no outcome was feasible. */
  objective: Objective | null;
  /** This decision's objective less the first one's; `null` where either met an infeasible outcome. */
  difference: Bound | null;
}

const LEAST_BLOCKS = 20;
const LARGEST_BLOCK = 1000;

/** One decision's values on one block. */
interface PricedBlock {
  readonly values: Float64Array;
  readonly weights?: Float64Array;
}

/** Lets a signal's handler run between two pieces of work that never wait. */
export const nextTurn = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

function* sampledBlocks(
  model: Model,
  { samples, seed, sampling, purpose = "comparison" }: PricingPlan,
): Iterable<Outcomes> {
  const blocks = Math.min(samples, Math.max(LEAST_BLOCKS, Math.ceil(samples / LARGEST_BLOCK)));
  const sampler = new Sampler(model, { seed, sampling, purpose, index: 0 });
  const upTo = (block: number) => Math.floor((samples * block) / blocks);
  for (let block = 0; block < blocks; block++) yield sampler.drawRare(upTo(block + 1) - upTo(block));
}

export async function priceInCommon(
  model: Model,
  decisions: readonly Decision[],
  plan: PricingPlan,
  price: PriceOutcomes,
): Promise<CommonPrice[]> {
  const exact = profileOf(model).scenarios <= plan.samples;
  const priced: PricedBlock[][] = decisions.map(() => []);
  let done = 0;
  for (const outcomes of exact ? [allScenarios(model)] : sampledBlocks(model, plan)) {
    const block: PricedBlock[] = [];
    for (const decision of decisions) {
      const values = await price(model, decision, outcomes);
      if (!values) break;
      block.push({ values, weights: outcomes.weights });
    }
    if (block.length < decisions.length) break;
    for (const [at, each] of block.entries()) priced[at].push(each);
    done += outcomes.count;
    plan.onProgress?.({ phase: "pricing", done, total: exact ? done : plan.samples });
    await nextTurn();
    if (priced.every((blocks) => blocks.length >= 2) && plan.mustStop()) break;
  }
  return priced.map((blocks) => {
    const paired = blocks.map(({ values, weights }, b) => ({
      values: values.map((value, s) => value - priced[0][b].values[s]),
      weights,
    }));
    const difference = estimate(paired, exact);
    const complete = difference && !difference.infeasibleShare;
    return {
      objective: estimate(blocks, exact),
      difference: complete ? { mean: difference.mean, halfWidth: difference.halfWidth } : null,
    };
  });
}

/** The weighted sums over a block: of the feasible values less `centre`, of their weights, and of the others' weights. */
function sums({ values, weights }: PricedBlock, centre: number): { excess: number; feasible: number; lost: number } {
  const total = { excess: 0, feasible: 0, lost: 0 };
  for (const [s, value] of values.entries()) {
    const weight = weights?.[s] ?? 1 / values.length;
    if (Number.isFinite(value)) {
      total.excess += weight * (value - centre);
      total.feasible += weight;
    } else total.lost += weight;
  }
  return total;
}

/** A ratio estimate, since the weights of a block sum to 1 only on average, and less where outcomes are infeasible. */
function estimate(blocks: readonly PricedBlock[], exact: boolean): Objective | null {
  const plain = blocks.map((block) => sums(block, 0));
  const feasible = mean(plain.map((block) => block.feasible));
  const lost = mean(plain.map((block) => block.lost));
  if (!(feasible > 0)) return null;
  const centre = mean(plain.map((block) => block.excess)) / feasible;
  const residuals = blocks.map((block) => sums(block, centre).excess / feasible);
  const { standardError, degrees } = meanInterval(residuals);
  const error = Math.hypot(standardError, roundingError(blocks.map((block) => stepOf(block.values, block, centre))));
  return {
    mean: centre,
    halfWidth: exact ? 0 : degrees === 0 ? null : tQuantile(0.975, degrees) * error,
    samples: blocks.reduce((count, { values }) => count + values.length, 0),
    ...(lost > 0 && { infeasibleShare: lost / (lost + feasible) }),
  };
}
