// The relaxation that a search by groups solves: the first stage, one whole recourse for the mean of the group, and a
// column under cuts for each outcome that has left the group.
import { problemOf } from "../../engines/problem.js";
import type { Problem } from "../../engines/units.js";
import { sparseMatrix } from "../../model/algebra.js";
import type { Program } from "../../model/model.js";
import type { Cut } from "./outcome-cuts.js";

export interface HeldCut extends Cut {
  /** The outcome whose cost it bounds; `null` for a feasibility cut. */
  readonly outcome: number | null;
  /** For how many rounds it has not been the highest of its outcome. */
  idle: number;
}

/** `mean` is the model at the group's mean, and `singles` gives the weight of each other outcome. It has no constant. */
export function groupMaster(
  mean: Program,
  groupWeight: number,
  singles: ReadonlyMap<number, number>,
  cuts: readonly HeldCut[],
): Problem {
  const base = problemOf(mean);
  const { starts, rows, values } = base.matrix;
  const outcomes = [...singles.keys()];
  const extended = (head: ArrayLike<number>, tail: number[]) => Float64Array.from([...Array.from(head), ...tail]);
  const forSingles = (value: number) => outcomes.map(() => value);
  const cost = base.cost.map((own, j) => (mean.columns[j].stage > 0 ? groupWeight * own : own));
  return {
    columns: base.columns + outcomes.length,
    rows: base.rows + cuts.length,
    matrix: sparseMatrix(base.columns + outcomes.length, (j, add) => {
      for (let k = starts[j]; j < base.columns && k < starts[j + 1]; k++) add(rows[k], values[k]);
      for (const [c, { slopes, outcome }] of cuts.entries()) {
        if (j < slopes.length && slopes[j] !== 0) add(base.rows + c, slopes[j]);
        if (j >= base.columns && outcome === outcomes[j - base.columns]) add(base.rows + c, -1);
      }
    }),
    cost: extended(cost, [...singles.values()]),
    lower: extended(base.lower, forSingles(-Infinity)),
    upper: extended(base.upper, forSingles(Infinity)),
    rowLower: extended(base.rowLower, Array(cuts.length).fill(-Infinity)),
    rowUpper: extended(
      base.rowUpper,
      cuts.map(({ constant }) => -constant),
    ),
    integer: Int32Array.from(extended(base.integer ?? [], forSingles(0))),
  };
}
