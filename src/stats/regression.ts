// Least squares with an intercept, through QR.
//
// Z has the rows zᵢ = (1, predictors of row i). The predictors are centred and scaled to unit length before they are
// factorised, so that a year or a price in cents costs no accuracy, and so that |Rⱼⱼ| is the sine of the angle between
// predictor j and the span of those before it. The fit keeps a factor F with FFᵀ = (ZᵀZ)⁻¹; hence Σ = s²FFᵀ, and the
// hat matrix is Hᵢⱼ = (Fᵀzᵢ)·(Fᵀzⱼ).
import { Matrix, QrDecomposition } from "ml-matrix";
import { dot, norm } from "../model/algebra.js";
import { StodecError } from "../model/errors.js";
import { COLLINEAR, SAME_VALUE, SUM_NOISE } from "../model/tolerances.js";
import { mean } from "./intervals.js";
import { isConstant } from "./order.js";

export interface Variable {
  readonly name: string;
  readonly values: Float64Array;
}

export interface Fit {
  /** The intercept, then one for each predictor. */
  readonly coefficients: readonly number[];
  readonly standardErrors: readonly number[];
  /** s, on n − p degrees of freedom. */
  readonly residualError: number;
  /** `null` for a constant response. */
  readonly rSquared: number | null;
  readonly residuals: Float64Array;
  /** F, by rows. */
  readonly factor: readonly (readonly number[])[];
}

/** Fᵀz. */
export function throughFactor(factor: Fit["factor"], z: readonly number[]): number[] {
  const image = z.map(() => 0);
  for (let j = 0; j < z.length; j++) for (let k = 0; k < z.length; k++) image[k] += factor[j][k] * z[j];
  return image;
}

/** zᵢ. */
export const designRow = (predictors: readonly Variable[], row: number): number[] => [
  1,
  ...predictors.map(({ values }) => values[row]),
];

function standardized({ name, values }: Variable, response: string) {
  if (isConstant(values)) {
    throw new StodecError(
      `predictor "${name}" is constant (${values[0]}) in all ${values.length} training rows, so its effect on ` +
        `"${response}" cannot be learned. Remove it from the predictors, or add rows in which it varies.`,
    );
  }
  const centre = mean(values);
  const centred = values.map((value) => value - centre);
  const length = norm(centred);
  return { centre, length, values: centred.map((value) => value / length) };
}

/** Solves with the leading block of an upper triangle that is as large as the right-hand side. */
function backSubstitute(triangle: Matrix, rhs: readonly number[]): number[] {
  const solution = [...rhs];
  for (let i = rhs.length - 1; i >= 0; i--) {
    for (let j = i + 1; j < rhs.length; j++) solution[i] -= triangle.get(i, j) * solution[j];
    solution[i] /= triangle.get(i, i);
  }
  return solution;
}

function refuseCollinear(triangle: Matrix, predictors: readonly Variable[], response: string): void {
  const dependent = predictors.findIndex((_, j) => Math.abs(triangle.get(j + 1, j + 1)) < COLLINEAR);
  if (dependent < 0) return;
  const weights = backSubstitute(triangle, triangle.getColumn(dependent + 1).slice(0, dependent + 1)).slice(1);
  const largest = Math.max(...weights.map(Math.abs));
  const others = weights.flatMap((weight, j) => (Math.abs(weight) > 1e-5 * largest ? `"${predictors[j].name}"` : []));
  throw new StodecError(
    `the predictors of "${response}" are collinear: in the training rows, "${predictors[dependent].name}" is a ` +
      `linear function of ${others.join(" and ")}, so their effects cannot be told apart. Remove one of them.`,
  );
}

/** Needs more rows than coefficients. */
export function fitLeastSquares(response: Variable, predictors: readonly Variable[]): Fit {
  const rows = response.values.length;
  const columns = predictors.map((predictor) => standardized(predictor, response.name));
  const basis = [new Float64Array(rows).fill(1 / Math.sqrt(rows)), ...columns.map(({ values }) => values)];
  const qr = new QrDecomposition(new Matrix(basis).transpose());
  const triangle = qr.upperTriangularMatrix;
  refuseCollinear(triangle, predictors, response.name);

  const inOwnUnits = ([first, ...rest]: number[]): number[] => {
    const slopes = rest.map((value, j) => value / columns[j].length);
    return [slopes.reduce((sum, slope, j) => sum - slope * columns[j].centre, first / Math.sqrt(rows)), ...slopes];
  };
  const centre = mean(response.values);
  const centred = response.values.map((value) => value - centre);
  const solution = qr.solve(Matrix.columnVector(centred)).getColumn(0);
  const coefficients = inOwnUnits(solution);
  coefficients[0] += centre;

  const residuals = centred.map((value, i) => basis.reduce((left, column, j) => left - solution[j] * column[i], value));
  if (dot(residuals, residuals) <= SUM_NOISE ** 2 * dot(response.values, response.values)) residuals.fill(0);
  const squares = dot(residuals, residuals);
  const residualError = Math.sqrt(squares / (rows - basis.length));

  const unit = (k: number) => basis.map((_, j) => (j === k ? 1 : 0));
  const factor = new Matrix(basis.map((_, k) => inOwnUnits(backSubstitute(triangle, unit(k))))).transpose().to2DArray();
  return {
    coefficients,
    standardErrors: factor.map((row) => residualError * Math.hypot(...row)),
    residualError,
    rSquared: isConstant(response.values) ? null : 1 - squares / dot(centred, centred),
    residuals,
    factor,
  };
}

/** Each residual over its standard error, with s estimated without that row. A row that the fit must meet gets 0. */
export function studentizedResiduals(fit: Fit, predictors: readonly Variable[]): Float64Array {
  const squares = dot(fit.residuals, fit.residuals);
  const degrees = fit.residuals.length - fit.coefficients.length - 1;
  return fit.residuals.map((residual, i) => {
    const image = throughFactor(fit.factor, designRow(predictors, i));
    const free = 1 - dot(image, image);
    if (free < SAME_VALUE || squares === 0) return 0;
    // Where the other rows fit exactly, the quotient is large but stays finite.
    const others = Math.max(squares - residual ** 2 / free, Number.EPSILON * squares);
    return residual / Math.sqrt((others / degrees) * free);
  });
}
