// Statistics of values in order of time: an interval that allows for neighbours being alike, and tests of change.
import { dot } from "../model/algebra.js";
import type { Test } from "./hypothesis.js";
import { type MeanInterval, mean, meanInterval, tQuantile, variance } from "./intervals.js";
import { isConstant, median } from "./order.js";
import { tTwoSided } from "./tails.js";

const MOST_COSINES = 100;
const LEAST_FOR_CUSUM = 10;
/** A large change of level also makes neighbours alike, and would be removed with a share near 1. */
const MOST_CARRIED = 0.8;

/**
 * The long-run variance is the mean square of the series' first 0.4·n^⅔ cosine components, which are its degrees of
 * freedom too (Lazarus, Lewis, Stock and Watson). The interval is never narrower than that for independent values.
 */
export function serialInterval(values: Float64Array): MeanInterval {
  const plain = meanInterval(values);
  if (!plain.halfWidth) return plain;
  const count = values.length;
  const degrees = Math.min(MOST_COSINES, count - 1, Math.max(3, Math.floor(0.4 * count ** (2 / 3))));
  let squares = 0;
  for (let j = 1; j <= degrees; j++) {
    let component = 0;
    for (let t = 0; t < count; t++) component += (values[t] - plain.mean) * Math.cos((Math.PI * j * (t + 0.5)) / count);
    squares += (2 * component ** 2) / count;
  }
  const standardError = Math.sqrt(squares / degrees / count);
  const halfWidth = tQuantile(0.975, degrees) * standardError;
  return halfWidth > plain.halfWidth ? { mean: plain.mean, standardError, degrees, halfWidth } : plain;
}

/** Each deviation from the mean, less the share that the one before it carries over: Prais and Winsten's transformation. */
export function prewhitened(values: Float64Array): Float64Array {
  if (isConstant(values)) return values;
  const centre = mean(values);
  const off = values.map((value) => value - centre);
  const correlation = dot(off.subarray(1), off.subarray(0, -1)) / dot(off, off);
  const share = Math.min(MOST_CARRIED, Math.max(0, correlation));
  return off.map((value, t) => (t === 0 ? value * Math.sqrt(1 - share ** 2) : value - share * off[t - 1]));
}

/** The chance that a Brownian bridge strays further than this from 0: Kolmogorov's law. */
function bridgeAbove(height: number): number {
  if (height < 0.2) return 1;
  let sum = 0;
  for (let k = 1; k <= 30; k++) sum += (k % 2 ? 2 : -2) * Math.exp(-2 * (k * height) ** 2);
  return Math.min(1, sum);
}

/** Is the mean the same throughout? The statistic is the largest running sum of deviations, in standard units. */
export function cusumTest(values: Float64Array): Test | null {
  if (values.length < LEAST_FOR_CUSUM || isConstant(values)) return null;
  const centre = mean(values);
  let [sum, furthest] = [0, 0];
  for (const value of values) {
    sum += value - centre;
    furthest = Math.max(furthest, Math.abs(sum));
  }
  const statistic = furthest / Math.sqrt(values.length * variance(values));
  return { statistic, p: bridgeAbove(statistic) };
}

export function distancesFromMedian(values: Float64Array): Float64Array {
  const centre = median(values);
  return values.map((value) => Math.abs(value - centre));
}

/** Have two samples the same spread? Brown and Forsythe's test: Student's pooled t on the distances from the medians. */
export function brownForsytheTest(first: Float64Array, second: Float64Array): Test | null {
  if (Math.min(first.length, second.length) < 3) return null;
  const [a, b] = [first, second].map(distancesFromMedian);
  const degrees = a.length + b.length - 2;
  const pooled = ((a.length - 1) * variance(a) + (b.length - 1) * variance(b)) / degrees;
  if (pooled === 0) return null;
  const t = (mean(a) - mean(b)) / Math.sqrt(pooled * (1 / a.length + 1 / b.length));
  return { statistic: t * t, p: tTwoSided(t, degrees) };
}
