// What follows from the order of a sample: ties, quantiles and the shortest interval.
//
// Objective values come from an LP solver, so two that are equal in exact arithmetic differ in their last bits.
// Every statistic therefore takes values within `SAME_VALUE` of each other, relatively, as the same value.
import { SAME_VALUE, TIE_NOISE } from "../model/tolerances.js";

export type Sample = ArrayLike<number>;

export const sorted = (values: Sample): Float64Array => Float64Array.from(values).sort();

/** The test of equality in these samples. Noise about 0 has no relative size, so it is judged by their largest value. */
export function tieTest(...samples: Sample[]): (a: number, b: number) => boolean {
  let largest = 0;
  for (const sample of samples) {
    for (let i = 0; i < sample.length; i++) {
      if (Number.isFinite(sample[i])) largest = Math.max(largest, Math.abs(sample[i]));
    }
  }
  return (a, b) =>
    Number.isFinite(a - b)
      ? Math.abs(a - b) <= Math.max(SAME_VALUE * Math.max(Math.abs(a), Math.abs(b)), TIE_NOISE * largest)
      : a === b;
}

export function isConstant(values: Sample): boolean {
  const tied = tieTest(values);
  for (let i = 1; i < values.length; i++) if (!tied(values[0], values[i])) return false;
  return true;
}

/**
 * For each distinct value of two samples together, ascending, how often it occurs in the first and in the second.
 * A run of near values is measured from its least.
 */
export function pooledCounts(first: Sample, second: Sample): [Int32Array, Int32Array] {
  const [a, b] = [sorted(first), sorted(second)];
  const tied = tieTest(a, b);
  const [inA, inB] = [new Int32Array(a.length + b.length), new Int32Array(a.length + b.length)];
  let group = 0;
  for (let i = 0, j = 0; i < a.length || j < b.length; group++) {
    const least = j === b.length || (i < a.length && a[i] <= b[j]) ? a[i] : b[j];
    if (Number.isNaN(least)) throw new RangeError("NaN has no rank");
    for (; i < a.length && tied(least, a[i]); i++) inA[group]++;
    for (; j < b.length && tied(least, b[j]); j++) inB[group]++;
  }
  return [inA.subarray(0, group), inB.subarray(0, group)];
}

export function median(values: Sample): number {
  const order = sorted(values);
  return (order[(order.length - 1) >> 1] + order[order.length >> 1]) / 2;
}

/** The shortest interval that holds `percent` of the values, or `null` if no finite one does. */
export function shortestInterval(values: Sample, percent = 95): [low: number, high: number] | null {
  const order = sorted(values);
  const held = Math.ceil((percent * order.length) / 100);
  let best: [number, number] | null = null;
  for (let i = 0; i + held <= order.length; i++) {
    const [low, high] = [order[i], order[i + held - 1]];
    if (high - low < (best ? best[1] - best[0] : Infinity)) best = [low, high];
  }
  return best;
}

/** `count` quantiles of the sample, at the levels (k + ½) / count. With `count` equal to its size, the sorted sample. */
export function evenQuantiles(values: Sample, count: number): number[] {
  const order = sorted(values);
  return Array.from({ length: count }, (_, k) => order[Math.floor(((k + 0.5) * order.length) / count)]);
}
