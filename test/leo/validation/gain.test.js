import { expect, it } from "vitest";
import { thinned } from "../../../src/leo/predictors/thinning.js";
import { choices, gainOver } from "../../../src/leo/validation/gain.js";
import { meanInterval } from "../../../src/stats/intervals.js";
import { brownForsytheTest, cusumTest, prewhitened, serialInterval } from "../../../src/stats/series.js";

const series = (count, value) => Float64Array.from({ length: count }, (_, t) => value(t));
const costs = [Float64Array.of(5, 1, 1, 9), Float64Array.of(1, 3, 6, 0)];

it("charges each row to the best candidate on the rows known before it, or on the other folds", () => {
  expect(choices(costs, { delay: 1 })).toEqual([0, 1, 1, 0]);
  expect(choices(costs, { delay: 2 })).toEqual([0, 0, 1, 1]);
  expect(choices(costs, { folds: [1, 2, 1] })).toEqual([1, 1, 1, 0]);
  // The second is best in hindsight, and would claim (4 − 2 − 5 + 9) / 4.
  expect(gainOver("first", costs[0], costs, { delay: 1 }).mean).toBe((0 - 2 - 5 + 0) / 4);
});

it("widens an interval where neighbours are alike", () => {
  // One cosine of amplitude 1 has the component √(n/2), among 0.4·130^⅔ = 10. 2.228139 is Student's point for those.
  const wave = series(130, (t) => Math.cos((Math.PI * (t + 0.5)) / 130));
  expect(serialInterval(wave).halfWidth).toBeCloseTo(2.228139 * Math.sqrt(1 / 20), 5);
  const zigzag = series(130, (t) => t % 2);
  expect(serialInterval(zigzag)).toEqual(meanInterval(zigzag));
});

it("gives the tests of change as SciPy does", () => {
  // kstwobign.sf(√19 / 2), and levene(…, center="median").
  expect(cusumTest(series(20, (t) => Number(t >= 10))).p).toBeCloseTo(0.0001497037, 9);
  const test = brownForsytheTest(Float64Array.of(1, 2, 4, 7, 8), Float64Array.of(-9, 0, 3, 5, 14, 30));
  expect(test).toEqual({ statistic: expect.closeTo(2.401285845, 7), p: expect.closeTo(0.15564591, 7) });
});

it("removes what one error carries into the next, but not a change of level", () => {
  // The deviations −1, −1, 1, 1 have the correlation (1 − 1 + 1) / 4.
  expect([...prewhitened(Float64Array.of(2, 2, 4, 4))]).toEqual([-Math.sqrt(15 / 16), -0.75, 1.25, 0.75]);
  expect([...prewhitened(Float64Array.of(1, -1, 1, -1))]).toEqual([1, -1, 1, -1]);
  expect(cusumTest(prewhitened(series(60, (t) => Number(t >= 30)))).p).toBeLessThan(0.001);
});

it("thins outcomes without moving a quantile or losing an extreme", () => {
  const { values, weights } = thinned(
    { values: [series(1000, (s) => (7 * s) % 1000)], weights: series(1000, () => 1) },
    52,
  );
  expect([weights.length, Math.min(...values[0]), Math.max(...values[0])]).toEqual([52, 0, 999]);
  for (const level of [100, 500, 900]) {
    const below = weights.reduce((sum, weight, s) => sum + (values[0][s] < level ? weight : 0), 0);
    expect(Math.abs(below - level)).toBeLessThanOrEqual(10);
  }
});
