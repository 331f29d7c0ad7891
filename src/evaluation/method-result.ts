// What a method found, still as a minimisation, and the statements that are made from it.
import type { Job } from "../job/job.js";
import type { Bound, Gap, Objective, Risk, Status, Training } from "../job/result.js";
import { profileOf } from "../model/profile.js";
import { type Spread, welchMargin } from "../stats/intervals.js";
import type { Estimate } from "./block-estimate.js";
import { halfWidthOf } from "./evaluate.js";
import type { Tail } from "./tail.js";

export interface ReplicationResult {
  /** `stalled`: round-off, or the cap on a search over integers, kept the gap from closing. `stopped`: the run was told to end. What is reported still holds. */
  readonly status: "optimal" | "stalled" | "stopped" | "infeasible" | "unbounded";
  readonly decision: Float64Array | null;
  /** Not finite where there is none yet. */
  readonly estimate: number;
  readonly bound: number;
  readonly samples: number;
  readonly vertices: number;
  readonly seconds: number;
  /** From the core: the final cuts and proximal weight, for the compromise. */
  readonly model?: { readonly cuts: Float64Array; readonly feasibilityCuts: Float64Array; readonly weight: number };
  /** From a solve of every scenario by parts: its last bases. */
  readonly bases?: Job["bases"];
  /** From SD. */
  readonly trace?: { samples: number; estimate: number }[];
  readonly reachedSampleCap?: boolean;
}

/** The chance that an interval or a limit is wrong. */
export const RISK = 0.05;

export interface MethodResult {
  readonly status: Status;
  readonly message?: string;
  readonly decision: Float64Array | null;
  readonly objective: (Estimate & { readonly tail?: Tail }) | null;
  /** The solver's own figure for a decision that has yet to be priced. */
  readonly claim?: number;
  /** Set where the bound was withdrawn, and where any check failed that another engine might pass. */
  readonly isContradicted?: boolean;
  readonly isInDoubt?: boolean;
  readonly bound: (Spread & { readonly mean: number }) | null;
  /** The mean of the decision's price less the proven bound, over samples that did not shape it. It gives the gap. */
  readonly paired?: Spread & { readonly mean: number };
  readonly replications: readonly ReplicationResult[];
  /** Less than `RISK` where the result is one of several looks. */
  readonly risk?: number;
  /** Set where the decision is not known to have a recourse in every outcome, so that no gap is given. */
  readonly isUnproven?: boolean;
  /** From SDDP, in the model's own sense. */
  readonly training?: Training;
  readonly delta?: number;
  readonly meanValue?: number;
  readonly rounds?: readonly { readonly solved: MethodResult; readonly seconds: number }[];
}

export const EXACT: Spread = { standardError: 0, degrees: Infinity };

export function nothingFound(status: Status, message: string): MethodResult {
  return { status, message, decision: null, objective: null, bound: null, replications: [] };
}

export function undecided(job: Job): MethodResult {
  if (job.stopped())
    return nothingFound(job.stopped() ?? "limit", "The run was stopped before it had found a decision.");
  return nothingFound("limit", `${stallCause(job)} ended the search before it had a decision. Try --engine highs.`);
}

export const stallCause = ({ model }: Job): string =>
  profileOf(model).hasIntegers ? "Round-off or the cap on the search over integers" : "Round-off";

type Priced = Pick<MethodResult, "objective" | "risk">;

/** In the model's own sense. Adding 0 turns −0 into 0. */
function intervalOf(figure: Spread & { readonly mean: number }, sign: number, risk = RISK): Bound {
  return { mean: sign * figure.mean + 0, halfWidth: halfWidthOf(figure, risk) };
}

export function objectiveOf({ objective, risk }: Priced, sign: number): Objective | null {
  if (!objective || !Number.isFinite(objective.mean)) return null;
  const { samples, infeasibleShare } = objective;
  return { ...intervalOf(objective, sign, risk), samples, ...(infeasibleShare > 0 && { infeasibleShare }) };
}

export function riskOf({ objective, risk }: Priced, sign: number): Risk | undefined {
  if (!objective?.tail) return undefined;
  const { level, weight, mean, valueAtRisk, cvar } = objective.tail;
  const own = (part: Estimate) => intervalOf(part, sign, risk);
  return { level, weight, mean: own(mean), valueAtRisk: sign * valueAtRisk + 0, cvar: own(cvar) };
}

/** Completes "infeasible in". The share is NaN where it is not known. */
export function whereInfeasible(share: number): string {
  if (share >= 1) return "every outcome tried";
  return share > 0 ? `${+(100 * share).toPrecision(2)}% of outcomes` : "some scenario";
}

/** A true bound lies this rarely so far beyond the objective that it is withdrawn. */
const CONTRADICTION_RISK = 0.001;

/**
 * The optimum is no worse than any decision. So a bound whose interval lies wholly beyond the objective's is taken back
 * to the objective, where chance or `noise` explains that, and is otherwise withdrawn.
 */
export function reconciled(solved: MethodResult, noise: number): MethodResult {
  const { objective, bound, risk = RISK } = solved;
  if (!objective || !bound || objective.infeasibleShare !== 0) return solved;
  const excess = bound.mean - objective.mean;
  const reach = (halfWidthOf(objective, risk) ?? Infinity) + (halfWidthOf(bound, risk) ?? Infinity);
  if (!(excess > reach)) return solved;
  return excess <= welchMargin(objective, bound, Math.min(risk, CONTRADICTION_RISK)) + noise
    ? { ...solved, bound: { ...bound, mean: objective.mean } }
    : { ...solved, bound: null, isContradicted: true };
}

export const boundOf = ({ bound, risk }: MethodResult, sign: number) => bound && intervalOf(bound, sign, risk);

/**
 * Without pairs, the objective's outcomes are independent of the bound's samples, so the one-sided limit on their
 * difference is Welch's. The true gap is never negative, so a difference below 0 is noise, and does not narrow it.
 */
export function gapOf({ objective, bound, paired, isUnproven, risk = RISK }: MethodResult): Gap | null {
  if (isUnproven) return null;
  if (!objective || !bound || objective.infeasibleShare !== 0 || !Number.isFinite(objective.mean)) return null;
  const halfWidth = halfWidthOf(objective, risk);
  if (halfWidth === null || bound.degrees === 0) return null;
  const absolute = paired
    ? paired.mean + welchMargin(paired, EXACT, risk)
    : Math.max(objective.mean - bound.mean, 0) + welchMargin(objective, bound, risk);
  const size = Math.abs(objective.mean);
  return { absolute, relative: size > halfWidth ? absolute / size : null };
}
