import { expect, it } from "vitest";
import { convert } from "../../../src/api/convert.js";
import { readDecision, readSmps } from "../../../src/api/read.js";
import { scratchFolder } from "../../support/scratch.js";
import { fuzz } from "./fuzzer.js";

it("gives a sound model or a located error for each mutated fixture", async () => {
  const { read, refused } = await fuzz({ readSmps, readDecision, convert }, scratchFolder(), { seed: 1, count: 1000 });
  expect(Math.min(read, refused)).toBeGreaterThan(100);
});
