// Statistical optimality of a compromise decision (Deng and Sen): the probability γ that it is within Δ of optimal.
//
//   γ ≥ 1 − exp(−NM(Δ − δ)² / (32L²D²) + n·ln(8LD / (Δ − δ)))
//
// for M replications of at least N samples, n first-stage columns, Lipschitz constant L and diameter D. The bound is
// usually vacuous, so the confidence level at which the solver's own gap limit equals Δ stands beside it.
import { boundTerms, type ProblemConstants, theoreticalSampleSize } from "../../analysis/theory.js";
import type { SolveResult } from "../../methods/result.js";
import type { Sense } from "../../model/model.js";
import { tQuantile } from "../../stats/intervals.js";
import { tBelow } from "../../stats/tails.js";
import type { Optimality } from "../result.js";

/** Δ, as a share of the validated mean. */
const TOLERANCE = 0.01;

/** The parts of an SD result that its optimality rests on. */
export interface SdEvidence extends Pick<SolveResult, "objective" | "bound" | "gap"> {
  readonly compromise: { delta: number };
  readonly replications: readonly { samples: number }[];
}

/**
 * The gap limit is an estimate, never negative, plus t₀.₉₅ standard errors, which gives the standard error back. The
 * degrees of freedom are taken as the bound's alone, which understates a γ above 95%.
 */
function practicalGamma(
  { objective, bound, gap, replications }: SdEvidence,
  tolerance: number,
  sense: Sense,
): number | null {
  if (!objective || !bound || !gap || replications.length < 2) return null;
  const degrees = replications.length - 1;
  const estimate = Math.max(0, (sense === "min" ? 1 : -1) * (objective.mean - bound.mean));
  const standardError = (gap.absolute - estimate) / tQuantile(0.95, degrees);
  if (standardError <= 0) return gap.absolute <= tolerance ? 1 : 0;
  return tBelow((tolerance - estimate) / standardError, degrees);
}

export function optimalityOf(
  evidence: SdEvidence,
  validatedMean: number,
  constants: ProblemConstants,
  sense: Sense,
): Optimality {
  const { columns, lipschitz, diameter } = constants;
  const { delta } = evidence.compromise;
  const tolerance = TOLERANCE * Math.abs(validatedMean);
  const replications = evidence.replications.length;
  const samples = Math.min(...evidence.replications.map((replication) => replication.samples));
  let gamma = 0;
  let needed: number | null = null;
  if (tolerance > delta && lipschitz !== null && diameter !== null) {
    const { scale, cover } = boundTerms(columns, lipschitz, diameter, tolerance - delta);
    gamma = Math.max(0, -Math.expm1(cover - (samples * replications) / scale));
    needed = theoreticalSampleSize({ columns, diameter, lipschitz, accuracy: tolerance, sampleAccuracy: delta });
  }
  return {
    delta,
    tolerance,
    replications,
    samples,
    lipschitz,
    diameter,
    gamma,
    vacuous: gamma === 0,
    samplesNeeded: needed && Math.ceil(needed / replications),
    practicalGamma: practicalGamma(evidence, tolerance, sense),
  };
}
