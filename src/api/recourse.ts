import type { RecourseRow } from "../analysis/recourse.js";
import { checkOptionNames } from "../job/checks.js";
import type { EvaluateOptions } from "../job/options.js";
import { setting } from "../methods/settings.js";
import type { Model } from "../model/model.js";
import { relaxed } from "../model/rewriting/relax.js";
import { rethrowExplained } from "../run/platform.js";
import { checkModel, type Decided, decisionIn } from "./arguments.js";
import { refuseWhole } from "./whole.js";

export type RecourseOptions = Pick<EvaluateOptions, "samples" | "seed" | "sampling" | "relax">;

/** The later stages' values and duals after a decision: for every scenario where there are few, else for a sample. */
export async function* recourse(
  model: Model,
  decision: Decided,
  options: RecourseOptions = {},
): AsyncIterable<RecourseRow> {
  checkModel(model);
  checkOptionNames(options, ["samples", "seed", "sampling", "relax"], "recourse");
  if (options.samples != null) refuseWhole(model, "--samples");
  const { recourseRows } = await import("../analysis/recourse.js");
  try {
    yield* recourseRows(setting(options, "relax") ? relaxed(model) : model, decisionIn(decision), {
      seed: setting(options, "seed"),
      sampling: setting(options, "sampling"),
      samples: setting(options, "samples") ?? undefined,
    });
  } catch (error) {
    rethrowExplained(error);
  }
}
