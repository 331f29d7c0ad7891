// Learning Enabled Optimization (Deng and Sen): fit the responses, solve under each error model, and let the held-out
// rows choose among the decisions.
import { labelsOf } from "../evaluation/decision.js";
import type { DataTable } from "../formats/tables/table.js";
import type { Decision } from "../job/result.js";
import { methodNamed } from "../methods/list.js";
import { concatenated } from "../model/algebra.js";
import { StodecError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { chiSquareTest, jarqueBeraTest } from "../stats/hypothesis.js";
import type { StudySettings } from "./options.js";
import { type Recipe, recipesFor, runCandidate, type Trial } from "./predictors/candidate.js";
import type { Candidate, Regression, StudyResult } from "./result.js";
import { isInCore, type Runner } from "./runner.js";
import type { Study } from "./schema.js";
import { overlapWarnings, type Response } from "./table/responses.js";
import {
  allRows,
  type FittedResponse,
  type Side,
  type Split,
  splitRows,
  type Training,
  train,
} from "./table/training.js";
import { drawBootstrap } from "./validation/generalization.js";
import { compareErrors, overFolds, rank } from "./validation/ranking.js";

export interface StudyInput {
  readonly study: Study;
  readonly program: Model;
  readonly responses: readonly Response[];
  readonly table: DataTable;
}

export type FittedStudy = StudyInput & Pick<Trial, "folds" | "final">;

/** Rows priced in each bootstrap resample. HiGHS is far slower for one outcome than the core is. */
const BOOTSTRAP_ROWS = { core: 100, highs: 10 };

const rounded = (value: number): number => Number(value.toPrecision(6));

function byResponse<T>({ responses }: Training, value: (fitted: FittedResponse, r: number) => T): Record<string, T> {
  return Object.fromEntries(responses.map((fitted, r) => [fitted.response.name, value(fitted, r)]));
}

function regressionOf({ fit, predictors }: FittedResponse): Regression {
  const names = ["intercept", ...predictors.map(({ name }) => name)];
  const named = (values: readonly number[]) => Object.fromEntries(names.map((name, j) => [name, values[j] + 0]));
  const normality = jarqueBeraTest(fit.residuals);
  return {
    coefficients: named(fit.coefficients),
    standardErrors: named(fit.standardErrors),
    residualStandardError: fit.residualError,
    rSquared: fit.rSquared,
    jarqueBera: normality?.statistic ?? null,
    jarqueBeraP: normality?.p ?? null,
    rows: fit.residuals.length,
  };
}

/** The χ² test of response r's training residuals against its held-out ones. */
function testResiduals(folds: readonly Training[], fits: "responses" | "unfiltered", r: number) {
  return overFolds(
    folds.map((fold) => fold[fits][r].residuals).map(({ training, validation }) => chiSquareTest(training, validation)),
  );
}

function describeFit(
  { folds, final }: Trial,
  removing: boolean,
): Pick<StudyResult, "regression" | "outliers" | "errors"> {
  const pooled = (trainings: readonly Training[], side: Side, r: number) =>
    concatenated(trainings.map(({ responses }) => responses[r].residuals[side]));
  const removal = byResponse(final, (_, r) => ({
    before: testResiduals(folds, "unfiltered", r),
    after: testResiduals(folds, "responses", r),
  }));
  return {
    regression: byResponse(final, regressionOf),
    outliers: { rows: final.outliers, ...(removing && { chiSquare: removal }) },
    errors: byResponse(final, ({ response }, r) =>
      compareErrors(pooled([final], "training", r), pooled(folds, "validation", r), removal[response.name].after),
    ),
  };
}

/** A forecast outside the range of the training rows rests on nothing that was observed. */
function rangeWarnings({ program, final }: Trial, candidates: readonly Candidate[]): string[] {
  return final.responses.flatMap(({ response, predictors }) =>
    response.predictors.flatMap((predictor, j) => {
      const { values } = predictors[j];
      const low = final.split.training.reduce((least, row) => Math.min(least, values[row]), Infinity);
      const high = final.split.training.reduce((most, row) => Math.max(most, values[row]), -Infinity);
      const outside = (value: number) => Math.max(low - value, value - high) > 1e-6 * (high - low);
      const tail = `outside the range of the training data, ${rounded(low)} to ${rounded(high)}, so the forecast extrapolates.`;
      if ("known" in predictor)
        return outside(predictor.known) ? `The context value ${predictor.known} of "${predictor.name}" is ${tail}` : [];
      const decided = (decision: Decision) => decision[program.columns[predictor.column].name];
      const cases = candidates
        .filter(({ decision }) => outside(decided(decision)))
        .map(({ name, decision }) => `${rounded(decided(decision))} in ${name}`);
      return cases.length > 0 ? `The decision for "${predictor.name}" (${cases.join(", ")}) is ${tail}` : [];
    }),
  );
}

function fitWarnings({ folds, final }: Trial): string[] {
  const warnings = final.responses
    .filter(({ fit }) => fit.residualError === 0)
    .map(
      ({ response }) =>
        `The regression fits "${response.name}" exactly, so the training rows show no uncertainty in it.`,
    );
  const fewest = Math.min(...folds.flatMap(({ split }) => [split.training.length, split.validation.length]));
  if (fewest < 10)
    warnings.push(
      `One side of a split has only ${fewest} rows. The χ² test needs 10, and the other tests can notice little.`,
    );
  return warnings;
}

/** The modeller's names for first-stage columns, or else those of the predictors that they decide. */
function decisionLabels({ program, responses }: StudyInput): Record<string, string> | undefined {
  const decided = responses
    .flatMap(({ predictors }) => predictors)
    .flatMap((predictor) => ("column" in predictor ? [[program.columns[predictor.column].name, predictor.name]] : []));
  return decided.length > 0 ? { ...Object.fromEntries(decided), ...labelsOf(program) } : labelsOf(program);
}

/** Steps 1 and 2, on every split. */
export function fitStudy(input: StudyInput, seed: number): FittedStudy {
  const { study, responses, table } = input;
  const removing = study.outliers === "remove";
  const splits = splitRows(study, table, seed);
  // The fit on all rows comes first, so that a fault of the whole table is not blamed on a fold.
  const final = train(responses, table, splits.length === 1 ? splits[0] : allRows(table), removing);
  const trainFold = (split: Split, fold: number) => {
    try {
      return train(responses, table, split, removing);
    } catch (error) {
      if (!(error instanceof StodecError)) throw error;
      throw new StodecError(`without the rows of fold ${fold + 1}, ${error.message}`);
    }
  };
  return { ...input, final, folds: splits.length === 1 ? [final] : splits.map(trainFold) };
}

/** Each candidate's model, as fitted for the decision that it offers. */
export function candidateModels({ program, final }: FittedStudy): [name: string, model: Model][] {
  return recipesFor(program).recipes.map(({ name, errorModel }) => [name, errorModel.modelOf(program, final)]);
}

export async function runStudy(fitted: FittedStudy, settings: StudySettings, runner: Runner): Promise<StudyResult> {
  const { study, program, responses, table, folds, final } = fitted;
  const { recipes, warnings } = recipesFor(program);
  const bootstrap = drawBootstrap(final, settings.seed, BOOTSTRAP_ROWS[isInCore(program) ? "core" : "highs"]);
  const steps = recipes.length * new Set([...folds, final]).size;
  const trial: Trial = { program, folds, final, bootstrap, settings, runner, advance: () => runner.advance(steps) };

  const faults = new Map<Recipe, StodecError>();
  // The quick and likely candidates go first, in case the run is stopped.
  const isQuick = ({ method }: Recipe) => methodNamed(method).guarantee === "proof";
  const queue = [...recipes.filter(isQuick), ...recipes.filter((recipe) => !isQuick(recipe))];
  const attempts = await runner.each(queue, (recipe) =>
    runCandidate(recipe, trial).catch((error) => {
      if (!(error instanceof StodecError) || error.kind === "input") throw error;
      faults.set(recipe, error);
      return undefined;
    }),
  );
  if (faults.size === recipes.length) {
    const [[{ name }, { message, kind }]] = faults;
    throw new StodecError(`No candidate has a decision. For ${name}, ${message}`, undefined, kind);
  }
  const entrants = recipes.flatMap((recipe) => attempts[queue.indexOf(recipe)] ?? []);
  const unsolved = [...faults].map(([{ name }, { message }]) => ({ name, reason: message }));
  const { warnings: ofRanking, ...ranking } = rank(entrants, program.sense);
  const ofSolver = entrants.flatMap(({ candidate, solved }) =>
    [...solved.warnings, ...(solved.message ? [solved.message] : [])].map((warning) => `${candidate.name}: ${warning}`),
  );
  const labels = decisionLabels(fitted);
  return {
    format: 1,
    ...runner.ending(queue.slice(attempts.length).map(({ name }) => name)),
    ...(study.description && { description: study.description }),
    sense: program.sense,
    ...(labels && { labels }),
    ...ranking,
    unsolved,
    data: { rows: table.count, dropped: table.dropped },
    validation: study.validation,
    ...describeFit(trial, study.outliers === "remove"),
    settings,
    warnings: [
      ...new Set([
        ...ofRanking,
        ...unsolved.map(({ name, reason }) => `${name} is left out: ${reason}`),
        ...program.warnings,
        ...table.warnings,
        ...overlapWarnings(responses, program),
        ...warnings,
        ...fitWarnings(trial),
        ...rangeWarnings(trial, ranking.candidates),
        ...ofSolver,
      ]),
    ],
  };
}
