import { expect, it } from "vitest";
import { convert, readModel } from "../../../src/index.js";
import { scratchFolder } from "../../support/scratch.js";
import { fuzzScenarios } from "./fuzzer.js";

it("gives a sound model or a located error for each mutated table or folder", async () => {
  const { read, refused } = await fuzzScenarios({ readModel, convert }, scratchFolder(), { seed: 1, count: 250 });
  expect(Math.min(read, refused)).toBeGreaterThan(25);
});
