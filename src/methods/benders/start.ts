// The steps that come before a solve by parts.
import { partUnits } from "../../engines/wasm/part-units.js";
import { hasShortParts } from "../../job/by-parts.js";
import { step } from "../../job/steps.js";
import type { TaskContext } from "../../job/tasks.js";
import { meanOutcome } from "../../model/scenarios.js";

/** A decision of about the right size, if one is found soon, and the units of the first stage. */
export const roughStart = step(
  "roughStart",
  async (context: TaskContext) => (await import("./rough.js")).solveRoughly(context),
  { engineOf: () => "core", isCutShort: ({ status }) => status === "stopped", pausesOn: hasShortParts },
);

export const meanByParts = step(
  "meanByParts",
  async (context: TaskContext, optimality: number) => {
    const { model } = context;
    const { solveByParts } = await import("./solve.js");
    const units = partUnits(model).first;
    const request = {
      start: units.map(() => 0),
      units,
      feasibilityCuts: new Float64Array(0),
      optimality,
      wantsCorner: true,
    };
    return { ...(await solveByParts(context, { count: 1, values: meanOutcome(model) }, request)), units };
  },
  { engineOf: () => "core", isCutShort: ({ status }) => status === "stopped", pausesOn: hasShortParts },
);
