// The error of a mean whose values have a long tail, where Student's interval is too short on the tail's side.
import { meanInterval, tQuantile } from "./intervals.js";

/**
 * A standard error with which Student's limit at this one-sided risk is widened twice: by the first Cornish–Fisher term
 * for the sample's skewness (Johnson 1978), and by one more value as far out as the furthest, for the tail not yet seen.
 */
export function skewedError(values: readonly number[], risk: number): number {
  const { mean, standardError, degrees } = meanInterval(values);
  if (standardError === 0) return 0;
  const count = values.length;
  const scores = values.map((value) => (value - mean) / (standardError * Math.sqrt(count)));
  const skewness = Math.abs(scores.reduce((sum, score) => sum + score ** 3, 0)) / count;
  const furthest = scores.reduce((most, score) => Math.max(most, Math.abs(score)), 0);
  const t = tQuantile(1 - risk, degrees);
  return standardError * (1 + ((skewness * (2 * t * t + 1)) / 6 + furthest) / (t * Math.sqrt(count)));
}
