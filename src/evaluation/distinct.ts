// A sample of a model with few scenarios repeats them, and each needs solving once.
import { concatenated } from "../model/algebra.js";
import type { Model, Outcomes } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { outcomeAt } from "../model/scenarios.js";

/** The same distribution with equal outcomes merged, in an order that does not depend on the order of the draws. */
export function distinctOutcomes(model: Model, outcomes: Outcomes): Outcomes {
  if (!profileOf(model).isDiscrete) return outcomes;
  const groups = new Map<string, { first: number; times: number }>();
  for (let s = 0; s < outcomes.count; s++) {
    const key = outcomeAt(model, outcomes, s).join();
    const group = groups.get(key) ?? { first: s, times: 0 };
    groups.set(key, group);
    group.times += outcomes.weights ? outcomes.weights[s] * outcomes.count : 1;
  }
  if (groups.size === outcomes.count) return outcomes;
  const kept = [...groups].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, group]) => group);
  const values = concatenated(kept.map(({ first }) => outcomeAt(model, outcomes, first)));
  return { count: kept.length, values, weights: Float64Array.from(kept, ({ times }) => times / outcomes.count) };
}

const ANSWERS_KEPT = 8;

/** Merged samples of few scenarios often coincide. Keeps the last few answers for each model, unless cut short. */
export function answerCache<Answer>(isFinal: (answer: Answer) => boolean) {
  const known = new WeakMap<Model, { key: string; answer: Answer }[]>();
  return async (model: Model, outcomes: Outcomes | null, terms: unknown[], find: () => Promise<Answer>) => {
    if (!outcomes?.weights) return find();
    const key = [...terms, outcomes.weights, outcomes.values].join(";");
    const kept = known.get(model) ?? [];
    const same = kept.find((each) => each.key === key);
    if (same) return same.answer;
    const answer = await find();
    if (isFinal(answer)) known.set(model, [{ key, answer }, ...kept].slice(0, ANSWERS_KEPT));
    return answer;
  };
}
