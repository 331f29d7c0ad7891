// What is chosen when the user does not choose: the method, the engine and the size of a sample. Every rule counts
// rows, columns and scenarios, never seconds, so that the same model gets the same choice on any machine.
import { recourseWork } from "../engines/wasm/stages.js";
import type { Engine, Method, Settings } from "../job/options.js";
import { hasIntegerRecourse, hasIntegers } from "../model/integers.js";
import type { Model } from "../model/model.js";
import { firstStageSize } from "../model/rewriting/decided.js";
import { extensiveSize } from "../model/rewriting/extensive.js";
import { describeScenarios, log10Scenarios, scenarioCount } from "../model/scenarios.js";
import { sdObstacles, wasmObstacles } from "./engines.js";
import { hasSwitches } from "./sample/big-m.js";

export const DEFAULT_SAMPLES = 1000;
const LEAST_SAMPLES = 10;
/** In nanoseconds of `recourseWork`: one pass over all scenarios, or over one sample, that is cheap in the core. */
const CHEAP_PASS = 4e8;
/** An integer search makes many more passes, and HiGHS takes far longer over an integer recourse. */
const SLOWER = { continuous: 1, integerFirst: 4, integerRecourse: 200 };
/** Rows and columns together of an extensive form that HiGHS solves quickly: once, and once for each replication. */
const CHEAP_EXTENSIVE = {
  exact: { continuous: 150_000, integerFirst: 50_000, integerRecourse: 10_000 },
  saa: { continuous: 30_000, integerFirst: 10_000, integerRecourse: 2_000 },
};
/**
 * The first stages that suit the core, by their continuous or integer columns: its own master is dense, and HiGHS's
 * learns one cut at a time. Past these, HiGHS on the extensive form is the default wherever that fits.
 */
const WIDEST_FIRST_STAGE = { continuous: 600, integerFirst: 40, integerRecourse: 16 };
/** Rows and columns together of a MIP too small to be worth decomposing. */
const TINY_EXTENSIVE = 2_000;

function kindOf(model: Model): keyof typeof SLOWER {
  if (hasIntegerRecourse(model)) return "integerRecourse";
  return hasIntegers(model) ? "integerFirst" : "continuous";
}

function bulk(model: Model, count?: number): number {
  const { rows, columns } = extensiveSize(model, count);
  return rows + columns;
}

export function isWide(model: Model): boolean {
  const integers = model.columns.filter(({ integer, stage }) => integer && stage === 0).length;
  return firstStageSize(model) > WIDEST_FIRST_STAGE.continuous || integers > WIDEST_FIRST_STAGE[kindOf(model)];
}

/** For `saa` on `count` outcomes, or without one for `exact`. */
export function defaultEngine(model: Model, settings?: Settings, count?: number): Engine {
  if (wasmObstacles(model, settings).length > 0 || hasSwitches(model)) return "highs";
  const canList = count !== undefined || scenarioCount(model) < Infinity;
  if (!canList || !extensiveSize(model, count).fits) return "core";
  if (count === undefined && model.quadratic.length > 0) return "highs";
  return isWide(model) || (hasIntegers(model) && bulk(model, count) <= TINY_EXTENSIVE) ? "highs" : "core";
}

/** How many outcomes the engine solves quickly. */
function affordable(model: Model, method: "exact" | "saa", engine: Engine): number {
  const kind = kindOf(model);
  if (engine === "core") return Math.floor(CHEAP_PASS / (SLOWER[kind] * recourseWork(model)));
  return Math.floor(CHEAP_EXTENSIVE[method][kind] / Math.max(1, bulk(model, 1) - bulk(model, 0)));
}

export const autoSamples = (model: Model, engine: Engine): number =>
  Math.min(Math.max(affordable(model, "saa", engine), LEAST_SAMPLES), DEFAULT_SAMPLES);

export function autoMethod(model: Model, settings: Settings): { method: Method; reason: string } {
  if (model.stages.length > 2) return { method: "exact", reason: `only exact takes ${model.stages.length} stages` };
  const scenarios = describeScenarios(model);
  const engine = settings.engine ?? defaultEngine(model, settings);
  if (scenarioCount(model) <= Math.max(affordable(model, "exact", engine), LEAST_SAMPLES)) {
    return { method: "exact", reason: `with ${scenarios}, using every one is cheap` };
  }
  const tooMany =
    log10Scenarios(model) === null
      ? "a continuous law has no list of scenarios"
      : `${scenarios} are too many to use every one`;
  const [obstacle] = sdObstacles(model, settings);
  if (obstacle) return { method: "saa", reason: `${tooMany}, and sd cannot be used because ${obstacle.text}` };
  if (settings.engine === "highs") return { method: "saa", reason: `${tooMany}, and sd does not run in HiGHS` };
  return { method: "sd", reason: tooMany };
}
