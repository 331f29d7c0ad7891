// The options of `study` and `validate`. Most are those of `solve`.
import type { TableOptions } from "../formats/tables/request.js";
import { flagOf, oneOf } from "../job/checks.js";
import type { BackendOptions, RunOptions, Settings } from "../job/options.js";
import { checkRunOptions, resolveSettings, type SolveOptions } from "../methods/settings.js";
import { StodecError } from "../model/errors.js";

export type { TableOptions };

export interface StudyOptions extends Pick<SolveOptions, StudySetting | Callback>, BackendOptions {
  /** A folder that gets each candidate's model as SMPS. */
  export?: string;
  /** A table of rows to decide for. */
  context?: string;
  /** A CSV file that gets a line for each held-out row and candidate. */
  backtest?: string;
}

export interface ValidateOptions extends Pick<RunOptions, (typeof RUNNING)[number] | Callback>, TableOptions {
  /** A table of held-out outcomes, with a column for each random entry. */
  data?: string;
  /** How many outcomes to draw from the model. */
  samples?: number | null;
}

const RUNNING = ["sampling", "timeLimit", "seed", "relax", "threads"] as const;
export const STUDY_SETTINGS = [
  "engine",
  "tolerance",
  "replications",
  "samples",
  "optimality",
  "gap",
  "evalError",
  "evalSamples",
  ...RUNNING,
] as const;
export const VALIDATE_SETTINGS = ["samples", ...RUNNING] as const;

type Callback = "signal" | "onProgress";
type StudySetting = (typeof STUDY_SETTINGS)[number];
export type StudySettings = Pick<Settings, Exclude<StudySetting, "threads">>;

export const VALIDATION_SAMPLES = 1000;
/** The candidates' estimates differ by less than the 1% that `solve` evaluates to. */
export const STUDY_EVAL_ERROR = 0.001;

function checkPath(value: unknown, name: string): void {
  if (value === undefined || (typeof value === "string" && value !== "")) return;
  throw new StodecError(`${flagOf(name)} must be a path.`);
}

export function resolveStudy(options: StudyOptions): StudySettings {
  checkRunOptions(options, [...STUDY_SETTINGS, "export", "context", "backtest"], "study");
  const { export: folder, context, backtest, ...solving } = options;
  checkPath(folder, "export");
  checkPath(context, "context");
  checkPath(backtest, "backtest");
  const evalError = options.evalError ?? (options.evalSamples ? undefined : STUDY_EVAL_ERROR);
  const settings = Object.entries(resolveSettings({ ...solving, evalError }));
  return Object.fromEntries(settings.filter(([name]) => STUDY_SETTINGS.some((own) => own === name))) as StudySettings;
}

export type ValidateSettings = Pick<Settings, "sampling" | "timeLimit" | "seed" | "relax"> & {
  readonly samples: number;
};

export function resolveValidation(options: ValidateOptions): ValidateSettings {
  checkRunOptions(options, [...VALIDATE_SETTINGS, "data", "missing", "decimal"], "validate");
  const { data, missing, decimal, ...running } = options;
  checkPath(data, "data");
  if (missing !== undefined) oneOf("error", "drop")(missing, "missing");
  if (decimal !== undefined && decimal !== "." && decimal !== ",")
    throw new StodecError('--decimal must be "." or ",".');
  if (data === undefined && (missing ?? decimal) !== undefined) {
    throw new StodecError(
      `${missing ? "--missing" : "--decimal"} says how to read a table. Name the table with --data.`,
    );
  }
  const { samples, sampling, timeLimit, seed, relax } = resolveSettings(running);
  if (samples === 1)
    throw new StodecError("--samples must be at least 2, since one outcome gives no interval and no test.");
  return { samples: samples ?? VALIDATION_SAMPLES, sampling, timeLimit, seed, relax };
}
