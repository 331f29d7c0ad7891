// One candidate of a study: its decision on each split, what that decision meets in the held-out rows, and the
// decision that it finally offers. Where each row has its own decision, backtest/policy.ts takes the first two steps.
//
// At a fixed decision every error model moves a response by one number for each data row. So all pricing is done on
// the split's EAE model, whose only random entries are the responses' right-hand sides.
import { problemConstants } from "../../analysis/theory.js";
import { decisionVector } from "../../evaluation/decision.js";
import type { Settings } from "../../job/options.js";
import type { Decision } from "../../job/result.js";
import { methodNamed } from "../../methods/list.js";
import type { SolveResult } from "../../methods/result.js";
import { actsOn, type SolveOptions } from "../../methods/settings.js";
import { concatenated } from "../../model/algebra.js";
import { StodecError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { chiSquareTest, type Test } from "../../stats/hypothesis.js";
import type { StudySettings } from "../options.js";
import type { Fidelity } from "../result.js";
import type { Runner } from "../runner.js";
import type { Training } from "../table/training.js";
import { type Bootstrap, covariancePenalty } from "../validation/generalization.js";
import { optimalityOf } from "../validation/optimality.js";
import { type Entrant, overFolds, refuseUnbounded, summarize, testFidelity } from "../validation/ranking.js";
import { additiveOutcomes, EAE, type ErrorModel } from "./error-models.js";
import type { Recipe } from "./list.js";

/** What the candidates of one study share. */
export interface Trial {
  readonly program: Model;
  /** The splits that validate. */
  readonly folds: readonly Training[];
  /** The fit behind the offered decisions: the only fold, or all rows. */
  readonly final: Training;
  /** Whether the held-out rows are in order of time, so that neighbours may be alike. */
  readonly isSerial: boolean;
  readonly bootstrap: Bootstrap;
  readonly settings: StudySettings;
  readonly runner: Runner;
  /** Called after each decision, or each split's decisions. */
  readonly advance: () => void;
}

export interface FoldOutcome {
  /** For each held-out row, its decision and its objective. */
  readonly decisions: readonly Decision[];
  readonly common: Float64Array;
  readonly estimated: number | null;
  readonly tests: Fidelity;
  /** By response, where the candidate has errors of its own. Otherwise the residuals are tested. */
  readonly errorTests?: readonly (Test | null)[];
}

export interface Finished extends Entrant {
  readonly solved: SolveResult;
  readonly decisions: readonly Decision[];
}

/** The study's settings that act on this method. */
export function optionsFor(method: Recipe["method"] | "exact", settings: StudySettings): SolveOptions {
  const acts = ([name, value]: [string, unknown]) =>
    value !== null && actsOn(methodNamed(method ?? "exact"), name as keyof Settings);
  return { ...Object.fromEntries(Object.entries(settings).filter(acts)), method: method ?? "exact" };
}

/** `where` places a failure for its message. */
export async function decide({ method }: Recipe, model: Model, where: string, trial: Trial): Promise<SolveResult> {
  const result = await trial.runner.solve(model, optionsFor(method, trial.settings));
  trial.advance();
  if (Object.keys(result.decision).length > 0) return result;
  const kind = result.status === "unbounded" ? "unbounded" : "infeasible";
  const cause = result.status === kind ? `its model is ${kind}` : "the solver reached a limit";
  throw new StodecError(`${cause}${where}. ${result.message ?? ""}`.trimEnd(), undefined, kind);
}

function pricer({ name }: Recipe, training: Training, decision: Decision, { program, runner }: Trial) {
  const model = EAE.modelOf(program, training);
  return async (errors: readonly Float64Array[]) =>
    refuseUnbounded(await runner.price(model, decision, additiveOutcomes(model, errors)), name);
}

const estimateOf = ({ objective }: SolveResult): number | null =>
  objective?.infeasibleShare ? null : (objective?.mean ?? null);

/** Steps 4 and 5 on one split: the model's own errors for fidelity, and the held-out residuals for comparison. */
async function validateFold(recipe: Recipe, errorModel: ErrorModel, training: Training, trial: Trial) {
  const where = training === trial.final ? "" : ` in fold ${trial.folds.indexOf(training) + 1}`;
  const solved = await decide(recipe, errorModel.modelOf(trial.program, training), where, trial);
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
    decisions: Array<Decision>(common.length).fill(solved.decision),
    estimated: estimateOf(solved),
    common,
    tests: testFidelity(expected, met, trial.program.sense),
    errorTests: trainingErrors.map((errors, r) => chiSquareTest(errors, validationErrors[r])),
  };
}

interface Evidence {
  /** The offered decision, with its model and its fit. */
  readonly solved: SolveResult;
  readonly model: Model;
  readonly fit: Training;
  readonly folds: readonly FoldOutcome[];
}

export async function describeCandidate(recipe: Recipe, evidence: Evidence, trial: Trial): Promise<Finished> {
  const { program, bootstrap, settings, isSerial } = trial;
  const { solved, model, fit, folds } = evidence;
  const { decision, compromise } = solved;
  const objectives = concatenated(folds.map(({ common }) => common));
  const validated = summarize(objectives, program.sense, isSerial);
  const overAll = (test: keyof Fidelity) => overFolds(folds.map(({ tests }) => tests[test]));
  const errorTest = (r: number) => (fold: FoldOutcome, k: number) => {
    const { training, validation } = trial.folds[k].responses[r].residuals;
    return fold.errorTests ? fold.errorTests[r] : chiSquareTest(training, validation);
  };
  const candidate: Entrant["candidate"] = {
    name: recipe.name,
    decision,
    estimated: estimateOf(solved),
    validated,
    tests: { t: overAll("t"), f: overAll("f"), chiSquare: overAll("chiSquare") },
    errorTests: Object.fromEntries(
      fit.responses.map(({ response }, r) => [response.name, overFolds(folds.map(errorTest(r)))]),
    ),
    generalizationError: recipe.errorModel
      ? covariancePenalty(bootstrap, await pricer(recipe, fit, decision, trial)(bootstrap.errors))
      : null,
    optimality:
      compromise && validated.mean !== null
        ? optimalityOf(
            { ...solved, compromise },
            validated.mean,
            await problemConstants(model, settings),
            program.sense,
          )
        : null,
  };
  if (folds.length > 1) {
    candidate.folds = folds.map(({ decisions, estimated, common, tests }) => ({
      decision: decisions[decisions.length - 1],
      estimated,
      validatedMean: summarize(common, program.sense).mean,
      tests,
    }));
  }
  return { candidate, objectives, solved, decisions: folds.flatMap(({ decisions }) => decisions) };
}

/** For a study without context. Throws a StodecError of kind `infeasible` or `unbounded` where there is no decision. */
export async function runCandidate(recipe: Recipe, trial: Trial): Promise<Finished> {
  const { program, final } = trial;
  const errorModel = recipe.errorModel as ErrorModel;
  const folds: Awaited<ReturnType<typeof validateFold>>[] = [];
  for (const training of trial.folds) folds.push(await validateFold(recipe, errorModel, training, trial));
  const model = errorModel.modelOf(program, final);
  const solved = trial.folds[0] === final ? folds[0].solved : await decide(recipe, model, "", trial);
  return describeCandidate(recipe, { solved, model, fit: final, folds }, trial);
}
