import { expect, test } from "vitest";
import { normalQuantile } from "../../src/sampling/normal.js";
import { Stream } from "../../src/sampling/stream.js";
import { meanInterval } from "../../src/stats/intervals.js";
import { skewedError } from "../../src/stats/skewed.js";

test("the upper limit of a lognormal mean keeps its 97.5%, which Student's does not", () => {
  const stream = new Stream(1, "skewed", 0);
  const [runs, truth, t] = [1000, Math.exp(1.3 ** 2 / 2), 1.966];
  const held = { plain: 0, widened: 0 };
  for (let run = 0; run < runs; run++) {
    const values = Array.from({ length: 400 }, () => Math.exp(1.3 * normalQuantile(stream.uniform())));
    const { mean, standardError } = meanInterval(values);
    held.plain += Number(mean + t * standardError >= truth);
    held.widened += Number(mean + t * skewedError(values, 0.025) >= truth);
  }
  expect(held.plain / runs).toBeLessThan(0.96);
  expect(held.widened / runs).toBeGreaterThan(0.965);
  expect(skewedError([2, 2, 2], 0.025)).toBe(0);
});
