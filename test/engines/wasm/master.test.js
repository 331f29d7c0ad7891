import { expect, it } from "vitest";
import { forSeeds } from "./cases.js";
import { checkMaster } from "./masters.js";

it.each([
  ["a few columns", 300, {}],
  ["up to 40 columns", 20, { size: 40 }],
  ["weights from 1e-3 to 1e3 times the slopes", 100, { spread: 3 }],
])("meets the KKT conditions, cold and warm, with %s", async (_, count, shape) => {
  expect((await forSeeds(count, (seed) => checkMaster(seed, shape))).optimal).toBeGreaterThanOrEqual(count);
});
