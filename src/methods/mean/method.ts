// The decision that is best if every random entry takes its mean.
import { wasmObstacles } from "../../job/engines.js";
import type { Method } from "../method.js";
import { meanValueFault, meanValueStep } from "./task.js";
export const mean: Method<"mean"> = {
  name: "mean",
  title: "the mean-value problem",
  takes: "Any model. It ignores the spread of the outcomes, so its decision is a baseline",
  guarantee: "none",
  options: ["optimality"],
  tasks: [meanValueStep, meanValueFault],
  obstacles: () => [],

  contradiction({ vss, gap }) {
    if (vss) return "--vss compares the mean-value decision with the best one. Use another --method to find that.";
    return gap !== null && "--method mean cannot improve its decision to meet --gap. Use --method sd or saa.";
  },

  plan: ({ profile, settings }) => ({
    engine: settings.engine ?? (wasmObstacles(profile).length > 0 ? "highs" : "core"),
    settings: { optimality: settings.optimality ?? 1e-7 },
  }),

  run: async (job) => (await import("./solve.js")).solveAtTheMean(job),
};
