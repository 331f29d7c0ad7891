// Runs a planned method, and turns what it found back into the model's own sense and names.
import { labelsOf, namedDecision } from "../evaluation/decision.js";
import { evaluateDecision } from "../evaluation/evaluate.js";
import { gated } from "../evaluation/gate.js";
import {
  boundOf,
  gapOf,
  type MethodResult,
  objectiveOf,
  type ReplicationResult,
  riskOf,
  whereInfeasible,
} from "../evaluation/method-result.js";
import type { Job } from "../job/job.js";
import type { Replication, Status } from "../job/result.js";
import { signOf } from "../model/model.js";
import { checkMeasurable, withMeasure } from "./averse.js";
import { withReserve, withSomeBound } from "./last-resort.js";
import type { Plan } from "./plan.js";
import type { EvaluateResult, SolveResult } from "./result.js";

const STOP_MESSAGES: Partial<Record<Status, string>> = {
  limit: "The time limit was reached. This is the best result so far.",
  interrupted: "The run was interrupted. This is the best result so far.",
};

const infeasibility = (share: number): string =>
  `The decision leaves no feasible recourse after the first stage in ${whereInfeasible(share)}.`;

/** Reading replaces a random first-stage cost by its mean, which keeps expectations and nothing else. */
function warnOfFoldedCosts({ model, settings, warnings }: Job): void {
  if (settings.cvar === null && !settings.vss) return;
  if (!model.warnings.some((warning) => warning.includes("is random in the first stage"))) return;
  warnings.push(
    "VaR, CVaR and EVPI treat random first-stage costs as certain, at their means. To count their spread, put each " +
      "such cost on a second-stage column that a row holds equal to the first-stage one.",
  );
}

function replicationOf({ samples, estimate, bound, vertices, seconds }: ReplicationResult, sign: number): Replication {
  return {
    samples,
    estimate: sign * estimate + 0,
    bound: Number.isFinite(bound) ? sign * bound + 0 : null,
    vertices,
    seconds,
  };
}

function roundsOf({ rounds }: MethodResult, sign: number): SolveResult["rounds"] {
  return rounds?.map(({ solved, seconds }) => ({
    samples: Math.max(0, ...solved.replications.map(({ samples }) => samples)),
    replications: solved.replications.length,
    objective: objectiveOf(solved, sign),
    bound: boundOf(solved, sign),
    gap: gapOf(solved),
    seconds,
  }));
}

/** Leaves out the fields that have no value, so that a result equals its own JSON. */
const present = <Fields extends object>(fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;

type Worth = Pick<SolveResult, "vss" | "vssNote" | "evpi" | "evpiNote"> & { stopped: ReturnType<Job["stopped"]> };

/** `worthOf` adds what `vss` asks for. */
export async function solveJob(
  job: Job,
  { method, reason, settings }: Plan,
  worthOf: (job: Job, solved: MethodResult) => Promise<Worth>,
): Promise<Omit<SolveResult, "seconds">> {
  const { model, warnings } = job;
  const sign = signOf(model);
  warnOfFoldedCosts(job);
  const run = async (viewed: Job) => {
    const prepared = method.guarantee === "none" || method.givesPolicy ? viewed : await withReserve(viewed);
    return withSomeBound(prepared, await method.run(prepared));
  };
  const solved = await gated(job, await withMeasure(job, method, run));
  const { decision, objective, delta, meanValue } = solved;
  const { stopped, ...worth } = settings.vss ? await worthOf(job, solved) : { stopped: null };
  const status = stopped ?? solved.status;
  if (objective && objective.infeasibleShare !== 0) {
    const rest = Number.isFinite(objective.mean)
      ? "The objective is the mean over the others, and no gap is given. "
      : "";
    warnings.push(
      `${infeasibility(objective.infeasibleShare)} ${rest}Allow a shortfall in the later stage, at a penalty.`,
    );
  }
  const traces = (solved.rounds?.[0]?.solved ?? solved).replications.flatMap(({ trace }) => (trace ? [trace] : []));
  return present({
    format: 1,
    status,
    method: method.name,
    reason,
    message: solved.message ?? STOP_MESSAGES[status],
    sense: model.sense,
    decision: decision ? namedDecision(model, decision) : {},
    labels: labelsOf(model),
    objective: objectiveOf(solved, sign),
    bound: boundOf(solved, sign),
    gap: gapOf(solved),
    risk: riskOf(solved, sign),
    ...worth,
    meanValueObjective: meanValue === undefined ? undefined : sign * meanValue + 0,
    compromise: delta === undefined ? undefined : { delta },
    replications: solved.replications.map((replication) => replicationOf(replication, sign)),
    trace:
      traces.length > 0
        ? traces.map((trace) => trace.map(({ samples, estimate }) => ({ samples, estimate: sign * estimate + 0 })))
        : undefined,
    ...solved.training,
    rounds: roundsOf(solved, sign),
    settings,
    warnings: [...new Set(warnings)],
  });
}

export async function evaluateJob(job: Job, decision: Float64Array): Promise<Omit<EvaluateResult, "seconds">> {
  const { model, warnings } = job;
  const { sampling, evalError, evalSamples, timeLimit, seed, relax, cvar, riskWeight } = job.settings;
  checkMeasurable(model, job.settings);
  warnOfFoldedCosts(job);
  const objective = await evaluateDecision(job, decision);
  if (objective?.shortfall) warnings.push(objective.shortfall);
  let status: Status = objective?.degrees === Infinity ? "optimal" : (job.stopped() ?? "converged");
  let message = STOP_MESSAGES[status];
  if (objective?.mean === -Infinity) {
    status = "unbounded";
    message =
      "After this decision the later stage is unbounded. Look there for a missing bound or a cost with the wrong sign.";
  } else if (objective && objective.infeasibleShare !== 0) {
    status = "infeasible";
    message =
      infeasibility(objective.infeasibleShare) +
      (Number.isFinite(objective.mean) ? " The objective is the mean over the others." : "");
  }
  return present({
    format: 1,
    status,
    message,
    sense: model.sense,
    decision: namedDecision(model, decision),
    labels: labelsOf(model),
    objective: objectiveOf({ objective }, signOf(model)),
    risk: riskOf({ objective }, signOf(model)),
    settings: { sampling, evalError, evalSamples, timeLimit, seed, relax, cvar, riskWeight },
    warnings,
  });
}
