// The options of `compare`. Most are those of `solve`; the two sample sizes have meanings and defaults of their own.
import { listOf } from "../job/checks.js";
import {
  checkRunOptions,
  resolveSettings,
  SETTINGS,
  SOLVE_OPTIONS,
  type SolveOptions,
  type SolveSettings,
} from "../methods/settings.js";

/** Decisions are compared by their mean, after one round each. */
const LEFT_OUT = ["method", "gap", "cvar", "riskWeight", "vss"] as const;
type LeftOut = (typeof LEFT_OUT)[number];

export interface CompareOptions extends Omit<SolveOptions, LeftOut | "samples"> {
  /** The sample sizes at which SAA runs. */
  samples?: number | string | readonly number[] | null;
}

export interface CompareSettings extends Omit<SolveSettings, LeftOut | "samples" | "evalSamples"> {
  readonly samples: readonly number[];
  /** The outcomes on which every decision is priced. */
  readonly evalSamples: number;
}

export const DEFAULT_SIZES = [50, 200, 1000];
export const DEFAULT_COMMON_OUTCOMES = 4000;
const MOST_SIZES = 12;

export const COMPARE_OPTIONS = SOLVE_OPTIONS.filter((name) => !LEFT_OUT.some((other) => other === name));

export function resolveComparison(options: CompareOptions): CompareSettings {
  checkRunOptions(options, COMPARE_OPTIONS, "compare");
  const all = Object.entries(resolveSettings({ ...options, samples: null }));
  const kept = all.filter(([name]) => COMPARE_OPTIONS.some((option) => option === name));
  const settings = Object.fromEntries(kept) as Omit<SolveSettings, LeftOut>;
  const sizes = listOf(SETTINGS.samples.check, MOST_SIZES)(options.samples ?? DEFAULT_SIZES, "samples") as number[];
  return {
    ...settings,
    samples: [...new Set(sizes)].sort((a, b) => a - b),
    evalSamples: settings.evalSamples ?? DEFAULT_COMMON_OUTCOMES,
  };
}
