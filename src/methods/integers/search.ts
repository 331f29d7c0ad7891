import type { ReplicationResult } from "../../evaluation/method-result.js";

export type Found = Pick<ReplicationResult, "decision" | "estimate" | "bound">;

/** A way to solve a sample with integers that has a proven bound, and its best decision, after each step. */
export interface Search {
  readonly standing: Found;
  /** `null` while it goes on. It gives no verdict on a sample that is infeasible or unbounded, but stalls. */
  step(): Ending | Promise<Ending>;
}

type Ending = "optimal" | "stalled" | null;
