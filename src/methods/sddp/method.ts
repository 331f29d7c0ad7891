// Stochastic dual dynamic programming: a policy for any number of stages, with a bound on the optimum.
import { describeScenarios } from "../../model/scenarios.js";
import { graphObstacles } from "../../model/stages/graph.js";
import type { Method, MethodObstacle, Question } from "../method.js";
import { pricingKind, simulationKind, trainingKind } from "./kinds.js";

const DEFAULT_GAP = 0.01;

function obstacles({ profile: { model }, settings }: Question): MethodObstacle[] {
  const found: MethodObstacle[] = graphObstacles(model);
  const term = model.quadratic.find(({ value }) => value !== 0);
  if (term) {
    const text = `the objective is quadratic in "${model.columns[term.second].name}"`;
    found.push({ feature: "quadratic", text, origin: term.origin });
  }
  if (settings.cvar !== null) found.push({ feature: "recourse", text: "it optimises the mean only, and not --cvar" });
  if (settings.engine === "highs") found.push({ feature: "stages", text: "it does not run on --engine highs" });
  return found;
}

export const sddp: Method<"sddp"> = {
  name: "sddp",
  title: "a policy over many stages",
  takes: "Any number of stages with a linear objective, however many scenarios they have",
  guarantee: "confidence",
  options: ["iterations"],
  tasks: [trainingKind, pricingKind, simulationKind],
  takesChains: true,
  givesPolicy: true,
  obstacles,

  cost({ profile: { model, stages } }) {
    if (model.chain) return { cost: 1, remark: "the stages follow a Markov chain" };
    const remark = `with ${stages} stages and ${describeScenarios(model)}, the tree is too large to list`;
    return stages > 2 ? { cost: 1, remark } : { cost: Infinity };
  },

  plan: ({ settings }) => ({ engine: "core", settings: { gap: settings.gap ?? DEFAULT_GAP } }),

  run: async (job) => (await import("./solve.js")).solveBySddp(job),
};
