// A master problem with cuts by group:
//
//   minimise  costᵀx + Σ θ_g   so that   lower ≤ x ≤ upper,   rowLower ≤ Ax ≤ rowUpper,
//   θ_g ≥ constant + slopesᵀx  for each optimality cut of group g,   0 ≥ constant + slopesᵀx  for each feasibility cut.
//
// A group's cuts all have their slopes on the same few columns, its reach. A group with no optimality cut has no θ.
import type { SparseMatrix } from "../../model/model.js";

export interface Region {
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** A by rows: its `rows` are columns of x. */
  readonly byRow: SparseMatrix;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
}

export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The fields of a cut's record, which its slopes follow. `hasTheta` is 1 or 0. The last three are for the owner. */
export const CUT = { constant: 0, hasTheta: 1, multiplier: 2, lastUsed: 3, pass: 4, instance: 5, slopes: 6 } as const;

export interface CutGroup {
  /** Groups with the same reach should share the array, and stand together. */
  readonly reach: Int32Array;
  count: number;
  records: Float64Array;
}

export const strideOf = ({ reach }: CutGroup): number => CUT.slopes + reach.length;

/** constant + slopesᵀx, for the record that begins at `at`. */
export function cutValue({ reach, records }: CutGroup, at: number, x: Float64Array): number {
  let sum = records[at + CUT.constant];
  for (let j = 0; j < reach.length; j++) sum += records[at + CUT.slopes + j] * x[reach[j]];
  return sum;
}

/** The least θ at x; −∞ without an optimality cut. */
export function highestCut(group: CutGroup, x: Float64Array): number {
  let highest = -Infinity;
  for (let c = 0, at = 0; c < group.count; c++, at += strideOf(group)) {
    if (group.records[at + CUT.hasTheta]) highest = Math.max(highest, cutValue(group, at, x));
  }
  return highest;
}

export function rowValue({ starts, rows, values }: SparseMatrix, i: number, x: Float64Array): number {
  let sum = 0;
  for (let k = starts[i]; k < starts[i + 1]; k++) sum += values[k] * x[rows[k]];
  return sum;
}

/** Σ |entry·size| over row i. */
export function rowSize({ starts, rows, values }: SparseMatrix, i: number, sizes: Float64Array): number {
  let sum = 0;
  for (let k = starts[i]; k < starts[i + 1]; k++) sum += Math.abs(values[k] * sizes[rows[k]]);
  return sum;
}

export function cutSize({ reach, records }: CutGroup, at: number, sizes: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < reach.length; j++) sum += Math.abs(records[at + CUT.slopes + j] * sizes[reach[j]]);
  return sum;
}
