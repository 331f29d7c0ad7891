// What `auto` does on a large model: rounds from a small sample, up to a default gap or a cap on counted work.
import type { Settings } from "../../job/options.js";
import { clamp } from "../../model/algebra.js";
import type { Profile } from "../../model/profile.js";
import type { Design } from "../replications/rounds.js";
import { isLarge, outcomeWork } from "../sample/engine.js";

export const DEFAULT_GAP = 0.005;
/** In the units of `outcomeWork`, over all samples: the first round, and the whole run. */
const WORK = { first: 2e7, usefulFirst: 5e8, most: 3e8 };
/** A decision from fewer than `useful` outcomes is poor, so the first round may take `WORK.usefulFirst` to have them. */
const FIRST_SAMPLE = { least: 2, useful: 8, most: 50 };
/** An extensive form takes about this many times as long. */
const HIGHS_FACTOR = 4;
/** No sample is solved more roughly. The gap includes what is left. */
const ROUGHEST = 0.01;

export const worksInRounds = (profile: Profile, { samples, replications }: Settings): boolean =>
  isLarge(profile) && samples === null && replications > 1;

export function largeDesign(profile: Profile, { replications, optimality, gap, timeLimit, engine }: Settings): Design {
  const work = outcomeWork(profile) * (engine === "highs" ? HIGHS_FACTOR : 1);
  const within = (budget: number, least: number, most: number) =>
    clamp(Math.round(budget / work / replications), least, most);
  const samples = within(
    WORK.first,
    within(WORK.usefulFirst, FIRST_SAMPLE.least, FIRST_SAMPLE.useful),
    FIRST_SAMPLE.most,
  );
  const mostOutcomes = gap === null && timeLimit === null ? WORK.most / work : Infinity;
  return { optimality: optimality ?? ROUGHEST, dear: { samples, gap: DEFAULT_GAP, mostOutcomes } };
}
