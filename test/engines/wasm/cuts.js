// The check that the cuts of SD and of the sample's solver lie below the true sample average.
import assert from "node:assert/strict";
import { WasmProblem } from "../../../src/engines/wasm/problem.js";
import { WasmRun } from "../../../src/engines/wasm/run.js";
import { solveExtensive } from "../../../src/evaluation/extensive.js";
import { buildModel } from "../../../src/model/building/build.js";
import { signOf } from "../../../src/model/model.js";
import { profileOf } from "../../../src/model/profile.js";
import { wasmModule } from "../../../src/run/node/wasm-module.js";
import { Sampler } from "../../../src/sampling/sampler.js";
import { assertAtMost, assertNear, dice, dot, times } from "./cases.js";
import { randomSpec, trueAverage } from "./models.js";

const WINDOW = 64;

function highestAt(cuts, x) {
  const width = x.length + 1;
  return Math.max(...times(cuts.length / width, (c) => dot(x, cuts.subarray(c * width)) + cuts[c * width + x.length]));
}

/** Stops SD after some outcomes, then solves its sample. Returns whether there were feasibility cuts, or why it was skipped. */
export async function checkCuts(seed, shape) {
  const roll = dice(seed);
  const model = buildModel(randomSpec(roll, shape));
  const sign = signOf(model);
  const size = profileOf(model).firstColumns;
  const count = roll.whole(1, 40);
  const outcomes = new Sampler(model, { seed, purpose: "cuts", index: 0, sampling: "iid" }).draw(count);
  const best = await solveExtensive(model, outcomes, { optimality: 0 });
  if (best.status !== "optimal") return best.status;

  const problem = new WasmProblem(
    await wasmModule(),
    model,
    best.decision.map(() => 2 ** roll.whole(-2, 3)),
  );
  const nearby = (reach) => best.decision.map((value) => value + roll.real(-reach, reach));
  const run = new WasmRun(problem, nearby(5), new Float64Array(0));
  const assertValid = async (decision) => {
    for (const x of [decision, best.decision, nearby(1), nearby(10)]) {
      const average = sign * (await trueAverage(model, x, outcomes));
      if (Number.isNaN(average)) continue;
      const cut = highestAt(run.optimalityCuts(), x) + problem.stages.constant;
      assertAtMost(cut, average, 1e-7 * (1 + Math.abs(average)), "the highest cut");
      assertAtMost(highestAt(run.feasibilityCuts(), x), 0, 1e-6, "a feasibility cut at a feasible point");
    }
  };

  run.beginDecomposition(1e-3, WINDOW, WINDOW, seed);
  run.addOutcomes(outcomes);
  for (let k = 0; k < count; k++) {
    assert.equal(run.stepDecomposition(), "running");
    assertAtMost(run.optimalityCuts().length / (size + 1), size + 3, 0, "the count of cuts");
  }
  await assertValid(run.readDecomposition().decision);

  run.beginSample(null, 1e-7, false);
  let status = "running";
  while (status === "running") status = run.stepSample();
  assert.equal(status, "optimal");
  const { decision, bound } = run.readSample(false);
  await assertValid(decision);
  assertNear(bound, sign * best.estimate, 2e-7 * (1 + Math.abs(bound)), "the bound");
  return run.feasibilityCuts().length > 0 ? "incomplete" : "complete";
}
