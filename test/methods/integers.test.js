import { describe, expect, it } from "vitest";
import { evaluate, solve } from "../../src/api/solve.js";
import { solveIntegerSample } from "../../src/methods/sample/integer.js";
import { findStart } from "../../src/methods/sample/start.js";
import { buildModel } from "../../src/model/building/build.js";
import { wasmModule } from "../../src/run/node/wasm-module.js";
import { replicationSample } from "../../src/sampling/sampler.js";
import { forSeeds, mixedSpec, referenceOptimum } from "../support/mixed-models.js";
import { later, row } from "../support/textbook.js";

const ONE = { threads: 1 };

/** The spec whose scenarios are the sample of one replication. */
function sampled(spec, model, index, samples) {
  const { values } = replicationSample(model, { seed: 1, sampling: "iid" }, index, samples);
  const [block] = spec.blocks;
  const width = block.entries.length;
  expect(model.random).toHaveLength(width);
  const outcomes = Array.from({ length: samples }, (_, s) => [...values.subarray(s * width, (s + 1) * width)]);
  return { ...spec, blocks: [{ ...block, values: outcomes, probabilities: outcomes.map(() => 1 / samples) }] };
}

describe.each([
  ["a random W", { random: ["recourse", "cost"] }, ["highs"]],
  ["a binary first stage", { first: "binary", random: ["technology"] }, ["core", "highs"]],
  ["an integer first stage", { first: "integer", random: ["bound"] }, ["core"]],
  ["a mixed first stage", { first: "mixed", random: ["constant"] }, ["core"]],
  ["integers and no complete recourse", { first: "mixed", strict: true }, ["core"]],
  ["binaries and integer recourse", { first: "binary", integerRecourse: true, strict: true }, ["core", "highs"]],
  ["integers in both stages", { first: "integer", integerRecourse: true, scenarios: 4 }, ["highs"]],
])("models with %s", (_, kind, engines) => {
  it.each(engines)("exact in %s agrees with an independent extensive form", (engine) =>
    forSeeds(8, async (seed) => {
      const spec = mixedSpec(seed, kind);
      const optimum = referenceOptimum(spec);
      const result = await solve(buildModel(spec), { ...ONE, method: "exact", engine });
      expect(result.status).toBe(optimum === null ? "infeasible" : "optimal");
      if (optimum === null) return;
      expect(result.warnings).toEqual([]);
      expect(result.objective.mean).toBeCloseTo(optimum, 4);
      expect(result.bound.mean).toBeCloseTo(optimum, 4);
      expect(referenceOptimum(spec, { decision: result.decision })).toBeCloseTo(optimum, 4);
    }),
  );

  it("saa's bounds lie below each sample's optimum, even when its searches end early", () =>
    forSeeds(3, async (seed) => {
      const spec = mixedSpec(seed, { ...kind, strict: false });
      const model = buildModel(spec);
      const sign = spec.sense === "max" ? -1 : 1;
      const options = { method: "saa", engine: engines[0], samples: 5, sampling: "iid", optimality: 0.2 };
      const { replications, decision, objective } = await solve(model, { ...ONE, ...options, replications: 2 });
      expect(replications).toHaveLength(2);
      for (const [index, { bound, estimate }] of replications.entries()) {
        const optimum = sign * referenceOptimum(sampled(spec, model, index, 5));
        expect(sign * bound).toBeLessThan(optimum + 1e-5);
        expect(sign * estimate).toBeGreaterThan(optimum - 1e-5);
      }
      for (const { name, integer, stage } of spec.columns) {
        if (integer && !stage) expect(Number.isInteger(decision[name])).toBe(true);
      }
      expect(objective.mean).toBeCloseTo(referenceOptimum(spec, { decision }), 5);
    }));
});

describe.each(["binary", "integer", "mixed"])("the search over a %s first stage", (first) => {
  async function searched(spec, caps) {
    const model = buildModel(spec);
    const idle = { shouldStop: () => false, secondsLeft: () => Infinity, pause: async () => {}, offer() {} };
    const here = { model, module: await wasmModule(), ...idle };
    const start = await findStart({ model, runner: { here } });
    const task = { kind: "sample", draw: null, samples: 1, optimality: 1e-7, start, guardsSupport: false };
    const sign = spec.sense === "max" ? -1 : 1;
    return { ...(await solveIntegerSample(task, here, caps)), optimum: sign * referenceOptimum(spec) };
  }

  it.each([
    ["as a MIP from the start", { linear: 0, whole: 200 }, 6],
    ["as a MIP after a few LPs", { linear: 3, whole: 200 }, 6],
    ["on many scenarios", undefined, 100],
  ])("finds the optimum %s", (_, caps, scenarios) =>
    forSeeds(3, async (seed) => {
      const { status, estimate, bound, optimum } = await searched(mixedSpec(seed, { first, scenarios }), caps);
      expect([status, estimate, bound]).toEqual(["optimal", expect.closeTo(optimum, 4), expect.closeTo(optimum, 4)]);
    }),
  );

  it("keeps a valid bound when it ends at its cap", async () => {
    const endings = [];
    await forSeeds(6, async (seed) => {
      const { status, bound, optimum } = await searched(mixedSpec(seed, { first }), { linear: 1, whole: 0 });
      endings.push(status);
      expect(bound).toBeLessThan(optimum + 1e-7);
    });
    expect(endings).toContain("stalled");
  });

  it.each([1e-7, 1e9])("gives the same optimum with costs times %d", (factor) =>
    forSeeds(3, async (seed) => {
      const spec = mixedSpec(seed, { first });
      const columns = spec.columns.map((column) => ({ ...column, cost: factor * column.cost }));
      const model = buildModel({ ...spec, columns, constant: factor * spec.constant });
      const { objective, warnings } = await solve(model, { ...ONE, method: "exact", engine: "core" });
      expect([objective.mean / factor, warnings]).toEqual([expect.closeTo(referenceOptimum(spec), 4), []]);
    }),
  );
});

/** Crates of 10 cost 10 each, and a unit sells for 3. With demand uniform on 50 to 150, 11⅔ crates would be best. */
const crates = (changes = {}) =>
  buildModel({
    sense: "max",
    columns: [{ name: "CRATES", cost: -10, integer: true }, later("SELL", 3)],
    rows: [row("STOCK", { SELL: 1, CRATES: -10 }, "<="), row("DEMAND", { SELL: 1 }, "<=")],
    random: [{ row: "DEMAND", law: { kind: "uniform", low: 50, high: 150 } }],
    ...changes,
  });
const profit = (stock) => 2 * stock - (3 * (stock - 50) ** 2) / 200;

describe("integers in the first stage", () => {
  it("are solved by saa in the core when no method is named", async () => {
    const result = await solve(crates(), ONE);
    expect(result).toMatchObject({ method: "saa", decision: { CRATES: 12 }, settings: { engine: "core" } });
    expect(result.reason).toMatch(/"CRATES" is integer/);
    expect(Math.abs(result.objective.mean - profit(120))).toBeLessThan(2 * result.objective.halfWidth);
    expect(result.gap.relative).toBeLessThan(0.005);
  });

  it("are dropped only on request, and the result says so", async () => {
    await expect(solve(crates(), { method: "sd" })).rejects.toThrow(
      /"CRATES" is integer. Use --method saa or sddp, or.*--relax/,
    );
    await expect(evaluate(crates(), { CRATES: 11.5 })).rejects.toThrow(/integer column/);
    const result = await solve(crates(), { ...ONE, relax: true, method: "saa" });
    expect(result.decision.CRATES).toBeCloseTo(35 / 3, 1);
    expect(result.warnings.join()).toMatch(/Integrality was dropped/);
  });

  it("stay whole in the mean-value problem", async () => {
    const model = crates({ random: [{ row: "DEMAND", values: [60, 130] }] });
    const result = await solve(model, { ...ONE, method: "mean" });
    expect(result).toMatchObject({ decision: { CRATES: 10 }, meanValueObjective: 185, objective: { mean: 140 } });
  });

  it("stay whole when the run is stopped at once", async () => {
    const { decision, status } = await solve(crates(), { ...ONE, signal: AbortSignal.abort() });
    expect(status).toBe("interrupted");
    expect(Object.values(decision).filter((value) => !Number.isInteger(value))).toEqual([]);
  });

  it("give the same result under a time limit that is not reached", async () => {
    const options = { ...ONE, samples: 50, replications: 2, cvar: 0.5 };
    const { decision, objective } = await solve(crates(), options);
    expect(await solve(crates(), { ...options, timeLimit: 600 })).toMatchObject({ decision, objective });
  });

  it("are moved until the outcomes that the samples missed are feasible", async () => {
    const model = crates({
      rows: [row("STOCK", { SELL: 1, CRATES: -10 }, "<="), row("DEMAND", { SELL: 1 }, "=")],
      random: [{ row: "DEMAND", values: [50, 95, 205], probabilities: [0.5, 0.4999, 0.0001] }],
    });
    const result = await solve(model, { ...ONE, method: "saa", engine: "core", samples: 20, replications: 3 });
    expect(result.decision).toEqual({ CRATES: 21 });
    expect(result.objective.infeasibleShare).toBeUndefined();
  });

  it("make a model infeasible whose relaxation is not", async () => {
    const rows = [row("HALF", { CRATES: 2 }, "=", 7), row("DEMAND", { SELL: 1 }, "<=")];
    expect(await solve(crates({ rows }), ONE)).toMatchObject({
      status: "infeasible",
      message: expect.stringMatching(/not with whole numbers/),
    });
  });
});

it("an extensive form that is solved loosely still reports its decision's own objective", () =>
  forSeeds(6, async (seed) => {
    const spec = mixedSpec(seed, { first: "integer", integerRecourse: true });
    const { decision, objective } = await solve(buildModel(spec), { ...ONE, method: "exact", optimality: 0.9 });
    expect(objective.mean).toBeCloseTo(referenceOptimum(spec, { decision }), 5);
  }));
