// The sample size that theory asks of sample average approximation (Shapiro, Dentcheva and Ruszczyński, corollary 5.19):
//
//   K ≥ 8λ²D² / (δ − Δ)² · [n·ln(8LD / (δ − Δ)) + ln(1 / (1 − ε))],   λ = 2L.
//
// With K outcomes, a Δ-optimal decision of the sample is δ-optimal with probability ε. D is bounded from above, but L is
// only estimated, from below. So K shows what the theory asks for, and is not itself a guarantee.

import { openRecourse } from "../engines/highs/recourse.js";
import { loadHighs } from "../engines/highs/run.js";
import { Session } from "../engines/highs/session.js";
import { problemOf } from "../engines/problem.js";
import { dot, largestSize, norm } from "../model/algebra.js";
import { objectiveFault } from "../model/convexity.js";
import { StodecError } from "../model/errors.js";
import type { Model, Program } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { constraintsUpTo } from "../model/rewriting/decided.js";
import { relaxed } from "../model/rewriting/relax.js";
import { fixOutcome, meanOutcome, outcomeAt } from "../model/scenarios.js";
import { Sampler } from "../sampling/sampler.js";
import { Stream } from "../sampling/stream.js";

export interface ProblemConstants {
  /** n: the first-stage columns. */
  readonly columns: number;
  /** D, Euclidean; `null` where the first stage's feasible set is unbounded or empty. */
  readonly diameter: number | null;
  /** L, of one outcome's objective in the decision; `null` where there is none, or none was found. */
  readonly lipschitz: number | null;
  /** How each was obtained, or why it is missing. */
  readonly diameterFrom: string;
  readonly lipschitzFrom: string;
}

export interface SampleSizeQuestion {
  /** n */
  readonly columns: number;
  /** D */
  readonly diameter: number;
  /** L */
  readonly lipschitz: number;
  /** δ: how far from optimal the decision may be, in the objective's units. */
  readonly accuracy: number;
  /** Δ: how far from optimal the sample is solved. By default 0. */
  readonly sampleAccuracy?: number;
  /** ε. By default 0.95. */
  readonly confidence?: number;
}

/** The bound reads K ≥ scale · (cover + ln(1 / (1 − ε))), where δ − Δ is the margin. */
export function boundTerms(columns: number, lipschitz: number, diameter: number, margin: number) {
  const reach = (lipschitz * diameter) / margin;
  // The logarithm counts the balls that cover the feasible set, and there is always at least one.
  return { scale: 32 * reach ** 2, cover: columns * Math.log(Math.max(1, 8 * reach)) };
}

export function theoreticalSampleSize(question: SampleSizeQuestion): number {
  const { columns, diameter, lipschitz, accuracy, sampleAccuracy = 0, confidence = 0.95 } = question;
  for (const [name, value] of Object.entries({ columns, diameter, lipschitz, accuracy, sampleAccuracy })) {
    if (Number.isFinite(value) && value >= 0) continue;
    throw new StodecError(`${name} must be a finite number, 0 or more, but is ${value}.`);
  }
  if (accuracy <= sampleAccuracy) {
    throw new StodecError(`accuracy must be greater than sampleAccuracy (${sampleAccuracy}), but is ${accuracy}.`);
  }
  if (!(confidence > 0 && confidence < 1)) {
    throw new StodecError(`confidence must lie strictly between 0 and 1, such as 0.95, but is ${confidence}.`);
  }
  const { scale, cover } = boundTerms(columns, lipschitz, diameter, accuracy - sampleAccuracy);
  return Math.max(1, Math.ceil(scale * (cover - Math.log(1 - confidence))));
}

interface Survey {
  readonly diameter: number | null;
  readonly diameterFrom: string;
  /** Feasible decisions at the edge of the set. */
  readonly corners: Float64Array[];
}

/**
 * With l and w the corner and widths of the bounding box, (x − l)·(x′ − l) ≥ 0 and (xⱼ − lⱼ)² ≤ wⱼ(xⱼ − lⱼ), so
 * ‖x − x′‖² ≤ min(‖w‖², 2·max wᵀ(x − l)). That is exact for a box and for a budget shared evenly.
 */
function survey(session: Session, size: number, names: string[]): Survey {
  const corners: Float64Array[] = [];
  const minimise = (costs: Float64Array) => {
    const scale = largestSize(costs) || 1;
    for (let j = 0; j < size; j++) session.setCost(j, costs[j] / scale);
    const { values, objective } = session.solve();
    if (values) corners.push(values.slice(0, size));
    return objective * scale;
  };
  if (Number.isNaN(minimise(new Float64Array(size)))) {
    return { diameter: null, diameterFrom: "the first stage has no feasible decision", corners };
  }
  const ends = (sign: number) =>
    new Float64Array(size).map((_, j) => sign * minimise(new Float64Array(size).fill(sign, j, j + 1)));
  const low = ends(1);
  const widths = ends(-1).map((high, j) => Math.max(0, high - low[j]));
  const open = widths.indexOf(Infinity);
  if (open >= 0) {
    return { diameter: null, diameterFrom: `the first stage sets no limit on column "${names[open]}"`, corners };
  }
  const farthest = -minimise(widths.map((width) => -width)) - dot(widths, low);
  const diameter = Math.min(norm(widths), Math.sqrt(2 * Math.max(0, farthest)));
  const diameterFrom = "an upper bound, from the range of each first-stage column under the first stage's constraints";
  return { diameter, diameterFrom, corners };
}

/** The gradient in x of one outcome's objective: c + (Qz)ₓ − Tᵀπ, where z is the whole solution. */
function slope({ columns, matrix, quadratic }: Program, size: number, z: Float64Array, duals: Float64Array): number {
  const gradient = new Float64Array(size).map((_, j) => columns[j].cost);
  for (let j = 0; j < size; j++) {
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++)
      gradient[j] -= matrix.values[k] * duals[matrix.rows[k]];
  }
  for (const { first, second, value } of quadratic) {
    if (first < size) gradient[first] += value * z[second];
    if (second < size && second !== first) gradient[second] += value * z[first];
  }
  return norm(gradient);
}

const DECISIONS = 8;
const OUTCOMES = 16;
/** At the very edge of the feasible set, duals are not unique and can be far larger than any slope within it. */
const INWARD = 0.05;

async function steepestSlope(model: Model, corners: Float64Array[], seed: number) {
  const none = (lipschitzFrom: string) => ({ lipschitz: null, lipschitzFrom });
  if (model.stages.length > 2) return none("the theory covers two stages only");
  if (profileOf(model).hasIntegerRecourse) return none("integer recourse makes the objective jump");
  const fault = objectiveFault(relaxed(model));
  if (fault) return none(fault.text);
  if (corners.length === 0) return none("the first stage has no feasible decision");

  const centre = corners[0].map((_, j) => corners.reduce((sum, corner) => sum + corner[j], 0) / corners.length);
  const order = Int32Array.from(corners.keys());
  new Stream(seed, "lipschitz decisions", 0).shuffle(order);
  const chosen = [...order.subarray(0, DECISIONS - 1)];
  const decisions = [centre, ...chosen.map((k) => corners[k].map((value, j) => value + INWARD * (centre[j] - value)))];
  const sampler = new Sampler(model, { seed, purpose: "lipschitz", index: 0, sampling: "lhs" });
  const slopes: number[] = [];
  for (const x of decisions) {
    const outcomes = sampler.drawRare(OUTCOMES);
    const recourse = await openRecourse(model, x, outcomes);
    try {
      for (let s = 0; s < OUTCOMES; s++) {
        const outcome = outcomeAt(model, outcomes, s);
        const { values, duals } = recourse.solve(outcome, true);
        if (values && duals) slopes.push(slope(fixOutcome(model, outcome), x.length, values, duals));
      }
    } finally {
      recourse.dispose();
    }
  }
  if (slopes.length === 0) return none("no sampled outcome had an optimal recourse at the decisions tried");
  return {
    lipschitz: Math.max(...slopes),
    lipschitzFrom: `an estimate from below: the steepest slope at ${slopes.length} sampled pairs of decision and outcome`,
  };
}

export async function problemConstants(model: Model, { seed = 1 }: { seed?: number } = {}): Promise<ProblemConstants> {
  const columns = profileOf(model).firstColumns;
  const problem = problemOf(constraintsUpTo(fixOutcome(relaxed(model), meanOutcome(model)), 0));
  // Costs of the size that the survey will set, so that the units suit them.
  problem.cost.fill(1, 0, columns);
  const session = new Session(await loadHighs(), problem);
  try {
    const names = model.columns.map(({ name }) => name);
    const { corners, ...diameter } = survey(session, columns, names);
    return { columns, ...diameter, ...(await steepestSlope(model, corners, seed)) };
  } finally {
    session.dispose();
  }
}
