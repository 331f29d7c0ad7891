import { join } from "node:path";
import { expect, it } from "vitest";
import { readSmps } from "../../src/api/read.js";
import { priceTree, priceWithHighs, solveExtensive } from "../../src/evaluation/extensive.js";
import { allScenarios } from "../../src/model/scenarios.js";
import { corpus, describeWithCorpus, readCorpusList } from "../support/shared.js";

const QUICK = [
  "pgp2",
  "cep",
  "fxm2_6",
  "piecewise-mps-symbolic",
  "piecewise-embedded-lp",
  "lands-3stage",
  "pltexpA3",
  "app0110",
  "stocfor2",
  "dimb",
  "soda30",
];

async function price(model, decision) {
  if (model.stages.length > 2) return priceTree(model, decision);
  const scenarios = allScenarios(model);
  return (await priceWithHighs(model, decision, scenarios)).reduce(
    (sum, value, s) => sum + value * scenarios.weights[s],
    0,
  );
}

describeWithCorpus("HiGHS on public models", () => {
  it.each(QUICK)("solves %s to its reference, and prices the decision the same", async (name) => {
    const { core, time, stoch, optimum } = readCorpusList("reference.json").find((entry) => entry.name === name);
    const model = await readSmps({ core: join(corpus, core), time: join(corpus, time), stoch: join(corpus, stoch) });
    const { status, decision, estimate, bound } = await solveExtensive(model, null, { optimality: 1e-7 });
    expect(status).toBe("optimal");
    for (const value of [estimate, bound, await price(model, decision)]) {
      expect(Math.abs(value / optimum - 1)).toBeLessThan(1e-6);
    }
  });
});
