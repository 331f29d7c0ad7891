import { describe, expect, it } from "vitest";
import { solve } from "../../src/api/solve.js";
import { forSeeds } from "../engines/wasm/cases.js";
import { checkMethod } from "../engines/wasm/models.js";
import { farmer } from "../support/textbook.js";

const UNITS = [
  { quantity: 1e6, price: 1 },
  { quantity: 1e-4, price: 1 },
  { quantity: 1, price: 1e6 },
  { quantity: 1, price: 1e-4 },
  { quantity: 1e-4, price: 1e-4 },
];

describe.each(UNITS)("with quantities × $quantity and costs × $price", (units) => {
  it.each(["sd", "saa", "exact"])("%s only scales the farmer's answer", async (method) => {
    const options = { method, threads: 1, ...(method !== "exact" && { replications: 3 }) };
    const plain = await solve(farmer(), options);
    const scaled = await solve(farmer(units), options);
    for (const [crop, acres] of Object.entries(plain.decision)) {
      expect(scaled.decision[crop] / units.quantity / acres).toBeCloseTo(1, 2);
    }
    for (const field of ["objective", "bound"]) {
      expect(scaled[field].mean / units.quantity / units.price / plain[field].mean).toBeCloseTo(1, 3);
    }
  });

  it("exact solves random models as HiGHS does in their own units", async () => {
    const seen = await forSeeds(15, (seed) => checkMethod(seed, "exact", { open: 0.15, ...units }));
    expect(seen.optimal).toBeGreaterThan(8);
  });
});
