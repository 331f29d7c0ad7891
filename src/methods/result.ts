// What `solve` and `evaluate` return.
import type { Settings } from "../job/options.js";
import type { Bound, Decision, Gap, Objective, Replication, Risk, Round, Status, Training } from "../job/result.js";
import type { Sense } from "../model/model.js";
import type { MethodName } from "./list.js";
import type { SolveSettings } from "./settings.js";

/** Present where the files were read in a way that is not the default. */
type ReadingSettings = { readonly normalStddev?: true };

interface Priced {
  format: 1;
  status: Status;
  /** Why the status is not `optimal` or `converged`. */
  message?: string;
  sense: Sense;
  /** Empty when there is none: the model is infeasible or unbounded, or the run was stopped at once. */
  decision: Decision;
  /** The modeller's names for columns, where the files give them. */
  labels?: Record<string, string>;
  objective: Objective | null;
  /** For a whole problem: the independent parts that are left once its first stage is fixed. */
  blocks?: number;
  /** With `cvar`. */
  risk?: Risk;
  warnings: string[];
  seconds: number;
}

export interface SolveResult extends Priced, Partial<Training> {
  method: MethodName;
  /** Why `auto` took this method. */
  reason?: string;
  bound: Bound | null;
  gap: Gap | null;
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
  settings: SolveSettings & ReadingSettings;
}

export interface EvaluateResult extends Priced {
  settings: Pick<
    Settings,
    "sampling" | "evalError" | "evalSamples" | "timeLimit" | "seed" | "relax" | "cvar" | "riskWeight"
  > &
    ReadingSettings;
}
