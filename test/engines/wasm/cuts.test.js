import { expect, it } from "vitest";
import { forSeeds } from "./cases.js";
import { checkCuts } from "./cuts.js";

it.each([
  ["fixed costs", 60, {}],
  ["random costs", 25, { costs: true }],
  ["a quadratic objective", 15, { curved: "both" }],
])("keeps every cut below the true sample average, and at most n₁ + 3 in SD, with %s", async (_, count, shape) => {
  const seen = await forSeeds(count, (seed) => checkCuts(seed, { open: 0.15, entries: 5, hard: 0.5, ...shape }));
  expect(seen.complete).toBeGreaterThan(count / 4);
  expect(seen.incomplete).toBeGreaterThan(0);
});
