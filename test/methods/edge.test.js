import { describe, expect, it } from "vitest";
import { solve } from "../../src/api/solve.js";
import { buildModel } from "../../src/model/building/build.js";
import { StodecError } from "../../src/model/errors.js";
import { times } from "../engines/wasm/cases.js";
import { later, row, savings, vendor } from "../support/textbook.js";

const demand = (values, probabilities) => ({ random: [{ row: "DEMAND", values, probabilities }] });
const buying = (more, price = 5) => ({ columns: [{ name: "BUY", cost: -2, ...more }, later("SELL", price)] });
const uniform = { random: [{ row: "DEMAND", law: { kind: "uniform", low: 0, high: 30 } }] };
const run = (model, method) => solve(model, { method, threads: 1, ...(method !== "exact" && { replications: 2 }) });

/** Aim at a demand of ±`size`, at 3 a unit short and 0.25 a unit over. Aiming high costs a quarter of `size`. */
const aiming = (size, most = Infinity) =>
  buildModel({
    columns: [
      { name: "X", lower: -most, upper: most },
      later("SHORT", 3, { upper: most }),
      later("OVER", 0.25, { upper: most }),
    ],
    rows: [row("DEMAND", { X: 1, SHORT: 1, OVER: -1 }, "=")],
    ...demand([-size, size]),
  });

/** X and Y cover the demand together. */
const covering = (x, y, changes) =>
  buildModel({
    columns: [{ name: "X", cost: 1, ...x }, later("Y", 2, y)],
    rows: [row("DEMAND", { X: 1, Y: 1 }, ">=")],
    ...demand([10, 30]),
    ...changes,
  });

/** X earns 1 a unit. Past 1 it may, with probability p, cost `penalty` a unit. */
const risking = (penalty, p) =>
  buildModel({
    columns: [{ name: "X", cost: -1 }, later("Y", penalty)],
    rows: [row("RISK", { Y: 1 }, ">=", -1)],
    random: [{ row: "RISK", column: "X", values: [-1, 1], probabilities: [p, 1 - p] }],
  });

const SOLVABLE = [
  ["a first stage without bounds", vendor(buying({ lower: -Infinity })), 47.5],
  ["one scenario", vendor(demand([20])), 60],
  ["identical scenarios", vendor(demand([20, 20, 20])), 60],
  ["no randomness", covering({}, {}, { rows: [row("DEMAND", { X: 1, Y: 1 }, ">=", 4)], random: [] }), 4],
  ["an optimum of 0 through the constant", vendor({ constant: -47.5 }), 0],
  ["an optimum of 0 from doing nothing", vendor({ ...buying({ cost: -6 }), ...demand([10, 20, 30]) }), 0],
  ["no second stage", buildModel({ columns: [{ name: "X", cost: 2 }], rows: [row("R", { X: 1 }, ">=", 3)] }), 6],
  [
    "no rows",
    covering({ lower: 1 }, { cost: -1 }, { rows: [], random: [{ column: "Y", bound: "upper", values: [5, 15] }] }),
    -9,
  ],
  [
    "a rare outcome that must be met",
    covering({}, { upper: 1, cost: 0.5 }, demand([10, 30], [1 - 1e-5, 1e-5])),
    29.000005,
  ],
  ["an unbounded mean-value problem", risking(3, 0.5), -1],
  ["huge bounds", aiming(10, 1e12), 2.5],
  ["huge demands about a mean of 0", aiming(1e13), 2.5e12],
  ["tiny demands about a mean of 0", aiming(1e-8), 2.5e-9],
];

describe.each(["sd", "saa", "exact"])("%s", (method) => {
  it.each(SOLVABLE)("solves a model with %s", async (_, model, optimum) => {
    const { status, objective, bound, warnings } = await run(model, method);
    const allowed = 1e-4 * Math.abs(optimum || 0.01);
    expect(status).toBe(method === "exact" ? "optimal" : "converged");
    expect(warnings.join()).not.toMatch(/reached the cap|Round-off/);
    expect(Math.abs(objective.mean - optimum)).toBeLessThan(allowed);
    expect((model.sense === "max" ? -1 : 1) * (bound.mean - optimum)).toBeLessThan(allowed + 2 * bound.halfWidth);
  });

  it.each([
    [
      "infeasible",
      1,
      covering({ upper: 1 }, {}, { rows: [row("R", { X: 1 }, ">=", 2), row("DEMAND", { Y: 1 }, ">=")] }),
    ],
    ["infeasible", 2, covering({ upper: 1 }, { upper: 5 })],
    ["infeasible", 2, covering({ upper: 1 }, { upper: 25 }, demand([10, 30], [1 - 1e-5, 1e-5]))],
    ["infeasible", 2, covering({ cost: -1 }, { upper: 25 }, { rows: [row("DEMAND", { Y: 1 }, ">=")] })],
    ["unbounded", 1, covering({ cost: -1 })],
    ["unbounded", 1, risking(1, 0.5)],
    ["unbounded", 2, covering({}, { cost: -1 })],
  ])("finds a model %s in stage %i (%#)", async (status, stage, model) => {
    const message = expect.stringContaining(`${status} in stage ${stage}`);
    expect(await run(model, method)).toMatchObject({ status, message, decision: {}, objective: null });
  });

  it.each([1e12, 1e15, 1e19])("is right or refuses where one outcome of %d stands for no limit", async (none) => {
    const model = vendor({ ...buying({ cost: -2.5 }), ...demand([10.3, none], [0.9, 0.1]) });
    const result = await run(model, method).catch((error) => error);
    if (result instanceof Error) expect(result).toBeInstanceOf(StodecError);
    else expect(result.objective.mean).toBeCloseTo(25.75, 2);
  });
});

describe.each(["sd", "saa"])("%s", (method) => {
  it("is not led astray by a direction in which nothing changes", async () => {
    // Only X − 3Z matters. At 18 it costs 1.8, and 0.7 × 2.4 + 0.3 × 5.4 in recourse.
    const model = buildModel({
      columns: [
        { name: "X", cost: 0.1, lower: -Infinity },
        { name: "Z", cost: -0.3, lower: -Infinity },
        later("SHORT", 0.7),
        later("OVER", 0.3),
      ],
      rows: [row("DEMAND", { X: 1, Z: -3, SHORT: 1, OVER: -1 }, "=")],
      ...uniform,
    });
    expect((await run(model, method)).objective?.mean).toBeCloseTo(5.1, 2);
  });

  it("does not call a model unbounded because its sample is", async () => {
    const result = await run(risking(3e5, 1e-5), method).catch((error) => error);
    if (result instanceof Error) expect(result).toBeInstanceOf(StodecError);
    else expect(result.status).not.toBe("unbounded");
  });

  it("claims no certainty, without a warning, where a rare prize was never drawn", async () => {
    // One ticket costs 0.2 and wins 5,000 once in 5,000 times.
    const lottery = vendor({ ...buying({ cost: -0.2, upper: 1 }, 5000), ...demand([0, 1], [0.9998, 0.0002]) });
    const { objective, gap, warnings } = await solve(lottery, {
      method,
      threads: 1,
      replications: 2,
      ...(method === "sd" ? { tolerance: "loose" } : { samples: 100 }),
    });
    expect(warnings.length > 0 || 0.8 - objective.mean <= gap.absolute + 1e-9).toBe(true);
  });
});

it.each([2, 4])(
  "saa does not silently give a decision that fails in outcomes it never drew (seed %i)",
  async (seed) => {
    // X must cover ten demands of 1 to 5 together.
    const names = times(10, (k) => `Y${k}`);
    const model = buildModel({
      columns: [{ name: "X", cost: 1 }, ...names.map((name) => later(name, 0))],
      rows: [
        row("ALL", { X: -1, ...Object.fromEntries(names.map((name) => [name, 1])) }, "<="),
        ...names.map((name) => row(`D${name}`, { [name]: 1 }, ">=")),
      ],
      random: names.map((name) => ({ row: `D${name}`, values: [1, 2, 3, 4, 5] })),
    });
    const { decision, warnings } = await solve(model, { method: "saa", seed, threads: 1 });
    expect(decision.X >= 50 || warnings.length > 0).toBe(true);
  },
);

describe("a refusal", () => {
  const integer = vendor(buying({ integer: true }));
  const randomW = vendor({ random: [{ row: "STOCK", column: "SELL", values: [1, 2] }] });

  it.each([
    [integer, { method: "sd" }, /"BUY" is integer.*--relax/],
    [randomW, { method: "sd" }, /"SELL" in row "STOCK" is random.*--method/],
    [savings(), { method: "sd" }, /4 stages.*--method exact/],
    [savings(), { method: "saa" }, /4 stages.*--method exact/],
    [vendor(uniform), { method: "exact" }, /continuous law.*--method sd or saa/],
    [vendor(uniform), { method: "saa", samples: 50_000_000 }, /too large.*--samples \d+ or fewer/],
    [{}, {}, /must be a model/],
  ])("names the cause and the remedy (%#)", async (model, options, message) => {
    const error = await solve(model, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(StodecError);
    expect(error.message).toMatch(message);
  });

  it("meets a first stage without columns when the model is built", () => {
    expect(() => buildModel({ stages: ["NOW", "LATER"], columns: [later("Y", 1)] })).toThrow(/"NOW" has no columns/);
  });
});
