import { describe, expect, it } from "vitest";
import { solve } from "../../src/api/solve.js";
import { IntegerRecourse } from "../../src/engines/scenario/integer-recourse.js";
import { BoxSearch } from "../../src/methods/integers/boxes.js";
import { searchFor, suitsGroups } from "../../src/methods/integers/choice.js";
import { GroupSearch } from "../../src/methods/integers/groups.js";
import { solveByScenario } from "../../src/methods/integers/solve.js";
import { suitsTenders } from "../../src/methods/integers/tenders.js";
import { buildModel } from "../../src/model/building/build.js";
import { cvarModel } from "../../src/model/rewriting/cvar.js";
import { allScenarios } from "../../src/model/scenarios.js";
import { wasmModule } from "../../src/run/node/wasm-module.js";
import { forSeeds, mixedSpec, referenceOptimum } from "../support/mixed-models.js";

const module = await wasmModule();
const IDLE = { module, shouldStop: () => false, secondsLeft: () => Infinity, pause: async () => {}, offer() {} };
const TASK = { kind: "sample", draw: null, samples: 4, optimality: 1e-7, start: null, guardsSupport: false };
const signOf = ({ sense }) => (sense === "max" ? -1 : 1);

/** With every second-stage column integer. */
function stepped(seed, kind) {
  const spec = mixedSpec(seed, { scenarios: 4, ...kind });
  return { ...spec, columns: spec.columns.map((column) => (column.stage ? { ...column, integer: true } : column)) };
}

/** Steps a search to its end, which it must reach by itself, and checks what it claims after every step. */
async function expectOptimum(search, spec, aversion) {
  const measure = aversion ? { cvar: aversion.level, riskWeight: aversion.weight } : {};
  const reference = referenceOptimum(spec, measure);
  const optimum = reference === null ? Infinity : signOf(spec) * reference;
  let ending = null;
  while (!ending) {
    ending = await search.step();
    expect(search.standing.bound).toBeLessThanOrEqual(optimum + 1e-4);
    expect(search.standing.estimate).toBeGreaterThanOrEqual(optimum - 1e-4);
  }
  expect(ending).toBe(reference === null ? "stalled" : "optimal");
  if (reference === null) return;
  const names = spec.columns.filter(({ stage }) => !stage).map(({ name }) => name);
  const decision = Object.fromEntries(names.map((name, j) => [name, search.standing.decision[j]]));
  expect(search.standing.bound).toBeCloseTo(optimum, 3);
  expect(referenceOptimum(spec, { ...measure, decision })).toBeCloseTo(reference, 3);
}

describe.each([
  ["the mean", null],
  ["CVaR", { level: 0.3, weight: 0.6 }],
])("for %s", (_, aversion) => {
  it.each([
    ["a continuous first stage", { random: ["recourse", "cost"] }],
    ["a mixed first stage and no complete recourse", { first: "mixed", strict: true, random: ["bound", "constant"] }],
  ])("boxes find the optimum with %s", (_, kind) =>
    forSeeds(4, async (seed) => {
      const spec = stepped(seed, kind);
      const model = buildModel(spec);
      expect(suitsTenders(model, 4)).toBe(true);
      await expectOptimum(new BoxSearch(IDLE, model, allScenarios(model), 1e-7, aversion), spec, aversion);
    }),
  );

  it.each([
    ["a mixed first stage", { first: "mixed", random: ["technology", "constant"] }],
    ["no complete recourse", { first: "integer", strict: true }],
  ])("groups find the optimum with %s", (_, kind) =>
    forSeeds(4, async (seed) => {
      const spec = mixedSpec(seed, { ...kind, scenarios: 8 });
      const plain = buildModel(spec);
      const model = aversion ? cvarModel(plain, aversion) : plain;
      expect(suitsGroups(model)).toBe(true);
      await expectOptimum(new GroupSearch({ ...IDLE, model }, allScenarios(model), 1e-7), spec, aversion);
    }),
  );
});

it("takes no group's mean where the cost is not convex in the outcome, and no boxes where it is no step function", () => {
  for (const kind of ["cost", "recourse"]) {
    expect(suitsGroups(buildModel(mixedSpec(1, { first: "binary", random: [kind] })))).toBe(false);
  }
  expect(suitsGroups(buildModel(mixedSpec(1, { first: "binary", integerRecourse: true })))).toBe(false);
  expect(suitsTenders(buildModel(mixedSpec(1, { integerRecourse: true })), 6)).toBe(false);
  expect(suitsTenders(buildModel(stepped(1, { random: ["technology"] })), 4)).toBe(false);
});

it("hands a sample with a big M from the boxes to HiGHS", async () => {
  const spec = stepped(2, {});
  spec.rows[1].coefficients.s0 = 1e4;
  const model = buildModel(spec);
  expect(new BoxSearch(IDLE, model, allScenarios(model), 1e-7, null).step()).toBe("stalled");
  const { status, estimate } = await solveByScenario(TASK, { ...IDLE, model }, "boxes");
  expect(status).toBe("optimal");
  expect(signOf(spec) * estimate).toBeCloseTo(referenceOptimum(spec), 4);
});

it("keeps a decision and a bound when it is stopped in HiGHS's part", async () => {
  const spec = mixedSpec(3, { first: "integer", scenarios: 8 });
  const model = buildModel(spec);
  const search = new GroupSearch({ ...IDLE, model }, allScenarios(model), 1e-7);
  while (!search.standing.decision) await search.step();
  const before = search.standing;
  search.context.secondsLeft = () => 0;
  await search.step();
  expect(search.standing.estimate).toBeLessThanOrEqual(before.estimate);
  expect(search.standing.bound).toBeLessThanOrEqual(signOf(spec) * referenceOptimum(spec) + 1e-5);
});

// Each unit of capacity costs 3 and saves 10 for each job that then fits. With sizes 0.01, …, 1.00 equally likely for
// each of two jobs on their own machines, a capacity c costs 3c + 10·(1 − c), so the best is 1 for each, and 6 in all.
it("solves a model of steps through `solve`, with and without CVaR", async () => {
  const sizes = Array.from({ length: 200 }, (_, s) => [((s % 100) + 1) / 100, (((37 * s) % 100) + 1) / 100]);
  const model = buildModel({
    columns: [
      ...[0, 1].map((k) => ({ name: `x${k}`, cost: 3, upper: 2 })),
      ...[0, 1].flatMap((k) => [
        { name: `done${k}`, stage: 1, upper: 1, integer: true },
        { name: `lost${k}`, stage: 1, cost: 10, upper: 1, integer: true },
      ]),
    ],
    rows: [0, 1].flatMap((k) => [
      { name: `fits${k}`, coefficients: { [`done${k}`]: 1, [`x${k}`]: -1 }, type: "<=" },
      { name: `job${k}`, coefficients: { [`done${k}`]: 1, [`lost${k}`]: 1 }, type: "=", rhs: 1 },
    ]),
    blocks: [{ entries: [0, 1].map((k) => ({ row: `fits${k}`, column: `done${k}` })), values: sizes }],
  });
  expect(searchFor(model, 200)).toBe("boxes");
  for (const measure of [{}, { cvar: 0.8 }]) {
    const { status, objective, decision } = await solve(model, { method: "exact", threads: 1, ...measure });
    expect([status, decision]).toEqual(["optimal", { x0: 1, x1: 1 }]);
    expect(objective.mean).toBeCloseTo(6, 9);
  }
});

// One job of size 0.01, …, 1.00 units, and a machine that costs 3 for each unit up to 0.755. So 75 jobs in 100 fit.
it.each([1e-9, 1, 1e4])("finds the step on which the optimum lies, in units of %d", async (unit) => {
  const model = buildModel({
    columns: [
      { name: "x", cost: 3 / unit, upper: 0.755 * unit },
      { name: "done", stage: 1, cost: -10, upper: 1, integer: true },
    ],
    rows: [{ name: "fits", coefficients: { done: unit, x: -1 }, type: "<=" }],
    blocks: [
      {
        entries: [{ row: "fits", column: "done" }],
        values: Array.from({ length: 100 }, (_, s) => [(unit * (s + 1)) / 100]),
      },
    ],
  });
  const search = new BoxSearch(IDLE, model, allScenarios(model), 1e-7, null);
  let ending = null;
  while (!ending) ending = search.step();
  expect(search.standing.bound).toBeLessThanOrEqual(-5.25 + 1e-9);
  expect(search.standing.estimate).toBeGreaterThanOrEqual(-5.25 - 1e-9);
  if (unit >= 1) expect([ending, search.standing.estimate]).toEqual(["optimal", expect.closeTo(-5.25, 9)]);
});

describe("the core's branch and bound", () => {
  it("prices each outcome as HiGHS does, and bounds it from below", () =>
    forSeeds(6, async (seed) => {
      const kind = { first: "binary", integerRecourse: true, strict: seed % 2, random: ["recourse", "technology"] };
      const spec = mixedSpec(seed, { ...kind, scenarios: 4 });
      const model = buildModel(spec);
      const first = spec.columns.filter(({ stage }) => !stage);
      const x = Float64Array.from(first, (_, j) => Number(j === 0));
      const decision = Object.fromEntries(first.map(({ name }, j) => [name, x[j]]));
      const recourse = new IntegerRecourse(module, model, x, allScenarios(model));
      for (let only = 0; only < 4; only++) {
        const reference = referenceOptimum({ ...spec, rows: spec.rows.slice(1) }, { decision, only });
        const value = await recourse.value(only);
        if (reference === null) expect(value).toBeNaN();
        else expect(value).toBeCloseTo(signOf(spec) * reference, 5);
        expect(recourse.bound(only).value).not.toBeGreaterThan(value + 1e-9);
      }
    }));

  // Items are packed for their values, and each unit over the room costs 3. The reference is dynamic programming.
  it.each([1, 0.37])("solves knapsacks that need restarts, with values in steps of %d", async (step) => {
    const weights = Array.from({ length: 24 }, (_, j) => 20 + ((j * j * 7 + j * 13) % 41));
    const worth = weights.map((weight, j) => step * (weight + 4 + (j % 3)));
    const rooms = Array.from({ length: 20 }, (_, s) => 101 + 23 * s + (s % 2) / 2);
    const items = Object.fromEntries(weights.map((weight, j) => [`y${j}`, weight]));
    const model = buildModel({
      columns: [
        { name: "x", upper: 1 },
        ...worth.map((value, j) => ({ name: `y${j}`, stage: 1, cost: -value, upper: 1, integer: true })),
        { name: "over", stage: 1, cost: 3 },
      ],
      rows: [{ name: "room", coefficients: { ...items, over: -1, x: -1 }, type: "<=" }],
      blocks: [{ entries: [{ row: "room" }], values: rooms.map((room) => [room]) }],
    });
    const best = new Float64Array(1500).fill(-Infinity).fill(0, 0, 1);
    for (const [j, weight] of weights.entries()) {
      for (let w = best.length - 1; w >= weight; w--) best[w] = Math.max(best[w], best[w - weight] + worth[j]);
    }
    const recourse = new IntegerRecourse(module, model, Float64Array.of(0), allScenarios(model));
    for (const [s, room] of rooms.entries()) {
      const optimum = Math.min(...best.map((value, w) => 3 * Math.max(w - room, 0) - value));
      expect(await recourse.value(s)).toBeCloseTo(optimum, 7);
    }
    expect(recourse.highs).toBeUndefined();
  });
});
