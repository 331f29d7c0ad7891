import { expect, it } from "vitest";
import { optimalityOf } from "../../../src/leo/validation/optimality.js";

const CONSTANTS = { columns: 2, lipschitz: 0.5, diameter: 4 };
const evidence = (samples, delta = 0.2, absolute = 1) => ({
  compromise: { delta },
  replications: Array.from({ length: 10 }, (_, k) => ({ samples: samples + k })),
  objective: { mean: 100.2 },
  bound: { mean: 100 },
  gap: { absolute },
});
const judge = (given, constants = CONSTANTS) => optimalityOf(given, -100, constants, "min");

// Δ − δ = 0.8, so the exponent is −10N·0.64 / 128 + 2·ln 20 = −N/20 + ln 400.
it("gives the papers' bound, and the sample size at which it reaches 95%", () => {
  expect(judge(evidence(200))).toMatchObject({
    tolerance: 1,
    samples: 200,
    vacuous: false,
    gamma: expect.closeTo(1 - 400 * Math.exp(-10), 12),
  });
  expect(judge(evidence(100))).toMatchObject({
    gamma: 0,
    vacuous: true,
    samplesNeeded: Math.ceil(20 * Math.log(8000)),
  });
});

it("says that no sample suffices where δ exceeds Δ or the decisions are unbounded", () => {
  expect(judge(evidence(1e9, 1.5))).toMatchObject({ vacuous: true, samplesNeeded: null });
  expect(judge(evidence(1e9), { ...CONSTANTS, diameter: null })).toMatchObject({ vacuous: true, samplesNeeded: null });
});

it("gives the confidence at which the gap limit equals Δ", () => {
  expect(judge(evidence(100, 0, 1)).practicalGamma).toBeCloseTo(0.95, 6);
  // Student's 95% and 99% points on 9 degrees of freedom are 1.833113 and 2.821438.
  expect(judge(evidence(100, 0, 0.2 + (0.8 * 1.833113) / 2.821438)).practicalGamma).toBeCloseTo(0.99, 6);
  expect(judge({ ...evidence(100), gap: null }).practicalGamma).toBeNull();
});
