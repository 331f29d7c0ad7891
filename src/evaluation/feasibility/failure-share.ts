// The share of outcomes that fail for one reason, however small, by line sampling.
//
// Each factor is a rising function of a standard normal score. On a line through the scores, in the direction in which
// the trouble grows, bisection finds where failure begins, and the normal tail beyond is that line's share. The mean
// over random parallel lines is unbiased, and with one factor a single line is exact.
import { clamp, dot } from "../../model/algebra.js";
import type { Law } from "../../model/model.js";
import { once } from "../../model/once.js";
import { normalQuantile } from "../../sampling/normal.js";
import { quantile } from "../../sampling/quantiles.js";
import { Stream } from "../../sampling/stream.js";
import { mean } from "../../stats/intervals.js";
import { chiSquareAbove } from "../../stats/tails.js";
import type { FeasibilityTest } from "./servable.js";
import type { Support } from "./support.js";

const LINES = 24;
const FARTHEST = 7;
const HALVINGS = 12;
const GRID = 16;
const MOST_AXES = 32;

const above = (z: number): number => (z > 0 ? chiSquareAbove(z * z, 1) / 2 : 1 - chiSquareAbove(z * z, 1) / 2);

const tableOf = once((_: Law) => new Map<number, number>());

/** Some quantiles are slow, so they are kept on a grid of scores and interpolated. */
function driverAt(law: Law, z: number): number {
  const table = tableOf(law);
  const at = (step: number) => {
    const value = table.get(step) ?? quantile(law, above(-step / GRID));
    table.set(step, value);
    return value;
  };
  const place = GRID * clamp(z, -FARTHEST, FARTHEST);
  const step = Math.floor(place);
  return at(step) + (place - step) * (at(step + 1) - at(step));
}

/** A factor's level at a normal score, such that `effect`·outcome rises with the score. */
function levelsOf(support: Support, f: number, effect: Float64Array): (z: number) => number {
  const { law, levels, probabilities } = support.factors[f];
  const scores = levels.map((level) => support.score(f, level, effect));
  const order = [...levels.keys()].sort((a, b) => scores[b] - scores[a]);
  if (law) return (z) => driverAt(law, order[0] === 0 ? -z : z);
  return (z) => {
    let left = above(z);
    for (const r of order) {
      left -= probabilities?.[r] ?? 0;
      if (left <= 0) return r;
    }
    return order[order.length - 1];
  };
}

type Fails = (scores: number[]) => boolean;

function unit(direction: number[]): number[] {
  const length = Math.hypot(...direction);
  return direction.map((part) => (length > 0 ? part / length : direction.length ** -0.5));
}

/** Where failure begins on the line through `through`, measured from the point nearest the origin. */
function threshold(fails: Fails, through: number[], direction: number[]): number {
  const along = dot(through, direction);
  const failsAt = (t: number) => fails(through.map((z, k) => z + (t - along) * direction[k]));
  let [low, high] = failsAt(0) ? [-FARTHEST, 0] : [0, FARTHEST];
  if (!failsAt(high)) return Infinity;
  for (let step = 0; step < HALVINGS; step++) {
    if (failsAt((low + high) / 2)) high = (low + high) / 2;
    else low = (low + high) / 2;
  }
  return (low + high) / 2;
}

/** The size of a coefficient's effect is not known, so the direction that fails soonest is found by trial. */
function steepest(fails: Fails, guess: number[]): number[] {
  const origin = guess.map(() => 0);
  const axes = guess.slice(0, MOST_AXES).map((_, axis) => origin.map((_, k) => Number(k === axis)));
  let best = { direction: guess, distance: threshold(fails, origin, guess) };
  const attempt = (direction: number[]) => {
    const distance = threshold(fails, origin, direction);
    if (distance < best.distance) best = { direction, distance };
  };
  for (const direction of [unit(origin), ...axes]) attempt(direction);
  for (const axis of axes) attempt(unit(best.direction.map((part, k) => part + axis[k] / 2)));
  return best.direction;
}

/** Factors without an effect stay at their means. */
export function failureShare(support: Support, test: FeasibilityTest, effect: Float64Array): number {
  const factors = support.touched(effect);
  const levels = factors.map((f) => levelsOf(support, f, effect));
  const point = support.centre.fill(Number.NaN);
  const fails: Fails = (scores) => {
    for (const [k, f] of factors.entries()) point[f] = levels[k](scores[k]);
    return !test.passes(support.outcome(point));
  };
  const rises = factors.map((f, k) => support.score(f, levels[k](3), effect) - support.score(f, levels[k](-1), effect));
  const isCurved = factors.length > 1 && test.model.random.some(({ kind }, e) => kind === "matrix" && effect[e] !== 0);
  const direction = isCurved ? steepest(fails, unit(rises)) : unit(rises);
  const stream = new Stream(1, "failure share", 0);
  const shareOfLine = () => {
    const through = factors.map(() => normalQuantile(stream.uniform()));
    const distance = threshold(fails, through, direction);
    return distance === Infinity ? 0 : above(distance);
  };
  return mean(Array.from({ length: factors.length > 1 ? LINES : 1 }, shareOfLine));
}
