import { describe, expect, it } from "vitest";
import { solveProgram } from "../../../dist/engines/highs/program.js";
import { loadHighs } from "../../../dist/engines/highs/run.js";
import { solveOnce } from "../../../dist/engines/highs/session.js";
import { problemOf } from "../../../dist/engines/problem.js";
import * as stodec from "../../../dist/index.js";
import { later, row } from "../../support/textbook.js";
import { forSeeds, times } from "../wasm/cases.js";
import { checkRescaled } from "./rescaled.js";

const solved = (spec) => solveProgram(stodec.buildModel(spec));

it("rows and columns in units up to 10^±12 leave the optimum where it is", async () => {
  const seen = await forSeeds(50, (seed) => checkRescaled(stodec, seed));
  for (const kind of ["linear", "quadratic", "integer"]) expect(seen[`${kind} optimal`]).toBeGreaterThan(3);
});

it.each([3561, 5598, 7410])("reaches a verdict where one solver or one probe fails: seed %i", (seed) =>
  checkRescaled(stodec, seed),
);

it("a decision of 0 in a tiny unit makes no big M of the integers beside it", () => checkRescaled(stodec, 2486));

describe("HiGHS", () => {
  it.each([1e-13, 1e-18, 1e15])("sees a column whose only coefficient is %s", async (size) => {
    // Demand costs 1 a unit by Z, and 3 by Y.
    const model = stodec.buildModel({
      columns: [{ name: "X", cost: 2 }, { ...later("Y", 3), upper: 5, integer: true }, later("Z", size)],
      rows: [row("DEMAND", { X: 1, Y: 1, Z: size }, ">=")],
      random: [{ row: "DEMAND", values: [10, 12] }],
    });
    expect((await stodec.solve(model, { threads: 1 })).objective.mean).toBeCloseTo(11, 9);
  });

  it("sees the one small entry that joins two large parts", async () => {
    // A chain of equal columns, priced at its far end, meets the demand through its first.
    const chain = times(300, (k) => ({ name: `Z${k}`, cost: k === 299 ? 1e-14 : 0 }));
    const links = times(299, (k) => row(`L${k}`, { [`Z${k}`]: 1, [`Z${k + 1}`]: -1 }, "="));
    const { objective } = await solved({
      columns: [{ name: "X", cost: 5 }, ...chain],
      rows: [row("DEMAND", { X: 1, Z0: 1e-14 }, ">=", 7), ...links],
    });
    expect(objective).toBeCloseTo(7, 8);
  });

  it("is not led astray by rounding noise in an entry or a right-hand side", async () => {
    const { objective } = await solved({
      columns: [
        { name: "X", cost: 1 },
        { name: "Y", cost: 2 },
        { name: "Z", cost: -1, upper: 5 },
      ],
      rows: [row("A", { X: 1, Y: 1 }, ">=", 4), row("B", { X: 1, Y: 1e-17 }, "<=", 3), row("C", { Z: 1 }, ">=", 1e-17)],
    });
    expect(objective).toBeCloseTo(3 + 2 - 5, 9);
  });

  it("never drops in silence an entry that matters", async () => {
    // Integer columns keep their unit. N = 1e15 meets the row, which looks impossible without its entry.
    const columns = [
      { name: "N", upper: 1e16, integer: true },
      { name: "B", upper: 1, integer: true },
    ];
    const problem = problemOf(stodec.buildModel({ columns, rows: [row("A", { N: 1e-15, B: 1 }, ">=", 2)] }));
    const highs = await loadHighs();
    expect(() => solveOnce(highs, problem)).toThrow(/would drop it/);
  });
});
