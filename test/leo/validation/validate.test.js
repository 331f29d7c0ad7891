import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { buildModel, readModel, readSmps, solve, validate } from "../../../dist/index.js";
import { save } from "../../formats/scenarios/support.js";
import { example } from "../../support/cli.js";
import { scratchFolder } from "../../support/scratch.js";
import { average, byName } from "../support.js";

const ONE = { threads: 1 };

function tableFile(header, rows) {
  const file = join(scratchFolder(), "held.csv");
  writeFileSync(file, `${header}\n${rows.join("\n")}\n`);
  return file;
}

/** Order X at 1, and pay 4 for each unit of demand beyond it. With a uniform demand, the best X is 75. */
const shop = (changes = {}, short = {}) =>
  buildModel({
    columns: [
      { name: "X", cost: 1, upper: 200 },
      { name: "SHORT", stage: 1, cost: 4, ...short },
    ],
    rows: [{ name: "DEMAND", coefficients: { X: 1, SHORT: 1 }, type: ">=" }],
    random: [{ row: "DEMAND", law: { kind: "uniform", low: 0, high: 100 } }],
    ...changes,
  });
const cost = (x, demand) => x + 4 * Math.max(demand - x, 0);
const evenly = (count, low, high) => Array.from({ length: count }, (_, k) => low + ((k + 0.5) * (high - low)) / count);

describe("without data", () => {
  it("ranks decisions on common outcomes of the model", async () => {
    const result = await validate(shop(), { half: { X: 50 }, best: { X: 75 }, twin: { X: 75 } }, ONE);
    expect(result).toMatchObject({ status: "converged", recommended: "best", indistinguishable: ["twin"], data: null });
    expect(result.candidates.map(({ validated }) => validated.mean)).toEqual(
      [100, 87.5, 87.5].map((mean) => expect.closeTo(mean, 1)),
    );
    expect(byName(result).half).toMatchObject({
      validated: { samples: 1000, predictionInterval: [50, expect.closeTo(230, -0.5)] },
      tests: { t: null, f: null, chiSquare: null },
      optimizationError: expect.closeTo(12.5, 1),
    });
    expect(result.kruskalWallis.map(({ a, b }) => [a, b])).toEqual([
      ["half", "best"],
      ["half", "twin"],
      ["best", "twin"],
    ]);
  });

  it("gives the farmer's published figures as the model's own estimates", async () => {
    const model = await readSmps(example("farmer"));
    const result = await validate(model, [await solve(model, { method: "mean" }), await solve(model)], ONE);
    expect(result.recommended).toBe("decision 2");
    expect(result.candidates.map(({ estimated }) => estimated)).toEqual([
      expect.closeTo(-107_240, 2),
      expect.closeTo(-108_390, 2),
    ]);
  });

  it("judges the optimality of an SD result, and of no other", async () => {
    const solved = await solve(shop(), { method: "sd", ...ONE });
    const { sd, bare } = byName(await validate(shop(), { sd: solved, bare: solved.decision }, ONE));
    expect(bare.optimality).toBeNull();
    expect(sd.optimality).toMatchObject({
      delta: solved.compromise.delta,
      replications: 10,
      lipschitz: expect.closeTo(3),
      diameter: expect.closeTo(200),
      vacuous: true,
    });
  });

  it("ranks by the exact mean where there are three stages", async () => {
    const model = buildModel({
      columns: [
        { name: "X", cost: 1 },
        { name: "Y", stage: 1, cost: 2, upper: 2 },
        { name: "Z", stage: 2, cost: 3 },
      ],
      rows: [
        { name: "FIRST", coefficients: { X: 1, Y: 1 }, type: ">=" },
        { name: "SECOND", coefficients: { X: 1, Y: 1, Z: 1 }, type: ">=" },
      ],
      random: [
        { row: "FIRST", values: [0, 2] },
        { row: "SECOND", values: [0, 4] },
      ],
    });
    // X = 0: Y covers FIRST and Z the rest, ½(0 + 6) + ½(4 + 3). X = 2: 2 + ½·6.
    const result = await validate(model, [{ X: 0 }, { X: 2 }], ONE);
    expect(result.candidates.map(({ validated }) => validated.mean)).toEqual([expect.closeTo(6.5), expect.closeTo(5)]);
    await expect(validate(model, [{ X: 0 }], { data: "any.csv" })).rejects.toThrow(/two stages/);

    const columns = model.columns.map((column) => (column.name === "Y" ? { ...column, upper: 1 } : column));
    const tight = await validate({ ...model, columns }, [{ X: 0 }, { X: 9 }], ONE);
    expect(tight.candidates[0].validated).toMatchObject({ mean: null, samples: 4, infeasible: 2 });
    expect(tight.recommended).toBe("decision 2");
  });

  it("warns when the sample misses a rare outcome that matters", async () => {
    const random = [{ row: "DEMAND", values: [10, 1e8], probabilities: [1 - 1e-6, 1e-6] }];
    const { candidates, warnings } = await validate(shop({ random }), [{ X: 10 }], ONE);
    expect(candidates[0]).toMatchObject({ validated: { mean: 10 }, estimated: expect.closeTo(410, 3) });
    expect(warnings).toEqual([expect.stringContaining("miss rare ones that move its mean")]);
  });
});

describe("with data", () => {
  it("keeps a model that the data follows", async () => {
    const demands = evenly(80, 0, 100);
    const result = await validate(shop(), [{ X: 75 }], {
      data: tableFile(
        "day;demand",
        demands.map((d, k) => `${k};${d}`.replace(".", ",")),
      ),
      ...ONE,
    });
    const [{ validated, tests }] = result.candidates;
    expect(validated).toMatchObject({
      mean: expect.closeTo(average(demands.map((demand) => cost(75, demand))), 9),
      samples: 80,
    });
    expect([tests.t, tests.f, tests.chiSquare, result.errors.DEMAND.chiSquare].map(({ rejected }) => rejected)).toEqual(
      [false, false, false, false],
    );
    expect(result.warnings).toEqual([expect.stringMatching(/are not used: "day"/)]);
  });

  it("rejects a model that the data has left behind, and ranks by the data", async () => {
    const result = await validate(
      shop(),
      { planned: { X: 75 }, bold: { X: 95 } },
      { data: tableFile("DEMAND", evenly(80, 40, 140)), ...ONE },
    );
    expect(byName(result).planned.tests).toMatchObject({ t: { rejected: true }, chiSquare: { rejected: true } });
    expect(result).toMatchObject({
      recommended: "bold",
      warnings: [expect.stringContaining("rejects every candidate")],
    });
  });

  it("reads each kind of random entry by its heading", async () => {
    const places = [
      { row: "DEMAND" },
      { row: "DEMAND", column: "X" },
      { column: "SHORT" },
      { column: "SHORT", bound: "lower" },
      { constant: true },
    ];
    const model = shop({ random: places.map((place) => ({ ...place, values: [1, 2] })) });
    const data = tableFile("OBJ,SHORT:LO,SHORT:OBJ,X:DEMAND,DEMAND", ["-100,0,3,0.5,25", "-200,7,2,2,15"]);
    const { candidates } = await validate(model, [{ X: 10 }], { data, ...ONE });
    expect(candidates[0].validated.quantiles).toEqual([
      expect.closeTo(10 + 3 * 20 + 100),
      expect.closeTo(10 + 2 * 7 + 200),
    ]);
  });

  describe("whose cells are as in the model's file", () => {
    const lp = (left, demand) =>
      `Minimize\n cost: X + 4 SHORT\nSubject To\n c_l_need(north)_: X + SHORT + ${left} >= ${demand}\nEnd\n`;
    const judged = async (files, source, options, held) => {
      const folder = save(scratchFolder(), { ...files, "held.txt": held });
      const scenarios = options.scenarios && join(folder, options.scenarios);
      const model = await readModel(join(folder, source), { ...options, scenarios });
      return validate(model, [{ X: 10 }], { data: join(folder, "held.txt"), ...ONE });
    };
    const costs = ({ candidates }) => candidates[0].validated.quantiles.map((value) => Math.round(value * 1e6) / 1e6);
    const HELD = "need[north]\n20\n30\n";
    const smps = {
      "m.lp": lp(5, 1),
      "m.tim": "TIME\nPERIODS\n X cost NOW\n SHORT c_l_need(north)_ LATER\nENDATA\n",
      "m.sto": "STOCH\nINDEP UNIFORM\n RHS c_l_need(north)_ 20 30\nENDATA\n",
    };
    const byTable = { firstStage: "X", scenarios: "t.csv" };

    it.each([
      ["a table", { "m.lp": lp(5, 1), "t.csv": HELD }, "m.lp", byTable],
      ["a stoch file", smps, ".", {}],
      ["a folder", { "a.lp": lp(5, 20), "b.lp": lp(5, 30) }, ".", { firstStage: "X" }],
    ])("keeps a constant on the left, and takes Pyomo's names, for %s", async (_, files, source, options) => {
      const result = await judged(files, source, options, HELD);
      expect(costs(result)).toEqual([10 + 4 * 5, 10 + 4 * 15]);
      expect(average(result.errors["c_l_need(north)_"].training)).toBeCloseTo(25, 0);
    });

    it("gives a first-stage cost that varies by its own heading", async () => {
      const table = "need[north],X:OBJ,probability\n20,1,0.5\n30,3,0.5\n";
      const result = await judged({ "m.lp": lp(0, 1), "t.csv": table }, "m.lp", byTable, table);
      expect(costs(result)).toEqual([10 + 4 * 10, 30 + 4 * 20]);
      expect(result.warnings.at(-1)).toMatch(/probabilities are not used/);
    });

    it("says where the meaning of a column is open", async () => {
      const result = await judged({ "a.lp": lp(5, 20), "b.lp": lp(2, 30) }, ".", { firstStage: "X" }, HELD);
      expect(result.warnings.at(-1)).toMatch(/different constants on the left of "need\[north\]"/);
      await expect(judged(smps, ".", {}, "need[north],need(north)\n1,2\n3,4\n")).rejects.toThrow(/both give/);
    });
  });

  it("counts the rows that leave no feasible recourse", async () => {
    const data = tableFile("DEMAND", evenly(50, 0, 100));
    const result = await validate(shop({}, { upper: 10 }), { cheap: { X: 70 }, safe: { X: 100 } }, { data, ...ONE });
    expect(byName(result).cheap).toMatchObject({
      estimated: null,
      validated: { mean: null, samples: 50, infeasible: 10 },
    });
    expect(result.recommended).toBe("safe");
  });

  it("names a missing column and a bad cell, and drops rows on request", async () => {
    await expect(validate(shop(), [{ X: 1 }], { data: tableFile("DEMANDS", [1, 2]) })).rejects.toThrow(
      /no column "DEMAND"/,
    );
    const data = tableFile("DEMAND", [1, "?", 2]);
    await expect(validate(shop(), [{ X: 1 }], { data })).rejects.toThrow(/row 2, column "DEMAND".*--missing drop/);
    expect((await validate(shop(), [{ X: 1 }], { data, missing: "drop", ...ONE })).data).toEqual({
      rows: 2,
      dropped: 1,
    });
  });
});

it.each([
  [[], {}, /takes a list of decisions/],
  [{ X: 1 }, {}, /takes a list of decisions/],
  [{ mine: { Y: 1 } }, {}, /^mine: The decision names "Y"/],
  [[{ X: 1 }, { X: 300 }], {}, /^decision 2: The decision is infeasible in the first stage/],
  [[{ X: 1 }], { samples: 1 }, /at least 2/],
  [[{ X: 1 }], { missing: "drop" }, /Name the table with --data/],
  [[{ X: 1 }], { date: "x.csv" }, /no option "date". Did you mean "data"/],
])("refuses %j with %j", async (decisions, options, message) => {
  await expect(validate(shop(), decisions, options)).rejects.toThrow(message);
});

it("says when the second stage is unbounded", async () => {
  await expect(validate(shop({}, { cost: -1 }), [{ X: 1 }], ONE)).rejects.toMatchObject({ kind: "unbounded" });
});
