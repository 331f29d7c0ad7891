// The whole tree, solved to a proven gap: by decomposition in the core, or as an extensive form by HiGHS.
import { extensiveSize } from "../model/extensive.js";
import { hasIntegers } from "../model/integers.js";
import { scenarioCount } from "../model/scenarios.js";
import { evaluateDecision } from "./evaluation.js";
import { EXACT, type Finding, gapOf, stallCause, undecided } from "./finding.js";
import { gated } from "./gate.js";
import { type Job, runPhase } from "./job.js";
import { fallbackDecision } from "./mean-value.js";
import { findStart, refuted, tidied } from "./start.js";
import type { ReplicationResult, SampleTask, Start } from "./tasks.js";

async function solveTree(job: Job, start: Start | null): Promise<ReplicationResult | undefined> {
  const samples = scenarioCount(job.model);
  const optimality = job.settings.optimality ?? 0;
  const task: SampleTask = { kind: "sample", draw: null, samples, optimality, start, guardsSupport: false };
  return (await runPhase(job, "scenarios", [hasIntegers(job.model) ? { ...task, engine: "highs" as const } : task]))[0];
}

async function attempt(job: Job, start: Start | null): Promise<Finding> {
  const result = await solveTree(job, start);
  if (result?.status === "infeasible" || result?.status === "unbounded") return refuted(job, result.status);
  const decision = result?.decision
    ? tidied(job.model, result.decision, start?.units)
    : await fallbackDecision(job, start);
  const isStalled = result?.status === "stalled";
  if (!decision) return { ...undecided(job), isInDoubt: isStalled };
  const hasClaim = result?.decision && Number.isFinite(result.estimate);
  return gated(job, {
    status: result?.status === "optimal" ? "optimal" : (job.stopped() ?? "limit"),
    ...(isStalled && { message: `${stallCause(job)} kept the gap from closing. The bound holds.`, isInDoubt: true }),
    decision,
    objective: hasClaim ? null : await evaluateDecision(job, decision),
    ...(hasClaim && { claim: result.estimate }),
    bound: result && Number.isFinite(result.bound) ? { mean: result.bound, ...EXACT } : null,
    replications: result && Number.isFinite(result.estimate) ? [result] : [],
  });
}

export async function solveExactly(job: Job): Promise<Finding> {
  const start = job.engine === "core" ? await findStart(job) : null;
  if (start && "status" in start) return start;
  const finding = await attempt(job, start);
  if (!start || !finding.isInDoubt || !extensiveSize(job.model).fits || job.stopped()) return finding;
  job.warnings.push(`${stallCause(job)} stalled the decomposition, so HiGHS solved the extensive form instead.`);
  const second = await attempt(job, null);
  const gapSize = (each: Finding) => gapOf(each)?.absolute ?? Infinity;
  return second.status !== "optimal" && gapSize(finding) < gapSize(second) ? finding : second;
}
