export type Status = "optimal" | "converged" | "limit" | "interrupted" | "infeasible" | "unbounded";

/** First-stage values by the core file's column names. */
export type Decision = Record<string, number>;

/** The expected objective, or with `cvar` the weighted measure. */
export interface Objective {
  mean: number;
  /** Of a 95% interval; 0 when every scenario was used, `null` when too few outcomes were seen to tell. */
  halfWidth: number | null;
  samples: number;
  /** The share of outcomes with no feasible recourse, where any was met. `mean` then covers the others only. */
  infeasibleShare?: number;
}

export interface Bound {
  mean: number;
  halfWidth: number | null;
}

/** The parts of the objective (1 − weight)·mean + weight·cvar. */
export interface Risk {
  level: number;
  weight: number;
  mean: Bound;
  /** The best value that is exceeded, for the worse, with a probability of at most 1 − level. */
  valueAtRisk: number;
  /** The mean over the worst 1 − level share of outcomes. */
  cvar: Bound;
}

export interface Gap {
  /** With 95% confidence, the optimum beats the decision by no more than this. */
  absolute: number;
  /** `null` where the objective cannot be told from zero. */
  relative: number | null;
}

export interface Replication {
  samples: number;
  /** The objective of this replication's decision on its own sample. */
  estimate: number;
  /** A proven bound on the optimum of its sample; `null` if it was stopped before it had one. */
  bound: number | null;
  vertices: number;
  seconds: number;
}

export interface Round {
  samples: number;
  replications: number;
  objective: Objective | null;
  bound: Bound | null;
  gap: Gap | null;
  seconds: number;
}

/** How one state spreads over the paths that a policy takes. */
export interface StateFan {
  name: string;
  /** `stage` counts from 1. The quantiles are at 5, 25, 50, 75 and 95%. */
  stages: { stage: number; column: string; quantiles: number[] }[];
}

/** What `sddp` adds to a result. */
export interface Training {
  iterations: number;
  /** The bound after each round of iterations, and a rough figure for the policy where one was taken. */
  convergence: { iterations: number; bound: number; objective?: number }[];
  /** Where laws were sampled: the outcomes of each such stage in the last round. */
  outcomesPerStage?: number;
  states: StateFan[];
}
