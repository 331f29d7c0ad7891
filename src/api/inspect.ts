import { type Inspection, inspect as inspectAsGiven } from "../analysis/inspect.js";
import { checkOptionNames } from "../job/checks.js";
import { setting } from "../methods/settings.js";
import type { Model } from "../model/model.js";
import { relaxed } from "../model/rewriting/relax.js";
import { checkModel } from "./arguments.js";

export interface InspectOptions {
  /** Describe the model without its integrality. */
  relax?: boolean | null;
}

/** A model's sizes and randomness, the methods that can take it, and what in it looks like a mistake. */
export function inspect(model: Model, options: InspectOptions = {}): Inspection {
  checkModel(model, true);
  checkOptionNames(options, ["relax"], "inspect");
  return inspectAsGiven(setting(options, "relax") ? relaxed(model) : model);
}
