// The steps between a method's main tasks that can hold a thread for long, as HiGHS does. Each is a task of its own, so
// that a run which must end can give it up, and a checkpoint can keep it. Nothing else may call HiGHS outside a task.

import type { Solution } from "../engines/highs/program.js";
import { withRescue } from "../engines/wasm/rescue.js";
import { type FirstLook, findFarTails } from "../evaluation/far-tails.js";
import type { Aim } from "../evaluation/feasibility/examination.js";
import { priceEach, pricerOf } from "../evaluation/pricing.js";
import type { Outcomes } from "../model/model.js";
import { nearestProgram } from "../model/rewriting/nearest.js";
import { fixOutcome, meanOutcome } from "../model/scenarios.js";
import { signOf } from "../model/sense.js";
import type { Job } from "./job.js";
import type { Engine } from "./options.js";
import type { StepResult, StepTask, TaskContext } from "./tasks.js";

const done = <Value>(value: Value): StepResult<Value> => ({ status: "done", value });

/** Their arguments and values are plain data. */
const STEPS = {
  async diagnosis({ model }: TaskContext, verdict: "infeasible" | "unbounded") {
    return done(await (await import("../evaluation/feasibility/diagnose.js")).diagnose(model, verdict));
  },

  async examination({ model }: TaskContext, decision: Float64Array, aim: Aim) {
    return done(await (await import("../evaluation/feasibility/examination.js")).examine(model, decision, aim));
  },

  /** In the model's own sense. */
  async treePrice({ model }: TaskContext, decision: Float64Array) {
    return done(await (await import("../evaluation/extensive.js")).priceTree(model, decision));
  },

  /** Of the minimisation, for each outcome. */
  async prices(context: TaskContext, engine: Engine, decision: Float64Array, outcomes: Outcomes) {
    return done((await withRescue(() => priceEach(context, engine, decision, outcomes))).values);
  },

  async farTails(context: TaskContext, engine: Engine, decision: Float64Array, look: FirstLook) {
    return done(await findFarTails(context.model, look, pricerOf(context, engine, decision)));
  },

  /** The mean-value problem in HiGHS, with the objective and bound of the minimisation. */
  async meanValue(context: TaskContext, optimality: number) {
    const { model } = context;
    const { solveProgram } = await import("../engines/highs/program.js");
    const resultOf = ({ status, values, objective, bound }: Solution) => ({
      status: status === "limit" ? ("stopped" as const) : ("done" as const),
      value: { status, values, objective: signOf(model) * objective, bound: signOf(model) * bound },
    });
    const onIncumbent = (solution: Solution) => context.offer(resultOf(solution));
    const limits = { optimality, seconds: context.secondsLeft(), onIncumbent };
    return resultOf(await solveProgram(fixOutcome(model, meanOutcome(model)), limits));
  },

  /** `null` if the first stage has no feasible decision. */
  async nearestDecision({ model }: TaskContext, decision: Float64Array) {
    const { solveProgram } = await import("../engines/highs/program.js");
    return done((await solveProgram(nearestProgram(model, decision))).values?.slice(0, decision.length) ?? null);
  },

  async relaxationBound({ model }: TaskContext, seed: number) {
    return done(await (await import("../methods/last-resort.js")).relaxationBound(model, seed));
  },

  async constants({ model }: TaskContext, seed: number) {
    return done(await (await import("../analysis/theory.js")).problemConstants(model, { seed }));
  },
};

type Steps = typeof STEPS;
type ArgumentsOf<Name extends keyof Steps> =
  Parameters<Steps[Name]> extends [TaskContext, ...infer Rest] ? Rest : never;
type ValueOf<Name extends keyof Steps> = Awaited<ReturnType<Steps[Name]>>["value"];

export function takeStep({ name, inputs }: StepTask, context: TaskContext): Promise<StepResult> {
  if (!Object.hasOwn(STEPS, name)) throw new Error(`There is no step "${name}"`);
  return (STEPS[name as keyof Steps] as (context: TaskContext, ...inputs: unknown[]) => Promise<StepResult>)(
    context,
    ...inputs,
  );
}

/** `null` if the job had been stopped for `grace` seconds before the step had anything to show. */
const stepWithin =
  (grace: number) =>
  async <Name extends keyof Steps>(
    job: Job,
    name: Name,
    ...inputs: ArgumentsOf<Name>
  ): Promise<ValueOf<Name> | null> => {
    const engine = name === "prices" || name === "farTails" ? (inputs[0] as Engine) : "highs";
    const task: StepTask = { kind: "step", name, inputs, engine };
    const [result] = await job.runner.run([task], { until: () => job.stopped(grace) !== null, onDone() {} });
    return result ? (result.value as ValueOf<Name>) : null;
  };

export const runStep = stepWithin(1.5);
/** For a short step that follows the pricing of a stopped run's decision. */
export const runLateStep = stepWithin(2);
