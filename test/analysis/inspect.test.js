import { describe, expect, it } from "vitest";
import { inspect } from "../../src/analysis/inspect.js";
import { farmer, later, randomRows, row, savings, vendor, vendorSpec } from "../support/textbook.js";

const applying = (model) =>
  Object.entries(inspect(model).methods).flatMap(([name, { applies }]) => (applies ? [name] : []));

describe("inspect", () => {
  it("gives the sizes and what is random, as plain JSON", () => {
    const inspection = inspect(farmer());
    expect(JSON.parse(JSON.stringify(inspection))).toEqual(inspection);
    expect(inspection).toMatchObject({
      stages: 2,
      sense: "min",
      firstStage: { rows: 1, columns: 3 },
      secondStage: { rows: 3, columns: 6 },
      randomElements: 3,
      random: { technology: 3 },
      scenarios: 3,
      log10Scenarios: Math.log10(3),
      warnings: [],
    });
  });

  it("says which methods apply, and why not the others", () => {
    const continuous = randomRows([{ law: { kind: "normal", mean: 0, variance: 1 } }]);
    const huge = randomRows(Array(100).fill({ values: [0, 1] }));
    expect(applying(farmer())).toEqual(["sd", "saa", "exact", "sddp", "mean"]);
    expect(applying(savings())).toEqual(["exact", "sddp", "mean"]);
    expect(applying(vendor({ quadratic: [{ columns: ["BUY", "BUY"], value: 1 }] }))).toEqual([]);
    expect(inspect(continuous)).toMatchObject({
      log10Scenarios: null,
      laws: { normal: 1 },
      methods: { exact: { applies: false } },
    });
    expect(inspect(huge).methods.exact.reasons).toEqual(["about 10^30 scenarios are too many"]);
  });

  const { columns, rows } = vendorSpec();
  it.each([
    [{ random: [{ row: "DEMAND", values: [1, 2], probabilities: [0.5, 0.49] }] }, /rescaled/],
    [
      { rows: [...rows, row("WIDE", { BUY: 1e-6, SELL: 1e6 }, ">=")] },
      /coefficients range in size from 1.0e-6 to 1.0e\+6/,
    ],
    [{ rows: [...rows, row("EMPTY", {}, ">=")] }, /no column appears in row "EMPTY"/],
    [{ columns: [...columns, later("LONE", 0)] }, /no row holds column "LONE"/],
    [{ rows: [rows[1], row("CAP", { BUY: 1 }, "<=", 1)] }, /no bearing/],
    [{ random: [] }, /nothing in the model is random/],
    [{ random: [{ column: "SELL", bound: "upper", values: [-1, 1] }] }, /above the upper for column "SELL"/],
  ])("warns of what looks like a mistake, case %#", (changes, warning) => {
    expect(inspect(vendor(changes)).warnings).toEqual([expect.stringMatching(warning)]);
  });
});
