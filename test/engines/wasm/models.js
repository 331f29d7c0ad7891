// The checks of the core and of the methods on random two-stage models, against HiGHS.
import assert from "node:assert/strict";
import { solve } from "../../../src/api/solve.js";
import { priceWithHighs, solveExtensive } from "../../../src/evaluation/extensive.js";
import { buildModel } from "../../../src/model/building/build.js";
import { signOf } from "../../../src/model/model.js";
import { allScenarios } from "../../../src/model/scenarios.js";
import { replicationSample } from "../../../src/sampling/sampler.js";
import { assertAtMost, assertNear, dice, dot, sum } from "./cases.js";
import { inUnits, randomSpec } from "./specs.js";

export { inUnits, randomSpec };

/** By HiGHS, in the model's own sense. NaN if some outcome is infeasible. */
export async function trueAverage(model, x, outcomes = allScenarios(model)) {
  const values = await priceWithHighs(model, Float64Array.from(x), outcomes);
  return outcomes.weights ? dot(values, outcomes.weights) : sum(values) / outcomes.count;
}

function assertFirstStageHolds({ columns, rows }, decision) {
  for (const { name, lower, upper } of columns.filter(({ stage }) => stage === 0)) {
    assertAtMost(Math.max(lower - decision[name], decision[name] - upper), 0, 1e-9, `bound of ${name}`);
  }
  for (const { name, type, rhs, range = Infinity, coefficients } of rows.filter(({ stage }) => stage === 0)) {
    const excess = sum(Object.entries(coefficients).map(([column, value]) => value * decision[column])) - rhs;
    const [low, high] = { "<=": [-range, 0], ">=": [0, range], "=": [0, 0] }[type];
    assertAtMost(Math.max(low - excess, excess - high), 0, 1e-7, `row ${name}`);
  }
}

const SAMPLED = { engine: "core", replications: 1, samples: 90, optimality: 1e-6 };

/** `exact`, one `saa` replication or `sd` on a random model, against HiGHS on the extensive form. Returns the status. */
export async function checkMethod(seed, method, { quantity = 1, price = 1, ...shape } = {}) {
  const spec = randomSpec(dice(seed), shape);
  const model = buildModel(spec);
  const sign = signOf(model);
  const sampling = seed % 2 ? "lhs" : "iid";
  const outcomes =
    method === "saa" ? replicationSample(model, { seed, sampling }, 0, SAMPLED.samples) : allScenarios(model);
  const expected = await solveExtensive(model, outcomes, { optimality: 0 });
  const options = {
    exact: { engine: "core" },
    saa: { ...SAMPLED, seed, sampling },
    sd: { seed, replications: 3, tolerance: "loose" },
  }[method];
  const result = await solve(buildModel(inUnits(spec, { quantity, price })), { method, threads: 1, ...options });
  assert.equal(result.status, expected.status === "optimal" && method !== "exact" ? "converged" : expected.status);
  if (expected.status !== "optimal") return expected.status;
  assert.deepEqual(
    result.warnings.filter((text) => /Round-off/.test(text)),
    [],
  );

  const decision = Object.fromEntries(Object.entries(result.decision).map(([name, value]) => [name, value / quantity]));
  assertFirstStageHolds(spec, decision);
  const minimised = (value) => (sign * value) / quantity / price;
  const optimum = sign * expected.estimate;
  const size = 1 + Math.abs(optimum);
  const reached = sign * (await trueAverage(model, Object.values(decision), outcomes));
  const stated = minimised(method === "saa" ? result.replications[0].estimate : result.objective.mean);
  assertNear(stated, reached, 1e-7 * size, "the decision's objective");
  if (method === "sd") return expected.status;
  const bound = minimised(result.bound.mean);
  assertAtMost(bound, optimum, 1e-8 * size, "the bound");
  assertAtMost(reached, bound, (method === "exact" ? 2e-7 : 2e-6) * size, "the gap");
  return expected.status;
}
