import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as stodec from "../../../src/index.js";
import { bigMFaults } from "../../support/big-m-models.js";

const { buildModel, evaluate, solve } = stodec;
const ONE = { threads: 1 };
const times = (count, make) => Array.from({ length: count }, (_, k) => make(k));
const onOff = (name, cost, stage = 0) => ({ name, cost, stage, upper: 1, integer: true });

it("agrees with enumeration, for a big-M from 10^3 to 10^9 in either stage and either engine", () => {
  const agrees = async (seed) => void expect(await bigMFaults(stodec, seed)).toEqual([]);
  // In these, a solver alone cuts off the optimum, or meets an objective of 0, pure noise, or a column far out.
  const examples = [[95], [773], [1168], [26], [1301], [2792], [3201]];
  return fc.assert(fc.asyncProperty(fc.noBias(fc.nat()), agrees), { seed: 1, numRuns: 40, examples });
});

describe("a big-M of 10^9", () => {
  /** Set-ups cost 50, and a unit held over costs 1 a period. No row bounds production. */
  const lots = (periods, demands) => ({
    columns: [
      { name: "stock0", cost: 100 },
      ...times(periods, (t) => [
        { name: `make${t}`, stage: 1 },
        { name: `stock${t + 1}`, stage: 1, cost: 1 },
        onOff(`setup${t}`, 50, 1),
      ]).flat(),
    ],
    rows: times(periods, (t) => [
      { name: `on${t}`, coefficients: { [`make${t}`]: 1, [`setup${t}`]: -1e9 }, type: "<=" },
      { name: `d${t}`, coefficients: { [`stock${t}`]: 1, [`make${t}`]: 1, [`stock${t + 1}`]: -1 }, type: "=" },
    ]).flat(),
    blocks: [{ entries: times(periods, (t) => ({ row: `d${t}` })), values: demands }],
  });

  it("is tightened by cost, so that 60 set-ups need no search", async () => {
    const demands = times(12, (s) => times(5, (t) => 5 + ((7 * s + 13 * t * t + s * t) % 37)));
    // Wagner and Whitin's recursion.
    const best = (d, from = 0) =>
      from === d.length
        ? 0
        : Math.min(
            ...times(d.length - from, (k) =>
              d
                .slice(from, from + k + 1)
                .reduce((sum, amount, held) => sum + amount * held, 50 + best(d, from + k + 1)),
            ),
          );
    const result = await solve(buildModel(lots(5, demands)), ONE);
    expect(result.status).toBe("optimal");
    expect(result.objective.mean).toBeCloseTo(demands.reduce((sum, d) => sum + best(d), 0) / 12, 6);
  });

  it("is tightened for each sample under a normal law, so that the core can take it", async () => {
    const model = buildModel({
      columns: [onOff("open", 1000), { name: "size", cost: 1 }, { name: "short", stage: 1, cost: 40 }],
      rows: [
        { name: "on", coefficients: { size: 1, open: -1e9 }, type: "<=" },
        { name: "demand", coefficients: { size: 1, short: 1 }, type: ">=" },
      ],
      random: [{ row: "demand", law: { kind: "normal", mean: 100, variance: 100 } }],
    });
    const { decision, bound, warnings, settings } = await solve(model, { ...ONE, method: "saa", engine: "core" });
    // The 97.5% quantile is 119.6, where the cost is 1,100 + 40 · 10 · φ(1.96).
    expect([decision.open, settings.engine, warnings]).toEqual([1, "core", []]);
    expect(decision.size).toBeCloseTo(119.6, 0);
    expect(bound.mean).toBeCloseTo(1123.38, 0);
  });

  it("lends no tolerance to the row that it has switched off", async () => {
    const model = buildModel({
      columns: [onOff("shut", -1), { name: "flow", stage: 1 }],
      rows: [
        { name: "off", coefficients: { flow: 1, shut: 1e9 }, type: "<=", rhs: 1e9 },
        { name: "demand", coefficients: { flow: 1 }, type: ">=" },
      ],
      random: [{ row: "demand", values: [0, 0.05] }],
    });
    expect((await evaluate(model, { shut: 1 }, ONE)).objective.infeasibleShare).toBe(0.5);
    expect((await solve(model, ONE)).decision).toEqual({ shut: 0 });
  });

  it("counts in whole modules where the integer is not on/off", async () => {
    const model = buildModel({
      columns: [
        { name: "modules", cost: 7, integer: true },
        { name: "flow", stage: 1 },
        { name: "drip", stage: 1, cost: 1 },
      ],
      rows: [
        { name: "on", coefficients: { flow: 1, drip: 1, modules: -1e9 }, type: "<=" },
        { name: "demand", coefficients: { flow: 1 }, type: ">=" },
        { name: "least", coefficients: { drip: 1 }, type: ">=", rhs: 1 },
      ],
      random: [{ row: "demand", values: [2, 3e9] }],
    });
    expect(await solve(model, ONE)).toMatchObject({
      status: "optimal",
      decision: { modules: 4 },
      objective: { mean: 29 },
    });
  });
});

describe("the bounds of an integer", () => {
  const counting = (column, rows = []) =>
    buildModel({
      columns: [
        { name: "n", integer: true, ...column },
        { name: "y", stage: 1, cost: 1 },
      ],
      rows: [...rows, { name: "d", coefficients: { y: 1 }, type: ">=" }],
      random: [{ row: "d", values: [1, 3] }],
    });
  it.each([
    ["are rounded inwards", { cost: -1, lower: -Infinity, upper: 2.5 }, [], 2],
    ["are rounded inwards below 0", { cost: 1, lower: -2.5 }, [], -2],
    ["hold where they are huge", { cost: -1, upper: 1e10 + 0.5 }, [], 1e10],
    [
      "hold where a huge one is a row",
      { cost: -1 },
      [{ name: "cap", coefficients: { n: 2 }, type: "<=", rhs: 1e10 + 1 }],
      5e9,
    ],
  ])("%s", async (_, column, rows, n) => {
    for (const engine of ["highs", "core"]) {
      const result = await solve(counting(column, rows), { ...ONE, engine, optimality: 1e-9 });
      expect(result.status).toBe("optimal");
      expect(Math.abs(result.decision.n - n)).toBeLessThanOrEqual(1e-9 * Math.abs(n));
    }
  });

  it("that hold no whole number make the model infeasible", async () => {
    expect((await solve(counting({ lower: 0.2, upper: 0.8 }), ONE)).status).toBe("infeasible");
  });
});
