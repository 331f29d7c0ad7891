// What lets a search over integers, or a large model, answer although it is stopped: time kept back, a decision in reserve, and a bound.
import { halfWidthOf } from "../evaluation/evaluate.js";
import { EXACT, type MethodResult } from "../evaluation/method-result.js";
import { isSolvedByParts } from "../job/by-parts.js";
import type { Job } from "../job/job.js";
import { runLateStep, runStep, step } from "../job/steps.js";
import { type Model, signOf } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { extensiveSize } from "../model/rewriting/extensive.js";
import { relaxed } from "../model/rewriting/relax.js";
import { meanOutcome } from "../model/scenarios.js";
import { Sampler } from "../sampling/sampler.js";
import { meanInterval } from "../stats/intervals.js";
import { meanByParts } from "./benders/start.js";
import { meanValueDecision, meanValueIsBound } from "./mean/solve.js";
import { isLarge } from "./sample/engine.js";
import { tidied } from "./sample/start.js";
import type { Start } from "./sample/task.js";

/** For pricing the decision: the share of a time limit that the search leaves, at most so many seconds. */
const KEPT = {
  integerRecourse: { share: 0.25, most: 30 },
  integerFirst: { share: 0.1, most: 10 },
  large: { share: 0.12, most: 30 },
  policy: { share: 0.1, most: 30 },
};
/** And the seconds that pricing may take, beyond the usual, after Ctrl-C. */
const AFTER_INTERRUPT = { integerRecourse: 4.5, integerFirst: 1.5, large: 4.5, policy: 3 };
const SAMPLES = { count: 8, rowsAndColumns: 3000 };

/** In seconds. A time limit's share is taken from the search, and an interruption's is added. */
export interface KeptTime {
  readonly beforeLimit: number;
  readonly afterInterrupt: number;
}

export function keptTime(model: Model, timeLimit: number | null, isPolicy = false): KeptTime | undefined {
  const profile = profileOf(model);
  if (!isPolicy && !profile.hasIntegers && !isLarge(profile)) return undefined;
  const own = profile.hasIntegerRecourse ? "integerRecourse" : profile.hasIntegers ? "integerFirst" : "large";
  const kind = isPolicy ? "policy" : own;
  const beforeLimit = Math.min(KEPT[kind].share * Math.max(timeLimit ?? 0, 0), KEPT[kind].most);
  return { beforeLimit, afterInterrupt: AFTER_INTERRUPT[kind] };
}

/** A decision for a run that was stopped is wanted at once, not at its best. */
const FALLBACK_OPTIMALITY = 0.05;

/** For a run that ended before it had a decision of its own. The core's start knows nothing of whole numbers. */
export async function fallbackDecision(job: Job, start: Start | null): Promise<Float64Array | null> {
  if (start && !profileOf(job.model).hasIntegers) return tidied(job.model, start.decision, start.units);
  return job.reserve === undefined ? (await meanValueDecision(job, FALLBACK_OPTIMALITY)).decision : job.reserve;
}

/**
 * A search over integers may reach its time limit without a decision, and too late to solve a MIP for one.
 * A large model may likewise be left without a decision or a bound.
 */
export async function withReserve(job: Job): Promise<Job> {
  const { model, settings } = job;
  const isByParts = job.engine === "core" && isSolvedByParts(model);
  if (settings.timeLimit !== null && isByParts && model.random.length > 0 && meanValueIsBound(model)) {
    return { ...job, reserveBound: (await runStep(job, meanByParts, FALLBACK_OPTIMALITY))?.bound };
  }
  const isWholeLp = job.engine === "highs" && model.random.length > 0 && isLarge(profileOf(model));
  if (settings.timeLimit === null || !(profileOf(model).hasIntegers || isWholeLp)) return job;
  return { ...job, reserve: await fallbackDecision(job, null) };
}

/** Of the minimisation: the relaxation at the mean where that is a bound, and otherwise on a few small samples. */
export const relaxationBound = step(
  "relaxationBound",
  async ({ model: given }, seed: number): Promise<MethodResult["bound"]> => {
    const { solveExtensive } = await import("../evaluation/extensive.js");
    const model = relaxed(given);
    const boundOn = async (outcomes: Parameters<typeof solveExtensive>[1]) =>
      signOf(model) * (await solveExtensive(model, outcomes, {})).bound;
    let bound: MethodResult["bound"] = null;
    if (meanValueIsBound(model)) bound = { mean: await boundOn({ count: 1, values: meanOutcome(model) }), ...EXACT };
    else {
      const { rows, columns } = extensiveSize(model, 1);
      // One path at a time is the only sample of a deeper tree. Its optimum has foresight, so it is a bound too.
      const size = model.stages.length > 2 ? 1 : Math.ceil(SAMPLES.rowsAndColumns / (rows + columns));
      const bounds: number[] = [];
      for (let index = 0; index < SAMPLES.count; index++) {
        bounds.push(
          await boundOn(new Sampler(model, { seed, sampling: "iid", purpose: "relaxation", index }).draw(size)),
        );
      }
      bound = meanInterval(bounds);
    }
    return Number.isFinite(bound.mean) ? bound : null;
  },
);

/** Gives a stopped run the bound that was found at the mean before the work began, where its own says less. */
function withMeanBound({ reserveBound: mean = -Infinity }: Job, solved: MethodResult): MethodResult {
  const { bound, paired, risk } = solved;
  const own = bound ? bound.mean - (halfWidthOf(bound, risk) ?? Infinity) : -Infinity;
  return !paired && mean > own && mean < Infinity ? { ...solved, bound: { mean, ...EXACT } } : solved;
}

/** Gives a stopped search that has a decision, but no bound with an interval, that of the relaxation. */
export async function withSomeBound(job: Job, found: MethodResult): Promise<MethodResult> {
  const solved = job.stopped() && found.decision && !found.isContradicted ? withMeanBound(job, found) : found;
  if (!job.stopped() || !solved.decision || solved.bound?.degrees || solved.isContradicted) return solved;
  // Where nothing is random, the relaxation of an LP is the work that was just stopped.
  const profile = profileOf(job.model);
  if (!profile.hasIntegers && !(isLarge(profile) && job.model.random.length > 0)) return solved;
  return { ...solved, bound: (await runLateStep(job, relaxationBound, job.settings.seed)) ?? solved.bound };
}
