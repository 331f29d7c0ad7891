import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { readSmps } from "../../src/api/read.js";
import { evaluate, solve } from "../../src/api/solve.js";
import { forSeeds } from "../engines/wasm/cases.js";
import { checkMethod, trueAverage } from "../engines/wasm/models.js";
import { corpus, describeWithCorpus, readCorpusList } from "../support/shared.js";

it("gives HiGHS's verdict on random models, and a decision that suits every scenario", async () => {
  const seen = await forSeeds(40, (seed) => checkMethod(seed, "sd", { open: 0.2, hard: 0.5 }));
  expect(Object.keys(seen).sort()).toEqual(["infeasible", "optimal", "unbounded"]);
});

const suitsSd = ({ stages, integer, quadratic, random, optimumKind }) =>
  stages === 2 &&
  integer.first + integer.second === 0 &&
  !quadratic &&
  optimumKind === "exact" &&
  random.every((kind) => kind === "rhs" || kind === "technology");

/** By HiGHS where the scenarios are few enough for it. */
async function priceExactly(model, decision, scenarios) {
  if (scenarios < 1000)
    return trueAverage(
      model,
      model.columns.flatMap(({ name, stage }) => (stage ? [] : [decision[name]])),
    );
  const { status, objective } = await evaluate(model, decision, { samples: Math.ceil(2 * scenarios), threads: 1 });
  expect(status).toBe("optimal");
  return objective.mean;
}

describeWithCorpus("sd on public models", () => {
  const entries = existsSync(corpus) ? readCorpusList("reference.json").filter(suitsSd) : [];
  it.each(entries)("is within 0.5% of the optimum of $name", async ({ core, time, stoch, optimum, log10Scenarios }) => {
    const model = await readSmps({ core: join(corpus, core), time: join(corpus, time), stoch: join(corpus, stoch) });
    const { status, decision } = await solve(model, { method: "sd", threads: 1 });
    expect(status).toBe("converged");
    const excess = ((await priceExactly(model, decision, 10 ** log10Scenarios)) - optimum) / Math.abs(optimum);
    expect(excess).toBeGreaterThan(-1e-6);
    expect(excess).toBeLessThan(0.005);
  });
});
