// Which engine solves a sample, and how many outcomes it solves quickly. Every rule counts rows, columns and scenarios,
// never seconds, so that the same model gets the same choice on any machine.
import { isSolvedByParts } from "../../job/by-parts.js";
import { wasmObstacles } from "../../job/engines.js";
import type { Engine } from "../../job/options.js";
import type { Profile } from "../../model/profile.js";
import { extensiveSize, largestExtensiveSample } from "../../model/rewriting/extensive.js";
import type { Question } from "../method.js";
import { hasSwitches } from "./big-m.js";

const LEAST_SAMPLES = 10;
/** In nanoseconds of `recourseWork`: one pass over all scenarios, or over one sample, that is cheap in the core. */
const CHEAP_PASS = 4e8;
/** An integer search makes many more passes, and HiGHS takes far longer over an integer recourse. */
const SLOWER = { continuous: 1, integerFirst: 4, integerRecourse: 200 };
/**
 * The first stages that suit the core, by their continuous or integer columns: its own master is dense, and HiGHS's
 * learns one cut at a time. Past these, HiGHS on the extensive form is the default wherever that fits.
 */
const WIDEST_FIRST_STAGE = { continuous: 600, integerFirst: 40, integerRecourse: 16 };
/** Rows and columns together of a MIP too small to be worth decomposing. */
const TINY_EXTENSIVE = 2_000;

/** The `recourseWork` of a block of about 1,000 rows. */
const USUAL_BLOCK = 1e5;

const SWITCHES_NEED_HIGHS =
  "An integer column has a big-M coefficient that the model's bounds do not tighten, and the core's cuts cannot be " +
  "trusted with it. HiGHS solved the extensive form instead. To use the core, bound the columns that it switches on.";

type Hardness = keyof typeof SLOWER;

const hardnessOf = ({ hasIntegerRecourse, hasIntegers }: Profile): Hardness =>
  hasIntegerRecourse ? "integerRecourse" : hasIntegers ? "integerFirst" : "continuous";

function bulk({ model }: Profile, count?: number): number {
  const { rows, columns } = extensiveSize(model, count);
  return rows + columns;
}

export const isWide = (profile: Profile): boolean =>
  (profile.firstColumns > WIDEST_FIRST_STAGE.continuous && !isSolvedByParts(profile.model)) ||
  profile.firstIntegers > WIDEST_FIRST_STAGE[hardnessOf(profile)];

/** The recourse's work times its random entries, past which SD's outcomes share too few vertices for its rule to hold. */
const VARIED = { work: 2e7, matrixEntry: 4 };

/** A continuous two-stage LP that is beyond SD: every outcome has a vertex of its own, or the first stage is wide. */
export function isLarge(profile: Profile): boolean {
  const { model, stages, hasIntegers, recourseWork } = profile;
  if (stages !== 2 || hasIntegers || model.quadratic.length > 0 || profile.has("range", "recourse").length > 0)
    return false;
  const entries = model.random.reduce((sum, { kind }) => sum + (kind === "matrix" ? VARIED.matrixEntry : 1), 0);
  return isSolvedByParts(model) || isWide(profile) || entries * recourseWork >= VARIED.work;
}

/** The work that one outcome adds to a sample, as a count. An LP's time grows faster than its size. */
export function outcomeWork({ recourseWork, blocks }: Profile): number {
  return recourseWork * Math.max(1, Math.sqrt(recourseWork / Math.max(blocks, 1) / USUAL_BLOCK));
}

export const largestSample = (profile: Profile, engine: Engine): number =>
  engine === "core" ? profile.largestWasmSample : largestExtensiveSample(profile.model);

/** For a sample of `count` outcomes, or without one for the whole tree. */
export function engineFor({ profile, settings }: Question, count?: number): Engine {
  const { model } = profile;
  if (hasSwitches(model)) return "highs";
  if (settings.engine) return settings.engine;
  if (wasmObstacles(profile, settings).length > 0) return "highs";
  if ((count ?? profile.scenarios) === Infinity || !extensiveSize(model, count).fits) return "core";
  if (count === undefined && model.quadratic.length > 0) return "highs";
  return isWide(profile) || (profile.hasIntegers && bulk(profile, count) <= TINY_EXTENSIVE) ? "highs" : "core";
}

export const engineWarnings = ({ settings }: Question, engine: Engine): string[] =>
  settings.engine === "core" && engine !== "core" ? [SWITCHES_NEED_HIGHS] : [];

/** `cheap` is the rows and columns together of an extensive form that HiGHS solves quickly. */
export function affordable(profile: Profile, engine: Engine, cheap: Record<Hardness, number>): number {
  const hardness = hardnessOf(profile);
  const count =
    engine === "core"
      ? CHEAP_PASS / (SLOWER[hardness] * profile.recourseWork)
      : cheap[hardness] / Math.max(1, bulk(profile, 1) - bulk(profile, 0));
  return Math.max(Math.floor(count), LEAST_SAMPLES);
}
