// Limits so large that they only stand for "no limit", such as an integer's bound of 10^10.
//
// HiGHS counts through an integer column's range in 32 bits, and never ends if that range is finite and wider. So it first
// gets a problem without far limits. Only if they turn out to matter do they stay, and the columns that they make wide are
// then continuous for HiGHS, and left to our own branching.
import type { Problem } from "../../units.js";
import { unitOf } from "./big-m.js";
import { Activity, impliedBounds } from "./implied-bounds.js";

/** In the units of its column or row. */
const FAR = 2 ** 26;

/** The same object if there are none. */
export function withoutFarLimits(problem: Problem, scales: Float64Array): Problem {
  const units = problem.cost.map((_, j) => unitOf(problem, scales, j));
  let isChanged = false;
  const near = (limits: Float64Array, others: Float64Array, side: number, sizes: Float64Array) =>
    limits.map((limit, k) => {
      const isFar = Number.isFinite(limit) && side * limit > FAR * sizes[k] && side * others[k] <= FAR * sizes[k];
      isChanged ||= isFar;
      return isFar ? side * Infinity : limit;
    });
  const open = {
    ...problem,
    lower: near(problem.lower, problem.upper, -1, units),
    upper: near(problem.upper, problem.lower, 1, units),
    rowLower: near(problem.rowLower, problem.rowUpper, -1, scales),
    rowUpper: near(problem.rowUpper, problem.rowLower, 1, scales),
  };
  return isChanged ? open : problem;
}

/** Whether a point of `near`, which is `problem` without its far limits, lies beyond one of those. */
export function breaksFarLimit(problem: Problem, near: Problem, values: Float64Array): boolean {
  const activity = new Activity(problem, 1, values, values);
  const isBeyond = (value: number, k: number, low: "lower" | "rowLower", high: "upper" | "rowUpper") =>
    (value < problem[low][k] && near[low][k] === -Infinity) || (value > problem[high][k] && near[high][k] === Infinity);
  return (
    values.some((value, j) => isBeyond(value, j, "lower", "upper")) ||
    problem.rowLower.some((_, i) => isBeyond(activity.without(i), i, "rowLower", "rowUpper"))
  );
}

export function withWideIntegersRelaxed(problem: Problem): Problem {
  // Without a cost that could favour either way, only the rows imply bounds.
  const { lower, upper } = impliedBounds({ ...problem, cost: problem.cost.map(() => Number.NaN) }, () => false);
  const isFar = (bound: number) => Number.isFinite(bound) && Math.abs(bound) > FAR;
  return { ...problem, relaxed: Int32Array.from(lower, (low, j) => Number(isFar(low) || isFar(upper[j]))) };
}
