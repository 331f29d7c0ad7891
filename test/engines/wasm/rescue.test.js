import { expect, it } from "vitest";
import { withRescue } from "../../../src/engines/wasm/rescue.js";
import { forSeeds } from "./cases.js";
import { checkSimplex } from "./programs.js";

// With no steps allowed, every attempt of the simplex fails.
const crippled = async (seed, options) => (await checkSimplex(seed, { steps: 0, ...options })).status;

it("abandons the first piece of work that needs HiGHS, and does it again", async () => {
  let runs = 0;
  await withRescue(() => crippled(++runs && 1));
  await withRescue(() => crippled(++runs && 2));
  expect(runs).toBe(3);
});

it.each([
  ["degenerate programs", {}],
  ["badly scaled programs", { spread: 3, whole: false }],
  ["bounds of 1e9 in place of none", { huge: 1e9 }],
  ["programs that the simplex solves only now and then", { steps: 3, solves: 8 }],
])("gives certified duals and rays for %s", async (_, options) => {
  const seen = await forSeeds(40, (seed) => withRescue(() => crippled(seed, options)));
  expect(seen.optimal).toBeGreaterThan(10);
  expect(seen.infeasible).toBeGreaterThan(0);
});
