import { expect, it } from "vitest";
import { inspect } from "../../../src/api/inspect.js";
import { readModel } from "../../../src/api/read.js";
import { solvedAs } from "../../../src/model/rewriting/split.js";
import { scratchFolder } from "../../support/scratch.js";
import { fuzzWhole } from "./fuzzer.js";

it("gives a sound model or a located error for each mutated whole problem", async () => {
  const { read, refused } = await fuzzWhole({ readModel, inspect, solvedAs }, scratchFolder(), { seed: 1, count: 150 });
  expect(Math.min(read, refused)).toBeGreaterThan(10);
});
