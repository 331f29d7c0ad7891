import { expect, it } from "vitest";
import { solve } from "../../src/api/solve.js";
import { gapOf } from "../../src/evaluation/method-result.js";
import { isPairable, pairedResult } from "../../src/methods/replications/paired.js";
import { buildModel } from "../../src/model/building/build.js";
import { DEMANDS, maximised, penalisedTail } from "../engines/wasm/hard-cases.js";

const vendor = penalisedTail(DEMANDS.uniform, 2);
const model = buildModel(vendor.spec);
const objective = { mean: 100, standardError: 2, degrees: 31, samples: 1024, infeasibleShare: 0, deviation: 0 };
const decided = { decision: Float64Array.of(100), objective, bound: { mean: 90, standardError: 5, degrees: 3 } };
const PRICES = [90, 110, 95, 105];
const paired = (differences, more = {}) =>
  pairedResult(
    { model },
    { ...decided, objective: { ...objective, ...more } },
    differences.map((difference, at) => ({ bound: PRICES[at] - difference, samples: 50 })),
    PRICES,
  );

it("gives Student's limit on the mean difference, and a bound that far below the objective", () => {
  const result = paired([1, 2, 3, 2]);
  // The differences have a mean of 2 and a variance of 2/3, and t(0.95, 3) is 2.3534.
  expect(gapOf(result).absolute).toBeCloseTo(2 + 2.3534 * Math.sqrt(2 / 3 / 4), 3);
  expect(result.bound.mean).toBe(98);
});

it("leaves room for one outcome where every pair shows a gap of 0", () => {
  expect(gapOf(paired([0, 0, 0, 0], { deviation: 50 })).absolute).toBeGreaterThan(0.5);
});

it("is given up where the samples miss what the evaluation saw, or a bound lies above a price", () => {
  expect(paired([1, 2, 3, 2], { mean: 200 })).toBeNull();
  expect(paired([1, 2, -3, 2])).toBeNull();
  expect(isPairable(decided)).toBe(true);
  expect(isPairable({ ...decided, objective: { ...objective, hasFarTails: true } })).toBe(false);
});

it.each([
  ["minimised", vendor, 1],
  ["maximised", maximised(vendor), -1],
])("reaches a gap far below the objective's own error: %s", async (_, { spec, truth, optimum }, sign) => {
  const gaps = [];
  const onProgress = ({ gap }) => gaps.push(gap);
  const options = {
    method: "saa",
    samples: 50,
    sampling: "iid",
    evalSamples: 256,
    gap: "0.3%",
    threads: 1,
    onProgress,
  };
  const { status, decision, objective, bound, gap, rounds } = await solve(buildModel(spec), options);
  expect(status).toBe("converged");
  expect(gap.absolute).toBeLessThan(objective.halfWidth / 4);
  expect(gap.absolute).toBeGreaterThan(sign * (truth(decision) - optimum));
  expect(gap.absolute).toBeGreaterThan(sign * (objective.mean - bound.mean));
  expect(gaps).toContain(rounds[0].gap.relative);
});
