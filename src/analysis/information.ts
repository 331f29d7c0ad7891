// What the stochastic solution and perfect information are worth. For a minimisation with optimum z,
//
//   VSS = (the objective of the mean-value decision) − z,     EVPI = z − (the objective with foresight).
//
// z itself is known only to lie between the result's bound and its objective. So each end of an interval takes the
// one of these that puts it further out, with a one-sided margin of 2.5%, and the interval holds the true value.
import type { Estimate } from "../evaluation/block-estimate.js";
import { evaluateDecision, halfWidthOf } from "../evaluation/evaluate.js";
import { type MethodResult, RISK, whereInfeasible } from "../evaluation/method-result.js";
import type { Job } from "../job/job.js";
import type { Bound } from "../job/result.js";
import { viewedJob } from "../job/views.js";
import { meanValueDecision } from "../methods/mean/solve.js";
import type { SolveResult } from "../methods/result.js";
import type { Model } from "../model/model.js";
import { extensiveSize } from "../model/rewriting/extensive.js";
import { welchMargin } from "../stats/intervals.js";

type Figure = Pick<Estimate, "mean" | "standardError" | "degrees">;
type Worth = Bound | string;

const STOPPED = "The run was stopped before this was known.";
/** The other evaluations aim at the result's own precision, but at no less than this share of `evalError`. */
const FINEST_SHARE = 0.2;

/** The interval for `direction · (other − z)`, which is never negative. */
function distance(other: Figure, direction: 1 | -1, solved: MethodResult & { objective: Estimate }): Bound {
  const { objective, bound, status, risk = RISK } = solved;
  const from = (z: Figure) => direction * (other.mean - z.mean);
  const ends = status === "optimal" ? [objective] : bound && [objective, bound];
  if (!ends || [other, ...ends].some(({ degrees }) => degrees === 0)) {
    return { mean: Math.max(from(objective), 0), halfWidth: null };
  }
  const margin = (z: Figure) => welchMargin(other, z, risk / 2);
  const low = Math.max(Math.min(...ends.map((z) => from(z) - margin(z))), 0);
  const high = Math.max(...ends.map((z) => from(z) + margin(z)), low);
  return { mean: (low + high) / 2, halfWidth: (high - low) / 2 };
}

function wantedError({ settings }: Job, { objective, bound }: MethodResult & { objective: Estimate }): number {
  const reach = Math.max(halfWidthOf(objective) ?? Infinity, (bound && halfWidthOf(bound)) ?? 0);
  const share = reach / Math.abs(objective.mean) || 0;
  return Math.min(Math.max(share, FINEST_SHARE * settings.evalError), settings.evalError);
}

async function stochasticSolution(job: Job, solved: MethodResult & { objective: Estimate }): Promise<Worth> {
  const { status, decision } = await meanValueDecision(job);
  if (status === "infeasible" || status === "unbounded") {
    return `The mean-value problem is ${status}, so there is no mean-value decision to compare with.`;
  }
  if (status !== "optimal" || !decision) return STOPPED;
  const priced = await evaluateDecision(job, decision, "mean-value decision", wantedError(job, solved));
  if (!priced) return STOPPED;
  if (priced.infeasibleShare === 0) return distance(priced, 1, solved);
  return `The mean-value decision is infeasible in ${whereInfeasible(priced.infeasibleShare)}, so VSS is not finite.`;
}

async function perfectInformation(job: Job, solved: MethodResult & { objective: Estimate }): Promise<Worth> {
  const seer = viewedJob(job, { kind: "foresight" });
  const priced = await evaluateDecision(seer, new Float64Array(0), "foresight", wantedError(job, solved));
  if (!priced) return STOPPED;
  if (priced.mean === -Infinity) return "With foresight some outcome is unbounded, so EVPI is not finite.";
  if (priced.infeasibleShare === 0) return distance(priced, -1, solved);
  return `Even with foresight the model is infeasible in ${whereInfeasible(priced.infeasibleShare)}.`;
}

const isListable = (model: Model): boolean => !model.chain && (model.stages.length <= 2 || extensiveSize(model).fits);

/** `stopped` is set where the method had finished and only this was cut short. */
export async function worthOf(
  job: Job,
  solved: MethodResult,
): Promise<Pick<SolveResult, "vss" | "vssNote" | "evpi" | "evpiNote"> & { stopped: ReturnType<Job["stopped"]> }> {
  const { objective } = solved;
  const find = async (phase: string, step: typeof stochasticSolution): Promise<[Bound | null, string?]> => {
    if (job.stopped()) return [null, STOPPED];
    if (!isListable(job.model)) return [null, "This needs the whole tree of scenarios, which cannot be listed."];
    if (objective?.infeasibleShare !== 0) return [null, "No decision was found that suits every outcome."];
    const report: Job["report"] = (progress) => job.report({ ...progress, phase });
    const worth = await step({ ...job, report }, { ...solved, objective });
    return typeof worth === "string" ? [null, worth] : [worth];
  };
  const [vss, vssNote] = await find("mean-value decision", stochasticSolution);
  const [evpi, evpiNote] = await find("perfect information", perfectInformation);
  const isFinished = solved.status === "optimal" || solved.status === "converged";
  return { vss, vssNote, evpi, evpiNote, stopped: isFinished ? job.stopped() : null };
}
