// The whole tree, solved to a proven gap: by decomposition in the core, or as an extensive form by HiGHS.
import { isNumericalFailure } from "../../engines/wasm/instance.js";
import { evaluateDecision } from "../../evaluation/evaluate.js";
import { gated, refuted } from "../../evaluation/gate.js";
import { suitsInterior } from "../../evaluation/interior-choice.js";
import {
  EXACT,
  gapOf,
  type MethodResult,
  type ReplicationResult,
  stallCause,
  undecided,
} from "../../evaluation/method-result.js";
import { listedCount } from "../../job/by-parts.js";
import { type Job, runPhase } from "../../job/job.js";
import { extensiveSize } from "../../model/rewriting/extensive.js";
import { fallbackDecision } from "../last-resort.js";
import { findStart, tidied } from "../sample/start.js";
import { type Start, sampleTask } from "../sample/task.js";

async function solveTree(job: Job, start: Start | null): Promise<ReplicationResult | undefined> {
  const samples = listedCount(job.model);
  const optimality = job.settings.optimality ?? 0;
  const task = sampleTask(job, { draw: null, samples, optimality, start, guardsSupport: false });
  return (await runPhase(job, "scenarios", [task]))[0];
}

async function attempt(job: Job, start: Start | null): Promise<MethodResult> {
  const result = await solveTree(job, start);
  if (result?.status === "infeasible" || result?.status === "unbounded") return refuted(job, result.status);
  const decision = result?.decision
    ? tidied(job.model, result.decision, start?.units)
    : await fallbackDecision(job, start);
  const isStalled = result?.status === "stalled";
  if (!decision) return { ...undecided(job), isInDoubt: isStalled };
  const hasClaim = result?.decision && Number.isFinite(result.estimate);
  return gated(
    { ...job, bases: result?.bases },
    {
      status: result?.status === "optimal" ? "optimal" : (job.stopped() ?? "limit"),
      ...(isStalled && { message: `${stallCause(job)} kept the gap from closing. The bound holds.`, isInDoubt: true }),
      decision,
      objective: hasClaim ? null : await evaluateDecision(job, decision),
      ...(hasClaim && { claim: result.estimate }),
      bound: result && Number.isFinite(result.bound) ? { mean: result.bound, ...EXACT } : null,
      replications: result && Number.isFinite(result.estimate) ? [result] : [],
    },
  );
}

export async function solveExactly(job: Job): Promise<MethodResult> {
  const start = job.engine === "core" ? await findStart(job) : null;
  if (start && "status" in start) return start;
  const solved = await attempt(job, start).catch((error): MethodResult => {
    if (!start || !isNumericalFailure(error) || !extensiveSize(job.model).fits) throw error;
    return { ...undecided(job), isInDoubt: true };
  });
  const mayCross = !start && solved.isInDoubt && !job.stopped() && suitsInterior(job.model, extensiveSize(job.model));
  if (mayCross) return attempt({ ...job, wantsVertex: true }, null);
  if (!start || !solved.isInDoubt || !extensiveSize(job.model).fits || job.stopped()) return solved;
  job.warnings.push(`${stallCause(job)} stalled the decomposition, so HiGHS solved the extensive form instead.`);
  const second = await attempt(job, null);
  const gapSize = (each: MethodResult) => gapOf(each)?.absolute ?? Infinity;
  return second.status !== "optimal" && gapSize(solved) < gapSize(second) ? solved : second;
}
