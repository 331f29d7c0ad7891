// Prices several decisions on the same fresh outcomes, so that their differences carry far less noise than their means.
//
// The outcomes come in independent blocks from a stream that no method draws from, and variances are taken across
// blocks. A model with no more scenarios than the outcomes asked for is priced exactly.
import { blockEstimate } from "../evaluation/block-estimate.js";
import { objectiveOf } from "../evaluation/method-result.js";
import { type KeptValues, sumsOf } from "../evaluation/pricing.js";
import { stepOf } from "../evaluation/rounding.js";
import type { Progress, Sampling } from "../job/options.js";
import type { Bound, Decision, Objective } from "../job/result.js";
import type { Model, Outcomes } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { allScenarios } from "../model/scenarios.js";
import { blockSizes, Sampler } from "../sampling/sampler.js";
import { nextTurn } from "./deadline.js";

/** The whole objective for each outcome; NaN where the recourse is infeasible. `null` if the run was stopped first. */
export type PriceOutcomes = (model: Model, decision: Decision, outcomes: Outcomes) => Promise<Float64Array | null>;

export interface PricingPlan {
  readonly samples: number;
  readonly seed: number;
  readonly sampling: Sampling;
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

function* sampledBlocks(model: Model, { samples, seed, sampling }: PricingPlan): Iterable<Outcomes> {
  const blocks = Math.min(samples, Math.max(LEAST_BLOCKS, Math.ceil(samples / LARGEST_BLOCK)));
  const sampler = new Sampler(model, { seed, sampling, purpose: "comparison", index: 0 });
  for (const size of blockSizes(samples, blocks)) yield sampler.drawRare(size);
}

export async function priceInCommon(
  model: Model,
  decisions: readonly Decision[],
  plan: PricingPlan,
  price: PriceOutcomes,
): Promise<CommonPrice[]> {
  const exact = profileOf(model).scenarios <= plan.samples;
  const priced: KeptValues[][] = decisions.map(() => []);
  let done = 0;
  for (const outcomes of exact ? [allScenarios(model)] : sampledBlocks(model, plan)) {
    const block: KeptValues[] = [];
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

function estimate(blocks: readonly KeptValues[], exact: boolean): Objective | null {
  const finite = (value: number) => (Number.isFinite(value) ? value : Number.NaN);
  const sums = blocks.map((block) => sumsOf(block.values.map(finite), block));
  const { mean } = blockEstimate(sums, exact);
  const stepped = sums.map((block, b) => ({ ...block, step: exact ? 0 : stepOf(blocks[b].values, blocks[b], mean) }));
  return objectiveOf({ objective: blockEstimate(stepped, exact) }, 1);
}
