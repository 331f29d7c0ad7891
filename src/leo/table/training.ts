// Splits the table's rows, and fits every response on the training side of a split.
//
// A validation row never shapes the fit that it is measured against, and is never removed as an outlier.
import type { DataTable } from "../../formats/tables/table.js";
import { dot } from "../../model/algebra.js";
import { StodecError } from "../../model/errors.js";
import { SOLVE_NOISE } from "../../model/tolerances.js";
import { Stream } from "../../sampling/stream.js";
import { designRow, type Fit, fitLeastSquares, studentizedResiduals, type Variable } from "../../stats/regression.js";
import type { Outlier } from "../result.js";
import { reachOf, runsForward, type Study } from "../schema.js";
import type { Response } from "./responses.js";

const OUTLYING = 3;
const MOST_REMOVED_PERCENT = 5;
/** A variance needs two values. */
const LEAST_VALIDATION_ROWS = 2;

export interface Split {
  readonly training: Int32Array;
  readonly validation: Int32Array;
}

export type Side = keyof Split;

export interface FittedResponse {
  readonly response: Response;
  /** Over all rows of the table. */
  readonly predictors: readonly Variable[];
  readonly fit: Fit;
  /** In the order of the split's rows. */
  readonly residuals: Record<Side, Float64Array>;
}

export interface Training {
  /** Without the rows that were removed. */
  readonly split: Split;
  readonly responses: readonly FittedResponse[];
  readonly outliers: Outlier[];
  /** The fit before any outlier was removed. */
  readonly unfiltered: readonly FittedResponse[];
}

const firstRows = (count: number): Int32Array => Int32Array.from({ length: count }, (_, row) => row);

const between = (from: number, to: number): Int32Array => firstRows(Math.max(0, to - from)).map((row) => from + row);

/** The rows that have their lags, and whose every period is over before row `end`. */
function knownBefore(study: Study, end: number): Int32Array {
  const { back, ahead } = reachOf(study);
  return between(back, end - ahead + 1);
}

export const allRows = (study: Study, table: DataTable): Split => ({
  training: knownBefore(study, table.count),
  validation: new Int32Array(0),
});

/** Where each stretch of held-out rows starts, and where the last one ends. Folds share the later half of the table. */
function forwardMarks(study: Study, count: number): number[] {
  const { validation } = study;
  const { back, ahead } = reachOf(study);
  const end = count - ahead + 1;
  if ("folds" in validation) {
    const start = Math.ceil((back + count) / 2);
    const { folds } = validation;
    return Array.from({ length: folds + 1 }, (_, fold) => start + Math.floor((fold * (end - start)) / folds));
  }
  const { trainRows, refitEvery = count } = validation;
  const length = Math.max(1, Math.ceil((end - trainRows) / refitEvery));
  return [...Array.from({ length }, (_, fit) => trainRows + fit * refitEvery), end];
}

/** The fewest rows on each side. */
function sidesOf(study: Study, count: number): number[] {
  const { validation } = study;
  if ("folds" in validation && !runsForward(study))
    return [count - Math.ceil(count / validation.folds), Math.floor(count / validation.folds)];
  const marks = forwardMarks(study, count);
  const held = marks["folds" in validation ? 1 : marks.length - 1] - marks[0];
  return [knownBefore(study, Math.min(marks[0], count)).length, held];
}

function refuseTooFewRows(study: Study, { count, dropped }: DataTable): void {
  const { validation, responses, originOf } = study;
  const coefficients = 1 + Math.max(...responses.map(({ predictors }) => predictors.length));
  // One row beyond the coefficients gives s, and another a studentised residual.
  const leastTraining = coefficients + 2;
  const [training, held] = sidesOf(study, count);
  if (training >= leastTraining && held >= LEAST_VALIDATION_ROWS) return;
  const [[key, value]] = Object.entries(validation);
  const cause =
    held < LEAST_VALIDATION_ROWS
      ? `leaves ${Math.max(held, 0)} to validate on, and at least ${LEAST_VALIDATION_ROWS} are needed`
      : `leaves ${training} to train on, and ${coefficients} coefficients need at least ${leastTraining}`;
  const table = `the table has ${count}${dropped > 0 ? ` after ${dropped} were dropped` : ""}`;
  const remedy =
    count < leastTraining + LEAST_VALIDATION_ROWS
      ? "Add rows, or use fewer predictors."
      : `Change "${key}", or add rows.`;
  throw new StodecError(`too few rows: ${table}; "${key}": ${value} ${cause}. ${remedy}`, originOf(key));
}

/** The splits that validate: one, or one for each fold or refit. */
export function splitRows(study: Study, table: DataTable, seed: number): Split[] {
  refuseTooFewRows(study, table);
  const { validation } = study;
  const rows = firstRows(table.count);
  if ("trainRows" in validation || runsForward(study)) {
    const marks = forwardMarks(study, table.count);
    return marks
      .slice(1)
      .map((end, k) => ({ training: knownBefore(study, marks[k]), validation: between(marks[k], end) }));
  }
  const foldOf = rows.map((row) => row % validation.folds);
  new Stream(seed, "folds", 0).shuffle(foldOf);
  return Array.from({ length: validation.folds }, (_, fold) => ({
    training: rows.filter((row) => foldOf[row] !== fold),
    validation: rows.filter((row) => foldOf[row] === fold),
  }));
}

export const onRows = ({ name, values }: Variable, rows: Int32Array): Variable => ({
  name,
  values: new Float64Array(rows).map((row) => values[row]),
});

function fitResponse(response: Response, table: DataTable, { training, validation }: Split): FittedResponse {
  const observed = table.column(response.name);
  const predictors = response.predictors.map(({ name }) => table.column(name));
  const [target, ...inputs] = [observed, ...predictors].map((variable) => onRows(variable, training));
  const fit = fitLeastSquares(target, inputs);
  const held = new Float64Array(validation).map((row) => {
    const z = designRow(predictors, row);
    const residual = observed.values[row] - dot(fit.coefficients, z);
    // Where the fit is exact, round-off must not pass for an error that training did not show.
    return Math.abs(residual) <= SOLVE_NOISE * dot(fit.coefficients.map(Math.abs), z.map(Math.abs)) ? 0 : residual;
  });
  return { response, predictors, fit, residuals: { training: fit.residuals, validation: held } };
}

/** The furthest first. A row appears once for each response in which it is outlying. */
function findOutliers(responses: readonly FittedResponse[], rows: Int32Array) {
  const found: { index: number; response: string; studentized: number }[] = [];
  for (const { response, fit, predictors } of responses) {
    const training = predictors.map((predictor) => onRows(predictor, rows));
    for (const [at, studentized] of studentizedResiduals(fit, training).entries()) {
      if (Math.abs(studentized) > OUTLYING) found.push({ index: rows[at], response: response.name, studentized });
    }
  }
  return found.sort((a, b) => Math.abs(b.studentized) - Math.abs(a.studentized));
}

export function train(responses: readonly Response[], table: DataTable, split: Split, remove: boolean): Training {
  const unfiltered = responses.map((response) => fitResponse(response, table, split));
  const found = findOutliers(unfiltered, split.training);
  const most = remove ? Math.floor((MOST_REMOVED_PERCENT * split.training.length) / 100) : 0;
  const removed = new Set([...new Set(found.map(({ index }) => index))].slice(0, most));
  const outliers = found.map(({ index, ...outlier }) => ({
    row: table.rows[index],
    line: table.lines[index],
    ...outlier,
    removed: removed.has(index),
  }));
  const kept = { ...split, training: split.training.filter((row) => !removed.has(row)) };
  const fitted = removed.size === 0 ? unfiltered : responses.map((response) => fitResponse(response, table, kept));
  return { split: kept, responses: fitted, outliers, unfiltered };
}
