// The statistical bound on the optimum: the mean of the replications' proven bounds, with Student's interval.
//
// That interval trusts the replications to show their own spread. They may not: Latin hypercubes can all draw the
// very same counts, each up to one outcome away from the true shares.
import type { Estimate } from "../../evaluation/block-estimate.js";
import type { MethodResult, ReplicationResult } from "../../evaluation/method-result.js";
import { replicationRoundingError } from "../../evaluation/rounding.js";
import type { Job } from "../../job/job.js";
import type { Model } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { missesRareOutcomes } from "../../sampling/rare.js";
import { meanInterval, type Spread, tQuantile } from "../../stats/intervals.js";

/** Optima that differ by less than this share are the same. */
const ALIKE = 1e-9;

/** Whether the samples' optima are equal: to the precision of their solving if each could hold every scenario. */
function areAlike(model: Model, results: readonly ReplicationResult[]): boolean {
  const isFew = profileOf(model).scenarios <= results[0].samples;
  const highest = Math.max(...results.map(({ bound, estimate }) => (isFew ? bound : estimate)));
  return results.every(({ estimate }) => highest - estimate <= ALIKE * Math.abs(highest));
}

/** The standard error of a mean over replications, with that of the shares which they may all have rounded alike. */
export function withRounding(
  model: Model,
  { standardError, degrees }: Spread,
  results: readonly ReplicationResult[],
  objective: Estimate,
): number {
  const sizes = results.map(({ samples }) => samples);
  // That error is not estimated from the replications, so Student's quantile must not widen it.
  const narrowing = tQuantile(0.95, Infinity) / tQuantile(0.95, degrees);
  return Math.hypot(standardError, narrowing * replicationRoundingError(model, sizes, objective));
}

export function sampledBound(
  { model, warnings }: Job,
  results: readonly ReplicationResult[],
  objective: Estimate | null,
): MethodResult["bound"] {
  const bounds = results.map(({ bound }) => bound);
  if (bounds.length === 0 || !bounds.every(Number.isFinite)) return null;
  const spread = meanInterval(bounds);
  const { mean, degrees } = spread;
  let { standardError } = spread;
  if (degrees === 0 || objective?.infeasibleShare !== 0) return { mean, standardError, degrees };

  const sizes = results.map(({ samples }) => samples);
  standardError = withRounding(model, spread, results, objective);
  if (model.sources.some(({ kind }) => kind === "discrete") && areAlike(model, results)) {
    const oneOutcome = (objective.deviation ?? 0) / Math.min(...sizes);
    standardError = Math.max(standardError, oneOutcome / tQuantile(0.975, degrees));
    if (missesRareOutcomes(model, Math.min(...sizes))) {
      warnings.push(
        "Every replication found the same optimum, and the model has rare outcomes that none may have drawn. If one " +
          "of those is very favourable, the gap is too small. Check with --method exact, or with larger samples.",
      );
    }
  }
  return { mean, standardError, degrees };
}
