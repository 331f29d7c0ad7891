// The kinds of task with which decisions are priced and checked. What needs HiGHS is loaded on first use.
import type { Engine } from "../job/options.js";
import { step } from "../job/steps.js";
import type { TaskKind } from "../job/tasks.js";
import type { Outcomes } from "../model/model.js";
import { nearestProgram } from "../model/rewriting/nearest.js";
import { type FirstLook, findFarTails } from "./far-tails.js";
import type { Aim } from "./feasibility/examination.js";
import { passKind } from "./parts/pass-task.js";
import { priceBlocks, priceEach, pricerOf, priceScenarios } from "./pricing.js";

const inEngine = { engineOf: ([engine]: [Engine, ...unknown[]]) => engine };

export const diagnosis = step("diagnosis", async ({ model }, verdict: "infeasible" | "unbounded") =>
  (await import("./feasibility/diagnose.js")).diagnose(model, verdict),
);

export const examination = step("examination", async ({ model }, decision: Float64Array, aim: Aim) =>
  (await import("./feasibility/examination.js")).examine(model, decision, aim),
);

/** In the model's own sense. */
export const treePrice = step("treePrice", async ({ model }, decision: Float64Array) =>
  (await import("./extensive.js")).priceTree(model, decision),
);

/** Of the minimisation, for each outcome. */
export const outcomePrices = step(
  "prices",
  async (context, engine: Engine, x: Float64Array, outcomes: Outcomes) =>
    (await priceEach(context, engine, x, outcomes)).values,
  inEngine,
);

export const farTails = step(
  "farTails",
  (context, engine: Engine, x: Float64Array, look: FirstLook) =>
    findFarTails(context.model, look, pricerOf(context, engine, x)),
  inEngine,
);

/** `null` if the first stage has no feasible decision. */
export const nearestDecision = step("nearestDecision", async ({ model }, decision: Float64Array) => {
  const { solveProgram } = await import("../engines/highs/program.js");
  return (await solveProgram(nearestProgram(model, decision))).values?.slice(0, decision.length) ?? null;
});

export const EVALUATION_TASKS: readonly TaskKind[] = [
  { name: "blocks", run: priceBlocks },
  { name: "scenarios", run: priceScenarios },
  passKind,
  ...[diagnosis, examination, treePrice, outcomePrices, farTails, nearestDecision],
];
