// Seeded models with large values or penalties, and the check of every method on them.
import assert from "node:assert/strict";
import { assertAtMost, assertNear, dice } from "../wasm/cases.js";
import { inUnits, randomSpec } from "../wasm/specs.js";

/** The quantities grow but the curvature stays, on the few columns that have any. */
export function largeSpec(seed, isCurved) {
  const roll = dice(seed);
  const penalty = roll.pick([1, 1e3, 1e5, 1e6, 1e7]);
  const spec = randomSpec(roll, { open: 0.15, hard: 0.1, penalty });
  const stages = roll.pick([[0], [1], [1], [0, 1]]);
  const candidates = spec.columns.filter(({ name, stage }) => /^[XY]/.test(name) && stages.includes(stage));
  const curved = new Set([roll.pick(candidates), ...candidates.filter(() => roll.chance(0.25))]);
  const sign = spec.sense === "max" ? -1 : 1;
  const terms = [...curved].map(({ name }) => ({ columns: [name, name], value: sign * roll.pick([0.01, 1, 1, 5]) }));
  const quantity = roll.pick([1, 1, 1e2, 1e4, 1e6, 1e7]);
  return { ...inUnits(spec, { quantity }), constant: spec.constant, quadratic: isCurved ? terms : [] };
}

/** Both engines must reach one optimum and price each other's decisions alike. One seed in four also runs `sd`. */
export async function checkLarge({ buildModel, solve, evaluate }, seed, isCurved = true) {
  const spec = largeSpec(seed, isCurved);
  const model = buildModel(spec);
  const sign = spec.sense === "max" ? -1 : 1;
  const run = (what, options) =>
    solve(model, { threads: 1, timeLimit: 20, ...options }).catch((error) => assert.fail(`${what}: ${error.message}`));
  const results = {};
  for (const engine of ["highs", "core"]) results[engine] = await run(engine, { method: "exact", engine });
  assert.equal(results.core.status, results.highs.status, `core: ${results.core.status}, not ${results.highs.status}`);
  if (results.highs.status !== "optimal") return results.highs.status;
  assert.deepEqual(results.core.warnings, results.highs.warnings, `core: ${results.core.warnings}`);
  const optimum = results.highs.objective.mean;
  const tolerance = 1e-6 * (1 + Math.abs(optimum));
  assertNear(results.core.objective.mean, optimum, tolerance, "core: the optimum");
  if (seed % 4 === 0) {
    results.sd = await run("sd", { method: "sd", replications: 2, tolerance: "loose", seed });
    assert.equal(results.sd.status, "converged", `sd: ${results.sd.status}`);
    if (results.sd.objective.infeasibleShare) return "optimal";
    assertAtMost(sign * optimum, sign * results.sd.objective.mean, tolerance, "sd: the optimum");
  }
  for (const [what, { decision, objective }] of Object.entries(results)) {
    const priced = await evaluate(model, decision, { threads: 1 }).catch((e) => assert.fail(`${what}: ${e.message}`));
    assertNear(priced.objective?.mean, objective.mean, 1e-6 * (1 + Math.abs(objective.mean)), `${what}: the price`);
  }
  return "optimal";
}
