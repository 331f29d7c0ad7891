// Means, variances and Student's 95% interval.
import { normalQuantile } from "../sampling/normal.js";
import { betaQuantile } from "../sampling/quantiles.js";

export interface Spread {
  readonly standardError: number;
  readonly degrees: number;
}

export interface MeanInterval extends Spread {
  readonly mean: number;
  /** Of a two-sided 95% interval. With fewer than two values it is `null`, and `standardError` and `degrees` are 0. */
  readonly halfWidth: number | null;
}

/** Summed about the first value, so that equal values give exactly that value and a variance of exactly 0. */
export function mean(values: ArrayLike<number>): number {
  const centre = Number.isFinite(values[0]) ? values[0] : 0;
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k] - centre;
  return centre + sum / values.length;
}

/** The unbiased sample variance; NaN with fewer than two values. */
export function variance(values: ArrayLike<number>): number {
  if (values.length < 2) return Number.NaN;
  const centre = mean(values);
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += (values[k] - centre) ** 2;
  return sum / (values.length - 1);
}

/** Beyond this, two terms of the expansion about the normal are more accurate than inverting the beta function. */
const MANY_DEGREES = 2000;

/** The p-quantile of Student's t. `degrees` may be fractional or infinite. */
export function tQuantile(p: number, degrees: number): number {
  if (p === 0.5) return 0;
  if (degrees <= MANY_DEGREES) {
    const x = betaQuantile(2 * Math.min(p, 1 - p), degrees / 2, 0.5);
    return Math.sign(p - 0.5) * Math.sqrt((degrees * (1 - x)) / x);
  }
  const z = normalQuantile(p);
  return z + (z ** 3 + z) / (4 * degrees) + (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * degrees ** 2);
}

/** For independent values of one distribution. */
export function meanInterval(values: ArrayLike<number>): MeanInterval {
  if (values.length < 2) return { mean: mean(values), standardError: 0, degrees: 0, halfWidth: null };
  const standardError = Math.sqrt(variance(values) / values.length);
  const degrees = values.length - 1;
  return { mean: mean(values), standardError, degrees, halfWidth: tQuantile(0.975, degrees) * standardError };
}

/** Welch and Satterthwaite's degrees of freedom for a sum or difference of two independent means; infinite if both are exact. */
export function welchDegrees(a: Spread, b: Spread): number {
  const total = Math.hypot(a.standardError, b.standardError);
  const part = ({ standardError, degrees }: Spread) =>
    standardError === 0 ? 0 : (standardError / total) ** 4 / degrees;
  return 1 / (part(a) + part(b));
}

/** What the difference of two independent means exceeds its expectation by with probability `risk`. */
export function welchMargin(a: Spread, b: Spread, risk: number): number {
  const error = Math.hypot(a.standardError, b.standardError);
  return error === 0 ? 0 : tQuantile(1 - risk, welchDegrees(a, b)) * error;
}
