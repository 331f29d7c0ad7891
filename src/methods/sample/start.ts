// The mean-value problem in the core, which gives every replication its first decision and its units.
import { numericalFailure } from "../../engines/wasm/instance.js";
import { WasmLp, type WasmLpAnswer, wasmProgram } from "../../engines/wasm/lp.js";
import { withRescue } from "../../engines/wasm/rescue.js";
import { refuted } from "../../evaluation/gate.js";
import type { MethodResult } from "../../evaluation/method-result.js";
import type { Job } from "../../job/job.js";
import { magnitudesOf } from "../../model/magnitudes.js";
import type { Model } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { fixOutcome, meanOutcome } from "../../model/scenarios.js";
import type { Start } from "./task.js";

/** A value whose first 12 digits are a number of 9 is that number. Any other keeps every digit: it may lie on a kink. */
const DIGITS = { looked: 12, kept: 9 };
/** A value this near a bound or 0, in its column's unit, is round-off. */
const SNAP = 1e-11;

export async function solveMeanValue({ model, runner }: Job): Promise<WasmLpAnswer> {
  const program = wasmProgram(fixOutcome(model, meanOutcome(model)));
  const typicalRhs = program.rhs.slice();
  for (const [e, { kind, row }] of model.random.entries())
    if (kind === "rhs") typicalRhs[row] = magnitudesOf(model).typical[e];
  const answer = await withRescue(() => new WasmLp(runner.here.module, program, typicalRhs).solve());
  if (answer.status === "failed") throw numericalFailure();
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

/**
 * The recourse is convex in the outcome, so a decision that suits every outcome suits the mean: if the mean-value
 * problem is infeasible, so is the model. With a fixed T and a linear objective its directions of descent are the
 * model's too.
 */
export async function findStart(job: Job): Promise<Start | MethodResult> {
  const { model } = job;
  const { status, values, units } = await solveMeanValue(job);
  const size = profileOf(model).firstColumns;
  if (status === "infeasible") return refuted(job, status);
  const sharesDescent = model.quadratic.length === 0 && !profileOf(model).isRandom("matrix");
  if (status === "unbounded" && sharesDescent) return refuted(job, status);
  return { decision: values.slice(0, size), units: units.slice(0, size), feasibilityCuts: new Float64Array(0) };
}
