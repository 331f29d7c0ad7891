// The part of a dual objective that does not depend on the right-hand side, for duals that the simplex did not find.
import { F64s } from "../linalg/memory";
import { SOLVE_NOISE } from "../tolerances";
import { LinearProgram } from "./linear-program";

/** The least of factor · z for z in [lower, upper]. Against an infinite bound, a factor within `slack` counts as 0. */
export function leastOver(factor: f64, slack: f64, lower: f64, upper: f64): f64 {
  const bound = factor > 0 ? lower : upper;
  return factor === 0 || (!isFinite(bound) && abs(factor) <= slack) ? 0 : factor * bound;
}

/**
 * −∞ if the duals are not feasible for `cost`, to within `tolerance` of the terms in each reduced cost; `sizes` adds
 * to those terms, by column. A dual of a row must have exactly the sign that the row allows.
 */
export function boundTermOf(program: LinearProgram, cost: F64s, duals: F64s, sizes: F64s, tolerance: f64): f64 {
  const matrix = program.matrix;
  let sum: f64 = 0;
  for (let i = 0; i < program.rows; i++) sum += leastOver(-duals[i], 0, -program.above[i], program.below[i]);
  for (let j = 0; j < program.columns; j++) {
    const size = abs(cost[j]) + matrix.dotMagnitude(j, duals) + sizes[j];
    const reduced = cost[j] - matrix.dot(j, duals);
    if (abs(reduced) > SOLVE_NOISE * size)
      sum += leastOver(reduced, tolerance * size, program.lower[j], program.upper[j]);
  }
  return sum;
}

/** Sets to 0 each dual whose sign its row does not allow. */
export function clampDuals(program: LinearProgram, duals: F64s): void {
  for (let i = 0; i < program.rows; i++)
    if (!isFinite(duals[i] > 0 ? program.below[i] : program.above[i])) duals[i] = 0;
}

/** The reduced costs of an optimum's duals, or else of a ray, with 0 for those that `boundTermOf` leaves out. */
export function rescuedReducedCosts(program: LinearProgram, duals: F64s, isOptimum: bool, target: F64s): void {
  const matrix = program.matrix;
  for (let j = 0; j < program.columns; j++) {
    const cost = isOptimum ? program.cost[j] : 0.0;
    const reduced = cost - matrix.dot(j, duals);
    const isNoise = abs(reduced) <= SOLVE_NOISE * (abs(cost) + matrix.dotMagnitude(j, duals));
    target[j] = isNoise || !isFinite(reduced > 0 ? program.lower[j] : program.upper[j]) ? 0 : reduced;
  }
}
