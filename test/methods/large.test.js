import { describe, expect, it } from "vitest";
import { solve } from "../../src/api/solve.js";
import { dualBound, solveByInterior } from "../../src/engines/highs/interior.js";
import { problemOf } from "../../src/engines/problem.js";
import { planSolve } from "../../src/methods/plan.js";
import { resolveSettings } from "../../src/methods/settings.js";
import { buildModel } from "../../src/model/building/build.js";
import { DEMANDS, penalisedTail } from "../engines/wasm/hard-cases.js";

const vendors = (count) => penalisedTail(DEMANDS.uniform, 2, count);

describe("a large model with no options", () => {
  const { spec, truth, optimum } = vendors(200);
  const model = buildModel(spec);

  it("is planned in rounds, also from the settings of its result", () => {
    const { method, reason, settings } = planSolve(model, resolveSettings());
    expect([method.name, reason]).toEqual(["saa", expect.stringMatching(/too large for sd.*rounds/)]);
    expect(planSolve(model, resolveSettings(settings)).settings).toEqual(settings);
  });

  it("ends by itself at a true gap of 0.5%", async () => {
    const { status, decision, gap } = await solve(model, { threads: 1, replications: 4 });
    expect(status).toBe("converged");
    expect(gap.relative).toBeLessThanOrEqual(0.005);
    expect(truth(decision) - optimum).toBeLessThan(gap.absolute);
  });

  it("has a cost, a bound and a gap though it is stopped before its first sample", async () => {
    const stop = new AbortController();
    const options = { threads: 1, timeLimit: 600, signal: stop.signal, onProgress: () => stop.abort() };
    const { status, decision, bound, gap } = await solve(model, options);
    expect(status).toBe("interrupted");
    // With every demand at its mean, 100 of each product is stocked at 1.
    expect(bound.mean).toBeLessThanOrEqual(20_000.001);
    expect(bound.mean).toBeGreaterThan(18_000);
    expect(truth(decision) - optimum).toBeLessThan(gap.absolute);
  });
});

it("refuses at once a first stage that cannot fit in the core", () => {
  const plan = () => planSolve(buildModel(vendors(10_000).spec), resolveSettings({ method: "sd" }));
  expect(plan).toThrow(/10,000 first-stage columns.*4\.5 GB.*at most 9,459 fit.*--method auto/);
});

describe("the interior-point method", () => {
  // The optimum is 9 at x = 3 and y = 1, where the duals are 1.5 and 0.5.
  const spec = {
    columns: [
      { name: "x", cost: 2 },
      { name: "y", cost: 3 },
    ],
    rows: [
      { name: "a", coefficients: { x: 1, y: 1 }, type: ">=", rhs: 4 },
      { name: "b", coefficients: { x: 1, y: 3 }, type: ">=", rhs: 6 },
    ],
  };
  const program = buildModel(spec);

  it.each([false, true])("brackets the optimum, with a vertex wanted: %s", async (wantsVertex) => {
    const { objective, bound } = await solveByInterior(program, { optimality: 1e-6 }, wantsVertex);
    expect(bound).toBeLessThanOrEqual(9 + 1e-12);
    expect(bound).toBeCloseTo(9, 4);
    expect(objective).toBeCloseTo(9, 4);
  });

  it("takes no bound from duals that prove none", () => {
    const boundFrom = (...duals) => dualBound(problemOf(program), Float64Array.of(3, 1), Float64Array.from(duals));
    expect(boundFrom(1, 0.5)).toBe(7);
    expect(boundFrom(2, 0.5)).toBe(-Infinity);
  });
});
