// Samples that would look surer than they are. An estimate within two half-widths of the truth fails once in 2,000 tries,
// so a few seeds show each kind; bench/coverage.js measures the shares.
import { describe, expect, it } from "vitest";
import { evaluate, solve } from "../../src/api/solve.js";
import { buildModel } from "../../src/model/building/build.js";
import { Sampler } from "../../src/sampling/sampler.js";
import * as cases from "../engines/wasm/hard-cases.js";
import { entryValues, randomRows } from "../support/textbook.js";

const { DEMANDS } = cases;
const SAA = { method: "saa", samples: 120, replications: 3, evalSamples: 1024, threads: 1 };
const sum = (values) => values.reduce((total, value) => total + value, 0);

function expectNear({ mean, halfWidth }, truth, precision) {
  expect(Math.abs(mean - truth)).toBeLessThan(2 * halfWidth);
  expect(halfWidth).toBeLessThan(precision * Math.abs(truth));
}

describe("a rare gain", () => {
  it.each([
    ["in a cost, by sd", cases.rareGain(1e-4, 2e5), { method: "sd", samples: undefined, tolerance: "loose" }],
    ["in a cost, maximised", cases.maximised(cases.rareGain(1e-7, 1e8)), {}],
    ["in a cost, by HiGHS", cases.rareGain(1e-4, 2e5), { engine: "highs", samples: 48, evalSamples: 256 }],
    ["in a right-hand side", cases.rareMarket(1e-5, 1e6), {}],
    ["in one of many equally likely scenarios", cases.rareScenario(5000, 1e5), {}],
  ])("%s is in the bound and the decision", async (_, { spec, truth, optimum }, options) => {
    const { decision, bound, gap } = await solve(buildModel(spec), { ...SAA, ...options });
    expect(bound.mean / optimum).toBeCloseTo(1, 1);
    expect(truth(decision) / optimum).toBeCloseTo(1, 1);
    expect(Math.abs(truth(decision) - optimum)).toBeLessThan(gap.absolute);
  });

  it("has its exact probability in a sample, in each of several sources", () => {
    const rare = (chance) => ({ values: [0, 1], probabilities: [1 - chance, chance] });
    const sampler = new Sampler(randomRows([rare(1e-3), rare(1e-9)]), {
      seed: 1,
      purpose: "test",
      index: 0,
      sampling: "lhs",
    });
    const sample = sampler.drawWhole(50);
    const share = (e) => sum(entryValues(sample, e).map((value, s) => value * sample.weights[s]));
    expect(sum(sample.weights)).toBeCloseTo(1, 14);
    expect(share(0)).toBeCloseTo(1e-3, 14);
    // But for the outcomes in which both are rare.
    expect(share(1) / 1e-9).toBeCloseTo(0.999, 9);
  });
});

describe("a penalised tail that plain outcomes miss is priced", () => {
  const products = Object.fromEntries([175, 180, 178, 190].map((x, k) => [`X${k}`, x]));
  it.each([
    ["under a normal law", cases.penalisedTail(DEMANDS.normal, 1e6), { X0: 185 }],
    ["to a wanted precision", cases.penalisedTail(DEMANDS.normal, 1e6), { X0: 185 }, { evalSamples: undefined }],
    ["under a uniform law", cases.penalisedTail(DEMANDS.uniform, 1e9), { X0: 149.995 }],
    ["under a lognormal law, maximised", cases.maximised(cases.penalisedTail(DEMANDS.lognormal, 1e5)), { X0: 450 }],
    ["under a gamma law", cases.penalisedTail(DEMANDS.gamma, 1e6), { X0: 450 }],
    ["on the low side", cases.penalisedSum([-1], 1e6), { X: -20 }],
    ["for several products", cases.penalisedTail(DEMANDS.normal, 1e6, 4), products],
    ["for a sum of demands and supplies", cases.penalisedSum([1, -1, 1, 1, -1, -1, 1, 1, 1], 1e6), { X: 550 }],
    ["for a sum of discrete demands", cases.penalisedCount(40, 1e7), { X: 330 }],
  ])("%s", async (_, { spec, truth }, decision, options = {}) => {
    const { objective } = await evaluate(buildModel(spec), decision, { evalSamples: 1024, threads: 1, ...options });
    expectNear(objective, truth(decision), 0.25);
  });

  it("by HiGHS", async () => {
    const { spec, truth } = cases.penalisedTail(DEMANDS.normal, 1e6);
    const fixed = { ...spec, columns: [{ ...spec.columns[0], lower: 185, upper: 185 }, spec.columns[1]] };
    const { objective } = await solve(buildModel(fixed), { ...SAA, engine: "highs", samples: 10, evalSamples: 512 });
    expectNear(objective, truth({ X0: 185 }), 0.25);
  });
});

it.each([
  [0.09, 2500],
  [0.2502, 3200],
])(
  "a share of %f that blocks of %i outcomes in all round alike is within the interval",
  async (chance, evalSamples) => {
    const { spec, truth } = cases.roundedShare(chance);
    const model = buildModel(spec);
    for (let seed = 1; seed <= 8; seed++) {
      const { objective } = await evaluate(model, { X: 100 }, { evalSamples, seed, threads: 1 });
      expectNear(objective, truth({ X: 100 }), 0.03);
    }
  },
);

it("a share that every replication rounds up leaves the bound true", async () => {
  const { spec, optimum } = cases.roundedShare(0.0999);
  const { bound } = await solve(buildModel(spec), { ...SAA, samples: 100 });
  expect(bound.mean).toBeGreaterThan(optimum);
  expect(bound.mean - bound.halfWidth).toBeLessThan(optimum);
});
