// What a caller can ask of `solve` and `evaluate`. Defaults and checks are in methods/settings.ts.
import type { Aversion } from "../model/rewriting/cvar.js";

export type Engine = "core" | "highs";
export type Tolerance = "loose" | "nominal" | "tight";
export type Sampling = "lhs" | "iid";

/** A share, as a number (0.01) or as it is typed on the command line ("1%"). */
export type Share = number | string;

export interface Progress {
  /** What is being done, for people: "replications", "evaluation", and so on. */
  readonly phase: string;
  readonly done: number;
  /** May grow while the phase runs. */
  readonly total: number;
  /** In a run that works towards a gap: the best relative gap so far, once there is one. */
  readonly gap?: number;
}

/** `null`, like `undefined`, is "not set". */
export interface RunOptions {
  seed?: number | null;
  sampling?: Sampling | null;
  threads?: number | null;
  /** Seconds. */
  timeLimit?: number | null;
  relax?: boolean | null;
  evalError?: Share | null;
  evalSamples?: number | null;
  /** The level A of CVaR, which is the mean over the worst 1 − A share of outcomes. */
  cvar?: Share | null;
  /** W in the objective (1 − W)·mean + W·CVaR; 1 unless given. */
  riskWeight?: Share | null;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** Where the work is done and kept. None of these changes a result. */
export interface BackendOptions {
  /** A folder that keeps finished work, from which the same call resumes. */
  checkpoint?: string | null;
  /** The URL of a Redis server, through which the work goes to workers. */
  redis?: string | null;
  /** Told what should not wait for the result, as that no worker is there. */
  onNotice?: (text: string) => void;
}

export interface EvaluateOptions extends RunOptions, BackendOptions {
  /** The same as `evalSamples`. */
  samples?: number | null;
}

/** Options after their checks, with defaults filled in; `null` is "not set". Passed to `solve`, they repeat the run. */
export interface Settings {
  readonly engine: Engine | null;
  readonly tolerance: Tolerance;
  readonly replications: number;
  readonly samples: number | null;
  readonly optimality: number | null;
  readonly sampling: Sampling;
  readonly gap: number | null;
  /** Present only where it was given. */
  readonly iterations?: number | null;
  readonly evalError: number;
  readonly evalSamples: number | null;
  readonly timeLimit: number | null;
  readonly seed: number;
  readonly relax: boolean;
  readonly cvar: number | null;
  readonly riskWeight: number | null;
  readonly vss: boolean;
}

export const aversionOf = ({ cvar, riskWeight }: Pick<Settings, "cvar" | "riskWeight">): Aversion | null =>
  cvar === null ? null : { level: cvar, weight: riskWeight ?? 1 };
