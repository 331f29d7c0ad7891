// The forecast plus residuals, scaled by a regression of their size on the context.
import { dot } from "../../model/algebra.js";
import { mean } from "../../stats/intervals.js";
import { designRow, fitLeastSquares } from "../../stats/regression.js";
import { type FittedResponse, onRows } from "../table/training.js";
import { aroundForecast, type Learner } from "./learner.js";
import { equallyLikely } from "./thinning.js";

/** Of the mean size. A line can reach 0, and a residual divided by nearly 0 would swamp the others. */
const LEAST_SCALE = 0.25;

function scaleOf({ response, predictors, fit }: FittedResponse, rows: Int32Array): (row: number) => number {
  const sizes = fit.residuals.map(Math.abs);
  const least = LEAST_SCALE * mean(sizes) || 1;
  const context = predictors.filter((_, j) => "known" in response.predictors[j]);
  const training = context.map((predictor) => onRows(predictor, rows));
  const { coefficients } = fitLeastSquares({ name: response.name, values: sizes }, training);
  return (row) => Math.max(least, dot(coefficients, designRow(context, row)));
}

export const scaledResiduals: Learner = ({ fit, most }) => {
  const rows = fit.split.training;
  const scales = fit.responses.map((response) => scaleOf(response, rows));
  const standard = fit.responses.map(({ fit: { residuals } }, r) => residuals.map((e, at) => e / scales[r](rows[at])));
  const errors = equallyLikely(standard, most);
  return (row) =>
    aroundForecast(
      fit,
      row,
      errors,
      scales.map((scale) => scale(row)),
    );
};
