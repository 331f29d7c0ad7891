import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { inspect } from "../../src/analysis/inspect.js";
import { readSmps } from "../../src/api/read.js";
import { solve } from "../../src/api/solve.js";
import { planSolve } from "../../src/methods/plan.js";
import { resolveSettings } from "../../src/methods/settings.js";
import { buildModel } from "../../src/model/building/build.js";
import { corpus, describeWithCorpus, readCorpusList } from "../support/shared.js";
import { later, randomRows, row, savings } from "../support/textbook.js";

function plan(model, options = {}) {
  const planned = planSolve(model, resolveSettings(options));
  return { ...planned, method: planned.method.name };
}
const DEMAND = { row: "DEMAND", law: { kind: "uniform", low: 5, high: 15 } };

function shop({ buy, sell, random = [DEMAND], quadratic } = {}) {
  return buildModel({
    columns: [{ name: "BUY", cost: 1, ...buy }, later("SELL", -3, sell)],
    rows: [row("STOCK", { SELL: 1, BUY: -1 }, "<="), row("DEMAND", { SELL: 1 }, "<=")],
    random,
    quadratic,
  });
}

const coins = (count) => randomRows(Array(count).fill({ values: [0, 1] }));
const MODELS = {
  "few scenarios": [coins(3), "exact", "core", /8 scenarios, using every one is cheap/],
  "millions of scenarios": [coins(21), "sd", "core", /2,097,152 scenarios are too many/],
  "more scenarios than the core holds": [coins(22), "sd", "core", /too many/],
  "a continuous law": [shop(), "sd", "core", /continuous law/],
  "a random W": [
    shop({ random: [DEMAND, { row: "STOCK", column: "SELL", values: [1, 2] }] }),
    "saa",
    "highs",
    /recourse column "SELL" in row "STOCK" is random; samples of 1,000/,
  ],
  "an integer first stage": [shop({ buy: { integer: true } }), "saa", "core", /"BUY" is integer/],
  "integer recourse": [shop({ sell: { integer: true } }), "saa", "highs", /"SELL" is integer; samples of 666/],
  "four stages": [savings(), "exact", "highs", /with 4 stages and .* the tree can be listed/],
};

describe.each(Object.entries(MODELS))("a model with %s", (_, [model, method, engine, reason]) => {
  it("gets a method and the reason for it", () => {
    expect(plan(model)).toMatchObject({ method, engine, reason: expect.stringMatching(reason) });
  });

  it("is planned the same way from the settings of its result", () => {
    expect(plan(model, plan(model).settings).settings).toEqual(plan(model).settings);
  });

  it("is refused by just the methods that inspect rules out, each naming the others", () => {
    const { methods } = inspect(model);
    const able = ["sd", "saa", "exact"].filter((name) => methods[name].applies).join(" or ");
    for (const [name, { applies }] of Object.entries(methods)) {
      if (applies) expect(plan(model, { method: name }).method).toBe(name);
      else expect(() => plan(model, { method: name })).toThrow(`Use --method ${able}`);
    }
  });
});

it("the core refuses integer recourse unless the first stage is binary", () => {
  const sell = { integer: true };
  expect(() => plan(shop({ sell }), { engine: "core" })).toThrow(/"SELL" is integer.*Use --engine highs/);
  expect(plan(shop({ sell, buy: { integer: true, upper: 1 } }), { engine: "core" }).engine).toBe("core");
});

describeWithCorpus("public models that sd cannot take", () => {
  async function solved(wanted, options) {
    const { core, time, stoch, ...facts } = readCorpusList("reference.json").find(({ name }) => name === wanted);
    const model = await readSmps({ core: join(corpus, core), time: join(corpus, time), stoch: join(corpus, stoch) });
    return { ...(await solve(model, { threads: 1, ...options })), ...facts };
  }

  it.each(["dimb", "stocfor2", "sslp_5_25_50", "piecewise-mps-symbolic", "piecewise-embedded-lp"])(
    "saa comes within half a percent of the optimum of %s",
    async (name) => {
      const { objective, optimum } = await solved(name, { method: "saa", replications: 2 });
      expect(objective.halfWidth).toBe(0);
      expect(Math.abs(objective.mean / optimum - 1)).toBeLessThan(0.005);
    },
  );

  it("cap41 gets whole numbers, and a bound above that of its relaxation", async () => {
    const result = await solved("cap41", { samples: 60, replications: 2, optimality: "0.2%" });
    expect(new Set(Object.values(result.decision))).toEqual(new Set([0, 1]));
    expect(result.bound.mean).toBeGreaterThan(result.relaxedOptimum);
    expect(result.gap.relative).toBeLessThan(0.02);
  });
});
