import { describe, expect, it } from "vitest";
import { evaluate, solve } from "../../src/api/solve.js";
import { buildModel } from "../../src/model/building/build.js";
import { forSeeds, mixedSpec, referenceOptimum } from "../support/mixed-models.js";
import { later, row, savings } from "../support/textbook.js";

const ONE = { threads: 1 };

/** Buy at 1 and sell at 3. As a minimisation its objective is the negated profit. */
function stall(sense, demand, changes = {}) {
  const sign = sense === "max" ? 1 : -1;
  return buildModel({
    sense,
    columns: [{ name: "BUY", cost: -sign }, later("SELL", 3 * sign)],
    rows: [row("STOCK", { SELL: 1, BUY: -1 }, "<="), row("DEMAND", { SELL: 1 }, "<=")],
    random: [{ row: "DEMAND", ...demand }],
    ...changes,
  });
}
const THREE = { values: [10, 20, 30], probabilities: [0.1, 0.3, 0.6] };
const UNIFORM = { law: { kind: "uniform", low: 0, high: 100 } };

describe.each([
  ["max", 1],
  ["min", -1],
])("CVaR by hand, for %s", (sense, sign) => {
  // Buying 30 earns 0, 30 or 60. The worst quarter is 0.1 at 0 and 0.15 at 30.
  it("prices a decision, splitting the scenario at the quantile", async () => {
    const result = await evaluate(stall(sense, THREE), { BUY: 30 }, { cvar: 0.75, riskWeight: 0.4 });
    expect(result.objective).toMatchObject({ mean: expect.closeTo(sign * (0.6 * 45 + 0.4 * 18), 9), halfWidth: 0 });
    expect(result.risk).toEqual({
      level: 0.75,
      weight: 0.4,
      mean: { mean: expect.closeTo(sign * 45, 9), halfWidth: 0 },
      valueAtRisk: expect.closeTo(sign * 30, 9),
      cvar: { mean: expect.closeTo(sign * 18, 9), halfWidth: 0 },
    });
  });

  it("takes the better value for VaR where the tail ends between two scenarios", async () => {
    const { risk } = await evaluate(stall(sense, THREE), { BUY: 30 }, { cvar: 0.9 });
    expect([risk.valueAtRisk, risk.cvar.mean]).toEqual([expect.closeTo(sign * 30, 9), expect.closeTo(0, 9)]);
  });

  // Buying 10, 20 or 30 has the mean 20, 37 or 45, and CVaR 20, 28 or 18 at 75%.
  it.each([
    [0, 30, 45],
    [0.4, 30, 34.2],
    [0.5, 20, 32.5],
    [1, 20, 28],
  ])("with weight %d buys %d", async (riskWeight, buy, measure) => {
    const result = await solve(stall(sense, THREE), { ...ONE, cvar: 0.75, riskWeight });
    expect(result).toMatchObject({ status: "optimal", objective: { mean: expect.closeTo(sign * measure, 5) } });
    expect(result.decision).toEqual({ BUY: expect.closeTo(buy, 5) });
  });

  // Up to 20, CVaR at 80% is 2x − 3x²/40 and the mean 2x − 3x²/200, so half of each is greatest beyond 20, where CVaR
  // is 30 − x: at x = 100/3 the slope 1 − 3x/200 − 1/2 is 0, and the measure is 25 − 5/3.
  it.each(["sd", "saa"])("%s finds the closed form under a continuous law", async (method) => {
    const result = await solve(stall(sense, UNIFORM), {
      ...ONE,
      method,
      tolerance: "loose",
      replications: 4,
      cvar: 0.8,
      riskWeight: 0.5,
    });
    const x = result.decision.BUY;
    expect(Object.keys(result.decision)).toEqual(["BUY"]);
    expect(Math.abs(x - 100 / 3)).toBeLessThan(1);
    const mean = 2 * x - (3 * x * x) / 200;
    const own = (mean + 30 - x) / 2;
    expect(Math.abs(sign * result.objective.mean - own)).toBeLessThan(2 * result.objective.halfWidth);
    expect(Math.abs(sign * result.risk.cvar.mean - (30 - x))).toBeLessThan(2 * result.risk.cvar.halfWidth);
    expect(Math.abs(sign * result.risk.mean.mean - mean)).toBeLessThan(2 * result.risk.mean.halfWidth);
    expect(Math.abs(sign * result.risk.valueAtRisk - (60 - x))).toBeLessThan(1);
    expect(70 / 3 - own).toBeLessThan(result.gap.absolute);
    expect(result.gap.relative).toBeLessThan(0.03);
  });
});

it.each([
  ["right-hand sides, T, bounds and a constant", { random: ["technology", "bound", "constant"] }, "core"],
  ["the same in HiGHS", { random: ["technology", "bound", "constant"] }, "highs"],
  ["no complete recourse", { strict: true }, "core"],
  ["random costs and W", { random: ["cost", "recourse", "constant"] }, null],
  ["an integer first stage", { first: "integer" }, "core"],
  ["integer recourse", { first: "binary", integerRecourse: true }, "core"],
])("exact CVaR with %s agrees with an independent extensive form", (_, kind, engine) =>
  forSeeds(6, async (seed) => {
    const spec = mixedSpec(seed, kind);
    const measure = { cvar: [0.3, 0.7, 0.95][seed % 3], riskWeight: [0.5, 1][seed % 2] };
    const optimum = referenceOptimum(spec, measure);
    const result = await solve(buildModel(spec), { ...ONE, method: "exact", engine, ...measure });
    expect(result.status).toBe(optimum === null ? "infeasible" : "optimal");
    expect(result.message ?? "").not.toMatch(/CVaR/);
    if (optimum === null) return;
    expect(result.objective.mean).toBeCloseTo(optimum, 4);
    expect(result.bound.mean).toBeCloseTo(optimum, 4);
    expect(referenceOptimum(spec, { ...measure, decision: result.decision })).toBeCloseTo(optimum, 4);
  }),
);

it("warns that a random first-stage cost adds no risk", async () => {
  const model = stall("max", THREE, {
    random: [
      { row: "DEMAND", ...THREE },
      { column: "BUY", values: [-2, 0] },
    ],
  });
  expect((await evaluate(model, { BUY: 1 }, { cvar: 0.9 })).warnings.join()).toMatch(/first-stage costs as certain/);
});

describe("the interval of CVaR", () => {
  it.each(["lhs", "iid"])("holds the true value about 95 times in 100 with %s", async (sampling) => {
    const model = stall("max", UNIFORM);
    let hits = 0;
    for (let seed = 0; seed < 100; seed++) {
      const { objective } = await evaluate(model, { BUY: 50 }, { ...ONE, seed, sampling, cvar: 0.9, samples: 960 });
      if (Math.abs(objective.mean - (3 * 5 - 50)) <= objective.halfWidth) hits++;
    }
    expect(hits).toBeGreaterThanOrEqual(89);
  });

  it("is withheld when hardly any outcome lies in the tail", async () => {
    const result = await evaluate(stall("max", UNIFORM), { BUY: 50 }, { ...ONE, cvar: 0.99, samples: 200 });
    expect([result.objective.halfWidth, result.risk.cvar.halfWidth]).toEqual([null, null]);
    expect(result.risk.mean.halfWidth).toBeGreaterThan(0);
    expect(result.warnings.join()).toMatch(/too few .* tail/);
  });
});

describe("CVaR's refusals", () => {
  it.each([
    [{ cvar: 0 }, /--cvar must be/],
    [{ cvar: 1 }, /--cvar must be/],
    [{ cvar: 95 }, /Did you mean 95%/],
    [{ cvar: 0.9, riskWeight: -0.1 }, /--risk-weight must be/],
    [{ cvar: 0.9, riskWeight: 1.5 }, /--risk-weight must be/],
    [{ riskWeight: 0.5 }, /--risk-weight needs --cvar/],
  ])("of %o", async (options, message) => {
    await expect(solve(stall("max", THREE), options)).rejects.toThrow(message);
    await expect(evaluate(stall("max", THREE), { BUY: 1 }, options)).rejects.toThrow(message);
  });

  it("of more than two stages", async () => {
    await expect(solve(savings(), { cvar: 0.9 })).rejects.toThrow(/--cvar takes two stages, and the model has 4/);
  });

  it("of sd with a random cost, naming the methods that can", async () => {
    const random = [
      { row: "DEMAND", ...THREE },
      { column: "SELL", values: [2, 4] },
    ];
    const refusal = solve(stall("max", THREE, { random }), { method: "sd", cvar: 0.9 });
    await expect(refusal).rejects.toThrow(/cost of column "SELL".*Use --method saa or exact/);
  });

  it("of a quadratic second stage, but not of a quadratic first", async () => {
    const curved = (name) => stall("max", THREE, { quadratic: [{ columns: [name, name], value: -0.05 }] });
    await expect(solve(curved("SELL"), { cvar: 0.75 })).rejects.toThrow(/quadratic in second-stage column "SELL"/);
    // From 10 to 20, CVaR is 12 + 0.8x − x²/40.
    const { decision, objective } = await solve(curved("BUY"), { ...ONE, cvar: 0.75 });
    expect([decision.BUY, objective.mean]).toEqual([expect.closeTo(16, 1), expect.closeTo(18.4, 4)]);
  });
});
