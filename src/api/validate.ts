import { resolveValidation, type ValidateOptions } from "../leo/options.js";
import type { Proposal, ValidateResult } from "../leo/result.js";
import { Runner } from "../leo/runner.js";
import type { Model } from "../model/model.js";
import { relaxed } from "../model/rewriting/relax.js";
import { Backend } from "../run/backend.js";
import { asRead, withoutNulls } from "./arguments.js";
import { solverOn } from "./solver.js";
import { refuseWhole } from "./whole.js";

type Proposals = readonly Proposal[] | Readonly<Record<string, Proposal>>;

/**
 * Validates and ranks decisions, on held-out data or on common outcomes of the model. Each is a decision or a result of
 * `solve`; an object names them by its keys, and a list by their places in it.
 */
export function validate(model: Model, decisions: Proposals, options: ValidateOptions = {}): Promise<ValidateResult> {
  return asRead(model, withoutNulls(options), (rest) => judge(model, decisions, rest));
}

async function judge(model: Model, decisions: Proposals, options: ValidateOptions): Promise<ValidateResult> {
  refuseWhole(model, "validate");
  const settings = resolveValidation(options);
  const runner = new Runner(
    solverOn(Backend.plain, { signal: options.signal, timeLimit: settings.timeLimit }),
    options,
  );
  const [{ loadOutcomes }, { entriesOf, runValidation }] = await Promise.all([
    import("../leo/table/load.js"),
    import("../leo/validation/validate.js"),
  ]);
  const judged = settings.relax ? relaxed(model) : model;
  const entries = entriesOf(judged, decisions);
  const table = options.data === undefined ? undefined : await loadOutcomes(judged, options.data, options);
  return runValidation(judged, entries, table, settings, runner);
}
