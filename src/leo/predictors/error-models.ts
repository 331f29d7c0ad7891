// The four error models: the program that each one gives, and the error that it sees in a data row.
//
// A response's row reads  a·x + w·y ⋚ m(z, ξ),  with z = (1, decided predictors, known predictors). The terms of
// decided predictors move to the left, into T with their sign changed; the others make up the right-hand side.
//
//   DF   m = β̂ᵀz              NDU  m = (β̂ + ξ)ᵀz,  ξ ~ N(0, diag Σ)
//   EAE  m = β̂ᵀz + residual   NDC  m = (β̂ + ξ)ᵀz,  ξ ~ N(0, Σ)
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { dot, termsOf } from "../../model/algebra.js";
import type { LinearSource, Model, Outcomes, RandomEntry } from "../../model/model.js";
import { fixOutcome } from "../../model/scenarios.js";
import { designRow, type Fit, throughFactor } from "../../stats/regression.js";
import { predictorsAt, type Response } from "../table/responses.js";
import type { Side, Training } from "../table/training.js";

export interface ErrorModel {
  /** Whether its law has no list of outcomes. */
  readonly isContinuous?: boolean;
  /** The program with this model's errors in it. */
  modelOf(program: Model, training: Training): Model;
  /** By how much each row of one side would move each response at the decision x, as this model sees it. */
  errorsAt(training: Training, side: Side, x: Float64Array): Float64Array[];
}

/** A number of the program that a response sets to `base + weights·β`. */
interface Term extends RandomEntry {
  readonly base: number;
  readonly weights: number[];
}

/** The right-hand side first. */
export function responseTerms(program: Model, { row, constant, predictors }: Response): Term[] {
  const known = [1, ...predictors.map((predictor) => ("known" in predictor ? predictor.known : 0))];
  const slopes = predictors.flatMap((predictor, j): Term[] => {
    if (!("column" in predictor)) return [];
    const { column } = predictor;
    const base = termsOf(program.matrix, column).find(([i]) => i === row)?.[1] ?? 0;
    return [{ kind: "matrix", row, column, base, weights: known.map((_, k) => (k === j + 1 ? -1 : 0)) }];
  });
  return [{ kind: "rhs", row, column: -1, base: -constant, weights: known }, ...slopes];
}

export const fittedValue = ({ base, weights }: Term, fit: Fit): number => base + dot(weights, fit.coefficients);
export const placeOf = ({ kind, row, column }: RandomEntry): RandomEntry => ({ kind, row, column });

/** The program with every response at its forecast. Its warnings are the study's, and no candidate repeats them. */
export function forecastModel(program: Model, { responses }: Training): Model {
  const fitted = responses.flatMap(({ response, fit }) =>
    responseTerms(program, response).map((term) => ({ term, fit })),
  );
  const values = Float64Array.from(fitted, ({ term, fit }) => fittedValue(term, fit));
  const forecast = fixOutcome({ ...program, random: fitted.map(({ term }) => term) }, values);
  return { ...program, ...forecast, listedRandomEntries: fitted.length, warnings: [] };
}

/** G, with s²GGᵀ the covariance of ξ. */
export const errorFactor = (isCorrelated: boolean, { factor }: Fit): Fit["factor"] =>
  isCorrelated ? factor : factor.map((row, j) => row.map((_, k) => (j === k ? Math.hypot(...row) : 0)));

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

function withNormalErrors(program: Model, training: Training, isCorrelated: boolean): Model {
  const random: RandomEntry[] = [];
  const sources: LinearSource[] = [];
  for (const { response, fit } of training.responses) {
    if (fit.residualError === 0) continue;
    const terms = responseTerms(program, response);
    for (const group of isCorrelated ? [terms] : terms.map((term) => [term])) {
      sources.push(normalSource(group, fit, errorFactor(isCorrelated, fit), random.length, `FIT${sources.length + 1}`));
      random.push(...group.map(placeOf));
    }
  }
  return { ...forecastModel(program, training), random, sources, listedRandomEntries: random.length };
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

function withResiduals(program: Model, training: Training): Model {
  const forecast = forecastModel(program, training);
  const random = training.responses.map(({ response }) => placeOf(responseTerms(program, response)[0]));
  const residuals = training.responses.map(({ fit }) => fit.residuals);
  const { count, values } = additiveOutcomes({ rows: forecast.rows, random }, residuals);
  const probabilities = new Float64Array(count).fill(1 / count);
  const entries = Int32Array.from(random.keys());
  const source = { kind: "discrete", name: "ERRORS", stage: 1, entries, probabilities, values } as const;
  return { ...forecast, random, sources: [source], listedRandomEntries: random.length };
}

const residualsOn = ({ responses }: Training, side: Side) => responses.map(({ residuals }) => residuals[side]);

/** A row's error is ξᵢᵀz(x), where ξᵢ = Σzᵢ·eᵢ / (zᵢᵀΣzᵢ) is the likeliest error in the coefficients that explains it. */
const normalErrors = (isCorrelated: boolean): ErrorModel => ({
  isContinuous: true,
  modelOf: (program, training) => withNormalErrors(program, training, isCorrelated),
  errorsAt: ({ responses, split }, side, x) =>
    responses.map(({ response, predictors, fit, residuals }) => {
      const factor = errorFactor(isCorrelated, fit);
      const decided = throughFactor(factor, predictorsAt(response, x));
      return residuals[side].map((residual, at) => {
        const observed = throughFactor(factor, designRow(predictors, split[side][at]));
        return (residual * dot(observed, decided)) / dot(observed, observed);
      });
    }),
});

export const DF: ErrorModel = {
  modelOf: forecastModel,
  errorsAt: (training, side) =>
    residualsOn(training, side).map((own) => (side === "training" ? own.map(() => 0) : own)),
};
export const NDU = normalErrors(false);
export const NDC = normalErrors(true);
export const EAE = { modelOf: withResiduals, errorsAt: residualsOn } satisfies ErrorModel;
