import { describe, expect, it } from "vitest";
import { solve } from "../../src/api/solve.js";
import { buildModel } from "../../src/model/building/build.js";
import { forSeeds, mixedSpec, referenceOptimum } from "../support/mixed-models.js";
import { farmer, later, row, vendor } from "../support/textbook.js";

const VSS = { threads: 1, vss: true };
const exactly = (mean, digits = 2) => ({ mean: expect.closeTo(mean, digits), halfWidth: 0 });
const holds = ({ mean, halfWidth }, truth) => Math.abs(mean - truth) <= halfWidth;

describe("VSS and EVPI", () => {
  it.each(["core", "highs"])("of the farmer are Birge and Louveaux's, in %s", async (engine) => {
    expect(await solve(farmer(), { ...VSS, engine })).toMatchObject({ vss: exactly(1150), evpi: exactly(7015.56) });
  });

  it("are left out unless asked for, and refused for the mean-value method", async () => {
    expect(await solve(farmer(), { threads: 1 })).not.toHaveProperty("vss");
    await expect(solve(farmer(), { ...VSS, method: "mean" })).rejects.toThrow(/--vss compares/);
  });

  // With demand uniform on 50 to 150, stock x earns 2x − 3(x − 50)²/200: 162.5 at the mean, 166⅔ at best, and 200 foreseen.
  it.each(["sd", "saa"])("from %s have intervals that hold the closed form", async (method) => {
    const model = buildModel({
      sense: "max",
      columns: [{ name: "BUY", cost: -1 }, later("SELL", 3)],
      rows: [row("STOCK", { SELL: 1, BUY: -1 }, "<="), row("DEMAND", { SELL: 1 }, "<=")],
      random: [{ row: "DEMAND", law: { kind: "uniform", low: 50, high: 150 } }],
    });
    const { vss, evpi } = await solve(model, { ...VSS, method, tolerance: "loose" });
    expect([holds(vss, 25 / 6), holds(evpi, 100 / 3)]).toEqual([true, true]);
    expect(Math.max(vss.halfWidth, evpi.halfWidth)).toBeLessThan(0.5);
    const single = await solve(model, { ...VSS, method, tolerance: "loose", replications: 1 });
    expect(single.vss).toEqual({ mean: expect.closeTo(25 / 6, 0), halfWidth: null });
  });

  it.each([{ random: ["bound", "constant"] }, { first: "integer", random: ["technology", "cost"] }])(
    "use each scenario's own optimum, for %o",
    (kind) =>
      forSeeds(4, async (seed) => {
        const spec = mixedSpec(seed, kind);
        const foreseen = spec.blocks[0].probabilities.reduce(
          (sum, p, only) => sum + p * referenceOptimum(spec, { only }),
          0,
        );
        const { evpi } = await solve(buildModel(spec), VSS);
        expect(evpi).toEqual(exactly(Math.abs(referenceOptimum(spec) - foreseen), 4));
      }),
  );

  const demand = { row: "DEMAND", values: [10, 20, 30], probabilities: [0.1, 0.3, 0.6] };
  const stall = (type) =>
    vendor({
      sense: "max",
      columns: [{ name: "BUY", cost: -1 }, later("SELL", 3)],
      rows: [row("STOCK", { SELL: 1, BUY: -1 }, "<="), row("DEMAND", { SELL: 1 }, type)],
      random: [demand],
    });

  it("say in place of a number that the mean-value decision is infeasible", async () => {
    const result = await solve(stall("="), VSS);
    expect(result).toMatchObject({ status: "optimal", vss: null, evpi: exactly(5) });
    expect(result.vssNote).toMatch(/infeasible in 60% of outcomes/);
  });

  // Over the worst quarter, buying 20 earns 28, buying the mean of 25 earns 23, and foresight 32.
  it("use the measure that is optimised", async () => {
    expect(await solve(stall("<="), { ...VSS, cvar: 0.75 })).toMatchObject({ vss: exactly(5), evpi: exactly(4) });
  });

  // Stock costs 1 now, 1.8 later and 5 at the end. The best is 20 now and 20 more after a high first demand; the
  // mean-value plan is the same 20, and foresight pays the mean demand of 20.
  it("take more than two stages", async () => {
    const model = buildModel({
      columns: [{ name: "NOW", cost: 1 }, later("SOON", 1.8), later("LEFT", 0), later("LAST", 5, { stage: 2 })],
      rows: [row("FIRST", { NOW: 1, SOON: 1, LEFT: -1 }, "="), row("SECOND", { LEFT: 1, LAST: 1 }, ">=")],
      random: [
        { row: "FIRST", values: [0, 20] },
        { row: "SECOND", values: [0, 20] },
      ],
    });
    expect(await solve(model, VSS)).toMatchObject({ objective: exactly(38), vss: exactly(0), evpi: exactly(18) });
  });
});
