// What every step of one `solve` or `evaluate` shares.
import type { Model } from "../model/model.js";
import type { Engine, Progress, Settings } from "./options.js";
import type { ResultOf, Runner, Task } from "./tasks.js";

export interface Job {
  readonly model: Model;
  readonly settings: Settings;
  /** Who solves samples. */
  readonly engine: Engine;
  /** Set once a decision from the interior-point method has failed the check. */
  readonly wantsVertex?: boolean;
  /** Where `model` is a CVaR model, the job on the user's, which prices decisions without their threshold. */
  readonly plain?: Job;
  /** A decision to fall back on, found before the work began. */
  readonly reserve?: Float64Array | null;
  /** And a proven bound. */
  readonly reserveBound?: number;
  /**
   * Where outcomes are dear and the time limit is near, an evaluation starts with this many. It grows until its
   * half-width is a small part of its distance from the bound.
   */
  readonly closing?: { readonly samples: number; readonly bound: number };
  /** From a solve of every scenario by parts: the bases from which its decision is priced. */
  readonly bases?: readonly (Int32Array | null)[];
  /** Where the user asked for the policy, takes the text of its file. */
  keepPolicy?(text: string): void;
  readonly runner: Runner;
  readonly warnings: string[];
  /** Why the work must end, once it must. With `grace`, only when that has been so for that many seconds. */
  stopped(grace?: number): "limit" | "interrupted" | null;
  report(progress: Progress): void;
}

/** A stopped run may still spend this many seconds on a first look at its decision. */
export const GRACE = 1.5;

/** Runs tasks as one phase of the progress bar, until the job is stopped. */
export function runPhase<T extends Task>(
  job: Job,
  phase: string,
  tasks: readonly T[],
  grace = 0,
): Promise<ResultOf<T>[]> {
  const onDone = (done: number) => job.report({ phase, done, total: tasks.length });
  onDone(0);
  const onGap = (gap: number) => job.report({ phase, done: tasks.length - 1, total: tasks.length, gap });
  return job.runner.run(tasks, { until: () => job.stopped(grace) !== null, onDone, onGap });
}
