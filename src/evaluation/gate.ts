// The check that every result passes, whichever method and engine found it.
//
// The decision is rounded and checked against the model's first stage, and mended if it fails. Unless that very decision
// has been priced, it is priced here. Then objective and bound are compared. A result that has passed passes again
// unchanged and at no cost, so a method may ask early and try another way.
import type { Job } from "../job/job.js";
import { runStep } from "../job/steps.js";
import { StodecError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { meanProgram } from "../model/scenarios.js";
import { SOLVER_AGREEMENT } from "../model/tolerances.js";
import type { Estimate } from "./block-estimate.js";
import { feasibleDecision, typicalQuantities } from "./decision.js";
import { evaluateDecision } from "./evaluate.js";
import { EXACT, type MethodResult, nothingFound, reconciled } from "./method-result.js";
import { diagnosis, nearestDecision } from "./tasks.js";

const RESCALE = "Look for very large or very small numbers with `stodec inspect`, or try the other --engine.";

/** The decision with its integers whole, or why it is infeasible. */
function checked(model: Model, decision: Float64Array): Float64Array | string {
  const rounded = decision.map((value, j) => (model.columns[j].integer ? Math.round(value) + 0 : value));
  if (!rounded.every(Number.isFinite)) return "one of its values is not a number";
  try {
    return feasibleDecision(model, rounded);
  } catch (error) {
    if (!(error instanceof StodecError)) throw error;
    return error.message;
  }
}

/** The size against which round-off in the objective is judged. It is above 0 even where everything costs nothing. */
function sizeOf(model: Model, decision: Float64Array, { mean, deviation }: Estimate): number {
  const quantities = typicalQuantities(model);
  const least = meanProgram(model).columns.reduce(
    (low, { cost, integer }, j) => Math.min(low, Math.abs(cost) * (integer ? 1 : quantities[j]) || Infinity),
    Infinity,
  );
  const first = decision.reduce((sum, value, j) => sum + Math.abs(model.columns[j].cost * value), 0);
  return Math.max(Math.abs(mean), first, deviation || 0, least < Infinity ? least / 100 : 0);
}

/** A result that claims to be exact is priced on every scenario, however many there are. */
async function priced(job: Job, solved: MethodResult, decision: Float64Array): Promise<MethodResult> {
  // Pairs speak of the decision as it was given.
  const { claim, paired: _, ...rest } = solved;
  const samples = profileOf(job.model).scenarios;
  const isWhole = claim !== undefined && !job.stopped();
  const settings = isWhole ? { ...job.settings, evalSamples: samples } : job.settings;
  const objective = await evaluateDecision({ ...job, settings }, decision);
  if (objective?.mean === -Infinity) return refuted(job, "unbounded");
  if (objective?.shortfall) job.warnings.push(objective.shortfall);
  if (objective?.degrees || claim === undefined || decision !== solved.decision || job.settings.cvar !== null) {
    return { ...rest, decision, objective };
  }
  job.warnings.push(
    "There was no time to price the decision afresh. Its objective is that of the solver's own plan for the later " +
      "stages, which the best plan may improve on.",
  );
  return { ...rest, objective: { mean: claim, ...EXACT, samples, infeasibleShare: 0 } };
}

/** `optimal` needs an exact objective that meets the bound. */
function compared(job: Job, solved: MethodResult): MethodResult {
  const { decision, objective, status } = solved;
  if (!decision || !objective) return status === "optimal" ? { ...solved, status: job.stopped() ?? "limit" } : solved;
  const noise = SOLVER_AGREEMENT * sizeOf(job.model, decision, objective);
  const result = reconciled(solved, noise);
  const doubted = (message: string): MethodResult => ({
    ...result,
    status: job.stopped() ?? "limit",
    message,
    isInDoubt: true,
  });
  if (result.isContradicted) {
    const text = "The bound that was found is worse than the decision's own objective, so no bound or gap is given.";
    if (status === "optimal" || (status === "converged" && job.settings.gap !== null))
      return doubted(`${text} ${RESCALE}`);
    job.warnings.push(`${text} The samples may have missed a rare outcome: use larger ones, or --method exact.`);
  }
  if (status !== "optimal") return result;
  if (objective.degrees !== Infinity) return { ...result, status: job.stopped() ?? "limit" };
  if (objective.infeasibleShare !== 0) return doubted(`The solver's decision fails in some scenario. ${RESCALE}`);
  const allowed = 1.05 * (job.settings.optimality ?? 0) * Math.abs(objective.mean) + noise;
  if (!result.bound || objective.mean - result.bound.mean <= allowed) return result;
  return doubted(`Priced afresh, the decision is further from the bound than the solver had found. ${RESCALE}`);
}

export async function gated(job: Job, solved: MethodResult): Promise<MethodResult> {
  const given = solved.decision;
  if (!given) return solved;
  let decision = checked(job.model, given);
  if (typeof decision === "string") {
    const nearest = given.every(Number.isFinite) ? await runStep(job, nearestDecision, given) : null;
    const mended = nearest && checked(job.model, nearest);
    if (!mended || typeof mended === "string") {
      const message = `The solver's decision failed its check and could not be mended. ${decision.split(/(?<=\.) /)[0]}`;
      return { ...nothingFound(job.stopped() ?? "limit", `${message} ${RESCALE}`), isInDoubt: true };
    }
    decision = mended;
  }
  const x = decision.every((value, j) => value === given[j]) ? given : decision;
  return compared(job, x === given && solved.claim === undefined ? solved : await priced(job, solved, x));
}

/** A verdict stands only once it is confirmed, and then names the stage at fault. Otherwise it was a numerical failure. */
export async function refuted(job: Job, verdict: "infeasible" | "unbounded"): Promise<MethodResult> {
  const found = await runStep(job.plain ?? job, diagnosis, verdict);
  if (!found) {
    const message = `The model looked ${verdict}, but the run was stopped before that was confirmed.`;
    return nothingFound(job.stopped() ?? "limit", message);
  }
  if (!found.fault) throw new StodecError(found.text);
  return nothingFound(found.fault, found.text);
}
