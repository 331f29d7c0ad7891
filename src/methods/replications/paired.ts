// The gap of a decision from paired samples (Mak, Morton and Wood 1999).
//
// On a sample that did not shape the decision, its price less the sample's proven bound is on average at least its true
// gap. Both terms rise and fall with the sample, so their difference varies far less than either.
//
// The pairs know only what their samples hold. Where the evaluation has seen more, in a far tail or a rare outcome,
// they are not used.
import type { Estimate } from "../../evaluation/block-estimate.js";
import { gapOf, type MethodResult, type ReplicationResult } from "../../evaluation/method-result.js";
import { pricingEngine } from "../../job/engines.js";
import { GRACE, type Job, runPhase } from "../../job/job.js";
import type { Model } from "../../model/model.js";
import { SOLVER_AGREEMENT } from "../../model/tolerances.js";
import { hasRareOutcomes } from "../../sampling/rare.js";
import { meanInterval, tQuantile, welchDegrees, welchMargin } from "../../stats/intervals.js";
import { isSample, type ReplicationTask } from "../sample/task.js";
import { withRounding } from "./bound.js";
import type { PairTask } from "./pair-task.js";

/** By chance, the objective lies this rarely so far above the samples' prices that the pairs are given up. */
const DISAGREEMENT_RISK = 0.01;
/** The differences are skewed, so fewer say too little of their spread. */
export const LEAST_PAIRS = 4;

export type Pairable = MethodResult & { readonly decision: Float64Array; readonly objective: Estimate };

export const isPairable = (solved: MethodResult): solved is Pairable =>
  solved.decision !== null && gapOf(solved) !== null && !solved.objective?.hasFarTails;

/** Rare outcomes have exact weights in a sample, so they count only as far as they unsettled the evaluation. */
function spreadOf(model: Model, { deviation, standardError, samples }: Estimate): number {
  const weighted = hasRareOutcomes(model) ? standardError * Math.sqrt(samples) : Infinity;
  return Math.min(deviation || 0, weighted);
}

/** The decision's price on each of the first samples that were solved, for as many as there is time. */
export async function pricesOn(
  job: Job,
  decision: Float64Array,
  tasks: readonly ReplicationTask[],
  results: readonly ReplicationResult[],
): Promise<number[]> {
  const engine = pricingEngine(job.model, job.settings);
  const pairs: PairTask[] = [];
  for (const [at, { status, samples }] of results.entries()) {
    const task = tasks[at];
    // A checkpoint of another build may give a replication of another size.
    if (status === "stopped" || !isSample(task) || !task.draw || samples !== task.samples) break;
    const { start: _, ...sample } = task;
    pairs.push({ kind: "pair", engine, decision, draw: task.draw, sample });
  }
  if (pairs.length < LEAST_PAIRS) return [];
  return (await runPhase(job, "pairing", pairs, GRACE / 2)).map(({ price }) => price);
}

/**
 * The result for a decision that has been evaluated, with the gap and the bound that the pairs give it. `null` where
 * they cannot be trusted. The bound is the objective less the mean difference, so the three figures agree.
 */
export function pairedResult(
  { model }: Pick<Job, "model">,
  solved: Pairable,
  results: readonly ReplicationResult[],
  prices: readonly number[],
): MethodResult | null {
  const { objective } = solved;
  const replications = results.slice(0, prices.length);
  const differences = replications.map(({ bound }, at) => prices[at] - bound);
  if (prices.length < LEAST_PAIRS || !differences.every(Number.isFinite)) return null;
  const noise = SOLVER_AGREEMENT * Math.max(Math.abs(objective.mean), objective.deviation || 0);
  const priced = meanInterval(prices);
  const missesSomething = objective.mean - priced.mean > welchMargin(objective, priced, DISAGREEMENT_RISK) + noise;
  if (missesSomething || Math.min(...differences) < -noise) return null;

  const seen = meanInterval(differences.map((difference) => Math.max(difference, 0)));
  // Every pair may agree, even on 0, and still be one outcome away from a sample that favours another decision.
  const oneOutcome = spreadOf(model, objective) / replications[0].samples / tQuantile(0.975, seen.degrees);
  const standardError = Math.max(withRounding(model, seen, replications, objective), oneOutcome);
  const paired = { mean: seen.mean, standardError, degrees: seen.degrees };
  const error = Math.hypot(objective.standardError, standardError);
  const degrees = error > 0 ? welchDegrees(objective, paired) : seen.degrees;
  return {
    ...solved,
    paired,
    bound: { mean: objective.mean - seen.mean, standardError: error, degrees },
    replications,
  };
}
