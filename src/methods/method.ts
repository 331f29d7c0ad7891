// What a method is. `auto`, the refusals, `inspect`, `--help` and the manual's table all derive from the list of them.
import type { MethodResult } from "../evaluation/method-result.js";
import type { Job } from "../job/job.js";
import type { Engine, Settings } from "../job/options.js";
import type { TaskKind } from "../job/tasks.js";
import type { Obstacle } from "../model/features.js";
import type { Profile } from "../model/profile.js";
export interface Question {
  readonly profile: Profile;
  /** Of the model that would be solved, which with CVaR is not the user's. */
  readonly solved: Profile;
  readonly settings: Settings;
}

export interface MethodObstacle extends Obstacle {
  /** A message of its own. `instead` is a sentence, without its full stop, that names the methods that apply. */
  refusal?(instead: string): string;
}

export interface MethodPlan {
  readonly engine: Engine;
  /** The defaults that the method fills in. `samples` and `optimality` are otherwise unset. */
  readonly settings?: Partial<Settings>;
  /** Set where only `auto` runs the method in this way, so that the result's settings repeat the run. */
  readonly staysAuto?: boolean;
  /** Joins the reason that `auto` gives. */
  readonly remark?: string;
  readonly warnings?: readonly string[];
}

/** This file's imports are loaded for `--help`, so `run` and `tasks` should import their work when they are called. */
export interface Method<Name extends string = string> {
  readonly name: Name;
  readonly title: string;
  /** The models that it is for, in one line of the manual. */
  readonly takes: string;
  /** What stands behind its gap. A method with none does not seek the optimum, and heeds no risk measure. */
  readonly guarantee: "proof" | "confidence" | "none";
  /** Its own settings. One that no method lists acts on all of them. */
  readonly options: readonly (keyof Settings)[];
  readonly tasks: readonly TaskKind[];
  /** Whether it heeds `Model.chain`. Any other method is kept from such a model. */
  readonly takesChains?: boolean;
  /** Whether its answer is a policy. A stopped run needs time to price that, and has no use for a decision in reserve. */
  readonly givesPolicy?: boolean;
  /** Why it can take no model under these settings. */
  contradiction?(settings: Settings): string | false;
  obstacles(question: Question): MethodObstacle[];
  /** For `auto`: 1 is the work of an ordinary sampled run. The remark says why the method wins or loses. */
  cost?(question: Question): { readonly cost: number; readonly remark?: string };
  plan(question: Question, isAuto: boolean): MethodPlan;
  run(job: Job): Promise<MethodResult>;
}
