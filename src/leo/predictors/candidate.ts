// One candidate of a study: its decision on each split, what that decision meets in the held-out rows, and the
// decision that it finally offers.
//
// At a fixed decision every error model moves a response by one number for each data row. So all pricing is done on
// the split's EAE model, whose only random entries are the responses' right-hand sides.
import { problemConstants } from "../../analysis/theory.js";
import { decisionVector } from "../../evaluation/decision.js";
import type { Settings } from "../../job/options.js";
import type { Decision } from "../../job/result.js";
import { methodNamed } from "../../methods/list.js";
import { obstaclesOf } from "../../methods/plan.js";
import type { SolveResult } from "../../methods/result.js";
import { sd } from "../../methods/sd/method.js";
import { actsOn, type SolveOptions } from "../../methods/settings.js";
import { concatenated } from "../../model/algebra.js";
import { StodecError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { chiSquareTest } from "../../stats/hypothesis.js";
import type { StudySettings } from "../options.js";
import type { Fidelity } from "../result.js";
import type { Runner } from "../runner.js";
import type { Training } from "../table/training.js";
import { type Bootstrap, covariancePenalty } from "../validation/generalization.js";
import { optimalityOf } from "../validation/optimality.js";
import { type Entrant, overFolds, refuseUnbounded, summarize, testFidelity } from "../validation/ranking.js";
import { additiveOutcomes, DF, EAE, type ErrorModel, NDC, NDU } from "./error-models.js";

export interface Recipe {
  readonly name: string;
  readonly errorModel: ErrorModel;
  readonly method: "exact" | "sd" | "saa";
  /** Where SD cannot take the program. Without one, an SD candidate is then left out. */
  readonly standIn?: Pick<Recipe, "name" | "method">;
}

/** The candidates of a study, in the order in which they are shown. */
const RECIPES: readonly Recipe[] = [
  { name: "DF/LP", errorModel: DF, method: "exact" },
  { name: "NDU/SD", errorModel: NDU, method: "sd", standIn: { name: "NDU/SAA", method: "saa" } },
  { name: "NDC/SD", errorModel: NDC, method: "sd", standIn: { name: "NDC/SAA", method: "saa" } },
  { name: "EAE/SAA", errorModel: EAE, method: "exact" },
  { name: "EAE/SD", errorModel: EAE, method: "sd" },
];

/** What the candidates of one study share. */
export interface Trial {
  readonly program: Model;
  /** The splits that validate. */
  readonly folds: readonly Training[];
  /** The fit behind the offered decisions: the only fold, or all rows. */
  readonly final: Training;
  readonly bootstrap: Bootstrap;
  readonly settings: StudySettings;
  readonly runner: Runner;
  /** Called after each decision. */
  readonly advance: () => void;
}

export function recipesFor(program: Model): { recipes: readonly Recipe[]; warnings: string[] } {
  const [obstacle] = obstaclesOf(program, sd);
  if (!obstacle) return { recipes: RECIPES, warnings: [] };
  const kept = RECIPES.filter(({ method, standIn }) => standIn || methodNamed(method) !== sd);
  return {
    recipes: kept.map((recipe) => ({ ...recipe, ...recipe.standIn })),
    warnings: [`SD does not apply, because ${obstacle.text}. NDU and NDC are solved by SAA, and EAE/SD is left out.`],
  };
}

/** The study's settings that act on this method. */
function optionsFor({ method }: Recipe, settings: StudySettings): SolveOptions {
  const acts = ([name, value]: [string, unknown]) =>
    value !== null && actsOn(methodNamed(method), name as keyof Settings);
  return { ...Object.fromEntries(Object.entries(settings).filter(acts)), method };
}

async function decide(recipe: Recipe, training: Training, trial: Trial): Promise<SolveResult> {
  const model = recipe.errorModel.modelOf(trial.program, training);
  const result = await trial.runner.solve(model, optionsFor(recipe, trial.settings));
  trial.advance();
  if (Object.keys(result.decision).length > 0) return result;
  const fold = training === trial.final ? "" : ` in fold ${trial.folds.indexOf(training) + 1}`;
  const kind = result.status === "unbounded" ? "unbounded" : "infeasible";
  const cause = result.status === kind ? `its model is ${kind}` : "the solver reached a limit";
  throw new StodecError(`${cause}${fold}. ${result.message ?? ""}`.trimEnd(), undefined, kind);
}

function pricer({ name }: Recipe, training: Training, decision: Decision, { program, runner }: Trial) {
  const model = EAE.modelOf(program, training);
  return async (errors: readonly Float64Array[]) =>
    refuseUnbounded(await runner.price(model, decision, additiveOutcomes(model, errors)), name);
}

const estimateOf = ({ objective }: SolveResult): number | null =>
  objective?.infeasibleShare ? null : (objective?.mean ?? null);

/** Steps 4 and 5 on one split: the model's own errors for fidelity, and the held-out residuals for comparison. */
async function validateFold(recipe: Recipe, training: Training, trial: Trial) {
  const { errorModel } = recipe;
  const solved = await decide(recipe, training, trial);
  const price = pricer(recipe, training, solved.decision, trial);
  const x = decisionVector(trial.program, solved.decision);
  const trainingErrors = errorModel.errorsAt(training, "training", x);
  const validationErrors = errorModel.errorsAt(training, "validation", x);

  const residuals = EAE.errorsAt(training, "validation");
  const common = await price(residuals);
  // Errors that are all 0, or are the residuals themselves, need not be priced row by row.
  const expected = trainingErrors.every((errors) => errors.every((error) => error === 0))
    ? trainingErrors[0].slice().fill((await price(trainingErrors.map(() => new Float64Array(1))))[0])
    : await price(trainingErrors);
  const met = validationErrors.every((errors, r) => errors === residuals[r]) ? common : await price(validationErrors);
  return {
    solved,
    common,
    tests: testFidelity(expected, met, trial.program.sense),
    errorTests: trainingErrors.map((errors, r) => chiSquareTest(errors, validationErrors[r])),
  };
}

/** Throws a StodecError of kind `infeasible` or `unbounded` where the candidate has no decision. */
export async function runCandidate(recipe: Recipe, trial: Trial): Promise<Entrant & { solved: SolveResult }> {
  const { program, final, bootstrap, settings } = trial;
  const folds: Awaited<ReturnType<typeof validateFold>>[] = [];
  for (const training of trial.folds) folds.push(await validateFold(recipe, training, trial));
  const solved = folds.length === 1 ? folds[0].solved : await decide(recipe, final, trial);
  const { decision, compromise } = solved;

  const objectives = concatenated(folds.map(({ common }) => common));
  const validated = summarize(objectives, program.sense);
  const overAll = (test: keyof Fidelity) => overFolds(folds.map(({ tests }) => tests[test]));
  const constants = () => problemConstants(recipe.errorModel.modelOf(program, final), settings);
  const candidate: Entrant["candidate"] = {
    name: recipe.name,
    decision,
    estimated: estimateOf(solved),
    validated,
    tests: { t: overAll("t"), f: overAll("f"), chiSquare: overAll("chiSquare") },
    errorTests: Object.fromEntries(
      final.responses.map(({ response }, r) => [
        response.name,
        overFolds(folds.map(({ errorTests }) => errorTests[r])),
      ]),
    ),
    generalizationError: covariancePenalty(bootstrap, await pricer(recipe, final, decision, trial)(bootstrap.errors)),
    optimality:
      compromise && validated.mean !== null
        ? optimalityOf({ ...solved, compromise }, validated.mean, await constants(), program.sense)
        : null,
  };
  if (folds.length > 1) {
    candidate.folds = folds.map((fold) => ({
      decision: fold.solved.decision,
      estimated: estimateOf(fold.solved),
      validatedMean: summarize(fold.common, program.sense).mean,
      tests: fold.tests,
    }));
  }
  return { candidate, objectives, solved };
}
