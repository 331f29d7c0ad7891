// One round of a sampling method: replications, one decision from them, and its evaluation on fresh outcomes.
import { type Evaluation, evaluateDecision } from "../../evaluation/evaluate.js";
import { assurance, assured, examineDecision } from "../../evaluation/feasibility/assurance.js";
import { refuted } from "../../evaluation/gate.js";
import { type MethodResult, type ReplicationResult, stallCause, undecided } from "../../evaluation/method-result.js";
import type { Job } from "../../job/job.js";
import { inFull } from "../../model/words.js";
import { fallbackDecision } from "../last-resort.js";
import type { ReplicationTask, Start } from "../sample/task.js";
import { sampledBound } from "./bound.js";
import { type Decided, Repair } from "./repair.js";

/** How often a decision that fails in some outcome is mended and priced afresh. */
const MOST_REPAIRS = 12;
/** A run that has been stopped for this many seconds keeps the decision that it has priced. */
const GRACE = 0.5;

export interface Round {
  readonly tasks: readonly ReplicationTask[];
  /** `null` where HiGHS solves the samples. */
  readonly start: Start | null;
  /** Names the evaluation's outcomes. */
  readonly purpose: string;
  readonly evalError: number;
}

interface Priced extends Decided, Pick<MethodResult, "isUnproven"> {
  readonly objective: Evaluation | null;
  /** The replications, where they were solved again. */
  readonly redone?: readonly ReplicationResult[];
}

const isSolved = ({ status }: ReplicationResult): boolean => status === "optimal" || status === "stalled";

/** Samples that lack the guards give a poor bound, and a poor decision. A single one stays as `convert` writes it. */
async function solvedAgain(job: Job, repair: Repair, count: number): Promise<ReplicationResult[] | undefined> {
  if (count === 1 || job.stopped()) return undefined;
  const results = await repair.replicate("replications");
  return results.length === count && results.every(isSolved) ? results : undefined;
}

/** `null` if no decision suits every outcome. */
async function decideAndPrice(
  job: Job,
  results: readonly ReplicationResult[],
  round: Round,
  repair: Repair,
): Promise<Priced | null> {
  let found = await repair.decide(results);
  let redone: ReplicationResult[] | undefined;
  for (let repairs = 0; found; repairs++) {
    const { decision }: Decided = found;
    const purpose = repairs === 0 ? round.purpose : `${round.purpose}, repair ${repairs}`;
    const objective = await evaluateDecision(job, decision, purpose, round.evalError);
    if (!objective || objective.mean === -Infinity) return { ...found, objective, redone };
    const mayMend = repairs < MOST_REPAIRS && !job.stopped();
    const examined = await examineDecision(job, decision, objective, mayMend ? "mend" : "report");
    if (!mayMend || !repair.learn(examined, objective))
      return { ...found, ...assurance(job, objective, examined), redone };

    const mended: Decided | null = await repair.mend(redone ?? results, found);
    if (!mended && repair.isStrict) return null;
    if (!mended || job.stopped(GRACE) || mended.decision.every((value, j) => value === decision[j])) {
      return { ...found, ...(await assured(job, decision, objective)), redone };
    }
    const again = repairs === 0 ? await solvedAgain(job, repair, round.tasks.length) : undefined;
    found = (again && (await repair.decide(again))) ?? mended;
    redone ??= again;
  }
  return null;
}

function warnOf(job: Job, results: readonly ReplicationResult[]): void {
  const capped = results.filter((result) => result.reachedSampleCap);
  if (capped.length > 0) {
    job.warnings.push(
      `${capped.length} of ${results.length} replications reached the cap of ${inFull(capped[0].samples)} ` +
        "outcomes before the stopping rule held. The bound and the gap still hold.",
    );
  }
  if (results.some(({ status }) => status === "stalled")) {
    job.warnings.push(
      `${stallCause(job)} kept a sample from being solved to the full precision. The bound and the gap still hold.`,
    );
  }
}

export interface Samples {
  readonly results: readonly ReplicationResult[];
  readonly repair: Repair;
}

export async function solveSamples(job: Job, { tasks, start }: Round): Promise<Samples> {
  const repair = new Repair(job, tasks, start);
  return { results: await repair.replicate("replications"), repair };
}

export async function concludeRound(job: Job, round: Round, { results, repair }: Samples): Promise<MethodResult> {
  for (const verdict of ["infeasible", "unbounded"] as const) {
    if (results.some(({ status }) => status === verdict)) return refuted(job, verdict);
  }
  // Replications that happened to end sooner are no fair sample, so after a stop only those before the first unfinished count.
  const unfinished = results.findIndex(({ status }) => status === "stopped");
  const finished = unfinished < 0 ? results : results.slice(0, unfinished);
  const used = finished.length > 0 ? finished : results.filter(({ decision }) => decision);

  let priced: Priced | null;
  if (used.some(({ decision }) => decision)) priced = await decideAndPrice(job, used, round, repair);
  else {
    const decision = await fallbackDecision(job, round.start);
    if (!decision) return undecided(job);
    priced = { decision, ...(await assured(job, decision, await evaluateDecision(job, decision, round.purpose))) };
  }
  if (!priced) return refuted(job, "infeasible");
  if (priced.objective?.mean === -Infinity) return refuted(job, "unbounded");
  const { redone, ...found } = priced;
  warnOf(job, redone ?? finished);
  if (priced.objective?.shortfall) job.warnings.push(priced.objective.shortfall);

  const bound = sampledBound(job, redone ?? (finished.length > 0 ? finished : results), priced.objective);
  const status = job.stopped() ?? (finished.length < round.tasks.length ? "limit" : "converged");
  return {
    status,
    ...found,
    bound,
    replications: (redone ?? used).filter(({ estimate }) => Number.isFinite(estimate)),
  };
}
