// What the public functions do with a whole problem, whose scenarios are not known apart from each other.
import { flagOf } from "../job/checks.js";
import type { Decision } from "../job/result.js";
import { StodecError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { solvedAs } from "../model/rewriting/split.js";

const NEED_SCENARIOS = ["vss", "cvar", "samples", "evalSamples"] as const;

/** `what` is a command or an option. */
export function refuseWhole({ whole }: Model, what: string): void {
  if (!whole) return;
  throw new StodecError(
    `${what} needs the scenarios and their probabilities, and a whole problem does not state them. ` +
      "Give the model as a folder with a file for each scenario, as one scenario's file with --scenarios, or as SMPS.",
  );
}

/** Refuses the settings that would treat all of a whole problem's scenarios as one. */
export function checkWholeSettings(
  model: Model,
  settings: Partial<Record<(typeof NEED_SCENARIOS)[number], unknown>> & { method?: string },
): void {
  for (const name of NEED_SCENARIOS)
    if (settings[name] != null && settings[name] !== false)
      refuseWhole(model, name === "evalSamples" ? "Sampling" : flagOf(name));
  if (![undefined, "auto", "exact"].includes(settings.method)) refuseWhole(model, `--method ${settings.method}`);
}

/** Shares are no part of a decision, and must be chosen anew for it. So with them the problem is priced as it stands. */
export const pricedAs = (model: Model): Model => (model.whole?.spanningRows.length ? model : solvedAs(model));

/** The result without the shares that `solvedAs` added to the first stage. */
export function withoutShares<Result extends { decision: Decision }>(model: Model, result: Result): Result {
  if (!model.whole?.spanningRows.length) return result;
  const own = new Set(model.columns.map(({ name }) => name));
  return { ...result, decision: Object.fromEntries(Object.entries(result.decision).filter(([name]) => own.has(name))) };
}
