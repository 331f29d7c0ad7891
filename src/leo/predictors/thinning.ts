// Bounds the outcomes of one row, so that a backtest's time grows with the table's length and not with its square.
//
// The outcomes are put in order of their standardised sum, and the middle one of each equal share of the weight stands
// for that share. With one response, that moves no quantile by more than half a share. Each response's extremes stay,
// since they decide what is feasible.
import { total } from "../../model/algebra.js";
import { variance } from "../../stats/intervals.js";
import type { Prospect } from "./learner.js";

/** Of the training rows at these places, with their weights. */
export const chosen = (
  values: Prospect["values"],
  places: readonly number[],
  weights: ArrayLike<number>,
): Prospect => ({
  values: values.map((own) => Float64Array.from(places, (at) => own[at])),
  weights: Float64Array.from(weights),
});

export function thinned(prospect: Prospect, most: number): Prospect {
  const { values, weights } = prospect;
  if (weights.length <= most) return prospect;
  const keys = new Float64Array(weights.length);
  const kept = new Map<number, number>();
  for (const own of values) {
    const spread = Math.sqrt(variance(own)) || 1;
    let [low, high] = [0, 0];
    for (let s = 0; s < own.length; s++) {
      keys[s] += own[s] / spread;
      if (own[s] < own[low]) low = s;
      if (own[s] > own[high]) high = s;
    }
    kept.set(low, weights[low]).set(high, weights[high]);
  }
  const rest = [...keys.keys()].filter((s) => !kept.has(s)).sort((a, b) => keys[a] - keys[b]);
  const share = total(rest.map((s) => weights[s])) / Math.max(most - kept.size, most >> 1);
  let passed = 0;
  for (const s of rest) {
    const shares = Math.round((passed + weights[s]) / share) - Math.round(passed / share);
    if (shares > 0) kept.set(s, shares * share);
    passed += weights[s];
  }
  return chosen(values, [...kept.keys()], [...kept.values()]);
}

export const equallyLikely = (values: Prospect["values"], most: number): Prospect =>
  thinned({ values, weights: new Float64Array(values[0].length).fill(1) }, most);
