// Sample average approximation: replications of a set size, each solved to a proven gap.
import type { Engine } from "../../job/options.js";
import { StodecError } from "../../model/errors.js";
import { profileOf } from "../../model/profile.js";
import { inFull } from "../../model/words.js";
import type { Method, Question } from "../method.js";
import { pairKind } from "../replications/pair-task.js";
import { affordable, engineFor, engineWarnings, isWide, largestSample } from "../sample/engine.js";
import { sampleKind } from "../sample/kind.js";
import { largeDesign, worksInRounds } from "./large.js";

const DEFAULT_SAMPLES = 1000;
const LEAST_SAMPLE = 2;
const CHEAP_EXTENSIVE = { continuous: 30_000, integerFirst: 10_000, integerRecourse: 2_000 };

function sampleSize({ solved, settings: { samples } }: Question, engine: Engine, isAuto: boolean): number {
  const fits = largestSample(solved, engine);
  if (samples === null && isAuto)
    return Math.max(1, Math.min(affordable(solved, engine, CHEAP_EXTENSIVE), DEFAULT_SAMPLES, fits));
  const size = samples ?? DEFAULT_SAMPLES;
  // Equal outcomes are merged on their way to HiGHS.
  if (Math.min(size, engine === "highs" ? solved.scenarios : size) <= fits) return size;
  const place = engine === "core" ? "the core's memory" : "an extensive form";
  throw new StodecError(
    `A sample of ${inFull(size)} outcomes of this model is too large for ${place}. Use --samples ${fits} or fewer.`,
  );
}

export const saa: Method<"saa"> = {
  name: "saa",
  title: "sample average approximation",
  takes: "Two stages, also with integers or a random recourse matrix, at smaller sample sizes",
  guarantee: "confidence",
  options: ["replications", "samples", "optimality"],
  tasks: [sampleKind, pairKind],
  obstacles: ({ profile }) => profile.has("stages"),
  cost: () => ({ cost: 1 }),

  plan(question, isAuto) {
    const { profile, settings } = question;
    const count = Math.min(settings.samples ?? DEFAULT_SAMPLES, profile.scenarios);
    if (isAuto && worksInRounds(profile, settings)) {
      const engine = settings.engine ?? (isWide(profile) ? "highs" : "core");
      // Refuses a model of which not even the first round fits.
      sampleSize({ ...question, settings: { ...settings, samples: LEAST_SAMPLE } }, engine, isAuto);
      const remark = "its samples grow in rounds";
      return { engine, remark, staysAuto: true, settings: { optimality: settings.optimality } };
    }
    const engine = isAuto && !settings.engine && isWide(profile) ? "highs" : engineFor(question, count);
    const samples = sampleSize(question, engine, isAuto);
    return {
      engine,
      settings: { samples, optimality: settings.optimality ?? 1e-4 },
      remark: settings.samples === null ? `samples of ${inFull(samples)} outcomes can be solved quickly` : undefined,
      warnings: engineWarnings(question, engine),
    };
  },

  async run(job) {
    const { solveInRounds } = await import("../replications/rounds.js");
    const { settings, model, plain } = job;
    const design =
      settings.samples === null
        ? largeDesign(profileOf(plain?.model ?? model), settings)
        : { optimality: settings.optimality ?? 0 };
    return { ...(await solveInRounds(job, design)), delta: undefined };
  },
};
