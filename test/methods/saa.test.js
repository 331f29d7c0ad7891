import { describe, expect, it } from "vitest";
import { solve } from "../../src/api/solve.js";
import { forSeeds } from "../engines/wasm/cases.js";
import { checkMethod } from "../engines/wasm/models.js";
import { vendor } from "../support/textbook.js";

/** Buying x earns 3x − (x − 10)²/8 on average, which is 48 at 22. */
const uniformVendor = (changes) =>
  vendor({ random: [{ row: "DEMAND", law: { kind: "uniform", low: 10, high: 30 } }], ...changes });

describe("saa", () => {
  it("solves its sample as HiGHS solves the extensive form, on random models", async () => {
    const seen = await forSeeds(60, (seed) => checkMethod(seed, "saa"));
    expect(Object.keys(seen).sort()).toEqual(["infeasible", "optimal", "unbounded"]);
  });

  it("solves the same samples in either engine", async () => {
    const options = { method: "saa", samples: 40, replications: 3, optimality: 1e-8, evalSamples: 64, threads: 1 };
    const bounds = async (engine) =>
      (await solve(uniformVendor(), { ...options, engine })).replications.map(({ bound }) => bound);
    expect(await bounds("core")).toEqual((await bounds("highs")).map((bound) => expect.closeTo(bound, 5)));
  });

  it("proves a bound where round-off tilts a flat optimum", async () => {
    // With ten outcomes, every order between the sixth and seventh demand is equally good.
    const options = { method: "saa", samples: 10, sampling: "iid", replications: 25, evalSamples: 16, threads: 1 };
    for (const { estimate, bound } of (await solve(uniformVendor(), options)).replications) {
      expect(bound / estimate).toBeCloseTo(1, 3);
    }
  });

  it("states no interval and no gap from one replication", async () => {
    const { bound, gap } = await solve(uniformVendor(), { method: "saa", replications: 1, samples: 50, threads: 1 });
    expect([bound.halfWidth, gap]).toEqual([null, null]);
  });
});

describe("a gap to reach", () => {
  it.each([
    ["saa", { samples: 10 }],
    ["sd", { tolerance: "loose" }],
  ])("makes %s grow its samples until it is met", async (method, options) => {
    const result = await solve(uniformVendor(), { method, ...options, sampling: "iid", gap: "1%", threads: 1 });
    const { BUY } = result.decision;
    expect(result.status).toBe("converged");
    expect(result.gap.relative).toBeLessThanOrEqual(0.01);
    expect(48 - (3 * BUY - (BUY - 10) ** 2 / 8)).toBeLessThanOrEqual(result.gap.absolute);
    expect(result.rounds.at(-1).samples).toBeGreaterThan(result.rounds[0].samples);
  });

  it("ends with the best result and the reason where the optimum is 0", async () => {
    const options = {
      method: "saa",
      samples: 20,
      replications: 4,
      sampling: "iid",
      evalSamples: 512,
      gap: "1%",
      threads: 1,
    };
    const { status, message, decision } = await solve(uniformVendor({ constant: -48 }), options);
    expect(status).toBe("limit");
    expect(message).toMatch(/cannot be told from zero/);
    expect(Math.abs(decision.BUY - 22)).toBeLessThan(2);
  });
});
