// Whether a decision has a recourse in every outcome: a proof, or the outcomes in which it fails, or neither.
import { solveProgram } from "../../engines/highs/program.js";
import { concatenated } from "../../model/algebra.js";
import type { Model } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { Stream } from "../../sampling/stream.js";
import { hasAffineRecourse } from "./affine-recourse.js";
import { CornerSearch, effectOf, type Failure } from "./corner-search.js";
import { failureShare } from "./failure-share.js";
import { refutationsOf } from "./farkas.js";
import { type Examination, holdsWhenStretched, PROVEN } from "./quick-proof.js";
import { FeasibilityTest } from "./servable.js";
import type { Point, Support } from "./support.js";
import { TightRows } from "./tight-rows.js";

/** Corners that are listed, with and without whole numbers in the recourse. */
const FEW_CORNERS = { continuous: 4096, integer: 1024 };
const RANDOM_STARTS = 48;
const MOST_ROW_STARTS = 256;
/** A start that passes is tried again this many times as far from the mean, to learn which way is worse. */
const STRETCH = 4;

/** `mend` looks for guards; `report` measures every failure; `refute` takes any failing outcome as a guard. */
export type Aim = "mend" | "report" | "refute";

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

/** The corners, if they are few and stand for every outcome. */
function listedCorners({ support, factors, isConvex, hasIntegers }: TightRows): Point[] | null {
  if (!isConvex && factors.some((f) => support.factors[f].law)) return null;
  return support.corners(factors, isConvex, FEW_CORNERS[hasIntegers ? "integer" : "continuous"]);
}

/** Gives whether the decision is proven. What fails is left in `search`. */
async function prove(tight: TightRows, test: FeasibilityTest, search: CornerSearch): Promise<boolean> {
  const { support, isConvex } = tight;
  const passes = (corner: Point) => test.passes(support.outcome(corner));
  if (isConvex && holdsWhenStretched(tight, (outcome) => test.passes(outcome))) return true;
  const corners = listedCorners(tight);
  if (corners?.every(passes)) return true;
  for await (const corner of starts(tight, test)) {
    await search.visit(corner);
    if (search.isSpent) break;
  }
  if (!corners) return !search.hasFailed && isConvex && hasAffineRecourse(tight);
  if (search.guards.length === 0) for (const corner of corners) await search.visit(corner);
  return false;
}

/** The decision may fail in more outcomes than the hopeless ones, on the way to them. */
function measured(failures: Failure[], support: Support, suited: FeasibilityTest): Failure[] {
  const keyOf = ({ effect }: Failure) => support.direction(effect);
  const hopeless = failures.filter(({ kind }) => kind === "hopeless");
  const others = failures.filter(({ kind }) => kind !== "hopeless");
  const owned = new Set(others.map(keyOf));
  const own = [
    ...others,
    ...hopeless.filter((each) => !owned.has(keyOf(each))).map((each): Failure => ({ ...each, kind: "tail" })),
  ].flatMap((failure) => {
    const beyond = hopeless.find((each) => keyOf(each) === keyOf(failure))?.share ?? 0;
    const share = failureShare(support, suited, failure.effect) - beyond;
    return owned.has(keyOf(failure)) || share > beyond / 100 ? [{ ...failure, share: Math.max(share, 0) }] : [];
  });
  return [...hopeless, ...own];
}

export async function examine(model: Model, decision: Float64Array, aim: Aim): Promise<Examination> {
  const tight = new TightRows(model, decision);
  const { worstCase, support } = tight;
  if (worstCase && (await solveProgram(worstCase)).status === "optimal") return PROVEN;
  const suited = await FeasibilityTest.after(tight.model, decision);
  // Among listed scenarios, one that is hopeless makes the model infeasible.
  const isStrict = aim === "refute" || profileOf(model).isDiscrete;
  const servable = isStrict ? null : await FeasibilityTest.afterAny(model);
  try {
    const search = new CornerSearch(support, suited, servable);
    if (await prove(tight, suited, search)) return PROVEN;
    const guards = aim === "report" ? [] : search.guards;
    const failures = guards.length > 0 ? search.failures : measured(search.failures, support, suited);
    return { isProven: false, guards, cuts: concatenated(search.cuts), failures };
  } finally {
    suited.dispose();
    servable?.dispose();
  }
}
