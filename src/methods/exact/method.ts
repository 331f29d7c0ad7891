// Every scenario, solved to a proven gap.
import { isSolvedByParts, outcomesByParts } from "../../job/by-parts.js";
import type { Engine } from "../../job/options.js";
import type { Profile } from "../../model/profile.js";
import { checkExtensiveSize, extensiveSize } from "../../model/rewriting/extensive.js";
import { describeScenarios, log10Scenarios } from "../../model/scenarios.js";
import { inFull } from "../../model/words.js";
import { fitsTimeLimit } from "../integers/choice.js";
import type { Method, MethodObstacle, Question } from "../method.js";
import { affordable, engineFor, engineWarnings, largestSample } from "../sample/engine.js";
import { sampleKind } from "../sample/kind.js";

const CHEAP_EXTENSIVE = { continuous: 150_000, integerFirst: 50_000, integerRecourse: 10_000 };

const isContinuous = ({ model }: Profile): boolean => log10Scenarios(model) === null;

/** Part by part, each part is solved only in its own realisations. */
const outcomesToSolve = ({ model, scenarios }: Profile, engine: Engine): number =>
  engine === "core" && isSolvedByParts(model) ? outcomesByParts(model) : scenarios;

/** For decomposition the scenarios must fit in memory, and for HiGHS in an extensive form. */
function obstacles(question: Question): MethodObstacle[] {
  const { profile, solved } = question;
  const scenarios = describeScenarios(profile.model);
  if (isContinuous(profile)) {
    const refusal = (instead: string) =>
      `A continuous law gives this model ${scenarios}, so it cannot be solved exactly. ${instead}.`;
    return [{ feature: "size", text: "a continuous law has infinitely many scenarios", refusal }];
  }
  const engine = engineFor(question);
  if (
    engine === "core" ? outcomesToSolve(solved, engine) <= solved.largestWasmSample : extensiveSize(solved.model).fits
  )
    return [];
  const refusal = (instead: string) => {
    if (profile.stages > 2) checkExtensiveSize(profile.model);
    const fits = inFull(Math.max(largestSample(solved, engine), 0));
    const remedy = engine === "highs" && instead.endsWith("exact") ? "Drop --engine highs" : instead;
    const place = engine === "core" ? "" : " in an extensive form";
    return `This model has ${scenarios}, too many to solve exactly: at most ${fits} fit${place}. ${remedy}.`;
  };
  return [
    { feature: "size", text: `${scenarios} are too many${engine === "core" ? "" : " for an extensive form"}`, refusal },
  ];
}

/** A tree with integers is listed whenever it fits, since sddp would bound only its relaxation. */
function treeCost(question: Question): { cost: number; remark: string } {
  const { model, hasIntegers } = question.profile;
  const scenarios = describeScenarios(model);
  const { rows, columns, fits } = extensiveSize(model);
  return fits && (hasIntegers || rows + columns <= CHEAP_EXTENSIVE.continuous)
    ? { cost: 0, remark: `with ${model.stages.length} stages and ${scenarios}, the tree can be listed` }
    : { cost: 2, remark: `${scenarios} are too many to use every one` };
}

export const exact: Method<"exact"> = {
  name: "exact",
  title: "every scenario",
  takes: "Any number of stages, if the scenarios are few enough to list",
  guarantee: "proof",
  options: ["optimality"],
  tasks: [sampleKind],
  obstacles,

  cost(question) {
    const { profile } = question;
    if (profile.model.chain) return { cost: Infinity };
    if (profile.stages > 2) return treeCost(question);
    if (isContinuous(profile)) return { cost: Infinity, remark: "a continuous law has no list of scenarios" };
    if (engineFor(question) === "highs" && fitsTimeLimit(profile, question.settings)) {
      return { cost: 0, remark: "a search over every scenario can go on until the time limit" };
    }
    const engine = engineFor(question);
    const cost = outcomesToSolve(question.solved, engine) / affordable(profile, engine, CHEAP_EXTENSIVE);
    const scenarios = describeScenarios(profile.model);
    return {
      cost,
      remark: cost <= 1 ? `with ${scenarios}, using every one is cheap` : `${scenarios} are too many to use every one`,
    };
  },

  plan(question) {
    const engine = engineFor(question);
    return {
      engine,
      settings: { optimality: question.settings.optimality ?? 1e-7 },
      warnings: engineWarnings(question, engine),
    };
  },

  run: async (job) => (await import("./solve.js")).solveExactly(job),
};
