// The decision that is best if every random entry takes its mean, priced under the true distribution.

import { evaluateDecision } from "../../evaluation/evaluate.js";
import { assured } from "../../evaluation/feasibility/assurance.js";
import { EXACT, type MethodResult, nothingFound, undecided } from "../../evaluation/method-result.js";
import type { Job } from "../../job/job.js";
import { runStep } from "../../job/steps.js";
import type { Start } from "../../job/tasks.js";
import { hasIntegerRecourse, hasIntegers } from "../../model/integers.js";
import type { Model, RandomEntry } from "../../model/model.js";
import { firstStageSize } from "../../model/rewriting/decided.js";
import { extensiveSize } from "../../model/rewriting/extensive.js";
import { fixOutcome, meanOutcome } from "../../model/scenarios.js";
import { signOf } from "../../model/sense.js";
import { refuted, solveMeanValue, tidied } from "../sample/start.js";

interface MeanValueSolution {
  readonly status: string;
  readonly values: Float64Array | null;
  readonly units?: Float64Array;
  readonly objective: number;
  readonly bound: number;
}

const FINEST = 1e-7;
/** A decision for a run that was stopped is wanted at once, not at its best. */
const FALLBACK_OPTIMALITY = 0.05;

/** Jensen's inequality needs an objective that is convex in the outcome. */
export function meanValueIsBound(model: Model): boolean {
  const bends = ({ kind, column }: RandomEntry) =>
    kind === "cost" || (kind === "matrix" && model.columns[column].stage > 0);
  return !hasIntegerRecourse(model) && !model.random.some(bends);
}

async function solveAtMean(job: Job, optimality: number): Promise<MeanValueSolution> {
  const { model } = job;
  const program = fixOutcome(model, meanOutcome(model));
  const sign = signOf(model);
  if (job.engine === "core" && !hasIntegers(model) && model.quadratic.length === 0) {
    const answer = await solveMeanValue(job);
    const objective = answer.objective + sign * program.constant;
    return { ...answer, objective, bound: objective };
  }
  const answer = await runStep(job, "meanValue", optimality);
  return answer ?? { status: "limit", values: null, objective: Number.NaN, bound: -Infinity };
}

export async function meanValueDecision(job: Job, optimality = FINEST) {
  const { values, units, ...solution } = await solveAtMean(job, optimality);
  const isPoint = values && solution.status !== "infeasible" && solution.status !== "unbounded";
  return {
    ...solution,
    decision: isPoint ? tidied(job.model, values.slice(0, firstStageSize(job.model)), units) : null,
  };
}

/** For a run that ended before it had a decision of its own. The core's start knows nothing of whole numbers. */
export async function fallbackDecision(job: Job, start: Start | null): Promise<Float64Array | null> {
  if (start && !hasIntegers(job.model)) return tidied(job.model, start.decision, start.units);
  return job.reserve === undefined ? (await meanValueDecision(job, FALLBACK_OPTIMALITY)).decision : job.reserve;
}

/** A search over integers may reach its time limit without a decision, and too late to solve a MIP for one. */
export async function withReserve(job: Job): Promise<Job> {
  const { model, settings } = job;
  if (settings.timeLimit === null || settings.method === "mean" || !hasIntegers(model)) return job;
  return { ...job, reserve: await fallbackDecision(job, null) };
}

export async function solveAtTheMean(job: Job): Promise<MethodResult> {
  const { model } = job;
  const { status, decision, objective: meanValue, bound } = await meanValueDecision(job, job.settings.optimality ?? 0);
  if (status === "infeasible" || status === "unbounded") {
    const speaksForModel =
      meanValueIsBound(model) && (status === "infeasible" || !model.random.some(({ kind }) => kind === "matrix"));
    if (speaksForModel) return refuted(job, status);
    return nothingFound(
      status,
      `The mean-value problem is ${status}. The model itself need not be: try another --method.`,
    );
  }
  if (!decision) return undecided(job);
  const canPrice = model.stages.length <= 2 || extensiveSize(model).fits;
  if (!canPrice) job.warnings.push("The tree is too large to price this decision, so no expected objective is given.");
  const objective = canPrice ? await evaluateDecision(job, decision) : null;
  if (objective?.mean === -Infinity) return refuted(job, "unbounded");
  if (objective?.shortfall) job.warnings.push(objective.shortfall);
  return {
    status: job.stopped() ?? (status !== "optimal" ? "limit" : model.random.length === 0 ? "optimal" : "converged"),
    decision,
    ...(await assured(job, decision, objective)),
    bound: meanValueIsBound(model) && Number.isFinite(bound) ? { mean: bound, ...EXACT } : null,
    replications: [],
    meanValue,
  };
}
