import assert from "node:assert/strict";
import { describe, expect, it } from "vitest";
import { solve } from "../../src/api/solve.js";
import { priceWithHighs } from "../../src/evaluation/extensive.js";
import { diagnose } from "../../src/evaluation/feasibility/diagnose.js";
import { examine } from "../../src/evaluation/feasibility/examination.js";
import { refutation } from "../../src/evaluation/feasibility/farkas.js";
import { buildModel } from "../../src/model/building/build.js";
import { allScenarios } from "../../src/model/scenarios.js";
import { dice, forSeeds, times } from "../engines/wasm/cases.js";
import { later, row, vendor } from "../support/textbook.js";

const uniform = (low, high) => ({ law: { kind: "uniform", low, high } });
const normal = (mean, deviation) => ({ law: { kind: "normal", mean, variance: deviation ** 2 } });
const named = (count, prefix, value) => Object.fromEntries(times(count, (i) => [`${prefix}${i}`, value]));

const QUICK = { threads: 1, replications: 2, evalSamples: 128 };
const SD = { method: "sd", tolerance: "loose" };
const CORE = { method: "saa", engine: "core", samples: 20 };
const HIGHS = { method: "saa", engine: "highs", samples: 20 };
const run = (model, options) => solve(model, { ...QUICK, ...options });

/** A capacity X must serve all of `count` demands. */
const serving = (count, law, { x, y, type = ">=", sense = "min" } = {}) =>
  buildModel({
    sense,
    columns: [{ name: "X", cost: sense === "min" ? 1 : -1, ...x }, ...times(count, (i) => later(`Y${i}`, 0, y))],
    rows: [
      ...times(count, (i) => row(`D${i}`, { [`Y${i}`]: 1 }, type)),
      row("CAP", { X: -1, ...named(count, "Y", 1) }, "<="),
    ],
    random: times(count, (i) => ({ row: `D${i}`, ...law })),
  });

/** What is made of X must meet a demand of up to 150, at a yield down to 0.8. */
const yielding = (place, law = uniform(0.8, 1)) =>
  buildModel({
    columns: [{ name: "X", cost: 1 }, later("Y", 1)],
    rows: [row("S", { Y: 1, X: -1 }, "<="), row("D", { Y: 1 }, "=")],
    random: [
      { row: "D", ...uniform(50, 150) },
      { ...place, ...law },
    ],
  });
const IN_W = { row: "D", column: "Y" };

describe("under bounded laws the decision suits every outcome", () => {
  const whole = { integer: true };
  const coins = { values: [0, 10] };
  it.each([
    ["a whole first stage, in the core", serving(24, coins, { x: whole }), CORE, 240],
    ["a whole first stage, maximised in HiGHS", serving(24, coins, { x: whole, sense: "max" }), HIGHS, 240],
    ["whole recourse", serving(14, coins, { y: whole, type: "=" }), { ...HIGHS, samples: 5, evalSamples: 8 }, 140],
    ["sd", serving(24, uniform(0, 10), { type: "=" }), SD, 240],
    ["CVaR", serving(24, uniform(0, 10)), { ...HIGHS, cvar: 0.5 }, 240],
    ["a random recourse matrix", yielding(IN_W), HIGHS, 187.5],
    ["a random T", yielding({ row: "S", column: "X" }, uniform(-1, -0.8)), HIGHS, 187.5],
  ])("with %s", async (_, model, options, least) => {
    const { decision, gap, warnings } = await run(model, options);
    expect(decision.X).toBeCloseTo(least, 7);
    expect(warnings).toEqual([]);
    expect(gap.relative).toBeLessThan(0.1);
  });

  it.each([CORE, HIGHS])("with one replication, in $engine", async (options) => {
    const { decision, warnings } = await run(serving(24, uniform(0, 10)), { ...options, replications: 1 });
    expect([decision.X, warnings]).toEqual([expect.closeTo(240, 7), []]);
  });

  it("or no gap is given, as for the mean-value decision", async () => {
    const model = serving(24, { values: [0, 10] }, { x: { lower: 230 } });
    const { gap, objective, warnings } = await solve(model, { method: "mean", threads: 1, evalSamples: 128 });
    expect([gap, objective.infeasibleShare < 1e-5]).toEqual([null, true]);
    expect(warnings.join()).toMatch(/"D0".*cannot be met/);
  });

  it("or no gap is given, where a yield near 0 asks for ever more", async () => {
    const { decision, gap, objective } = await run(yielding({ row: "S", column: "X" }, uniform(-1, 0)), SD);
    expect(gap).toBeNull();
    expect(objective.infeasibleShare / (100 / decision.X)).toBeCloseTo(1, 0);
  });

  it("or no gap is given, where there is neither a proof nor a failure", async () => {
    // Whole packs of 2 and a rest of up to 2 make up any demand, but no proof sees that.
    const model = buildModel({
      columns: [{ name: "X", cost: 1 }, later("PACKS", 1, whole), later("REST", 1, { upper: 2 })],
      rows: [row("D", { PACKS: 2, REST: 1 }, "=")],
      random: [{ row: "D", ...uniform(0, 10) }],
    });
    const { gap, warnings } = await run(model, { ...HIGHS, samples: 4, evalSamples: 8 });
    expect([gap, warnings]).toEqual([null, [expect.stringMatching(/not proven/)]]);
  });
});

describe("under an unbounded law", () => {
  it.each([SD, HIGHS])("$method gives the share that its decision fails in, and no gap", async (options) => {
    const { decision, gap, objective, warnings } = await run(serving(1, normal(100, 10)), options);
    // Mills's ratio bounds the normal tail on both sides.
    const z = (decision.X - 100) / 10;
    const tail = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI) / z;
    expect(objective.infeasibleShare).toBeLessThan(1.01 * tail);
    expect(objective.infeasibleShare).toBeGreaterThan(0.99 * tail * (1 - 1 / z ** 2));
    expect([gap, warnings[0]]).toEqual([null, expect.stringMatching(/row "D0" cannot be met.*has no limit/)]);
  });

  it("a yield that may fall below 0 is hopeless there", async () => {
    const { gap, warnings } = await run(yielding({ row: "S", column: "X" }, normal(-1, 0.3)), SD);
    expect([gap, warnings[0]]).toEqual([null, expect.stringMatching(/0.043% of outcomes.*"S".*whatever is decided/)]);
  });

  it("a limit too far out to matter is not chased", async () => {
    // The sum of the demands is 2,400 ± 49.
    const { decision, gap, warnings } = await run(
      serving(24, normal(100, 10), { x: { lower: 2800, upper: 3300 } }),
      SD,
    );
    expect([decision.X, gap.absolute, warnings]).toEqual([2800, expect.closeTo(0), []]);
  });

  it("failures too far out to matter cost no gap", async () => {
    const { gap, warnings } = await run(vendor({ random: [{ row: "DEMAND", ...normal(20, 2) }] }), SD);
    expect([gap.relative < 0.05, warnings]).toEqual([true, []]);
  });
});

describe("outcomes that fail whatever is decided", () => {
  // Buying at 2 to sell at 5, the best order is the 60% quantile of the demands that are not negative.
  it.each([
    ["sd", SD, normal(100, 30), 107.6, "0.043%"],
    ["sd, where they are many", SD, normal(100, 60), 118.2, "4.8%"],
    ["sd, under a bounded law", SD, uniform(-10, 90), 54, "10%"],
    ["saa in the core", { ...CORE, samples: 300 }, uniform(-10, 90), 54, "10%"],
    ["saa in HiGHS", { ...HIGHS, samples: 200 }, normal(100, 60), 118.2, "4.8%"],
    ["saa, where no sample meets them", { ...CORE, samples: 100 }, normal(100, 25), 106.3, "0.0032%"],
  ])("are left out and named by %s", async (_, options, law, best, share) => {
    const model = vendor({ random: [{ row: "DEMAND", ...law }] });
    for (const seed of [1, 2]) {
      const { status, decision, gap, warnings } = await run(model, { ...options, seed });
      expect([status, gap]).toEqual(["converged", null]);
      expect(Math.abs(decision.BUY / best - 1)).toBeLessThan(0.03);
      expect(warnings[0]).toContain(`${share} of outcomes, row "DEMAND" cannot be met whatever is decided`);
    }
  });

  it.each([SD, HIGHS])("leave the decision of $method to suit all the others", async (options) => {
    const { decision } = await run(serving(3, uniform(-1, 10), { type: "=" }), options);
    expect(decision.X).toBeCloseTo(30, 7);
  });

  it.each([SD, CORE, HIGHS])("make listed scenarios infeasible, however rare (%#)", async (options) => {
    const model = serving(24, { values: [0, 10] }, { x: { upper: 235 } });
    expect(await run(model, options)).toMatchObject({ status: "infeasible", message: expect.stringMatching(/"D0"/) });
  });
});

it.each([
  ["a coefficient that can be 0", { row: "D", column: "Y", values: [0, 0.1, 0.7], probabilities: [0.1, 0.3, 0.6] }],
  ["a small limit beside a huge one", { column: "Y", bound: "upper", values: [3, 1e15] }],
])("no proof overlooks %s", async (_, entry) => {
  const model = buildModel({
    columns: [{ name: "X", cost: 1 }, later("Y", 1)],
    rows: [row("D", { X: 1, Y: 1 }, ">=", 5)],
    random: [entry],
  });
  const isProven = async (x) => (await examine(model, Float64Array.of(x), "mend")).isProven;
  expect([await isProven(1), await isProven(5)]).toEqual([false, true]);
});

describe("a verdict", () => {
  it.each(["infeasible", "unbounded"])("of %s is not passed on without evidence", async (verdict) => {
    const found = await diagnose(serving(24, uniform(0, 10)), verdict);
    expect(found).toEqual({ fault: null, text: expect.stringMatching(/solver failed/) });
  });

  it("of unbounded holds on average over a continuous random T", async () => {
    // X earns 1 a unit, and costs 0.5 × or 3 × a loss that is 0.5 on average.
    const risking = (penalty) =>
      buildModel({
        columns: [{ name: "X", cost: -1 }, later("Y", penalty)],
        rows: [row("RISK", { Y: 1 }, ">=")],
        random: [{ row: "RISK", column: "X", ...uniform(-1, 0) }],
      });
    expect((await diagnose(risking(0.5), "unbounded")).fault).toBe("unbounded");
    expect((await diagnose(risking(3), "unbounded")).fault).toBeNull();
  });

  it("takes a ray only if it is one", () => {
    const program = (upper) => buildModel({ columns: [{ name: "X", upper }], rows: [row("R", { X: 1 }, ">=", 2)] });
    const holds = (upper, sign) => refutation(program(upper), Float64Array.of(sign)).holds;
    expect([holds(1, 1), holds(1, -1), holds(2, 1), holds(Infinity, 1)]).toEqual([true, false, false, false]);
  });
});

/** A small model with any kind of row, bound, whole number and random entry. */
function anySpec({ whole, chance, pick }) {
  const columns = [
    ...times(2, (j) => ({ name: `X${j}`, cost: whole(1, 4), upper: 40, integer: chance(0.2) })),
    ...times(whole(3, 6), (j) =>
      later(`Y${j}`, whole(0, 3), { upper: pick([Infinity, Infinity, 3, 9]), integer: chance(0.15) }),
    ),
  ];
  const rows = times(whole(2, 3), (i) => {
    const terms = columns.filter(() => chance(0.45)).map(({ name }) => [name, pick([1, 1, 1, -1, -1, 2])]);
    return { ...row(`R${i}`, Object.fromEntries(terms), pick(["<=", ">=", "="])), stage: 1 };
  });
  const ends = (low, high) => ({ values: [whole(low, high), high + whole(1, 3)] });
  const random = [
    ...rows.map(({ name }) => ({ row: name, ...ends(0, 4) })),
    ...(chance(0.4) ? [{ row: "R0", column: "X0", ...ends(-3, -1) }] : []),
    ...(chance(0.3) ? [{ row: "R1", column: "Y0", ...ends(-1, 1) }] : []),
    ...(chance(0.3) ? [{ column: "Y1", bound: "upper", ...ends(1, 4) }] : []),
  ];
  return { columns, rows, random };
}

const suitsAll = async (model, x) => !(await priceWithHighs(model, x, allScenarios(model))).some(Number.isNaN);

describe("on random models, against a list of the corners,", () => {
  it("a decision is proven exactly where it suits them all", async () => {
    const seen = await forSeeds(60, async (seed) => {
      const roll = dice(seed);
      const model = buildModel(anySpec(roll));
      const x = Float64Array.of(roll.whole(0, 6), roll.whole(0, 6));
      const { isProven, guards } = await examine(model, x, "mend");
      assert.equal(isProven, await suitsAll(model, x));
      assert.equal(guards.length > 0, !isProven);
      return isProven;
    });
    expect(Object.keys(seen).sort()).toEqual(["false", "true"]);
  });

  it("samples of two outcomes give a decision that suits them all, if there is one", async () => {
    const seen = await forSeeds(25, async (seed) => {
      const model = buildModel(anySpec(dice(seed)));
      const exact = await solve(model, { method: "exact", engine: "highs", threads: 1 });
      const engine = seed % 2 ? { engine: "highs" } : {};
      const { status, decision } = await solve(model, { ...QUICK, method: "saa", samples: 2, ...engine });
      assert.equal(status, exact.status === "optimal" ? "converged" : exact.status);
      if (status === "converged") assert.ok(await suitsAll(model, Float64Array.from(Object.values(decision))));
      return status;
    });
    expect(Object.keys(seen).sort()).toEqual(["converged", "infeasible"]);
  });
});
