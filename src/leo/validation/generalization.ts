// Efron's covariance penalty, (2/n)·Σᵢ Cov(hᵢ, ĥᵢ), over a residual bootstrap at a fixed decision.
//
// A resample gives row i the residual e*ᵢ, and hᵢ is the objective with that error. The refitted regression predicts
// the error Σⱼ Hᵢⱼe*ⱼ for the row, and ĥᵢ is the objective with that one. Where the objective is linear in one
// response, with slope λ, the penalty is Mallows's 2pλ²σ²/n.
//
// Row i's own residual is a part in n of its prediction, so a plain sample covariance would drown in the other parts.
// Instead that one residual is drawn twice while the others stay: Cov(hᵢ, ĥᵢ) = ½·E[(hᵢ − hᵢ′)(ĥᵢ − ĥᵢ′)] exactly.
// Each such term has a relative error of order 1, so a fixed number of them serves for any number of rows.
import { dot } from "../../model/algebra.js";
import { Stream } from "../../sampling/stream.js";
import { designRow, throughFactor } from "../../stats/regression.js";
import type { FittedResponse, Training } from "../table/training.js";

const RESAMPLES = 25;

/** For each response, four runs of `terms` errors: those behind hᵢ, hᵢ′, ĥᵢ and ĥᵢ′. They hold for any decision. */
export interface Bootstrap {
  readonly terms: number;
  readonly errors: readonly Float64Array[];
}

/** Σⱼ Fᵀzⱼ·e*ⱼ, whose product with Fᵀzᵢ is what the refit predicts for row i. */
function refit({ predictors, fit }: FittedResponse, rows: Int32Array, draws: Int32Array): number[] {
  const moments = fit.coefficients.map(() => 0);
  for (let j = 0; j < rows.length; j++) {
    const residual = fit.residuals[draws[j]];
    moments[0] += residual;
    for (let k = 0; k < predictors.length; k++) moments[k + 1] += predictors[k].values[rows[j]] * residual;
  }
  return throughFactor(fit.factor, moments);
}

export function drawBootstrap({ split, responses }: Training, seed: number, rowsPerResample: number): Bootstrap {
  const rows = split.training;
  const stream = new Stream(seed, "bootstrap", 0);
  const terms = RESAMPLES * rowsPerResample;
  const errors = responses.map(() => new Float64Array(4 * terms));
  const order = Int32Array.from(rows.keys());
  stream.shuffle(order);
  for (let resample = 0, term = 0; resample < RESAMPLES; resample++) {
    const draws = rows.map(() => stream.below(rows.length));
    const refits = responses.map((response) => refit(response, rows, draws));
    for (let taken = 0; taken < rowsPerResample; taken++, term++) {
      const i = order[term % rows.length];
      const pair = [stream.below(rows.length), stream.below(rows.length)];
      for (const [r, { predictors, fit }] of responses.entries()) {
        const image = throughFactor(fit.factor, designRow(predictors, rows[i]));
        const leverage = dot(image, image);
        const others = dot(image, refits[r]) - leverage * fit.residuals[draws[i]];
        for (const [k, draw] of pair.entries()) {
          errors[r][k * terms + term] = fit.residuals[draw];
          errors[r][(k + 2) * terms + term] = others + leverage * fit.residuals[draw];
        }
      }
    }
  }
  return { terms, errors };
}

/** From the objective under each of the bootstrap's errors; `null` if any of them has no feasible recourse. */
export function covariancePenalty({ terms }: Bootstrap, objectives: Float64Array): number | null {
  const change = (run: number, term: number) => objectives[run * terms + term] - objectives[(run + 1) * terms + term];
  let sum = 0;
  for (let term = 0; term < terms; term++) sum += change(0, term) * change(2, term);
  return Number.isNaN(sum) ? null : sum / terms;
}
