import { expect, it } from "vitest";
import * as stodec from "../../../dist/index.js";
import { later, row } from "../../support/textbook.js";
import { forSeeds } from "../wasm/cases.js";
import { checkLarge } from "./large.js";

it("quadratic models with large values or penalties have one optimum in both engines", async () => {
  expect((await forSeeds(16, (seed) => checkLarge(stodec, seed))).optimal).toBeGreaterThan(10);
});

it.each([
  ["a steep cut swallows the master's descent", 93],
  ["the recourse is unbounded far from 0", 94],
  ["a free curved column lies beside penalties of 1e8", 115],
  ["the cuts' terms are 1e7 times the objective", 160],
])("the engines agree where %s", (_, seed) => checkLarge(stodec, seed));

it.each([
  { method: "exact", engine: "highs" },
  { method: "exact", engine: "core" },
  { method: "sd", replications: 2 },
])("$method finds a small curved column beside values of 1e7", async (options) => {
  // The order covers the larger demand, 3e7, and U²/2 + 2U is least at −2. The loose row ties U to the large values.
  const model = stodec.buildModel({
    columns: [{ name: "X", cost: 1 }, later("Y", 1e6), { ...later("U", 2), lower: -Infinity }],
    rows: [row("DEMAND", { X: 1, Y: 1 }, ">="), row("LOOSE", { U: 1, Y: 1 }, "<=", 1e8)],
    quadratic: [{ columns: ["U", "U"], value: 1 }],
    random: [{ row: "DEMAND", values: [1e7, 3e7] }],
  });
  const { objective } = await stodec.solve(model, { ...options, threads: 1 });
  expect(Math.abs(objective.mean - (3e7 - 2))).toBeLessThan(options.method === "sd" ? 3e3 : 0.5);
});
