// Stochastic Decomposition: replications that find their own sample size, and the compromise of their decisions.
import { measureObstacles } from "../../job/engines.js";
import type { Obstacle } from "../../model/features.js";
import type { Method, Question } from "../method.js";
import { pairKind } from "../replications/pair-task.js";
import { isLarge } from "../sample/engine.js";
import { sampleKind } from "../sample/kind.js";
import { replicationKind } from "../sample/task.js";
import { type SdTask, STOPPING_RULES } from "./task.js";

function obstacles({ profile, settings }: Question): Obstacle[] {
  return [
    ...profile.has("stages", "integer", "quadratic", "range", "recourse"),
    ...measureObstacles(profile, settings),
  ];
}

export const sd: Method<"sd"> = {
  name: "sd",
  title: "Stochastic Decomposition",
  takes: "Two stages without integers, with any number of scenarios or with continuous laws",
  guarantee: "confidence",
  options: ["tolerance", "replications"],
  tasks: [
    replicationKind<SdTask>("sd", async (task, context) => (await import("./replicate.js")).replicateSd(task, context)),
    sampleKind,
    pairKind,
  ],
  obstacles,

  contradiction: ({ engine }) =>
    engine === "highs" && "--method sd always runs in the core. Drop --engine highs, or use it with --method saa.",

  cost(question) {
    if (isLarge(question.profile)) return { cost: Infinity, remark: "the model is too large for sd to pay" };
    const isBarred = question.settings.engine === "highs" && obstacles(question).length === 0;
    return isBarred ? { cost: Infinity, remark: "sd does not run in HiGHS" } : { cost: 1 };
  },

  plan: ({ settings }) => ({ engine: "core", settings: { engine: settings.engine } }),

  async run(job) {
    const { tolerance } = job.settings;
    return (await import("../replications/rounds.js")).solveInRounds(job, {
      optimality: Math.min(1e-4, STOPPING_RULES[tolerance].epsilon / 10),
      first: (draw, optimality, start): SdTask => ({ kind: "sd", draw, tolerance, optimality, start }),
    });
  },
};
