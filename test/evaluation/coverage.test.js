// The short form of bench/coverage.js. With 30 seeds, a true 95% falls below 25 of them once in 300 tries.
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readSmps } from "../../src/api/read.js";
import { evaluate, solve } from "../../src/api/solve.js";
import { buildModel } from "../../src/model/building/build.js";
import { coverage, minimised, NEWSVENDOR, VARIANTS } from "../engines/wasm/coverage.js";
import { corpus, describeWithCorpus, readCorpusList, root } from "../support/shared.js";

async function expectHonest(known, options) {
  const solveWith = (seed) => solve(known.model, { ...options, replications: 3, seed, threads: 1 });
  for (const [statement, share] of Object.entries(await coverage(known, 30, solveWith))) {
    expect(share, statement).toBeGreaterThanOrEqual(25 / 30);
  }
}

describe("the intervals on the newsvendor", async () => {
  const vendor = { model: await readSmps(join(root, "smps-examples", "newsvendor")), ...NEWSVENDOR };

  it("hold for sd, maximised", () => expectHonest(vendor, { method: "sd", tolerance: "loose" }));
  it("hold for saa, minimised", () =>
    expectHonest(minimised(vendor), { method: "saa", samples: 50, evalSamples: 512 }));
  it("hold with a gap to reach", () => expectHonest(vendor, { method: "saa", samples: 10, gap: "1%" }));
});

it.each(Object.entries(VARIANTS))("the intervals hold with %s", (_, { spec, ...known }) =>
  expectHonest({ model: buildModel(spec), ...known }, { method: "sd", tolerance: "loose", evalSamples: 1024 }),
);

describeWithCorpus("the intervals on pgp2, with its rare and costly outcomes", () => {
  it("hold for small samples", async () => {
    const model = await readSmps(join(corpus, "pgp2", "pgp2.sto"));
    const { optimum } = readCorpusList("reference.json").find(({ name }) => name === "pgp2");
    const truth = async (decision) => (await evaluate(model, decision, { threads: 1 })).objective.mean;
    await expectHonest({ model, optimum, truth }, { method: "saa", samples: 100 });
  });
});
