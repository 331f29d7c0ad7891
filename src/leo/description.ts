// What a study's result says of its regression and its table, and the warnings about them.
import { labelsOf } from "../evaluation/decision.js";
import type { Decision } from "../job/result.js";
import { concatenated } from "../model/algebra.js";
import { chiSquareTest, jarqueBeraTest } from "../stats/hypothesis.js";
import type { Trial } from "./predictors/candidate.js";
import type { Candidate, Regression, StudyResult } from "./result.js";
import { countsRows } from "./schema.js";
import type { StudyInput } from "./table/load.js";
import type { FittedResponse, Side, Training } from "./table/training.js";
import { compareErrors, overFolds } from "./validation/ranking.js";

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

export function describeFit(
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
export function rangeWarnings({ program, final }: Trial, candidates: readonly Candidate[]): string[] {
  return final.responses.flatMap(({ response, predictors }) =>
    response.predictors.flatMap((predictor, j) => {
      // A trend always goes beyond its past, and a lag is no choice of the user's.
      if (!response.source.predictors.includes(predictor.name)) return [];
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

export function fitWarnings({ folds, final }: Trial, { study, table }: StudyInput): string[] {
  const warnings = final.responses
    .filter(({ fit }) => fit.residualError === 0)
    .map(
      ({ response }) =>
        `The regression fits "${response.name}" exactly, so the training rows show no uncertainty in it.`,
    );
  const fewest = Math.min(...folds.flatMap(({ split }) => [split.training.length, split.validation.length]));
  if (table.dropped > 0 && study.date === undefined && countsRows(study))
    warnings.push("Lags and periods are counted in the rows that are kept, so they shift where a row was dropped.");
  if (fewest < 10 && !("refitEvery" in study.validation))
    warnings.push(
      `One side of a split has only ${fewest} rows. The χ² test needs 10, and the other tests can notice little.`,
    );
  return warnings;
}

/** The modeller's names for first-stage columns, or else those of the predictors that they decide. */
export function decisionLabels({ program, responses }: StudyInput): Record<string, string> | undefined {
  const decided = responses
    .flatMap(({ predictors }) => predictors)
    .flatMap((predictor) => ("column" in predictor ? [[program.columns[predictor.column].name, predictor.name]] : []));
  return decided.length > 0 ? { ...Object.fromEntries(decided), ...labelsOf(program) } : labelsOf(program);
}
