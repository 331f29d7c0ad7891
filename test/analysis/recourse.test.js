import { describe, expect, it } from "vitest";
import { recourseNotes, recourseRows } from "../../src/analysis/recourse.js";
import { later, row, savings, vendor, vendorSpec } from "../support/textbook.js";

async function rowsOf(model, decision, options) {
  const rows = [];
  for await (const found of recourseRows(model, decision, { seed: 1, sampling: "lhs", ...options })) rows.push(found);
  return rows;
}

const valuesOf = (rows, name) => rows.filter((found) => found.name === name).map(({ value }) => value);

describe("recourseRows", () => {
  it("gives each scenario's values, and duals in the model's sense without probabilities", async () => {
    const rows = await rowsOf(vendor(), { BUY: 25 });
    expect(rows[3]).toEqual({ outcome: 2, probability: 0.5, stage: 2, kind: "value", name: "SELL", value: 20 });
    expect(["SELL", "STOCK", "DEMAND"].map((name) => valuesOf(rows, name))).toEqual([
      [10, 20, 25],
      [0, 0, 5],
      [5, 5, 0],
    ]);
    const costs = vendor({ sense: "min", columns: [{ name: "BUY", cost: 2 }, later("SELL", -5)] });
    expect(valuesOf(await rowsOf(costs, { BUY: 25 }), "DEMAND")).toEqual([-5, -5, 0]);
  });

  it("shows an infeasible outcome", async () => {
    const model = vendor({ rows: [vendorSpec().rows[0], row("DEMAND", { SELL: 1 }, "=")] });
    const rows = await rowsOf(model, { BUY: 25 });
    expect(rows.filter(({ outcome }) => outcome === 3)).toMatchObject([{ kind: "infeasible", probability: 0.25 }]);
  });

  it("samples a continuous law by the seed, and says so", async () => {
    const model = vendor({ random: [{ row: "DEMAND", law: { kind: "uniform", low: 0, high: 100 } }] });
    const sold = async (seed) => valuesOf(await rowsOf(model, { BUY: 100 }, { seed, samples: 10 }), "SELL");
    expect((await sold(1)).map((value) => Math.floor(value / 10)).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expect(await sold(1)).toEqual(await sold(1));
    expect(await sold(1)).not.toEqual(await sold(2));
    expect([recourseNotes(model, { samples: 10 }), recourseNotes(vendor(), {})]).toEqual([
      [expect.stringMatching(/sample of 10 /)],
      [],
    ]);
  });

  it("gives integer recourse values but no duals, and says so", async () => {
    const model = vendor({ columns: [{ name: "BUY" }, later("SELL", 5, { integer: true })] });
    expect((await rowsOf(model, { BUY: 25.5 })).map(({ value }) => value)).toEqual([10, 20, 25]);
    expect(recourseNotes(model, {})[0]).toMatch(/no duals/);
  });

  it("follows each path of a deeper tree, with duals conditional on the node", async () => {
    const rows = await rowsOf(savings(), { STOCKS0: 41.479272, BONDS0: 13.520728 });
    // Birge and Louveaux's table of final wealth: 24.8 over the goal at best, and 12.16 short at worst.
    expect(valuesOf(rows, "OVER")[0]).toBeCloseTo(24.8, 2);
    expect(valuesOf(rows, "SHORT")[7]).toBeCloseTo(12.16, 2);
    expect([0, 7].map((s) => valuesOf(rows, "WEALTH3")[s])).toEqual([expect.closeTo(-1, 8), expect.closeTo(-4, 8)]);
    expect(new Set(valuesOf(rows, "STOCKS1").slice(0, 4)).size).toBe(1);
    expect(new Set(rows.map(({ probability }) => probability))).toEqual(new Set([0.125]));
  });
});
