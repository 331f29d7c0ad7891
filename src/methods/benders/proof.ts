// The lower bound that multipliers prove, in plain arithmetic, whichever solver found them.
//
// Let the multipliers λ ≥ 0 of each group's optimality cuts sum to 1, and let y be the rows' duals. With
// d = cost + Σ λ·slopes − Aᵀy, no decision costs less than  Σ λ·constant + Σ yᵢ·(its side) + Σ dⱼ·(its bound).
import { type Box, CUT, type CutGroup, type Region, strideOf } from "../../engines/interior/cut-program.js";
import { CANCELLED } from "../../model/tolerances.js";

export interface Proof {
  /** −∞ if a group has no optimality cut, or a reduced cost points to an infinite bound. */
  readonly bound: number;
  /** The same for decisions within the box, over the groups that have an optimality cut. */
  readonly inBox: number;
  readonly rowDuals: Float64Array;
  readonly reducedCosts: Float64Array;
}

/** Whether the group has any weight on an optimality cut. If so, those weights are made to sum to 1. */
function normalise(group: CutGroup): boolean {
  const { records } = group;
  const [stride, end] = [strideOf(group), group.count * strideOf(group)];
  let sum = 0;
  for (let at = 0; at < end; at += stride) {
    records[at + CUT.multiplier] = Math.max(records[at + CUT.multiplier], 0);
    sum += records[at + CUT.multiplier] * records[at + CUT.hasTheta];
  }
  if (!(sum > 0)) return false;
  for (let at = 0; at < end; at += stride) if (records[at + CUT.hasTheta]) records[at + CUT.multiplier] /= sum;
  return true;
}

/** The cuts' multipliers are in their records. A reduced cost that is only round-off is charged as far as the box. */
export function proofOf(region: Region, groups: readonly CutGroup[], duals: Float64Array, box: Box): Proof {
  const { cost, lower, upper, byRow, rowLower, rowUpper } = region;
  const reducedCosts = cost.slice();
  const sizes = cost.map(Math.abs);
  let [sum, isWhole] = [0, true];
  for (const group of groups) {
    const { records, reach } = group;
    if (!normalise(group)) isWhole = false;
    for (let c = 0, at = 0; c < group.count; c++, at += strideOf(group)) {
      const multiplier = records[at + CUT.multiplier];
      sum += multiplier * records[at + CUT.constant];
      for (let j = 0; j < reach.length; j++) {
        reducedCosts[reach[j]] += multiplier * records[at + CUT.slopes + j];
        sizes[reach[j]] += multiplier * Math.abs(records[at + CUT.slopes + j]);
      }
    }
  }
  const rowDuals = duals.map((dual, i) => (Number.isFinite(dual > 0 ? rowLower[i] : rowUpper[i]) ? dual : 0));
  for (const [i, dual] of rowDuals.entries()) {
    if (dual === 0) continue;
    sum += dual * (dual > 0 ? rowLower[i] : rowUpper[i]);
    for (let k = byRow.starts[i]; k < byRow.starts[i + 1]; k++) {
      reducedCosts[byRow.rows[k]] -= dual * byRow.values[k];
      sizes[byRow.rows[k]] += Math.abs(dual * byRow.values[k]);
    }
  }
  let [bound, inBox] = [isWhole ? sum : -Infinity, sum];
  for (const [j, reduced] of reducedCosts.entries()) {
    if (reduced === 0) continue;
    const near = reduced * (reduced > 0 ? box.lower[j] : box.upper[j]);
    inBox += near;
    bound += Math.abs(reduced) <= CANCELLED * sizes[j] ? near : reduced * (reduced > 0 ? lower[j] : upper[j]);
  }
  return { bound: Number.isNaN(bound) ? -Infinity : bound, inBox, rowDuals, reducedCosts };
}
