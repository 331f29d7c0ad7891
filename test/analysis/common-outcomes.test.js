import { expect, it } from "vitest";
import { priceInCommon } from "../../src/analysis/common-outcomes.js";
import { distributionOf, quantileOf } from "../../src/analysis/distribution.js";
import { buildModel } from "../../src/model/building/build.js";

const withDemand = (law) =>
  buildModel({
    columns: [{ name: "x" }, { name: "y", stage: 1 }],
    rows: [{ name: "D", coefficients: { x: 1, y: 1 }, type: ">=" }],
    random: [{ row: "D", ...law }],
  });
const UNIFORM = withDemand({ law: { kind: "uniform", low: 50, high: 150 } });
const THREE = withDemand({ values: [50, 100, 150], probabilities: [0.5, 0.3, 0.2] });

/** Ordering x costs x, and each unit short costs 4. Under UNIFORM the expectation is x + (150 − x)² / 50. */
const shortage = async (_, { x }, { values }) => values.map((demand) => x + 4 * Math.max(demand - x, 0));
const noRecourse = async (_, { x }, { values }) => values.map((demand) => (demand > x ? Number.NaN : x));
const plan = (changes) => ({ samples: 400, seed: 1, sampling: "iid", mustStop: () => false, ...changes });

it.each(["iid", "lhs"])("covers the true objective and the true difference with %s sampling", async (sampling) => {
  const runs = await Promise.all(
    Array.from({ length: 200 }, (_, seed) =>
      priceInCommon(UNIFORM, [{ x: 125 }, { x: 120 }], plan({ seed, sampling }), shortage),
    ),
  );
  const covered = (field, truth) => runs.filter(([, run]) => Math.abs(run[field].mean - truth) <= run[field].halfWidth);
  expect(covered("objective", 138).length).toBeGreaterThanOrEqual(180);
  expect(covered("difference", 0.5).length).toBeGreaterThanOrEqual(180);
});

it("gives a difference that is far tighter than the objectives", async () => {
  const [first, second] = await priceInCommon(UNIFORM, [{ x: 100 }, { x: 101 }], plan(), shortage);
  expect(first.difference).toEqual({ mean: 0, halfWidth: 0 });
  expect(second.difference.halfWidth).toBeLessThan(second.objective.halfWidth / 10);
});

it("prices few scenarios exactly, and says how often a decision is infeasible", async () => {
  const [{ objective }] = await priceInCommon(THREE, [{ x: 100 }], plan(), shortage);
  expect(objective).toEqual({ mean: expect.closeTo(140), halfWidth: 0, samples: 3 });
  const [, short, hopeless] = await priceInCommon(THREE, [{ x: 150 }, { x: 100 }, { x: 0 }], plan(), noRecourse);
  expect(short).toMatchObject({ objective: { infeasibleShare: expect.closeTo(0.2) }, difference: null });
  expect(hopeless).toEqual({ objective: null, difference: null });
});

it("stops when told to, with enough blocks for an interval", async () => {
  const [{ objective }] = await priceInCommon(UNIFORM, [{ x: 100 }], plan({ mustStop: () => true }), shortage);
  expect(objective).toMatchObject({ samples: 40, halfWidth: expect.any(Number) });
});

it("gives the quantiles of the objective", async () => {
  const settings = { seed: 1, sampling: "lhs" };
  const exact = await distributionOf(THREE, { x: 50 }, settings, shortage);
  expect([0.5, 0.51, 0.8, 0.99].map((p) => quantileOf(exact, p))).toEqual([50, 250, 250, 450]);
  const sampled = await distributionOf(UNIFORM, { x: 50 }, settings, shortage);
  expect(quantileOf(sampled, 0.75)).toBeCloseTo(350, -1);
});
