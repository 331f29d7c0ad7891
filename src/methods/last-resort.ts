// What lets a search over integers answer although it is stopped: time kept back, and a bound from the relaxation.

import { EXACT, type MethodResult } from "../evaluation/method-result.js";
import type { Job } from "../job/job.js";
import { runLateStep } from "../job/steps.js";
import { hasIntegerRecourse, hasIntegers } from "../model/integers.js";
import type { Model } from "../model/model.js";
import { extensiveSize } from "../model/rewriting/extensive.js";
import { relaxed } from "../model/rewriting/relax.js";
import { meanOutcome } from "../model/scenarios.js";
import { signOf } from "../model/sense.js";
import { Sampler } from "../sampling/sampler.js";
import { meanInterval } from "../stats/intervals.js";
import { meanValueIsBound } from "./mean/solve.js";

/** For pricing the decision: the share of a time limit that the search leaves, at most so many seconds. */
const KEPT = { integerRecourse: { share: 0.25, most: 30 }, integerFirst: { share: 0.1, most: 10 } };
/** And the seconds that pricing may take, beyond the usual, after Ctrl-C. */
const AFTER_INTERRUPT = { integerRecourse: 4.5, integerFirst: 1.5 };
const SAMPLES = { count: 8, rowsAndColumns: 3000 };

/** In seconds. A time limit's share is taken from the search, and an interruption's is added. */
export interface KeptTime {
  readonly beforeLimit: number;
  readonly afterInterrupt: number;
}

export function keptTime(model: Model, timeLimit: number | null): KeptTime | undefined {
  if (!hasIntegers(model)) return undefined;
  const kind = hasIntegerRecourse(model) ? "integerRecourse" : "integerFirst";
  const beforeLimit = Math.min(KEPT[kind].share * Math.max(timeLimit ?? 0, 0), KEPT[kind].most);
  return { beforeLimit, afterInterrupt: AFTER_INTERRUPT[kind] };
}

/** Of the minimisation: the relaxation at the mean where that is a bound, and otherwise on a few small samples. */
export async function relaxationBound(given: Model, seed: number): Promise<MethodResult["bound"]> {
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
}

/** Gives a stopped search that has a decision, but no bound with an interval, that of the relaxation. */
export async function withSomeBound(job: Job, solved: MethodResult): Promise<MethodResult> {
  if (!job.stopped() || !hasIntegers(job.model) || !solved.decision || solved.bound?.degrees) return solved;
  if (solved.isContradicted) return solved;
  return { ...solved, bound: (await runLateStep(job, "relaxationBound", job.settings.seed)) ?? solved.bound };
}
