// The mean-value problem, solved part by part.
import { step } from "../../job/steps.js";
import { profileOf } from "../../model/profile.js";
import { meanOutcome } from "../../model/scenarios.js";

export const meanByParts = step(
  "meanByParts",
  async (context, optimality: number, mostPasses: number | null) => {
    const { model } = context;
    const { solveByParts } = await import("./solve.js");
    const start = new Float64Array(profileOf(model).firstColumns);
    const request = { start, feasibilityCuts: new Float64Array(0), optimality, wantsCorner: mostPasses === null };
    return solveByParts(
      context,
      { count: 1, values: meanOutcome(model) },
      { ...request, mostPasses: mostPasses ?? Infinity },
    );
  },
  { engineOf: () => "core", isCutShort: ({ status }) => status === "stopped" },
);
