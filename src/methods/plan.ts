// Which method and engine take a model, with the settings that follow from that. Refusals are made here, at once.
import { largestWasmSample } from "../engines/wasm/stages.js";
import type { Engine, Method, Settings } from "../job/options.js";
import { viewedModel } from "../job/views.js";
import { checkObjective } from "../model/convexity.js";
import { StodecError } from "../model/errors.js";
import { type Obstacle, obstacles } from "../model/features.js";
import type { Model } from "../model/model.js";
import { checkExtensiveSize, extensiveSize, largestExtensiveSample } from "../model/rewriting/extensive.js";
import { describeScenarios, log10Scenarios, scenarioCount } from "../model/scenarios.js";
import { autoMethod, autoSamples, DEFAULT_SAMPLES, defaultEngine, isWide } from "./auto.js";
import { averseView, checkMeasurable } from "./averse.js";
import { sdObstacles, wasmObstacles } from "./engines.js";
import { hasSwitches } from "./sample/big-m.js";

export interface Plan {
  readonly method: Method;
  readonly engine: Engine;
  readonly reason?: string;
  readonly warnings: readonly string[];
  /** With the method, the engine and their defaults filled in. */
  readonly settings: Settings;
}

const DEFAULT_OPTIMALITY = { saa: 1e-4, exact: 1e-7, mean: 1e-7 };

const SWITCHES_NEED_HIGHS =
  "An integer column has a big-M coefficient that the model's bounds do not tighten, and the core's cuts cannot be " +
  "trusted with it. HiGHS solved the extensive form instead. To use the core, bound the columns that it switches on.";

const formatted = (count: number): string => count.toLocaleString("en-US");

/** Why `exact` cannot list the scenarios: for decomposition they must fit in memory, and for HiGHS in an extensive form. */
export function exactObstacle(model: Model, engine = defaultEngine(model)): string | null {
  if (log10Scenarios(model) === null) return "a continuous law has infinitely many scenarios";
  if (engine === "core" ? scenarioCount(model) <= largestWasmSample(model) : extensiveSize(model).fits) return null;
  return `${describeScenarios(model)} are too many${engine === "core" ? "" : " for an extensive form"}`;
}

/** The methods, other than `mean`, that take the model under these settings. */
function methodsFor(model: Model, settings: Settings): Method[] {
  return [
    ...(sdObstacles(model, settings).length === 0 ? (["sd"] as const) : []),
    ...(obstacles(model, "saa").length === 0 ? (["saa"] as const) : []),
    ...(exactObstacle(model, defaultEngine(model, settings)) ? [] : (["exact"] as const)),
  ];
}

function otherMethods(model: Model, settings: Settings): string {
  const methods = methodsFor(model, settings);
  return methods.length > 0 ? `Use --method ${methods.join(" or ")}` : "Use --method mean, or a smaller tree";
}

function refuse(who: string, { text, origin, feature }: Obstacle, remedy: string): never {
  const relax = feature === "integer" ? ", or drop integrality with --relax" : "";
  throw new StodecError(`${who} cannot take this model, because ${text}. ${remedy}${relax}.`, origin);
}

function chooseEngine(model: Model, method: Method, settings: Settings): Engine {
  const [obstacle] = wasmObstacles(model, settings);
  if (settings.engine === "core" && obstacle) refuse("--engine core", obstacle, "Use --engine highs");
  if (method !== "mean" && hasSwitches(model)) return "highs";
  if (settings.engine) return settings.engine;
  if (method === "sd" || method === "mean") return obstacle ? "highs" : "core";
  if (method === "saa" && settings.method === "auto" && isWide(model)) return "highs";
  const count = Math.min(settings.samples ?? DEFAULT_SAMPLES, scenarioCount(model));
  return defaultEngine(model, settings, method === "saa" ? count : undefined);
}

function checkTree(model: Model, solved: Model, engine: Engine, settings: Settings): void {
  if (!exactObstacle(solved, engine)) return;
  const scenarios = describeScenarios(model);
  const instead = otherMethods(model, settings);
  if (log10Scenarios(model) === null) {
    throw new StodecError(
      `A continuous law gives this model ${scenarios}, so it cannot be solved exactly. ${instead}.`,
    );
  }
  if (model.stages.length > 2) checkExtensiveSize(model);
  const fits = engine === "core" ? largestWasmSample(solved) : largestExtensiveSample(solved);
  const place = engine === "core" ? "" : " in an extensive form";
  const remedy = engine === "highs" && instead.endsWith("exact") ? "Drop --engine highs" : instead;
  throw new StodecError(
    `This model has ${scenarios}, too many to solve exactly: at most ${formatted(Math.max(fits, 0))} fit${place}. ${remedy}.`,
  );
}

function sampleSize(model: Model, engine: Engine, { samples, method }: Settings): number {
  const fits = engine === "core" ? largestWasmSample(model) : largestExtensiveSample(model);
  if (samples === null && method === "auto") return Math.max(1, Math.min(autoSamples(model, engine), fits));
  const size = samples ?? DEFAULT_SAMPLES;
  // Equal outcomes are merged on their way to HiGHS.
  if (Math.min(size, engine === "highs" ? scenarioCount(model) : size) <= fits) return size;
  const place = engine === "core" ? "the core's memory" : "an extensive form";
  throw new StodecError(
    `A sample of ${formatted(size)} outcomes of this model is too large for ${place}. Use --samples ${fits} or fewer.`,
  );
}

export function planSolve(model: Model, given: Settings): Plan {
  checkObjective(model);
  checkMeasurable(model, given);
  const solved = viewedModel(model, averseView(model, given));
  const { method, reason } =
    given.method === "auto" ? autoMethod(model, given) : { method: given.method, reason: undefined };
  const [obstacle] = method === "sd" ? sdObstacles(model, given) : method === "saa" ? obstacles(model, method) : [];
  if (obstacle) refuse(`--method ${method}`, obstacle, otherMethods(model, given));
  const engine = chooseEngine(model, method, given);
  if (method === "exact") checkTree(model, solved, engine, given);
  const samples = method === "saa" ? sampleSize(solved, engine, given) : null;
  const optimality = method === "sd" ? null : (given.optimality ?? DEFAULT_OPTIMALITY[method]);
  const isSized = reason && method === "saa" && given.samples === null;
  return {
    method,
    engine,
    warnings: given.engine === "core" && engine !== "core" ? [SWITCHES_NEED_HIGHS] : [],
    reason: isSized ? `${reason}; samples of ${formatted(samples ?? 0)} outcomes can be solved quickly` : reason,
    settings: { ...given, method, engine: method === "sd" ? given.engine : engine, samples, optimality },
  };
}
