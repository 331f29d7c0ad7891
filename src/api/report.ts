import { distributionOf } from "../analysis/distribution.js";
import type { Model } from "../model/model.js";
import { relaxed } from "../model/rewriting/relax.js";
import type { Result } from "../report/answer.js";
import { resultPage } from "../report/pages/result-page.js";
import { Backend } from "../run/backend.js";
import { solverOn } from "./solver.js";

/** The page of a result, with the objective's distribution where the run's time limit leaves room to price it. */
export async function reportOf(model: Model, result: Result, signal: AbortSignal): Promise<string> {
  const { settings, objective, decision } = result;
  const timeLimit = Math.max((settings.timeLimit ?? Infinity) - result.seconds, 0);
  const { priceOutcomes } = solverOn(Backend.plain, { signal, timeLimit });
  // With more stages an outcome has no price of its own, because later decisions are shared between scenarios.
  // A whole problem does not tell its scenarios apart.
  const distribution =
    objective && model.stages.length <= 2 && !model.whole && !model.chain && !signal.aborted
      ? await distributionOf(settings.relax ? relaxed(model) : model, decision, settings, priceOutcomes, signal)
      : undefined;
  return resultPage(model.name, result, distribution);
}
