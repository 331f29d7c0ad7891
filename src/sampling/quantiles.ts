// Inverse distribution functions of the continuous laws, for 0 < p < 1.
//
// jstat inverts gamma and beta by a fixed number of Halley steps, which can end far from the root for small shapes and
// in the tails. So each answer is checked against the distribution function, and found by bisection if it fails.
import type { Law } from "../model/model.js";
import jStat from "./load-jstat.cjs";
import { normalQuantile } from "./normal.js";

/** From this shape on, jstat's series are slow or cut short, and a Cornish-Fisher expansion is the more accurate. */
const NEARLY_NORMAL = 5000;
const SMALLEST = 1e-300;

/** The standardised quantile of a law with a small skewness and excess kurtosis. */
function cornishFisher(p: number, skewness: number, kurtosis: number): number {
  const z = normalQuantile(p);
  const cube = z * z * z;
  return (
    z + (skewness * (z * z - 1)) / 6 + (kurtosis * (cube - 3 * z)) / 24 - (skewness ** 2 * (2 * cube - 5 * z)) / 36
  );
}

/** The x in [0, high] at which `cdf` reaches p. */
function checkedRoot(cdf: (x: number) => number, p: number, guess: number, high: number): number {
  if (guess > 0 && guess <= high && Math.abs(cdf(guess) - p) <= 1e-7 * Math.min(p, 1 - p) + 1e-15 * p) return guess;
  let below = Math.log(SMALLEST);
  let above = Math.log(high);
  for (let step = 0; step < 60; step++) {
    const middle = (below + above) / 2;
    if (cdf(Math.exp(middle)) < p) below = middle;
    else above = middle;
  }
  return Math.exp(above);
}

function gammaQuantile(p: number, shape: number): number {
  const deviation = Math.sqrt(shape);
  if (shape >= NEARLY_NORMAL) return shape + deviation * cornishFisher(p, 2 / deviation, 6 / shape);
  return checkedRoot((x) => jStat().lowRegGamma(shape, x), p, jStat().gammapinv(p, shape), shape + 10 * deviation + 50);
}

export function betaQuantile(p: number, alpha: number, beta: number): number {
  const sum = alpha + beta;
  if (Math.min(alpha, beta) >= NEARLY_NORMAL) {
    const spread = (alpha * beta) / (sum + 1);
    const skewness = (2 * (beta - alpha)) / ((sum + 2) * Math.sqrt(spread));
    const kurtosis = (6 * ((alpha - beta) ** 2 / spread - sum - 2)) / ((sum + 2) * (sum + 3));
    return (alpha + Math.sqrt(spread) * cornishFisher(p, skewness, kurtosis)) / sum;
  }
  // Doubles are dense near 0 and sparse near 1, so the root is sought from the nearer end.
  const fromZero = (q: number, a: number, b: number) =>
    checkedRoot((x) => jStat().ibeta(x, a, b), q, jStat().ibetainv(q, a, b), 0.5);
  return p <= jStat().ibeta(0.5, alpha, beta) ? fromZero(p, alpha, beta) : 1 - fromZero(1 - p, beta, alpha);
}

export function quantile(law: Law, p: number): number {
  switch (law.kind) {
    case "uniform":
      return law.low + (law.high - law.low) * p;
    case "normal":
      return law.mean + Math.sqrt(law.variance) * normalQuantile(p);
    case "lognormal":
      return Math.exp(law.logMean + Math.sqrt(law.logVariance) * normalQuantile(p));
    case "gamma":
      return law.scale * gammaQuantile(p, law.shape);
    case "beta":
      return betaQuantile(p, law.alpha, law.beta);
  }
}

/** The standard normal distribution function, kept as far from 0 and 1 as a double can tell. */
export const levelOf = (score: number): number =>
  Math.min(Math.max(jStat().erfc(-score / Math.SQRT2) / 2, 2 ** -53), 1 - 2 ** -53);

/** The quantile at the level of a standard normal score. */
export function quantileAtScore(law: Law, score: number): number {
  if (law.kind === "normal") return law.mean + Math.sqrt(law.variance) * score;
  if (law.kind === "lognormal") return Math.exp(law.logMean + Math.sqrt(law.logVariance) * score);
  return quantile(law, levelOf(score));
}
