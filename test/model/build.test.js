import { expect, it } from "vitest";
import { buildModel } from "../../src/model/building/build.js";
import { didYouMean } from "../../src/model/names/suggest.js";
import { essence, fixtureText } from "../formats/smps/fixtures.js";
import { readTexts } from "../formats/smps/support.js";

const columns = [{ name: "BUY" }, { name: "SELL", stage: 1 }];
const rows = [{ name: "DEMAND", coefficients: { SELL: 1 }, type: "<=" }];
const twice = { row: "DEMAND", values: [1, 2] };

it("builds the same model as the files that say the same", async () => {
  const set = (row, value) => [{ row, value }];
  const model = buildModel({
    objectiveName: "COST",
    stages: ["T1", "T2", "T3"],
    columns: [
      { name: "X3", stage: "T3", cost: 2.5 },
      { name: "X1", cost: 1 },
      { name: "X2", stage: 1, cost: 1.5 },
    ],
    rows: [
      { name: "NEED3", coefficients: { X1: 1, X2: 1, X3: 1 }, type: ">=", rhs: 2 },
      {
        name: "NEED2",
        coefficients: new Map([
          ["X1", 1],
          ["X2", 1],
        ]),
        type: ">=",
        rhs: 1,
      },
    ],
    scenarios: [
      { name: "A", probability: 0.3, values: set("NEED3", 1) },
      { parent: "A", probability: 0.3, values: set("NEED3", 3) },
      { name: "C", parent: "A", probability: 0.1, values: set("NEED2", 4) },
      { parent: "C", probability: 0.3, values: set("NEED3", 8) },
    ],
  });
  expect(essence(model)).toEqual(essence(await readTexts(fixtureText("tree"))));
  expect(structuredClone(model)).toEqual(model);
});

it("takes the mean of a first-stage cost", () => {
  const model = buildModel({ columns, random: [{ column: "BUY", law: { kind: "gamma", scale: 2, shape: 3 } }] });
  expect([model.columns[0].cost, model.random]).toEqual([6, []]);
});

it.each([
  [{ colums: [] }, /no field "colums". Did you mean "columns"/],
  [{ columns: [] }, /at least one column/],
  [{ columns: [...columns, { name: "BUY" }] }, /columns\[2\]: two columns are called "BUY"/],
  [{ columns: [{ name: "BUY", stage: 1 }] }, /Stages count from 0/],
  [{ columns: [{ name: "BUY", cost: "1" }] }, /columns\[0\].cost: expected a number, but got "1"/],
  [{ columns: [{ name: "BUY", lower: Infinity }] }, /below 1e20/],
  [{ sense: "maximise" }, /expected "min" or "max"/],
  [{ rows: [{ ...rows[0], coefficients: { SEL: 1 } }] }, /no column "SEL". Did you mean "SELL"/],
  [{ rows: [{ ...rows[0], rhs: NaN }] }, /expected a number/],
  [{ rows: [{ ...rows[0], stage: 0 }] }, /earlier stage/],
  [{ random: [twice, twice] }, /already has a distribution/],
  [{ random: [{ ...twice, probabilities: [0.5, 0.4] }] }, /sum to 0.9/],
  [{ random: [{ ...twice, probabilities: [1] }] }, /expected 2 items/],
  [{ random: [{ ...twice, probabilities: [2, -1] }] }, /0 or more/],
  [{ random: [{ row: "DEMAND", values: [] }] }, /sum to 0/],
  [{ random: [{ column: "BUY", bound: "upper", values: [1, 2] }] }, /first stage/],
  [{ random: [{ row: "DEMAND", law: { kind: "normal", mean: 1, stddev: 2 } }] }, /no field "stddev". Use `variance`/],
  [{ scenarios: [{ probability: 1, parent: "A" }] }, /no earlier scenario "A"/],
])("refuses %j", (change, cause) => {
  expect(() => buildModel({ columns, rows, ...change })).toThrow(cause);
});

it("suggests only names that are near", () => {
  expect(didYouMean("demand3", ["SUPPLY", "DEMAND_3"])).toBe(' Did you mean "DEMAND_3"?');
  expect(didYouMean("X", ["Y", "PRICE"])).toBe("");
});
