// Importance sampling of far tails, in the space of normal scores.
//
// Each dimension of the hypercube is a function of one standard normal score z. A tilted block draws most of its
// outcomes as usual, and the others from normal laws about the centres of the tails. With n and m outcomes of each kind,
// and q the density of the second over that of the first, they weigh n / (n² + m²q²) and mq / (n² + m²q²): Veach and
// Guibas's power heuristic. That is unbiased whatever the centres are, and no weight is above 1 / n. A usual outcome that
// strays into a tail weighs next to nothing, so the estimate does not hang on how many do.
import { dot } from "../model/algebra.js";
import { normalQuantile } from "./normal.js";
import { levelOf } from "./quantiles.js";
import type { Stream } from "./stream.js";

export interface TailCentre {
  /** One score for each dimension. */
  readonly scores: Float64Array;
  /** Its part of the outcomes that go to tails. The shares of a tilt sum to 1. */
  readonly share: number;
}

export type Tilt = readonly TailCentre[];

/** The part of a block that goes to the tails. */
const TAIL_SHARE = 0.4;

export function normalScores(stream: Stream, count: number, dimensions: number, stratified: boolean): Float64Array[] {
  const all = new Float64Array(count * dimensions);
  const strata = new Int32Array(count).map((_, s) => s);
  for (let d = 0; d < dimensions; d++) {
    if (stratified) stream.shuffle(strata);
    for (let s = 0; s < count; s++)
      all[s * dimensions + d] = normalQuantile(stratified ? stream.inStratum(strata[s], count) : stream.uniform());
  }
  return Array.from(strata, (_, s) => all.subarray(s * dimensions, (s + 1) * dimensions));
}

/** For each dimension that is cut into a few cells, the scores between them. */
type Thresholds = readonly (readonly number[] | null)[];

/**
 * The logarithm of the normal density about `centre` over that about 0. Where in its cell a score lies has no bearing on
 * the outcome and would only add noise, so there it is the ratio of the cell's probabilities.
 */
function logRatio(centre: Float64Array, thresholds: Thresholds): (point: Float64Array, cells: Int32Array) => number {
  const smooth = centre.map((score, d) => (thresholds[d] ? 0 : score));
  const offset = -dot(smooth, smooth) / 2;
  const tables = thresholds.flatMap((cuts, d) => {
    if (!cuts || centre[d] === 0) return [];
    const chance = (cell: number, shift: number) =>
      (cell < cuts.length ? levelOf(cuts[cell] - shift) : 1) - (cell > 0 ? levelOf(cuts[cell - 1] - shift) : 0);
    return [{ d, logs: [0, ...cuts].map((_, cell) => Math.log(chance(cell, centre[d]) / chance(cell, 0))) }];
  });
  return (point, cells) => tables.reduce((sum, { d, logs }) => sum + logs[cells[d]], offset + dot(smooth, point));
}

export function tiltedScores(
  stream: Stream,
  count: number,
  tilt: Tilt,
  thresholds: Thresholds,
  stratified: boolean,
): { points: Float64Array[]; weights: Float64Array } {
  const dimensions = tilt[0].scores.length;
  const far = Math.round(TAIL_SHARE * count);
  const shifted = normalScores(stream, far, dimensions, stratified);
  let centre = 0;
  let end = tilt[0].share;
  for (const [s, point] of shifted.entries()) {
    const u = stream.inStratum(s, far);
    while (u >= end && centre < tilt.length - 1) end += tilt[++centre].share;
    for (let d = 0; d < dimensions; d++) point[d] += tilt[centre].scores[d];
  }
  const points = normalScores(stream, count - far, dimensions, stratified).concat(shifted);
  const ratios = tilt.map(({ scores }) => logRatio(scores, thresholds));
  const cells = new Int32Array(dimensions);
  const near = count - far;
  const weights = new Float64Array(count).map((_, s) => {
    for (let d = 0; d < dimensions; d++)
      cells[d] = 1 + (thresholds[d]?.findLastIndex((cut) => cut <= points[s][d]) ?? 0);
    const density = tilt.reduce((sum, { share }, c) => sum + far * share * Math.exp(ratios[c](points[s], cells)), 0);
    return (s < near ? near : density) / (near ** 2 + density ** 2);
  });
  return { points, weights };
}
