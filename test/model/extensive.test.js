import { describe, expect, it } from "vitest";
import { buildModel } from "../../src/model/building/build.js";
import { extensiveForm, extensiveSize, largestExtensiveSample } from "../../src/model/rewriting/extensive.js";
import { allScenarios } from "../../src/model/scenarios.js";
import { later, randomRows, row, savings, vendor } from "../support/textbook.js";

const names = (parts) => parts.map(({ name }) => name);

describe("the extensive form", () => {
  it("copies the second stage for each scenario, with its probability in the costs", () => {
    const { columns, rows, matrix, constant, sense } = extensiveForm(vendor({ constant: 3 }));
    expect(names(columns)).toEqual(["BUY", "SELL_s1", "SELL_s2", "SELL_s3"]);
    expect(columns.map(({ cost }) => cost)).toEqual([-2, 1.25, 2.5, 1.25]);
    expect(rows.map(({ rhs }) => rhs)).toEqual([0, 10, 0, 20, 0, 30]);
    expect([...matrix.rows]).toEqual([0, 2, 4, 0, 1, 2, 3, 4, 5]);
    expect([constant, sense]).toEqual([3, "max"]);
  });

  it("weights a sample evenly", () => {
    const { columns } = extensiveForm(vendor(), { count: 2, values: Float64Array.of(7, 8) });
    expect(columns.map(({ cost }) => cost)).toEqual([-2, 2.5, 2.5]);
  });

  it("keeps names unique where the first stage already uses a copy's name", () => {
    const columns = [{ name: "Y_s1" }, { name: "Y__s2" }, later("Y", 1), later("Y_", 1), later("Y_s", 1)];
    const form = extensiveForm(buildModel({ columns, random: [{ column: "Y", values: [1, 2] }] }));
    expect(new Set(names(form.columns)).size).toBe(8);
  });

  it("has the size that was foretold, with 1, 2, 4 and 8 nodes in a binary tree", () => {
    const { rows, columns, matrix } = extensiveForm(savings());
    expect(extensiveSize(savings())).toEqual({ scenarios: 8, rows: 15, columns: 30, nonzeros: 58, fits: true });
    expect([rows.length, columns.length, matrix.values.length]).toEqual([15, 30, 58]);
  });

  it("shares the nodes that scenarios have in common, and crosses them with independent entries", () => {
    const set = (name, value) => ({ row: name, value });
    const model = buildModel({
      columns: [{ name: "X" }, later("Y", 1), { name: "Z", stage: 2, cost: 1 }],
      rows: [row("A", { Y: 1 }, ">="), row("B", { Z: 1, Y: 1 }, ">=")],
      random: [{ column: "Z", values: [10, 30] }],
      scenarios: [
        { name: "ONE", probability: 0.125, values: [set("A", 1), set("B", 2)] },
        { name: "TWO", probability: 0.5, values: [set("A", 3), set("B", 4)] },
        { name: "THREE", probability: 0.375, parent: "ONE", stage: 2, values: [set("B", 5)] },
      ],
    });
    const { columns, rows, matrix } = extensiveForm(model);
    expect(columns.slice(1, 3).map(({ cost }) => cost)).toEqual([0.5, 0.5]);
    const reached = (j) =>
      [...matrix.rows.slice(matrix.starts[j], matrix.starts[j + 1])].map((i) => rows[i].rhs).sort();
    expect([reached(1), reached(2)]).toEqual([
      [1, 2, 2, 5, 5],
      [3, 4, 4],
    ]);
    expect(columns.slice(3).reduce((sum, { cost }) => sum + cost, 0)).toBe(20);
  });

  it("refuses a tree or a sample past the limits, and says what fits", () => {
    const model = randomRows(Array(9).fill({ values: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] }));
    expect(() => extensiveForm(model)).toThrow(/1,000,000,000 scenarios is too large.*--method sd.*at most 499,999 /);
    const largest = largestExtensiveSample(model);
    expect([largest, largest + 1].map((count) => extensiveSize(model, count).fits)).toEqual([true, false]);
    const continuous = randomRows([{ law: { kind: "normal", mean: 0, variance: 1 } }]);
    expect(() => extensiveForm(continuous)).toThrow(/infinitely many scenarios/);
  });

  it("refuses to let a sample of paths stand for a deeper tree", () => {
    expect(() => extensiveForm(savings(), allScenarios(savings()))).toThrow(/4 stages/);
  });
});
