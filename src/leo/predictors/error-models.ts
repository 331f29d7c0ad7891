// The four error models: the program that each one gives, and the error that it sees in a data row.
//
// A response's row reads  a·x + w·y ⋚ m(z, ξ),  with z = (1, decided predictors, known predictors). The terms of
// decided predictors move to the left, into T with their sign changed; the others make up the right-hand side.
//
//   DF   m = β̂ᵀz              NDU  m = (β̂ + ξ)ᵀz,  ξ ~ N(0, diag Σ)
//   EAE  m = β̂ᵀz + residual   NDC  m = (β̂ + ξ)ᵀz,  ξ ~ N(0, Σ)
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { assemble } from "../../model/building/assemble.js";
import { Draft } from "../../model/building/draft.js";
import type { LinearSource, Model, Outcomes, RandomEntry } from "../../model/model.js";
import { designRow, dot, type Fit, throughFactor } from "../../stats/regression.js";
import { predictorsAt, type Response } from "../table/responses.js";
import type { FittedResponse, Side, Training } from "../table/training.js";

export type ErrorModel = "DF" | "NDU" | "NDC" | "EAE";

/** A number of the program that a response sets to `base + weights·β`. */
interface Term extends RandomEntry {
  readonly base: number;
  readonly weights: number[];
}

function coefficientOf({ matrix }: Model, row: number, column: number): number {
  const at = matrix.rows.subarray(matrix.starts[column], matrix.starts[column + 1]).indexOf(row);
  return at < 0 ? 0 : matrix.values[matrix.starts[column] + at];
}

/** The right-hand side first. */
function termsOf(core: Model, { row, predictors }: Response): Term[] {
  const known = [1, ...predictors.map((predictor) => ("known" in predictor ? predictor.known : 0))];
  const slopes = predictors.flatMap((predictor, j): Term[] => {
    if (!("column" in predictor)) return [];
    const { column } = predictor;
    return [
      {
        kind: "matrix",
        row,
        column,
        base: coefficientOf(core, row, column),
        weights: known.map((_, k) => (k === j + 1 ? -1 : 0)),
      },
    ];
  });
  return [{ kind: "rhs", row, column: -1, base: 0, weights: known }, ...slopes];
}

const fittedValue = ({ base, weights }: Term, fit: Fit): number => base + dot(weights, fit.coefficients);
const placeOf = ({ kind, row, column }: RandomEntry): RandomEntry => ({ kind, row, column });

/** The core with every response at its forecast. */
function forecastModel(core: Model, { responses }: Training): Model {
  const draft = new Draft();
  const { name, sense, objectiveName, constant, matrix } = core;
  Object.assign(draft, { name, sense, objectiveName, constant, stages: [...core.stages] });
  for (const row of core.rows) draft.rows.push({ ...row });
  for (const term of core.quadratic) draft.quadratic.push(term);
  for (const [j, column] of core.columns.entries()) {
    draft.columns.push({ ...column });
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) draft.matrix.add(matrix.rows[k], j, matrix.values[k]);
  }
  const fitted = responses.flatMap(({ response, fit }) => termsOf(core, response).map((term) => ({ term, fit })));
  // A source with one realisation is folded into the program.
  draft.random.push(...fitted.map(({ term }) => placeOf(term)));
  draft.sources.push({
    kind: "discrete",
    name: "FORECAST",
    title: "the forecast",
    entries: fitted.map((_, at) => at),
    probabilities: [1],
    values: Float64Array.from(fitted, ({ term, fit }) => fittedValue(term, fit)),
  });
  return assemble(draft);
}

/** G, with s²GGᵀ the covariance of ξ. */
function errorFactor(errorModel: "NDU" | "NDC", { factor }: Fit): Fit["factor"] {
  return errorModel === "NDC" ? factor : factor.map((row, j) => row.map((_, k) => (j === k ? Math.hypot(...row) : 0)));
}

/** Terms of one response that are jointly normal, as sums of independent drivers. */
function normalSource(terms: Term[], fit: Fit, factor: Fit["factor"], first: number, name: string): LinearSource {
  const source = { kind: "linear", name, stage: 1, entries: Int32Array.from(terms, (_, at) => first + at) } as const;
  const means = Float64Array.from(terms, (term) => fittedValue(term, fit));
  const loadings = new Matrix(terms.map(({ weights }) => throughFactor(factor, weights))).mul(fit.residualError);
  const covariance = loadings.mmul(loadings.transpose());
  if (terms.length === 1) {
    const law = { kind: "normal", mean: means[0], variance: covariance.get(0, 0) } as const;
    return { ...source, offsets: Float64Array.of(0), drivers: [law], coefficients: Float64Array.of(1) };
  }
  // Known predictors share the right-hand side, so Cholesky's factor needs only one driver for each term.
  const cholesky = new CholeskyDecomposition(covariance);
  const byDriver = (cholesky.isPositiveDefinite() ? cholesky.lowerTriangularMatrix : loadings).transpose();
  return {
    ...source,
    offsets: means,
    drivers: Array.from({ length: byDriver.rows }, () => ({ kind: "normal", mean: 0, variance: 1 })),
    coefficients: Float64Array.from(byDriver.to1DArray()),
  };
}

function withNormalErrors(core: Model, training: Training, errorModel: "NDU" | "NDC"): Model {
  const random: RandomEntry[] = [];
  const sources: LinearSource[] = [];
  for (const { response, fit } of training.responses) {
    if (fit.residualError === 0) continue;
    const terms = termsOf(core, response);
    for (const group of errorModel === "NDC" ? [terms] : terms.map((term) => [term])) {
      sources.push(normalSource(group, fit, errorFactor(errorModel, fit), random.length, `FIT${sources.length + 1}`));
      random.push(...group.map(placeOf));
    }
  }
  return { ...forecastModel(core, training), random, sources, listedRandomEntries: random.length };
}

/** Outcomes of the EAE model: response r is its forecast plus `errors[r][s]`, which keeps a row's errors together. */
export function additiveOutcomes(
  { rows, random }: Pick<Model, "rows" | "random">,
  errors: readonly Float64Array[],
): Outcomes {
  const count = errors[0].length;
  const values = new Float64Array(count * errors.length);
  for (const [r, { row }] of random.entries()) {
    for (let s = 0; s < count; s++) values[s * errors.length + r] = rows[row].rhs + errors[r][s];
  }
  return { count, values };
}

function withResiduals(core: Model, training: Training): Model {
  const forecast = forecastModel(core, training);
  const random = training.responses.map(({ response }) => placeOf(termsOf(core, response)[0]));
  const residuals = training.responses.map(({ fit }) => fit.residuals);
  const { count, values } = additiveOutcomes({ rows: forecast.rows, random }, residuals);
  const probabilities = new Float64Array(count).fill(1 / count);
  const entries = Int32Array.from(random.keys());
  const source = { kind: "discrete", name: "ERRORS", stage: 1, entries, probabilities, values } as const;
  return { ...forecast, random, sources: [source], listedRandomEntries: random.length };
}

export function modelOf(errorModel: ErrorModel, core: Model, training: Training): Model {
  if (errorModel === "DF") return forecastModel(core, training);
  return errorModel === "EAE" ? withResiduals(core, training) : withNormalErrors(core, training, errorModel);
}

/**
 * By how much each row of one side would move the response at the decision x, as the error model sees it. Under NDU
 * and NDC that is ξᵢᵀz(x), where ξᵢ = Σzᵢ·eᵢ / (zᵢᵀΣzᵢ) is the likeliest error in the coefficients that explains the row.
 */
export function errorsAt(errorModel: ErrorModel, training: Training, side: Side, x: Float64Array): Float64Array[] {
  return training.responses.map(({ response, predictors, fit, residuals }: FittedResponse) => {
    if (errorModel === "DF" && side === "training") return new Float64Array(residuals.training.length);
    if (errorModel === "DF" || errorModel === "EAE") return residuals[side];
    const factor = errorFactor(errorModel, fit);
    const decided = throughFactor(factor, predictorsAt(response, x));
    return residuals[side].map((residual, at) => {
      const observed = throughFactor(factor, designRow(predictors, training.split[side][at]));
      return (residual * dot(observed, decided)) / dot(observed, observed);
    });
  });
}
