import { describe, expect, it } from "vitest";
import { solve } from "../../src/api/solve.js";
import { forSeeds } from "../engines/wasm/cases.js";
import { checkMethod } from "../engines/wasm/models.js";
import { farmer, savings, vendor } from "../support/textbook.js";

describe("exact", () => {
  it("agrees with HiGHS on the extensive form of random models", async () => {
    const seen = await forSeeds(80, (seed) => checkMethod(seed, "exact"));
    expect(Object.keys(seen).sort()).toEqual(["infeasible", "optimal", "unbounded"]);
  });

  it.each([
    ["more columns and little slack", { size: 12, hard: 0.6 }],
    ["penalties of a million", { penalty: 1e6 }],
    ["bounds of 1e9 in place of none", { huge: 1e9 }],
    ["random costs", { costs: true, entries: 4 }],
    ["a quadratic first stage", { curved: "first" }],
    ["a quadratic recourse", { curved: "second" }],
    ["quadratic terms across the stages", { curved: "both" }],
  ])("does so with %s", async (_, shape) => {
    const seen = await forSeeds(15, (seed) => checkMethod(seed, "exact", { open: 0.1, ...shape }));
    expect(seen.optimal).toBeGreaterThan(6);
  });

  it.each(["core", "highs"])("finds the farmer's plan itself, not a point near it, in %s", async (engine) => {
    const { status, decision, objective, gap } = await solve(farmer(), { method: "exact", engine, threads: 1 });
    expect(status).toBe("optimal");
    expect(decision).toEqual({ WHEAT: 170, CORN: 80, BEETS: 250 });
    expect(objective).toEqual({ mean: expect.closeTo(-108_390, 6), halfWidth: 0, samples: 3 });
    expect(gap.absolute).toBeLessThan(1e-6);
  });
});

describe("mean", () => {
  it("prices the mean-value plan under the true weather", async () => {
    // Birge and Louveaux give the plan, its hoped-for profit of 118,600 and its true one of 107,240.
    const result = await solve(farmer(), { method: "mean", threads: 1 });
    expect(result.decision).toEqual({ WHEAT: 120, CORN: 80, BEETS: 300 });
    expect(result.meanValueObjective).toBeCloseTo(-118_600, 6);
    expect(result.bound.mean).toBeCloseTo(-118_600, 6);
    expect(result.objective.mean).toBeCloseTo(-107_240, 6);
  });

  it("bounds a maximum from above", async () => {
    const { bound, objective, gap } = await solve(vendor({ constant: 7 }), { method: "mean", threads: 1 });
    expect([bound.mean, objective.mean, gap.absolute]).toEqual(
      [67, 54.5, 12.5].map((value) => expect.closeTo(value, 9)),
    );
  });
});

describe("auto", () => {
  const demand = { row: "DEMAND", law: { kind: "uniform", low: 10, high: 30 } };
  const wholePapers = [
    { name: "BUY", cost: -2, integer: true },
    { name: "SELL", stage: 1, cost: 5 },
  ];

  it.each([
    ["exact", /cheap/, vendor(), 47.5],
    ["exact", /4 stages/, savings(), -1.514],
    ["sd", /continuous law/, vendor({ random: [demand] }), 48],
    ["saa", /"BUY" is integer/, vendor({ random: [demand], columns: wholePapers }), 48],
  ])("takes %s and says %s", async (method, reason, model, optimum) => {
    const result = await solve(model, { replications: 2, threads: 1, ...(method === "saa" && { samples: 50 }) });
    expect(result).toMatchObject({ method, reason: expect.stringMatching(reason) });
    expect(result.objective.mean / optimum).toBeCloseTo(1, 2);
  });
});
