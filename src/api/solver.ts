// The solver that `compare`, `study` and `validate` call many times, all on one backend and under one signal and time limit.
import { constantsStep } from "../analysis/tasks.js";
import { decisionVector } from "../evaluation/decision.js";
import { outcomePrices } from "../evaluation/tasks.js";
import { pricingEngine } from "../job/engines.js";
import type { Job } from "../job/job.js";
import type { EvaluateOptions, RunOptions } from "../job/options.js";
import type { Decision } from "../job/result.js";
import { runStep } from "../job/steps.js";
import type { RowProgram } from "../leo/backtest/rows.js";
import { rowsStep } from "../leo/backtest/task.js";
import { resolveSettings, type SolveOptions } from "../methods/settings.js";
import { type Model, type Outcomes, signOf } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import type { Backend } from "../run/backend.js";
import { deadlineAfter } from "../run/stop.js";
import { runJob } from "./job.js";
import { evaluateOn, solveOn } from "./solve.js";

/** The time limit counts from this call. `priceOutcomes`, `decideRows` and `problemConstants` give `null` if they are stopped. */
export function solverOn(backend: Backend, { signal, timeLimit }: Pick<RunOptions, "signal" | "timeLimit">) {
  const deadline = deadlineAfter(timeLimit);

  async function alone<Value>(model: Model, step: (job: Job) => Promise<Value>): Promise<Value> {
    const settings = { ...resolveSettings(), timeLimit: (deadline - Date.now()) / 1000 };
    const parts = { model, settings, engine: pricingEngine(model), warnings: [] };
    return (await runJob(backend, parts, { signal }, async (job) => ({ value: await step(job) }))).value;
  }

  return {
    solve: (model: Model, options: SolveOptions) => solveOn(backend, model, options),
    evaluate: (model: Model, decision: Decision, options: EvaluateOptions) =>
      evaluateOn(backend, model, decision, options),
    problemConstants: (model: Model, seed: number) => alone(model, (job) => runStep(job, constantsStep, seed)),
    decideRows: (model: Model, rows: readonly RowProgram[], optimality: number) =>
      alone(model, async (job) => {
        const answer = await (await import("../methods/sample/start.js")).solveMeanValue(job);
        if (!answer) return null;
        const { values, units } = answer;
        const size = profileOf(model).firstColumns;
        const start = {
          decision: values.slice(0, size),
          units: units.slice(0, size),
          feasibilityCuts: new Float64Array(0),
        };
        return runStep(job, rowsStep, rows, start, optimality);
      }),
    async priceOutcomes(model: Model, decision: Decision, outcomes: Outcomes): Promise<Float64Array | null> {
      const x = decisionVector(model, decision);
      const values = await alone(model, (job) => runStep(job, outcomePrices, job.engine, x, outcomes));
      return values?.map((value) => signOf(model) * value + 0) ?? null;
    },
  };
}
