// One row's program, and what solving it gives.
import type { Outcomes } from "../../model/model.js";

export interface RowProgram {
  readonly outcomes: Outcomes;
  /** The outcomes on which the decision is then priced. */
  readonly trials: readonly Float64Array[];
}

/** A price is NaN where the recourse is infeasible. */
export interface RowAnswer {
  readonly decision: Float64Array;
  readonly estimate: number;
  readonly prices: readonly number[];
}

/** An `open` row is one that the core did not settle, and `solve` must. */
export type RowVerdict = RowAnswer | "infeasible" | "open";
