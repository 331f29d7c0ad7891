import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { convert, evaluate, readModel, solve } from "../../../src/index.js";
import { stodec, stodecJson } from "../../support/cli.js";
import { scratchFolder } from "../../support/scratch.js";
import { root } from "../../support/shared.js";
import { STALL_OPTIMUM, save, stall } from "./support.js";

function read(table, { lp = stall(), ...options } = {}) {
  const folder = save(scratchFolder(), { "m.lp": lp, "t.csv": table });
  return readModel(join(folder, "m.lp"), { firstStage: "order*", scenarios: join(folder, "t.csv"), ...options });
}
const optimum = async (model, options) => (await solve(await model, { threads: 1, ...options })).objective.mean;

describe("the bakery, whose README has the calculation", () => {
  const [plan, scenarios] = ["plan.lp", "days.csv"].map((name) => join(root, "examples", "bakery", name));

  it("is solved from the command line, with a page and the recourse", async () => {
    const [page, rows] = ["plan.html", "days.csv"].map((name) => join(scratchFolder(), name));
    const model = [plan, "--first-stage", "order*", "--scenarios", scenarios];
    const result = await stodecJson("solve", ...model, "--report", page, "--recourse", rows);
    expect(result.objective.mean).toBeCloseTo(444, 8);
    expect(result.decision).toEqual({ order_bread: 100, order_cake: 40 });
    expect(readFileSync(page, "utf8")).toContain("order_cake");
    expect(readFileSync(rows, "utf8")).toContain("spare_bread,40");
  });

  it("is evaluated, sampled, made averse to risk and converted", async () => {
    const model = await readModel(plan, { firstStage: "order*", scenarios });
    const quiet = { order_bread: 60, order_cake: 20 };
    expect((await evaluate(model, quiet)).objective.mean).toBeCloseTo(280 + 0.3 * 20, 8);
    expect(await optimum(model, { method: "saa", samples: 100, replications: 2 })).toBeCloseTo(444, 6);
    // The worst fifth of the days are the quiet ones.
    expect((await solve(model, { cvar: 0.8, threads: 1 })).decision).toEqual(quiet);
    const to = scratchFolder();
    await convert(model, { to });
    expect(await optimum(readModel(to))).toBeCloseTo(444, 8);
  });
});

it.each([
  ["plain", "demand\n10\n20\n30\n"],
  ["with a title, semicolons and another case", "Demand\n\nDay;DEMAND \nMon;10,0\nTue;20,0\nWed;30,0\n"],
  ["with percent signs", "demand,Probability\n10,33.33333333333%\n20,33.33333333333%\n30,33.33333333334%\n"],
  ["with fractions", "demand,probability\n10,1/3\n20,1/3\n30,1/3\n"],
  ["with a total", "day,demand,probability\na,10,1/3\nb,20,1/3\nc,30,1/3\nTotal,60,1\n"],
  ["with an average scenario", "case,demand\nbad,10\naverage,20\ngood,30\n"],
  ["with an average scenario last", "case,demand,probability\nbad,10,1/3\ngood,30,1/3\naverage,20,1/3\n"],
  ["with a row of probability 0", "demand,probability\n10,1/3\n20,1/3\n30,1/3\n-5,0\n"],
  ["with a bound", "demand,sell:UP\n99,10\n99,20\n99,30\n"],
])("reads a table %s", async (_, table) => {
  expect(await optimum(read(table))).toBeCloseTo(STALL_OPTIMUM, 8);
});

it("reads each kind of heading, and Pyomo's own names", async () => {
  // Half of the order arrives on the first day, and all of it sells at 6 on the second: order 20 for 40 − (50 + 120)/2 − 3.
  const table = "demand[a],order:stock,sell:OBJ,cost\n20,-0.5,-5,2\n20,-1,-6,4\n";
  expect(await optimum(read(table, { lp: stall().replace("demand", "c_u_demand(a)_") }))).toBeCloseTo(-48, 8);
});

it("leaves a constant on the left of a row where it is", async () => {
  const model = await read("demand\n15\n25\n35\n", { lp: stall().replace("sell <= 20", "sell + 5 <= 20") });
  expect(await optimum(model)).toBeCloseTo(STALL_OPTIMUM, 8);
  expect(model.warnings.join()).toContain("replaces the 20 on the right of its row. The constant 5 on the left stays");
});

it("makes a first-stage row that varies hold in every scenario", async () => {
  const model = await read("demand,budget\n10,50\n20,15\n30,40\n");
  expect(await optimum(model)).toBeCloseTo(30 - 200 / 3, 8);
  expect(model.warnings.join()).toMatch(/t\.csv:3: .*"budget" is 50 in row 1 and 15 in row 2.*every scenario/);
});

it("lets each scenario pay its own first-stage cost", async () => {
  const model = await read("order:cost\n1\n7\n");
  expect(await optimum(model)).toBeCloseTo(-20, 8);
  // At a price of 7 each unit loses 2, so the averse order nothing. At the mean price they would order 20.
  expect(await optimum(model, { cvar: 0.5 })).toBeCloseTo(0, 8);
});

it("drops rows and settles the decimal mark when asked to", async () => {
  const model = read("demand;x\n10,000;a\n;b\n20,000;c\n30,000;d\n", { missing: "drop", decimal: "," });
  expect(await optimum(model)).toBeCloseTo(STALL_OPTIMUM, 8);
});

it.each([
  ["demand,stok\n10,1\n25,2", 'column "stok" is not used. Did you mean "stock"?'],
  ["demand,date\n10,a\n25,b", 'columns that name nothing in the model are not used: "date"'],
  ["demand,weight\n10,1\n25,2", 'taken as equally likely. If it holds their probabilities, head it "probability"'],
  ["demand,sell\n10,1\n25,2", '"sell:cost" for its cost'],
  ["demand,cost:sell\n10,1\n25,2", 'Did you mean "sell:cost"?'],
  ["demand,sell:price\n10,1\n25,2", 'The model has no row "price"'],
  ["demand,sel:cost\n10,1\n25,2", 'The model has no column "sel". Did you mean "sell"?'],
  ["sell:cost\n4\n6", "which is -5 in the model's file, but its values have the other sign"],
  ["order:demand\n1\n2", "which the model's file does not have"],
  ["cost\n1\n2", "taken off the objective as a constant"],
  ["demand\n10", "nothing is random"],
  ["demand,probability\n10,0.33\n20,0.33\n35,0.33", "sum to 0.99, and were rescaled"],
])("warns of %j", async (table, warning) => {
  expect((await read(table)).warnings.join("\n")).toContain(warning);
});

it.each([
  ["demand\n10\n20", { firstStage: undefined }, /needs --first-stage.*"order\*".*"order", "sell"/],
  ["demand\n10\n20", { firstStage: "*" }, /matches every column/],
  ["demand\n10\n20", { firstStage: "oder" }, /Did you mean "order"/],
  ["demnd\n10\n20", {}, /t\.csv:1: no heading names .*Did you mean "demand"/],
  ["RHS:demand\n10\n20", {}, /Did you mean "demand"/],
  ["rain\n10\n20", {}, /COLUMN:cost for a cost.*rows are "budget", "stock", "demand"/],
  ["10\n20\n30", {}, /has no header/],
  ["demand,10,20,30", {}, /on its side/],
  ["name,low,high\ndemand,10,20\nprobability,0.5,0.5", {}, /on its side, with "demand", "probability" down/],
  ["demand,Demand\n1,2\n3,4", {}, /both give the right-hand side of "demand"/],
  ["demand,probability\n10,25\n20,75", {}, /sum to 100, not 1\. If they are percentages/],
  ["demand,probability\n10,3\n20,4", {}, /weights or counts, divide each by 7/],
  ["demand,probability\n10,1.5\n20,-0.5", {}, /t\.csv:3: row 2 has a negative probability/],
  ["demand,probability\n10,0.5\n,0.5", {}, /t\.csv:3: row 2, column "demand": the cell is empty/],
  ["demand,probability\n10,0.5\n,0.5", { missing: "drop" }, /dropped took their share/],
  ["demand", {}, /a header and nothing below it/],
  ["", {}, /holds no table/],
])("refuses %j with %j", async (table, options, message) => {
  await expect(read(table, options)).rejects.toThrow(message);
});

it("never writes over the table", async () => {
  const folder = save(scratchFolder(), { "m.lp": stall(), "t.csv": "demand\n10\n20\n" });
  const table = join(folder, "t.csv");
  const words = [join(folder, "m.lp"), "--first-stage", "order", "--scenarios", table, "--recourse", table];
  const { code, stderr } = await stodec("solve", ...words);
  expect([code === 0, stderr.includes("t.csv")]).toEqual([false, true]);
});
