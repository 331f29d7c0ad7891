// The candidates of a study, in the order in which they are shown.
import { obstaclesOf } from "../../methods/plan.js";
import { sd } from "../../methods/sd/method.js";
import { StodecError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { didYouMean } from "../../model/names/suggest.js";
import { isPolicy, type Study } from "../schema.js";
import { DF, EAE, type ErrorModel, NDC, NDU } from "./error-models.js";
import { forest } from "./forest.js";
import { history } from "./history.js";
import type { Learner } from "./learner.js";
import { neighbours } from "./neighbours.js";
import { forecast, normalCoefficients, residuals } from "./regression.js";
import { residualForest } from "./residual-forest.js";
import { scaledResiduals } from "./scaled.js";

export interface Recipe {
  readonly name: string;
  readonly learner: Learner;
  /** With one, the candidate also serves a study without context. */
  readonly errorModel?: ErrorModel;
  /** What finds the decision that it offers: `exact` unless given. */
  readonly method?: "sd" | "saa";
  /** Where SD is not used. Without one, an SD candidate is then left out. */
  readonly standIn?: Pick<Recipe, "name" | "method">;
}

/** The plain forecast, against which the gain is measured, and the choice while no row speaks for another. */
export const BASELINE = "DF/LP";
export const FIRST_CHOICE = "EAE/SAA";

const bySaa = (family: string) => ({ method: "sd", standIn: { name: `${family}/SAA`, method: "saa" } }) as const;

const RECIPES: readonly Recipe[] = [
  { name: BASELINE, learner: forecast, errorModel: DF },
  { name: "NDU/SD", learner: normalCoefficients(false), errorModel: NDU, ...bySaa("NDU") },
  { name: "NDC/SD", learner: normalCoefficients(true), errorModel: NDC, ...bySaa("NDC") },
  { name: FIRST_CHOICE, learner: residuals, errorModel: EAE },
  { name: "EAE/SD", learner: residuals, errorModel: EAE, method: "sd" },
  { name: "History", learner: history },
  { name: "Scaled residuals", learner: scaledResiduals },
  { name: "Neighbours", learner: neighbours },
  { name: "Forest", learner: forest },
  { name: "Forest on residuals", learner: residualForest },
];

const folded = (name: string): string => name.trim().toLowerCase();

/** A name may leave out its method, and one that SD cannot serve means its stand-in. */
const answersTo = ({ name, standIn }: Recipe, asked: string): boolean =>
  [name, name.split("/")[0], standIn?.name ?? name].map(folded).includes(folded(asked));

function refuseUnknown({ candidates = [], originOf }: Study, applicable: readonly Recipe[]): void {
  const unknown = candidates.find((asked) => !applicable.some((recipe) => answersTo(recipe, asked)));
  if (unknown === undefined) return;
  const names = applicable.map(({ name }) => name);
  const cause = RECIPES.some((recipe) => answersTo(recipe, unknown))
    ? `candidate "${unknown}" does not apply to this study.`
    : `there is no candidate "${unknown}".${didYouMean(unknown, names)}`;
  throw new StodecError(`${cause} The candidates are ${names.join(", ")}.`, originOf("candidates", unknown));
}

export interface Menu {
  readonly recipes: readonly Recipe[];
  /** `recipes`, and the baseline if that is not among them. */
  readonly toRun: readonly Recipe[];
  readonly warnings: string[];
}

/** SD solves one program, so a backtest uses it only for a row that the study's `context` describes, or if asked by name. */
export function recipesFor(program: Model, study: Study): Menu {
  const [obstacle] = obstaclesOf(program, sd);
  const { candidates } = study;
  const isSdWanted = ({ name }: Recipe) =>
    !isPolicy(study) || study.context.size > 0 || candidates?.some((asked) => folded(asked) === folded(name));
  const usesSd = (recipe: Recipe) => !obstacle && isSdWanted(recipe);
  const applicable = RECIPES.filter(
    (recipe) => (recipe.errorModel || isPolicy(study)) && (recipe.method !== "sd" || recipe.standIn || usesSd(recipe)),
  );
  refuseUnknown(study, applicable);
  const asked = applicable.filter((recipe) => candidates?.some((name) => answersTo(recipe, name)) ?? true);
  const recipes = asked.map((recipe) => (usesSd(recipe) ? recipe : { ...recipe, ...recipe.standIn }));
  const misses = obstacle && asked.some((recipe) => recipe.method === "sd" && isSdWanted(recipe));
  return {
    recipes,
    toRun: recipes.some(({ name }) => name === BASELINE) ? recipes : [RECIPES[0], ...recipes],
    warnings: misses
      ? [`SD does not apply, because ${obstacle.text}. NDU and NDC are solved by SAA, and EAE/SD is left out.`]
      : [],
  };
}
