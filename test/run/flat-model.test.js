import { expect, it } from "vitest";
import { buildModel } from "../../src/index.js";
import { flatModel, unflattened } from "../../src/run/flat-model.js";

it("brings a model to a thread unchanged", () => {
  const model = buildModel({
    columns: [
      { name: "größe 𝑥", cost: -1.5, lower: -Infinity, upper: 7 },
      { name: "open", integer: true, upper: 1 },
      { name: "short", stage: 1, cost: 3 },
    ],
    rows: [
      { name: "link", coefficients: { "größe 𝑥": 1, open: -7 }, type: "<=" },
      { name: "demand", coefficients: { "größe 𝑥": 1, short: 1 }, type: ">=", rhs: 2 },
    ],
    random: [{ row: "demand", values: [10, 20] }],
  });
  const labelled = { ...model, columns: model.columns.with(2, { ...model.columns[2], label: "Short[1]" }) };
  expect(unflattened(structuredClone(flatModel(labelled)))).toEqual(labelled);
});
