// Every setting, once: its default, its meaning (which `--help` prints) and its check.
import {
  type Check,
  checkOptionNames,
  flagOf,
  oneOf,
  seconds,
  share,
  shareWhere,
  trueOrFalse,
  wholeNumber,
} from "../job/checks.js";
import type {
  BackendOptions,
  Engine,
  EvaluateOptions,
  RunOptions,
  Settings,
  Share,
  Tolerance,
} from "../job/options.js";
import { StodecError } from "../model/errors.js";
import { METHODS, type MethodName, methodNamed } from "./list.js";
import type { Method } from "./method.js";

export interface SolveOptions extends RunOptions, BackendOptions {
  method?: MethodName | "auto" | null;
  engine?: Engine | null;
  tolerance?: Tolerance | null;
  replications?: number | null;
  samples?: number | null;
  optimality?: Share | null;
  gap?: Share | null;
  iterations?: number | null;
  /** The path of a file in which to save the policy. It implies `sddp`. */
  policy?: string | null;
  vss?: boolean | null;
  /** With a whole problem, a file for every column's value and every row's dual, in HiGHS's format. */
  solution?: string | null;
}

export type SolveSettings = Settings & { readonly method: MethodName | "auto" };

interface Setting<T> {
  /** `null` leaves the choice to the method. */
  readonly default: T;
  readonly meaning: string;
  readonly check: Check<T>;
}

/** `threads` is checked like a setting but is not one: it never changes a result. */
type Values = Required<SolveSettings> & { readonly threads: number | null };
export type SettingName = keyof Values;

const MOST_SAMPLES = 100_000_000;
/** Under the 2³¹ milliseconds that a timer can wait. */
const MOST_SECONDS = 2_000_000;

export const SETTINGS: { readonly [Name in SettingName]: Setting<Values[Name]> } = {
  method: {
    default: "auto",
    meaning: `${METHODS.map(({ name, title }) => `${name} (${title})`).join(", ")}, or auto, which takes the cheapest that suits the model`,
    check: oneOf("auto", ...METHODS.map(({ name }) => name)),
  },
  engine: {
    default: null,
    meaning: "Who solves saa and exact: core (decomposition, the default where it applies) or highs (extensive form)",
    check: oneOf("core", "highs"),
  },
  tolerance: {
    default: "nominal",
    meaning: "The stopping rule of sd: loose, nominal or tight",
    check: oneOf("loose", "nominal", "tight"),
  },
  replications: {
    default: 10,
    meaning: "Independent runs of sd or saa. With 1 there is no gap limit",
    check: wholeNumber(1, 10_000),
  },
  samples: {
    default: null,
    meaning: "Outcomes in each replication of saa; 1000 unless given, or fewer where auto finds that too slow",
    check: wholeNumber(1, MOST_SAMPLES),
  },
  optimality: {
    default: null,
    meaning: "Proven relative gap to which a sample (saa, 1e-4 unless given) or the tree (exact, 1e-7) is solved",
    check: share(1e-12),
  },
  sampling: {
    default: "lhs",
    meaning: "lhs (Latin hypercube blocks) or iid (plain Monte Carlo)",
    check: oneOf("lhs", "iid"),
  },
  gap: {
    default: null,
    meaning: "Add samples and replications until the decision is within this share of optimal, such as 1%",
    check: share(1e-9),
  },
  iterations: {
    default: null,
    meaning: "Stop sddp after this many iterations, even if the gap is not met",
    check: wholeNumber(1, MOST_SAMPLES),
  },
  evalError: {
    default: 0.01,
    meaning: "Wanted precision of the objective: its 95% half-width over its size",
    check: share(1e-9),
  },
  evalSamples: {
    default: null,
    meaning: "Evaluate the decision on this many outcomes instead",
    check: wholeNumber(1, MOST_SAMPLES),
  },
  timeLimit: {
    default: null,
    meaning: "Seconds after which to finish with the best result so far",
    check: seconds(MOST_SECONDS),
  },
  seed: {
    default: 1,
    meaning: "The same seed gives the same result, on any number of threads",
    check: wholeNumber(0, Number.MAX_SAFE_INTEGER),
  },
  relax: { default: false, meaning: "Treat integer columns as continuous", check: trueOrFalse },
  cvar: {
    default: null,
    meaning:
      "A level A, such as 0.95: the objective becomes (1-W) mean + W CVaR, the mean of the worst 1-A of outcomes",
    check: shareWhere((level) => level > 0 && level < 1, "such as 0.95 or 95%, above 0 and below 1", 2),
  },
  riskWeight: {
    default: null,
    meaning: "The weight W of CVaR, from 0 to 1; 1 unless given",
    check: shareWhere((weight) => weight >= 0 && weight <= 1, "from 0 to 1", 2),
  },
  vss: {
    default: false,
    meaning: "Also report the value of the stochastic solution and of perfect information",
    check: trueOrFalse,
  },
  threads: { default: null, meaning: "Threads to use; all cores unless given", check: wholeNumber(1, 256) },
};

export const SOLVE_OPTIONS = Object.keys(SETTINGS) as SettingName[];
export const EVALUATE_OPTIONS: readonly SettingName[] = [
  "samples",
  "sampling",
  "evalError",
  "evalSamples",
  "timeLimit",
  "seed",
  "relax",
  "cvar",
  "riskWeight",
  "threads",
];

/** One option after its check, or its default. */
export function setting<Name extends SettingName>(options: { [N in SettingName]?: unknown }, name: Name): Values[Name] {
  const value = options[name];
  return value === undefined || value === null ? SETTINGS[name].default : SETTINGS[name].check(value, name);
}

/** Checks the names of a function's options, which are `known` and the two callbacks, and the callbacks' types. */
export function checkRunOptions(options: RunOptions, known: readonly string[], caller: string): void {
  checkOptionNames(options, [...known, "signal", "onProgress"], caller);
  if (options.signal && typeof options.signal.addEventListener !== "function") {
    throw new StodecError("signal must be an AbortSignal, such as new AbortController().signal.");
  }
  if (options.onProgress && typeof options.onProgress !== "function") {
    throw new StodecError("onProgress must be a function.");
  }
}

function refuseContradictions(settings: SolveSettings): void {
  const { gap, replications, cvar, riskWeight } = settings;
  const method = settings.method === "auto" ? undefined : methodNamed(settings.method);
  if (riskWeight !== null && cvar === null) {
    throw new StodecError("--risk-weight needs --cvar, the level of the CVaR that it weighs. Add, say, --cvar 0.95.");
  }
  const own = method?.contradiction?.(settings);
  if (own) throw new StodecError(own);
  if (gap !== null && replications === 1 && method?.options.includes("replications") !== false) {
    throw new StodecError("--gap needs a confidence limit, which one replication cannot give. Use 2 or more.");
  }
}

export function resolveSettings(options: SolveOptions = {}): SolveSettings {
  checkRunOptions(options, SOLVE_OPTIONS, "solve");
  const values = Object.fromEntries(SOLVE_OPTIONS.map((name) => [name, setting(options, name)]));
  const { threads: _, iterations, ...rest } = values as unknown as Values;
  const settings = iterations === null ? rest : { ...rest, iterations };
  refuseContradictions(settings);
  return settings;
}

/** `samples` is folded into `evalSamples`; the settings of `solve` alone keep their defaults. */
export function resolveEvaluation(options: EvaluateOptions = {}): SolveSettings {
  checkRunOptions(options, EVALUATE_OPTIONS, "evaluate");
  const samples = setting(options, "samples");
  const evalSamples = setting(options, "evalSamples") ?? samples;
  if (samples !== null && samples !== evalSamples) {
    throw new StodecError("--samples and --eval-samples both set the size of the evaluation. Give one of them.");
  }
  return resolveSettings({ ...options, samples: null, evalSamples });
}

/** `null` is "all cores". */
export const resolveThreads = (options: RunOptions = {}): number | null => setting(options, "threads");

const ownersOf = (name: keyof Settings): Method[] => METHODS.filter(({ options }) => options.includes(name));

export const actsOn = (method: Method, name: keyof Settings): boolean =>
  method.options.includes(name) || ownersOf(name).length === 0;

/** Warnings for the settings that differ from their defaults but do nothing. Without a method, those of `evaluate`. */
export function idleSettings(settings: Settings, method?: Method): string[] {
  const changed = (name: keyof Settings) => settings[name] !== SETTINGS[name].default;
  const warnings: string[] = [];
  for (const name of Object.keys(settings) as (keyof Settings)[]) {
    if (method && !actsOn(method, name) && changed(name)) {
      const owners = ownersOf(name).map((owner) => owner.name);
      warnings.push(
        `${flagOf(name)} has no effect on the method ${method.name}; it is for --method ${owners.join(", ")}.`,
      );
    }
  }
  if (changed("evalError") && changed("evalSamples")) {
    warnings.push("--eval-error has no effect when the number of outcomes to evaluate is given.");
  }
  return warnings;
}
