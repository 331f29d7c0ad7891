// Each mistake in a study gets its own message.
import { describe, expect, it } from "vitest";
import { study } from "../../dist/index.js";
import { editedStudy, leoExample } from "./support.js";

const sales = { column: "sales", row: "DEMAND", predictors: ["TV", "radio"] };
const response = (changes) => ({ responses: [{ ...sales, ...changes }] });
const refusal = (message) => ({ name: "StodecError", kind: "input", message: expect.stringMatching(message) });

it.each([
  [
    { respones: [], responses: undefined },
    /study.json:\d+: unknown key "respones" in the study. Did you mean "responses"/,
  ],
  [{ validation: { fold: 5 } }, /unknown key "fold" in "validation". Did you mean "folds"/],
  [response({ weights: 1 }), /unknown key "weights" in "responses\[0\]". The keys are column, row, predictors/],
  [{ core: undefined }, /"core" is missing/],
  [{ responses: [] }, /"responses" must not be empty/],
  [response({ predictors: "TV" }), /"responses\[0\].predictors" must be a list in \[ \], not "TV"/],
  [{ validation: { folds: 1 } }, /"validation.folds" must be at least 2, not 1/],
  [{ validation: { folds: 2.5 } }, /must be a whole number, not 2.5/],
  [{ validation: { folds: 5, trainRows: 9 } }, /both "folds" and "trainRows"/],
  [{ outliers: "drop" }, /"outliers" must be "report" or "remove", not "drop"/],
  [{ context: { radio: "5" } }, /"context.radio" must be a number/],
  [{ context: JSON.parse('{"__proto__": "5"}') }, /"context.__proto__" must be a number/],
  [{ data: "absent.csv" }, /absent.csv/],
  [response({ column: "sale" }), /advertising.csv:2: the table has no column "sale". Did you mean "sales"/],
  [response({ row: "DEMANDS" }), /study.json:\d+: row "DEMANDS" is not in .*wyndor.cor. Did you mean "DEMAND"/],
  [response({ row: "BUDGET" }), /row "BUDGET" belongs to the first stage/],
  [response({ row: "PROFIT" }), /row "PROFIT" is the objective/],
  [{ decisions: { TV: "x1", radio: "X2" } }, /column "x1", the decision for "TV", is not in .* Did you mean "X1"/],
  [{ decisions: { TV: "A", radio: "X2" } }, /column "A".* belongs to the second stage/],
  [response({ rows: ["DEMAND"] }), /"responses\[0\]" needs either "row" or "rows"/],
  [response({ least: 0 }), /"sales" depends on a decision, so a floor/],
  [response({ lags: [0] }), /"responses\[0\].lags\[0\]" must be at least 1/],
  [{ calendar: ["weekday"] }, /"calendar" is derived from "date"/],
  [{ categories: ["TV"] }, /"TV" is a decision or a response, so it must be a number/],
  [{ validation: { refitEvery: 5 } }, /"refitEvery", which needs "trainRows"/],
  [{ candidates: ["Forest"] }, /candidate "Forest" does not apply/],
  [{ candidates: ["EAE/SSA"] }, /no candidate "EAE\/SSA". Did you mean "EAE\/SAA"/],
  [
    { decisions: { TV: "X1", Radio: "X2" } },
    /"decisions" names "Radio", which predicts no response. Did you mean "radio"/,
  ],
  [{ decisions: { TV: "X1", radio: "X1" } }, /the same decision, "X1"/],
  [{ context: { TV: 3 } }, /"TV" is in both "decisions" and "context"/],
  [response({ predictors: ["TV", "radio", "TV"] }), /"TV" of "sales" is listed twice/],
  [response({ predictors: ["TV", "radio", "sales"] }), /"sales" cannot predict itself/],
  [response({ predictors: ["TV", "radio", "intercept"] }), /has an intercept already/],
  [{ responses: [sales, { ...sales, row: "PLANT1" }] }, /response "sales" is listed twice/],
  [{ responses: [sales, { ...sales, column: "market" }] }, /two responses are the right-hand side of row "DEMAND"/],
  [
    { validation: { trainRows: 4 } },
    /too few rows: the table has 200; "trainRows": 4 leaves 4 to train on, and 3 coefficients need at least 5/,
  ],
  [{ validation: { trainRows: 200 } }, /too few rows.* leaves 0 to validate on/],
])("refuses %j", async (changes, message) => {
  await expect(study(editedStudy("wyndor", changes))).rejects.toMatchObject(refusal(message));
});

describe("a fault in a file", () => {
  const table = (rows, row) => ({
    "advertising.csv": () => `TV,radio,sales\n${Array.from({ length: rows }, (_, i) => row(i)).join("\n")}`,
  });

  it.each([
    [
      "JSON",
      { "study.json": (text) => text.replace('"wyndor.cor",', '"wyndor.cor"') },
      /study.json:6: this is not valid JSON/,
    ],
    ["a list", { "study.json": () => "[]" }, /the study must be an object/],
    [
      "stages",
      { "wyndor.tim": (text) => text.replace("ENDATA", "    B PLANT2 LATER\nENDATA") },
      /a study needs two stages/,
    ],
    ["collinear", table(30, (i) => [i, 5 - 2 * i, i % 7]), /collinear.*"radio" is a linear function of "TV"/],
    ["constant", table(30, (i) => [i, 5, i % 7]), /^predictor "radio" is constant/],
    [
      "constant in a fold",
      table(30, (i) => [i, Number(i === 3), i % 7]),
      /without the rows of fold \d, predictor "radio" is constant/,
    ],
    ["rows", table(3, (i) => [i, i * i, i % 2]), /too few rows: the table has 3.*Add rows/],
    [
      "a cell",
      table(30, (i) => [i, i === 11 ? "" : i * i, i % 7]),
      /advertising.csv:13: row 12, column "radio".*"missing": "drop"/,
    ],
  ])("is named: %s", async (_, files, message) => {
    await expect(study(editedStudy("wyndor", {}, files))).rejects.toMatchObject(refusal(message));
  });
});

it.each([
  [{ method: "sd" }, /study has no option "method"/],
  [{ seed: -1.5 }, /--seed must be/],
  [{ context: "rows.csv" }, /this study has no context/],
  [{ export: 3 }, /--export must be a path/],
])("refuses the options %j", async (options, message) => {
  await expect(study(leoExample("wyndor"), options)).rejects.toMatchObject(refusal(message));
});
