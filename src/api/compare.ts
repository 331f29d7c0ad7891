import { type CompareResult, compareMethods } from "../analysis/compare.js";
import { type CompareOptions, resolveComparison } from "../analysis/compare-settings.js";
import type { Model } from "../model/model.js";
import { asRead } from "./arguments.js";
import { withBackend, withoutBackend } from "./solve.js";
import { solverOn } from "./solver.js";
import { refuseWhole } from "./whole.js";

const RESUMED = "Part of the work came from the checkpoint, so the times by the clock are too short to compare.";

/** Runs SD, and SAA at several sample sizes, and prices all their decisions on the same fresh outcomes. */
export function compare(model: Model, options: CompareOptions = {}): Promise<CompareResult> {
  return asRead(model, options, (rest) => compareOnBackend(model, rest));
}

function compareOnBackend(model: Model, options: CompareOptions): Promise<CompareResult> {
  refuseWhole(model, "compare");
  const own = withoutBackend(options);
  const settings = resolveComparison(own);
  return withBackend(
    options,
    { command: "compare", models: () => [model], settings: () => settings },
    async (backend) => {
      const solver = solverOn(backend, { signal: options.signal, timeLimit: settings.timeLimit });
      const result = await compareMethods(model, own, solver);
      return backend.hasResumed ? { ...result, warnings: [...result.warnings, RESUMED] } : result;
    },
  );
}
