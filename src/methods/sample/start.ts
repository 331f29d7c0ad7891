// The mean-value problem in the core, which gives every replication its first decision and its units.
import { numericalFailure } from "../../engines/wasm/instance.js";
import { WasmLp, type WasmLpAnswer, wasmProgram } from "../../engines/wasm/lp.js";
import { refuted } from "../../evaluation/gate.js";
import { type MethodResult, undecided } from "../../evaluation/method-result.js";
import { isSolvedByParts } from "../../job/by-parts.js";
import type { Job } from "../../job/job.js";
import { runIfLarge, runStep, step } from "../../job/steps.js";
import { clamp } from "../../model/algebra.js";
import { magnitudesOf } from "../../model/magnitudes.js";
import { type Model, signOf } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { meanProgram } from "../../model/scenarios.js";
import { meanByParts, roughStart } from "../benders/start.js";
import type { Start } from "./task.js";

/** A value whose first 12 digits are a number of 9 is that number. Any other keeps every digit: it may lie on a kink. */
const DIGITS = { looked: 12, kept: 9 };
/** A value this near a bound or 0, in its column's unit, is round-off. */
const SNAP = 1e-11;

/** The gap to which the mean-value problem is solved part by part. */
const MEAN_OPTIMALITY = 1e-9;

export const meanLp = step(
  "meanLp",
  async ({ model, module }) => {
    const program = wasmProgram(meanProgram(model));
    const typicalRhs = program.rhs.slice();
    for (const [e, { kind, row }] of model.random.entries())
      if (kind === "rhs") typicalRhs[row] = magnitudesOf(model).typical[e];
    return new WasmLp(module, program, typicalRhs).solve();
  },
  { engineOf: () => "core" },
);

/** `null` if the run was stopped. */
export async function solveMeanValue(
  job: Job,
): Promise<Pick<WasmLpAnswer, "status" | "objective" | "values" | "units"> | null> {
  const { model } = job;
  const found =
    isSolvedByParts(model) && profileOf(model).blocks > 1 && (await runStep(job, meanByParts, MEAN_OPTIMALITY));
  if (found && found.status === "optimal" && found.decision) {
    const objective = found.bound - signOf(model) * meanProgram(model).constant;
    return { status: "optimal", objective, values: found.decision, units: found.units };
  }
  const answer = await runIfLarge(job, meanLp);
  if (answer?.status === "failed") throw numericalFailure();
  return answer;
}

/** Rounds away the round-off, before the decision is priced, so that what is printed is what was priced. */
export function tidied(model: Model, decision: Float64Array, units?: Float64Array): Float64Array {
  return decision.map((value, j) => {
    const { lower, upper } = model.columns[j];
    const near = [lower, upper, 0].find((mark) => Math.abs(value - mark) <= SNAP * (units?.[j] ?? 0));
    const short = Number(value.toPrecision(DIGITS.kept));
    const rounded = short === Number(value.toPrecision(DIGITS.looked)) ? short : value;
    return Math.min(Math.max(near ?? rounded, lower), upper);
  });
}

/** It gives no verdict on the model. */
async function startByParts(job: Job): Promise<Start> {
  const found = await runStep(job, roughStart);
  const first = job.model.columns.slice(0, profileOf(job.model).firstColumns);
  return {
    decision: found?.decision ?? Float64Array.from(first, ({ lower, upper }) => clamp(0, lower, upper)),
    units: found?.units ?? Float64Array.from(first, () => 1),
    feasibilityCuts: new Float64Array(0),
  };
}

/**
 * The recourse is convex in the outcome, so a decision that suits every outcome suits the mean: if the mean-value
 * problem is infeasible, so is the model. With a fixed T and a linear objective its directions of descent are the
 * model's too.
 */
export async function findStart(job: Job): Promise<Start | MethodResult> {
  const { model } = job;
  if (isSolvedByParts(model)) return startByParts(job);
  const answer = await solveMeanValue(job);
  if (!answer) return undecided(job);
  const { status, values, units } = answer;
  const size = profileOf(model).firstColumns;
  if (status === "infeasible") return refuted(job, status);
  const sharesDescent = model.quadratic.length === 0 && !profileOf(model).isRandom("matrix");
  if (status === "unbounded" && sharesDescent) return refuted(job, status);
  return { decision: values.slice(0, size), units: units.slice(0, size), feasibilityCuts: new Float64Array(0) };
}
