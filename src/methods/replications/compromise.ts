// One decision from several replications.
import { WasmProblem } from "../../engines/wasm/problem.js";
import { wasmCompromise } from "../../engines/wasm/run.js";
import { type Evaluation, evaluateDecision } from "../../evaluation/evaluate.js";
import type { ReplicationResult } from "../../evaluation/method-result.js";
import { pricingEngine } from "../../job/engines.js";
import type { Job } from "../../job/job.js";
import { runIfLarge, step } from "../../job/steps.js";
import { concatenated } from "../../model/algebra.js";
import { profileOf } from "../../model/profile.js";
import { mean } from "../../stats/intervals.js";
import { isLarge } from "../sample/engine.js";
import { tidied } from "../sample/start.js";
import type { Start } from "../sample/task.js";

/** Outcomes on which candidates are compared: at least these, and this many times those of one replication. */
const SELECTION_SAMPLES = { core: 4096, highs: 400 };
const SELECTION_MULTIPLE = 2;
const WIDEST_COMPROMISE = 600;

const decisionsOf = (results: readonly ReplicationResult[]): Float64Array[] =>
  results.flatMap(({ decision }) => (decision ? [decision] : []));

const meanOf = (decisions: readonly Float64Array[]): Float64Array =>
  decisions[0].map((_, j) => mean(decisions.map((x) => x[j])));

export const compromiseStep = step(
  "compromise",
  async (
    { module, model },
    units: Float64Array,
    cuts: Float64Array[],
    known: Float64Array,
    centre: Float64Array,
    weight: number,
  ) => ({ decision: wasmCompromise(new WasmProblem(module, model, units), cuts, known, centre, weight) }),
  { engineOf: () => "core" },
);

/**
 * Minimises the mean of the replications' cut models plus (ρ̄/2)‖x − x̄‖², under every feasibility cut that is known.
 * δ is ρ̄‖x − x̄‖². `null` if those cuts leave no decision.
 */
export async function compromise(
  job: Job,
  results: readonly ReplicationResult[],
  { units, feasibilityCuts }: Start,
): Promise<{ decision: Float64Array; delta: number } | null> {
  const { model } = job;
  const centre = meanOf(decisionsOf(results));
  const models = results.flatMap((result) => (result.model?.cuts.length ? [result.model] : []));
  const known = concatenated([feasibilityCuts, ...models.map((each) => each.feasibilityCuts)]);
  // One replication's decision is the one that its estimate and bound speak of.
  if (models.length === 0 || (results.length === 1 && feasibilityCuts.length === 0))
    return { decision: tidied(model, centre, units), delta: 0 };
  // The compromise is dense in the first stage.
  if (centre.length > WIDEST_COMPROMISE && known.length === 0)
    return { decision: tidied(model, centre, units), delta: 0 };
  const weight = mean(models.map((each) => each.weight));
  const cuts = models.map((each) => each.cuts);
  const found = await runIfLarge(job, compromiseStep, units, cuts, known, centre, weight);
  // A run that cannot wait keeps the mean, which is priced and examined like any decision.
  const { decision } = found ?? { decision: centre };
  if (!decision) return null;
  const delta = weight * decision.reduce((sum, value, j) => sum + ((value - centre[j]) / units[j]) ** 2, 0);
  return { decision: tidied(model, decision, units), delta };
}

/**
 * For replications without cuts. The candidates are their decisions and, where the model is convex, the mean of those;
 * the one that does best on common outcomes, which play no part in the evaluation, is taken.
 */
export async function bestCandidate(job: Job, results: readonly ReplicationResult[]): Promise<Float64Array> {
  const { model, settings, plain } = job;
  const decisions = decisionsOf(results);
  const all = (profileOf(model).hasIntegers ? decisions : [meanOf(decisions), ...decisions]).map((x) =>
    tidied(model, x),
  );
  const candidates = [...new Map(all.map((x) => [(plain ? x.subarray(0, -1) : x).join(), x])).values()];
  // On a large model the comparison would cost more than the samples did.
  if (candidates.length === 1 || isLarge(profileOf(model))) return candidates[0];

  const least = SELECTION_SAMPLES[pricingEngine(plain?.model ?? model, settings)];
  const evalSamples = Math.max(least, SELECTION_MULTIPLE * results[0].samples);
  const quietly: Job = { ...job, settings: { ...settings, evalSamples }, report() {} };
  let best: { decision: Float64Array; price?: Evaluation } = { decision: candidates[0] };
  for (const [done, decision] of candidates.entries()) {
    job.report({ phase: "choosing", done, total: candidates.length });
    const price = job.stopped() ? null : await evaluateDecision(quietly, decision, "selection");
    // A price that was cut short is not on the same outcomes as the others.
    if (!price || job.stopped()) break;
    if (!best.price || (price.infeasibleShare - best.price.infeasibleShare || price.mean - best.price.mean) < 0) {
      best = { decision, price };
    }
  }
  return best.decision;
}
