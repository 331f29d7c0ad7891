// Whether a decision has a recourse in every outcome: a proof, or the outcomes in which it fails, or neither.

import { concatenated } from "../engines/core-run.js";
import { solveProgram } from "../engines/highs.js";
import type { Model } from "../model/model.js";
import { Stream } from "../sampling/stream.js";
import { hasAffineRecourse } from "./affine-recourse.js";
import { CornerSearch, effectOf, type Failure } from "./corner-search.js";
import { failureShare } from "./failure-share.js";
import { refutationsOf } from "./farkas.js";
import { holdsWhenStretched } from "./quick-proof.js";
import { FeasibilityTest } from "./servable.js";
import type { Point } from "./support.js";
import { TightRows } from "./tight-rows.js";

/** Corners that are listed, with and without whole numbers in the recourse. */
const FEW_CORNERS = { continuous: 4096, integer: 1024 };
const RANDOM_STARTS = 48;
const MOST_ROW_STARTS = 256;
/** A start that passes is tried again this many times as far from the mean, to learn which way is worse. */
const STRETCH = 4;

export interface Examination {
  readonly isProven: boolean;
  /** Outcomes that the decision must be mended for, and the cuts from them. */
  readonly guards: Float64Array[];
  readonly cuts: Float64Array;
  /** `share` is measured only where no mending is to come. */
  readonly failures: (Pick<Failure, "kind" | "rows"> & { readonly share: number })[];
  /** Whether some failing outcome was met that none of `failures` explains. */
  readonly isUnexplained: boolean;
}

/** `mend` looks for guards; `report` measures every failure; `refute` takes any failing outcome as a guard. */
export type Aim = "mend" | "report" | "refute";

const PROVEN: Examination = {
  isProven: true,
  guards: [],
  cuts: new Float64Array(0),
  failures: [],
  isUnexplained: false,
};

/** Corners that are likely to fail, the likeliest first. */
async function* starts(tight: TightRows, test: FeasibilityTest): AsyncGenerator<Point> {
  const { support, sides, constraints, decision, worstCase } = tight;
  const worstFor = (ray: Float64Array) => support.worst(effectOf(constraints, decision, ray), support.centre);
  const rayOf = (weights: (side: number) => number) => {
    const ray = new Float64Array(constraints.rows.length);
    for (const [s, { row, sign }] of sides.entries()) ray[row] += sign * weights(s);
    return ray;
  };
  yield worstFor(rayOf(() => 1));
  yield* support.extremes;
  for (const { ray } of (worstCase && (await refutationsOf(worstCase))) ?? []) yield worstFor(rayOf((s) => ray[s]));
  const random = new Set(constraints.random.map(({ row }) => row));
  const own = [...sides.keys()].filter((s) => random.has(sides[s].row)).slice(0, MOST_ROW_STARTS);
  for (const side of own) yield worstFor(rayOf((s) => Number(s === side)));

  const stream = new Stream(1, "corners", 0);
  for (let count = 0; count < RANDOM_STARTS; count++) {
    const corner = Float64Array.from(support.factors, ({ levels }) => levels[stream.below(levels.length)]);
    yield corner;
    const far = support.outcome(corner).map((value, e) => value + (STRETCH - 1) * (value - support.means[e]));
    if (!tight.isConvex || test.passes(far)) continue;
    const parts = (await refutationsOf(test.program(far))) ?? [];
    yield parts.reduce<Point>((from, { ray }) => support.worst(effectOf(constraints, decision, ray), from), corner);
  }
}

/** Whether the corners are few, and stand for every outcome. */
function canList({ support, factors, isConvex, hasIntegers }: TightRows): boolean {
  const isFew = support.cornerCount(factors) <= FEW_CORNERS[hasIntegers ? "integer" : "continuous"];
  return isFew && (isConvex || factors.every((f) => !support.factors[f].law));
}

/** Gives whether the decision is proven. What fails is left in `search`. */
async function prove(tight: TightRows, test: FeasibilityTest, search: CornerSearch): Promise<boolean> {
  const { support, factors, isConvex } = tight;
  const passes = (corner: Point) => test.passes(support.outcome(corner));
  if (isConvex && holdsWhenStretched(tight, (outcome) => test.passes(outcome))) return true;
  const isListed = canList(tight);
  if (isListed && [...support.corners(factors)].every(passes)) return true;
  for await (const corner of starts(tight, test)) {
    await search.visit(corner);
    if (search.isSpent) break;
  }
  if (!isListed) return !search.hasFailed && isConvex && hasAffineRecourse(tight);
  if (search.guards.length === 0) for (const corner of support.corners(factors)) await search.visit(corner);
  return false;
}

export async function examine(model: Model, decision: Float64Array, aim: Aim): Promise<Examination> {
  const tight = new TightRows(model, decision);
  const { worstCase, support } = tight;
  if (worstCase && (await solveProgram(worstCase)).status === "optimal") return PROVEN;
  const suited = await FeasibilityTest.after(tight.model, decision);
  // Among listed scenarios, one that is hopeless makes the model infeasible.
  const isStrict = aim === "refute" || model.sources.every(({ kind }) => kind === "discrete");
  const servable = isStrict ? null : await FeasibilityTest.afterAny(model);
  try {
    const search = new CornerSearch(support, suited, servable);
    if (await prove(tight, suited, search)) return PROVEN;
    const guards = aim === "report" ? [] : search.guards;
    const failures = search.failures.map(({ kind, rows, effect }) => {
      const test = kind === "hopeless" && servable ? servable : suited;
      return { kind, rows, share: guards.length > 0 ? Number.NaN : failureShare(support, test, effect) };
    });
    const isUnexplained = search.hasFailed && failures.length === 0;
    return { isProven: false, guards, cuts: concatenated(search.cuts), failures, isUnexplained };
  } finally {
    suited.dispose();
    servable?.dispose();
  }
}
