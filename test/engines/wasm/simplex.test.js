import { describe, expect, it } from "vitest";
import { WasmLp } from "../../../src/engines/wasm/lp.js";
import { wasmModule } from "../../../src/run/node/wasm-module.js";
import { forSeeds } from "./cases.js";
import { checkSimplex, toCore } from "./programs.js";

const verdicts = (count, options) => forSeeds(count, async (seed) => (await checkSimplex(seed, options)).status);

// Nothing here runs under `withRescue`, so a program that needs HiGHS's help fails its test.
describe("the simplex, unaided", () => {
  it.each([
    ["degenerate programs", {}],
    ["programs with fractions", { whole: false }],
    ["programs in units from 1e-4 to 1e4", { spread: 4 }],
  ])("agrees with HiGHS on %s", async (_, options) => {
    const seen = await verdicts(80, { ...options, highs: true });
    expect(Object.keys(seen).sort()).toEqual(["infeasible", "optimal", "unbounded"]);
  });

  it.each([
    ["many new right-hand sides", { solves: 30, size: 10 }],
    ["bounds of 1e9 in place of none", { huge: 1e9 }],
    ["penalties of 1e8", { penalty: 1e8 }],
  ])("proves its answers with %s", async (_, options) => {
    expect((await verdicts(150, { faulty: 0.1, ...options })).optimal).toBeGreaterThan(100);
  });

  it("stays right through many refactorisations", async () => {
    const options = { size: 150, density: 0.04, faulty: 0, solves: 4, highs: true };
    const seen = await forSeeds(4, async (seed) =>
      (await checkSimplex(seed, options)).pivots > 128 ? "long" : "short",
    );
    expect(seen.long).toBeGreaterThan(1);
  });

  it.each([0, 1])("charges a penalty for a shortfall below its tolerance, beside a cost of %d", async (cost) => {
    // The first column covers 1, and the rest costs 1e6 a unit.
    const bounds = [
      [0, 1],
      [0, Infinity],
    ];
    const program = { rows: [[1, 1]], bounds, sides: [[0, Infinity]], cost: [cost, 1e6] };
    const lp = new WasmLp(await wasmModule(), toCore(program, [0.5]));
    lp.solve();
    expect(lp.solve(Float64Array.of(1 + 2 ** -32)).objective).toBeCloseTo(cost + 1e6 * 2 ** -32, 8);
  });

  it("does not take its scale from huge bounds", async () => {
    // The least of 2a + 4b + 7c + 9d with a + 2b + 4c + 8d ≥ 6 has d = 0.75.
    const program = {
      rows: [[1, 2, 4, 8]],
      bounds: Array(4).fill([0, 1e15]),
      sides: [[0, Infinity]],
      cost: [2, 4, 7, 9],
    };
    const { objective, values } = new WasmLp(await wasmModule(), toCore(program, [6])).solve();
    expect([objective, ...values]).toEqual([6.75, 0, 0, 0, 0.75]);
  });
});
