// What `solve`, `evaluate` and `compare` return. A maximisation's figures are maxima, and the constant is counted.
import type { Sense } from "../model/model.js";
import type { Method, Settings } from "./options.js";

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

/** Present where the files were read in a way that is not the default. */
type ReadingSettings = { readonly normalStddev?: true };

export interface SolveResult {
  format: 1;
  status: Status;
  method: Method;
  /** Why `auto` took this method. */
  reason?: string;
  /** Why the status is not `optimal` or `converged`. */
  message?: string;
  sense: Sense;
  /** Empty when there is none: the model is infeasible or unbounded, or the run was stopped at once. */
  decision: Decision;
  /** The modeller's names for columns, where the files give them. */
  labels?: Record<string, string>;
  objective: Objective | null;
  bound: Bound | null;
  gap: Gap | null;
  /** With `cvar`. */
  risk?: Risk;
  /** With `vss`: how much worse than the optimum the mean-value decision is. If `null`, the note says why. */
  vss?: Bound | null;
  vssNote?: string;
  /** With `vss`: how much better than the optimum one could do by knowing the outcome first. Likewise. */
  evpi?: Bound | null;
  evpiNote?: string;
  /** `mean`: the optimum of the mean-value problem itself. */
  meanValueObjective?: number;
  /** `sd`: how far the compromise lies from the mean of the replications' decisions, δ = ρ̄‖xᶜ − x̄‖². */
  compromise?: { delta: number };
  replications: Replication[];
  /** `sd`: for each replication, its estimate of the optimum as its sample grew. */
  trace?: { samples: number; estimate: number }[][];
  /** With `gap`: each round, its largest sample, and the seconds from the start to its end. */
  rounds?: Round[];
  settings: Settings & ReadingSettings;
  warnings: string[];
  seconds: number;
}

export interface EvaluateResult {
  format: 1;
  status: Status;
  message?: string;
  sense: Sense;
  decision: Decision;
  labels?: Record<string, string>;
  objective: Objective | null;
  risk?: Risk;
  settings: Pick<
    Settings,
    "sampling" | "evalError" | "evalSamples" | "timeLimit" | "seed" | "relax" | "cvar" | "riskWeight"
  > &
    ReadingSettings;
  warnings: string[];
  seconds: number;
}
