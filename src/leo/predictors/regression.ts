// The four error models of error-models.ts, for any row's context.
import { dot } from "../../model/algebra.js";
import { normalQuantile } from "../../sampling/normal.js";
import { Stream } from "../../sampling/stream.js";
import { errorFactor } from "./error-models.js";
import { aroundForecast, forecastAt, type Learner, residualsOf } from "./learner.js";
import { equallyLikely } from "./thinning.js";

const NORMAL_DRAWS = 100;

export const forecast: Learner =
  ({ fit }) =>
  (row) => ({ values: forecastAt(fit, row).map((value) => Float64Array.of(value)), weights: Float64Array.of(1) });

export const residuals: Learner = ({ fit, most }) => {
  const errors = equallyLikely(residualsOf(fit), most);
  return (row) => aroundForecast(fit, row, errors);
};

/** One Latin hypercube of coefficients serves all rows. */
export const normalCoefficients =
  (isCorrelated: boolean): Learner =>
  ({ fit: { responses }, seed }) => {
    const stream = new Stream(seed, "coefficients", 0);
    const strata = Int32Array.from({ length: NORMAL_DRAWS }, (_, s) => s);
    const normals = () => {
      stream.shuffle(strata);
      return Float64Array.from(strata, (s) => normalQuantile((s + 0.5) / NORMAL_DRAWS));
    };
    const drawn = responses.map(({ fit }) => {
      const drivers = fit.coefficients.map(normals);
      const draws = Array.from(strata, (_, s) => drivers.map((driver) => driver[s]));
      return errorFactor(isCorrelated, fit).map((loadings, j) =>
        Float64Array.from(draws, (draw) => fit.coefficients[j] + fit.residualError * dot(loadings, draw)),
      );
    });
    const slopes = responses.flatMap(({ response }, r) =>
      drawn[r].slice(1).filter((_, j) => "column" in response.predictors[j]),
    );
    const weights = new Float64Array(NORMAL_DRAWS).fill(1);
    return (row) => {
      const values = responses.map(({ response, predictors }, r) => {
        const sums = drawn[r][0].slice();
        for (const [j, { values: column }] of predictors.entries()) {
          if ("column" in response.predictors[j]) continue;
          for (let s = 0; s < NORMAL_DRAWS; s++) sums[s] += drawn[r][j + 1][s] * column[row];
        }
        return sums;
      });
      return { values, weights, ...(slopes.length > 0 && { slopes }) };
    };
  };
