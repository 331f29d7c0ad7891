// How the objective of one decision varies over the outcomes: every scenario if there are few, else a seeded sample.
import type { Settings } from "../job/options.js";
import type { Decision } from "../job/result.js";
import type { Model } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { allScenarios } from "../model/scenarios.js";
import { SAME_VALUE } from "../model/tolerances.js";
import { Sampler } from "../sampling/sampler.js";
import type { PriceOutcomes } from "./common-outcomes.js";
import { deadline, nextTurn } from "./deadline.js";

export interface Distribution {
  /** The feasible outcomes, by ascending value. Their probabilities sum to 1. */
  readonly points: readonly { readonly value: number; readonly probability: number }[];
  /** Whether every scenario was priced. */
  readonly exact: boolean;
  readonly outcomes: number;
}

const OUTCOMES = 2000;
const BLOCK = 100;
/** A slow model gets a smaller sample: the picture is not worth a long wait. */
const PATIENCE_SECONDS = 3;

export async function distributionOf(
  model: Model,
  decision: Decision,
  { seed, sampling }: Pick<Settings, "seed" | "sampling">,
  price: PriceOutcomes,
  signal?: AbortSignal,
): Promise<Distribution | undefined> {
  const exact = profileOf(model).scenarios <= OUTCOMES;
  const sampler = new Sampler(model, { seed, sampling, purpose: "distribution", index: 0 });
  const clock = deadline(PATIENCE_SECONDS, signal);
  const feasible: { value: number; weight: number }[] = [];
  let outcomes = 0;
  do {
    const block = exact ? allScenarios(model) : sampler.draw(BLOCK);
    const values = await price(model, decision, block);
    if (!values) break;
    for (const [s, value] of values.entries()) {
      if (Number.isFinite(value)) feasible.push({ value, weight: block.weights?.[s] ?? 1 });
    }
    outcomes += block.count;
    await nextTurn();
  } while (!exact && outcomes < OUTCOMES && !clock.stopped());
  if (feasible.length === 0) return undefined;
  const total = feasible.reduce((sum, { weight }) => sum + weight, 0);
  const points = feasible.map(({ value, weight }) => ({ value, probability: weight / total }));
  return { points: points.sort((a, b) => a.value - b.value), exact, outcomes };
}

/** The least value that the objective stays at or below with this probability. */
export function quantileOf({ points }: Distribution, probability: number): number {
  let sum = 0;
  for (const point of points) {
    sum += point.probability;
    if (sum >= probability - SAME_VALUE) return point.value;
  }
  return points[points.length - 1].value;
}
