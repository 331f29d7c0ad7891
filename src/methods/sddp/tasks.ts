// SDDP's tasks. Each carries the cuts that it starts from, so it is a pure function of the model and its own fields.
import type { Cuts } from "../../engines/wasm/sddp/core.js";
import type { Draw, Task } from "../../job/tasks.js";

/** The outcomes that stand in for each law that is too large to list. */
export interface Sample extends Draw {
  readonly size: number;
}

export interface PolicyCuts extends Cuts {
  /** By future, for its feasibility cuts, which come first: the failure that each goes back to. */
  readonly causes: readonly (readonly string[])[];
}

export interface NewCut {
  readonly future: number;
  readonly cut: Float64Array;
  /** The states at which it was made. */
  readonly point: Float64Array;
  readonly cause?: string;
  /** Of a feasibility cut: whether it rests on a sampled value, so that one not yet drawn may ask for more. */
  readonly isDrawn?: boolean;
}

interface PolicyTask<Result extends object> extends Task<Result> {
  readonly policy: PolicyCuts;
  readonly sample: Sample;
  /** Names the stream of its paths. */
  readonly paths: Draw;
  /** Iterations, or paths. */
  readonly count: number;
}

export interface Trained {
  readonly status: "done" | "stopped" | "infeasible" | "unbounded";
  readonly message?: string;
  readonly cuts: NewCut[];
  readonly iterations: number;
  readonly bound: number;
}

export interface TrainingTask extends PolicyTask<Trained> {
  readonly kind: "sddpTraining";
  /** One outcome in so many gets an LP, and the others the best stored vertex. */
  readonly stride: number;
}

export interface Priced {
  readonly status: "done" | "stopped";
  readonly decision: Float64Array | null;
  readonly bound: number;
  /** Of the terms in the first stage's optimum, against which round-off is judged. */
  readonly size: number;
  /** An unbiased figure for the policy's cost from each path, and the part of it that more cuts could remove. */
  readonly costs: number[];
  readonly excesses: number[];
  /** Why the policy has no price yet, and the cuts that were learnt from that. */
  readonly failure?: string;
  readonly cuts: NewCut[];
}

export interface PricingTask extends PolicyTask<Priced> {
  readonly kind: "sddpPricing";
  /** `tree`: every path, once. `sample`: paths through the sample. `law`: paths with fresh outcomes at every step. */
  readonly over: "tree" | "sample" | "law";
  /** Whether it was begun after the run was stopped. Any other task ends at a stop. */
  readonly isLate: boolean;
}

export interface Path {
  /** NaN where the policy failed, and then `failure` says how. */
  readonly cost: number;
  readonly failure?: string;
  /** The values of the task's `columns`; NaN in a stage that was not reached. */
  readonly values: Float64Array;
}

export interface SimulationTask extends PolicyTask<{ readonly status: "done" | "stopped"; readonly paths: Path[] }> {
  readonly kind: "sddpSimulation";
  readonly columns: Int32Array;
  /** The user's own paths, in place of drawn ones: each has its nodes, and a value for every random entry. */
  readonly given?: readonly { readonly nodes: number[]; readonly outcome: Float64Array }[];
}
