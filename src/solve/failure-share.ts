// The share of outcomes that fail for one reason, however small, by line sampling.
//
// Each factor is a rising function of a standard normal score. On a line through the scores, in the direction in which
// the trouble grows, bisection finds where failure begins, and the normal tail beyond is that line's share. The mean
// over random parallel lines is unbiased, and with one factor a single line is exact.
import { normalQuantile } from "../sampling/normal.js";
import { quantile } from "../sampling/quantiles.js";
import { Stream } from "../sampling/stream.js";
import { mean } from "../stats/intervals.js";
import { chiSquareAbove } from "../stats/tails.js";
import type { FeasibilityTest } from "./servable.js";
import type { Support } from "./support.js";

const LINES = 24;
const FARTHEST = 7;
const HALVINGS = 12;

const above = (z: number): number => (z > 0 ? chiSquareAbove(z * z, 1) / 2 : 1 - chiSquareAbove(z * z, 1) / 2);

/** A factor's level at a normal score, such that `effect`·outcome rises with the score. */
function levelsOf(support: Support, f: number, effect: Float64Array): (z: number) => number {
  const { law, levels, probabilities } = support.factors[f];
  const scores = levels.map((level) => support.score(f, level, effect));
  const order = [...levels.keys()].sort((a, b) => scores[b] - scores[a]);
  if (law) return (z) => quantile(law, Math.min(Math.max(above(order[0] === 0 ? z : -z), 1e-15), 1 - 1e-15));
  return (z) => {
    let left = above(z);
    for (const r of order) {
      left -= probabilities?.[r] ?? 0;
      if (left <= 0) return r;
    }
    return order[order.length - 1];
  };
}

/** Factors without an effect stay at their means. */
export function failureShare(support: Support, test: FeasibilityTest, effect: Float64Array): number {
  const factors = support.touched(effect);
  const levels = factors.map((f) => levelsOf(support, f, effect));
  const rises = factors.map((f, k) => support.score(f, levels[k](3), effect) - support.score(f, levels[k](-1), effect));
  const length = Math.hypot(...rises);
  const direction = rises.map((rise) => (length > 0 ? rise / length : factors.length ** -0.5));
  const stream = new Stream(1, "failure share", 0);
  const point = support.centre.fill(Number.NaN);

  const shareOfLine = () => {
    const start = factors.map(() => normalQuantile(stream.uniform()));
    const along = start.reduce((sum, z, k) => sum + z * direction[k], 0);
    const fails = (t: number) => {
      for (const [k, f] of factors.entries()) point[f] = levels[k](start[k] + (t - along) * direction[k]);
      return !test.passes(support.outcome(point));
    };
    let [low, high] = fails(0) ? [-FARTHEST, 0] : [0, FARTHEST];
    if (!fails(high)) return 0;
    for (let step = 0; step < HALVINGS; step++) {
      if (fails((low + high) / 2)) high = (low + high) / 2;
      else low = (low + high) / 2;
    }
    return above((low + high) / 2);
  };
  return mean(Array.from({ length: factors.length > 1 ? LINES : 1 }, shareOfLine));
}
