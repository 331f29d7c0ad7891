// The decision that is best if every random entry takes its mean, priced under the true distribution.
import { evaluateDecision } from "../../evaluation/evaluate.js";
import { assured } from "../../evaluation/feasibility/assurance.js";
import { refuted } from "../../evaluation/gate.js";
import { EXACT, type MethodResult, nothingFound, undecided } from "../../evaluation/method-result.js";
import type { Job } from "../../job/job.js";
import { runStep } from "../../job/steps.js";
import { StodecError } from "../../model/errors.js";
import { type Model, type RandomEntry, signOf } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { extensiveSize } from "../../model/rewriting/extensive.js";
import { meanProgram } from "../../model/scenarios.js";
import { solveMeanValue, tidied } from "../sample/start.js";
import { meanValueFault, meanValueStep } from "./task.js";

interface MeanValueSolution {
  readonly status: string;
  readonly values: Float64Array | null;
  readonly units?: Float64Array;
  readonly objective: number;
  readonly bound: number;
}

const FINEST = 1e-7;
const UNSOLVED: MeanValueSolution = { status: "limit", values: null, objective: Number.NaN, bound: -Infinity };

/** Jensen's inequality needs an objective that is convex in the outcome. */
export function meanValueIsBound(model: Model): boolean {
  const bends = ({ kind, column }: RandomEntry) =>
    kind === "cost" || (kind === "matrix" && model.columns[column].stage > 0);
  return !profileOf(model).hasIntegerRecourse && !model.random.some(bends);
}

async function solveAtMean(job: Job, optimality: number): Promise<MeanValueSolution> {
  const { model } = job;
  const program = meanProgram(model);
  const sign = signOf(model);
  if (job.engine === "core" && !profileOf(model).hasIntegers && model.quadratic.length === 0) {
    const answer = await solveMeanValue(job);
    if (!answer) return UNSOLVED;
    const objective = answer.objective + sign * program.constant;
    return { ...answer, objective, bound: objective };
  }
  return (await runStep(job, meanValueStep, optimality)) ?? UNSOLVED;
}

export async function meanValueDecision(job: Job, optimality = FINEST) {
  const { values, units, ...solution } = await solveAtMean(job, optimality);
  const isPoint = values && solution.status !== "infeasible" && solution.status !== "unbounded";
  return {
    ...solution,
    decision: isPoint ? tidied(job.model, values.slice(0, profileOf(job.model).firstColumns), units) : null,
  };
}

export async function solveAtTheMean(job: Job): Promise<MethodResult> {
  const { model } = job;
  const { status, decision, objective: meanValue, bound } = await meanValueDecision(job, job.settings.optimality ?? 0);
  if (status === "infeasible" || status === "unbounded") {
    const speaksForModel = meanValueIsBound(model) && (status === "infeasible" || !profileOf(model).isRandom("matrix"));
    if (speaksForModel) return refuted(job, status);
    const found = await runStep(job, meanValueFault, status);
    if (!found) return undecided(job);
    if (!found.fault) throw new StodecError(found.text);
    return nothingFound(
      found.fault,
      `The mean-value problem is ${found.fault}. The model itself need not be: try another --method.`,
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
