import { describe, expect, it } from "vitest";
import { readSmps } from "../../../src/api/read.js";
import { replicationSample } from "../../../src/sampling/sampler.js";
import { fixturePath, fixtureText } from "./fixtures.js";
import { byName, coefficientsOf, edited, readTexts, sourcesOf } from "./support.js";

const withStoch = (body, options, name = "plant") =>
  readTexts({ ...fixtureText(name), sto: `STOCH\n${body}\nENDATA` }, options);

describe("a stoch file", () => {
  it("mixes sections, modes and kinds of entry", async () => {
    expect(sourcesOf(await readTexts(fixtureText("plant")))).toMatchObject([
      { entries: ["rhs DEMAND_1"], values: [8, 12], probabilities: [0.25, 0.75], stage: 1 },
      { entries: ["upper SELL_2"], values: [25, 35], probabilities: [0.5, 0.5] },
      { entries: ["matrix STOCK SUPPLY"], drivers: [{ kind: "uniform", low: 0.8, high: 1.2 }], coefficients: [1] },
      { entries: ["cost SELL_2"], values: [13, 17], probabilities: [0.4, 0.6] },
      { entries: ["rhs DEMAND_2", "rhs SUPPLY"], offsets: [20, 0], coefficients: [1, -0.5] },
    ]);
  });

  it.each([
    ["NORMAL", { kind: "normal", mean: 2, variance: 3 }],
    ["LOGNORM", { kind: "lognormal", logMean: 2, logVariance: 3 }],
    ["GAMMA", { kind: "gamma", scale: 2, shape: 3 }],
    ["BETA", { kind: "beta", alpha: 2, beta: 3 }],
  ])("reads the two numbers of %s", async (name, law) => {
    expect((await withStoch(`INDEP ${name}\n RHS DEMAND_1 2 Stage 2 3`)).sources[0].drivers).toEqual([law]);
  });

  it("squares the second number of NORMAL on request", async () => {
    const model = await withStoch("INDEP NORMAL\n RHS DEMAND_1 2 3", { normalStddev: true });
    expect(model.sources[0].drivers[0].variance).toBe(9);
  });

  it.each([
    ["REPLACE", [2, 3], [-2, -3]],
    ["ADD", [12, 13], [5, 4]],
    ["MULTIPLY", [20, 30], [14, 21]],
  ])("applies %s to a right-hand side, the objective's included", async (mode, rhs, constant) => {
    const model = await withStoch(
      `BLOCKS DISCRETE ${mode}\n BL B RUN .5\n RHS DEMAND_1 2 PROFIT 2\n BL B RUN .5\n RHS DEMAND_1 3 PROFIT 3`,
    );
    expect(sourcesOf(model)).toMatchObject([
      { entries: ["rhs DEMAND_1", "constant"], values: [rhs[0], constant[0], rhs[1], constant[1]] },
    ]);
  });

  it("inherits from a block's first realisation, not from the previous one", async () => {
    const model = await withStoch(
      "BLOCKS\n BL B RUN .2\n RHS DEMAND_1 1 DEMAND_2 2\n BL B RUN .3\n RHS DEMAND_1 3\n BL B RUN .5\n RHS DEMAND_2 4",
    );
    expect([...model.sources[0].values]).toEqual([1, 2, 3, 2, 1, 4]);
  });

  it("inherits from a scenario's parent, and shares its nodes", async () => {
    expect(sourcesOf(await readTexts(fixtureText("tree")))).toMatchObject([
      {
        entries: ["rhs NEED3", "rhs NEED2"],
        values: [1, 1, 3, 1, 1, 4, 8, 4],
        nodes: [0, 0, 0, 0, 0, 1, 0, 1, 2, 0, 1, 3],
      },
    ]);
  });

  it("finds where scenarios branch when their periods match nothing, and says so", async () => {
    const model = await readTexts(edited("tree", ["sto", / T(\d)/g, " PERIOD$1"]));
    expect([...model.sources[0].nodes]).toEqual([0, 0, 0, 0, 0, 1, 0, 1, 2, 0, 1, 3]);
    expect(model.warnings[0]).toMatch(/names no period/);
  });

  it("takes an entry's stage from its row", async () => {
    const model = await withStoch("INDEP DISCRETE\n RHS NEED3 1 T2 .5\n RHS NEED3 2 T2 .5", {}, "tree");
    expect(model.sources[0].stage).toBe(2);
    expect(model.warnings).toEqual([expect.stringMatching(/names period "T2", but becomes known in "T3"/)]);
  });

  it("takes a line without a set where the core has none, and says so", async () => {
    const model = await withStoch("INDEP DISCRETE\n NEED3 1 .5\n NEED3 2 .5", {}, "tree");
    expect(sourcesOf(model)).toMatchObject([{ entries: ["rhs NEED3"], values: [1, 2] }]);
    expect(model.warnings).toEqual([expect.stringMatching(/taken as a right-hand side/)]);
  });

  it("moves both bounds with FX, and lets a scenario keep an infinite one", async () => {
    const model = await withStoch("SCENARIOS\n SC A ROOT .5 RUN\n FX BND SELL_1 3\n SC B ROOT .5 RUN");
    expect(sourcesOf(model)).toMatchObject([
      { entries: ["lower SELL_1", "upper SELL_1"], values: [3, 3, 0, Infinity] },
    ]);
  });

  it("folds what cannot vary, and drops what cannot happen", async () => {
    const model = await withStoch(
      "INDEP DISCRETE\n SLACK SUPPLY 6 1\n SLACK SUPPLY 7 0\nINDEP NORMAL\n RHS DEMAND_1 4 0",
    );
    expect(model).toMatchObject({ random: [], sources: [], listedRandomEntries: 2 });
    expect([coefficientsOf(model).SUPPLY.SLACK, byName(model.rows).DEMAND_1.rhs]).toEqual([6, 4]);
  });

  it.each([
    [0.4999995, 0],
    [0.49, 1],
    [0.52, 1],
  ])("rescales 0.5 and %d with %d warnings", async (second, warnings) => {
    const model = await withStoch(`INDEP DISCRETE\n RHS DEMAND_1 1 .5\n RHS DEMAND_1 2 ${second}`);
    expect(model.sources[0].probabilities[0]).toBeCloseTo(0.5 / (0.5 + second), 14);
    expect(model.warnings).toHaveLength(warnings);
  });

  it("gives LINTR's entries the covariance of its coefficients", async () => {
    const model = await withStoch(
      "BLOCKS LINTRAN\n BL B RUN\n RHS DEMAND_1\n RHS DEMAND_2\n RV C CONSTANT 5\n RHS DEMAND_1 2\n RV U NORMAL 0 4\n RHS DEMAND_1 1 DEMAND_2 3\n RV V UNIFORM -3 RUN 3\n RHS DEMAND_2 2",
    );
    const { count, values } = replicationSample(model, { seed: 1, sampling: "lhs" }, 0, 20000);
    const average = (f) =>
      Array.from({ length: count }, (_, s) => f(values[2 * s] - 10, values[2 * s + 1])).reduce((a, b) => a + b) / count;
    expect(average((a) => a)).toBeCloseTo(0, 2);
    // Var U = 4 and Var V = 3.
    for (const [f, expected] of [
      [(a) => a * a, 4],
      [(a, b) => a * b, 12],
      [(_, b) => b * b, 48],
    ]) {
      expect(average(f) / expected).toBeCloseTo(1, 1);
    }
  });
});

describe("PySP's export", () => {
  it("is sorted by stage, labelled, and reduced to what varies", async () => {
    const model = await readSmps(fixturePath("pysp"));
    expect(model.columns).toMatchObject([
      { name: "x", label: "Order:$BREAD", stage: 0, cost: 0.625, integer: true },
      { name: "y", stage: 1, cost: 3 },
      { name: "ONE_VAR_CONSTANT", stage: 1, cost: 0 },
    ]);
    expect(coefficientsOf(model).c_l_demand_).toEqual({ x: 1, y: 2 });
    expect(sourcesOf(model)).toMatchObject([{ entries: ["rhs c_l_demand_", "constant"], values: [2, 10, 6, 20] }]);
    expect(model.listedRandomEntries).toBe(4);
    expect(model.warnings).toEqual([expect.stringMatching(/its mean, 0.625, is used/)]);
  });

  it("keeps the cost of ONE_VAR_CONSTANT a cost when nothing holds the column at 1", async () => {
    const model = await readTexts(edited("pysp", ["cor", "= 1.0", ">= 1.0"]));
    expect(sourcesOf(model)[0].entries).toContain("cost ONE_VAR_CONSTANT");
  });
});
