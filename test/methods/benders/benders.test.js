// The solver by parts, forced on models that are small enough for HiGHS to give the answer.
import { describe, expect, it, vi } from "vitest";
import { partUnits } from "../../../src/engines/wasm/part-units.js";
import { buildModel, evaluate, inspect, solve } from "../../../src/index.js";
import { wholeSolution } from "../../../src/methods/benders/prices.js";
import { solveByParts } from "../../../src/methods/benders/solve.js";
import { profileOf } from "../../../src/model/profile.js";
import { wasmModule } from "../../../src/run/node/wasm-module.js";
import { mixedSpec, referenceOptimum } from "../../support/mixed-models.js";
import { extensiveSpec, optimumOf, plantedSpec } from "./planted.js";

vi.mock("../../../src/job/by-parts.js", async (original) => ({
  ...(await original()),
  isPricedByParts: () => true,
  isSolvedByParts: (model) => !model.columns.some(({ integer }) => integer),
}));

const seeds = (count) => Array.from({ length: count * Number(process.env.MORE_SEEDS ?? 1) }, (_, k) => k + 1);
const contextOf = async (model) => ({ model, module: await wasmModule(), shouldStop: () => false, pause() {} });
const nothing = (model) => new Float64Array(profileOf(model).firstColumns);
const expectNear = (value, wanted, seed, share = 3e-7) =>
  expect(Math.abs(value - wanted), `seed ${seed}: ${value} for ${wanted}`).toBeLessThanOrEqual(
    share * (20 + Math.abs(wanted)),
  );

async function solved(spec, request = {}) {
  const model = buildModel(spec);
  const given = {
    start: nothing(model),
    units: partUnits(model).first,
    feasibilityCuts: new Float64Array(0),
    optimality: 1e-7,
    wantsCorner: false,
  };
  return solveByParts(await contextOf(model), null, { ...given, ...request });
}

describe("Benders by parts", () => {
  it("finds the planted blocks", () => {
    expect(inspect(buildModel(plantedSpec(1, { blocks: 5 }))).blocks).toBe(5);
    expect(inspect(buildModel(extensiveSpec(plantedSpec(1, { blocks: 2, realisations: 3 })))).blocks).toBe(18);
  });

  it.each([
    ["complete recourse", {}],
    ["incomplete recourse", { strict: true }],
    ["uneven units", { strict: true, spread: 6 }],
  ])("brackets HiGHS's optimum with %s", async (_, options) => {
    for (const seed of seeds(15)) {
      const spec = plantedSpec(seed, options);
      const optimum = optimumOf(plantedSpec(seed, { ...options, spread: 0 }));
      const { status, estimate, bound } = await solved(spec);
      expect(status, `seed ${seed}`).toBe(optimum === null ? "infeasible" : "optimal");
      if (optimum === null) continue;
      const least = spec.sense === "max" ? -optimum : optimum;
      expectNear(estimate, least, seed);
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(least + 1e-9 * (20 + Math.abs(least)));
    }
  });

  it("prices a decision as HiGHS does", async () => {
    for (const seed of seeds(10)) {
      const spec = plantedSpec(seed);
      const other = await solve(buildModel({ ...spec, blocks: spec.blocks.slice(1) }), { method: "exact", threads: 1 });
      if (!other.decision) continue;
      const { objective } = await evaluate(buildModel(spec), other.decision, { threads: 1 });
      expectNear(objective.mean, optimumOf(spec, other.decision), seed, 1e-8);
    }
  });

  it.each([
    ["every kind of random entry", { random: ["technology", "cost", "bound", "constant"], strict: true }, {}],
    ["CVaR", { random: ["technology", "bound"] }, { cvar: 0.7, riskWeight: 0.6 }],
    ["an integer first stage", { first: "mixed", random: ["bound"] }, {}],
  ])("solves a model with %s exactly", async (_, kind, risk) => {
    for (const seed of seeds(6)) {
      const spec = mixedSpec(seed, kind);
      const optimum = referenceOptimum(spec, risk);
      const result = await solve(buildModel(spec), { method: "exact", engine: "core", threads: 1, ...risk });
      expect(result.status, `seed ${seed}`).toBe(optimum === null ? "infeasible" : "optimal");
      expect(result.warnings).toEqual([]);
      if (optimum !== null) expectNear(result.objective.mean, optimum, seed);
    }
  });

  // 1 ≤ y ≤ x, and each costs 1.
  it("keeps a column's own bound beside a huge side", async () => {
    const columns = [
      { name: "x", cost: 1 },
      { name: "y", stage: 1, cost: 1, lower: 1 },
    ];
    const rows = [
      { name: "most", coefficients: { y: 1, x: -1 }, type: "<=" },
      { name: "loose", coefficients: { y: 1 }, type: "<=" },
    ];
    const { estimate } = await solved({ columns, rows, random: [{ row: "loose", values: [1e12, 2e12] }] });
    expect(estimate).toBeCloseTo(2, 6);
  });

  // 0 ≤ y ≤ x − 1, and x costs 1.
  it("keeps a bound of 0 beside a huge side", async () => {
    const columns = [
      { name: "x", cost: 1 },
      { name: "one", lower: 1, upper: 1 },
      { name: "y", stage: 1, cost: 1 },
    ];
    const rows = [
      { name: "most", coefficients: { y: 1, x: -1, one: 1 }, type: "<=" },
      { name: "loose", coefficients: { y: 1 }, type: "<=" },
    ];
    const { estimate } = await solved({ columns, rows, random: [{ row: "loose", values: [1e12, 2e12] }] });
    expect(estimate).toBeCloseTo(1, 6);
  });

  it("calls a first stage unbounded that gains without end", async () => {
    const columns = [
      { name: "x", cost: 1 },
      { name: "y", stage: 1, cost: -2 },
    ];
    const rows = [{ name: "most", coefficients: { y: 1, x: -1 }, type: "<=" }];
    expect((await solved({ columns, rows, random: [{ row: "most", values: [1, 2] }] })).status).toBe("unbounded");
  });

  it("gives values that meet every row of a whole LP, and duals that prove their objective", async () => {
    for (const seed of seeds(15)) {
      const planted = plantedSpec(seed, { blocks: 2, strict: seed % 2 === 0 });
      const [spec, optimum] = [extensiveSpec(planted), optimumOf(planted)];
      const model = buildModel(spec);
      const found = await wholeSolution(await contextOf(model), nothing(model), 1e-8);
      if (optimum === null) {
        expect(found).toBe("infeasible");
        continue;
      }
      const sign = spec.sense === "max" ? -1 : 1;
      const named = (parts, numbers) => Object.fromEntries(parts.map(({ name }, k) => [name, numbers[k]]));
      const [values, duals] = [named(model.columns, found.values), named(model.rows, found.duals)];
      const reduced = Object.fromEntries(spec.columns.map(({ name, cost }) => [name, cost]));
      const atSide = (price, low, high) => (Math.abs(price) < 1e-7 ? 0 : price * (sign * price > 0 ? low : high));
      let proved = spec.constant;
      for (const { name, coefficients, type, rhs = 0, range = Infinity } of spec.rows) {
        const [low, high] = [type === "<=" ? rhs - range : rhs, type === ">=" ? Infinity : rhs];
        const activity = Object.entries(coefficients).reduce((sum, [column, value]) => sum + value * values[column], 0);
        expect(Math.max(low - activity, activity - high)).toBeLessThan(1e-7);
        for (const [column, value] of Object.entries(coefficients)) reduced[column] -= duals[name] * value;
        proved += atSide(duals[name], low, high);
      }
      for (const { name, lower = 0, upper = Infinity } of spec.columns) proved += atSide(reduced[name], lower, upper);
      expectNear(found.objective, optimum, seed);
      expectNear(proved, optimum, seed);
    }
  });
});
