// The rare realisations of discrete sources, which a sample of ordinary size draws too seldom to be trusted with.
import { dot, total } from "../model/algebra.js";
import type { DiscreteSource, Model, Source } from "../model/model.js";
import { once } from "../model/once.js";

/** A realisation is unlikely when its probability is below this share of an even split. */
const UNLIKELY = 0.1;
/** It is outlying when one of its values is more than this many standard deviations from the mean. */
const OUTLYING = 5;
/** A sample gives rare realisations strata of their own up to this probability in all. */
const MOST_PROBABILITY = 0.1;
/** A realisation that a plain sample is expected to hold fewer times than this has the first claim to a stratum. */
const SELDOM = 4;
/** The share of a sample that the rare strata get beyond their due; and the most strata for each outcome. */
const EXTRA_SHARE = 1 / 8;
const MOST_STRATA = 1 / 3;

export interface RareRealisation {
  readonly realisation: number;
  readonly isOutlying: boolean;
  /** The largest part that it has in the variance of one entry. */
  readonly influence: number;
}

/** For each realisation, the square of the most standard deviations by which one of its values is off the mean. */
function squaredDistances({ entries, values, probabilities }: DiscreteSource): Float64Array {
  const distances = new Float64Array(probabilities.length);
  for (let e = 0; e < entries.length; e++) {
    // About the first value, so that an entry which never changes has no variance at all.
    const finite = (r: number) => Math.max(-1e30, Math.min(values[r * entries.length + e], 1e30));
    const offsets = probabilities.map((_, r) => finite(r) - finite(0));
    const mean = dot(probabilities, offsets);
    const variance = probabilities.reduce((sum, p, r) => sum + p * (offsets[r] - mean) ** 2, 0);
    if (!(variance > 0)) continue;
    for (let r = 0; r < offsets.length; r++) distances[r] = Math.max(distances[r], (offsets[r] - mean) ** 2 / variance);
  }
  return distances;
}

/** Those that are unlikely or outlying. */
export const rareRealisations = once((source: Source): readonly RareRealisation[] => {
  if (source.kind !== "discrete") return [];
  const { probabilities } = source;
  const distances = squaredDistances(source);
  const rare: RareRealisation[] = [];
  probabilities.forEach((p, realisation) => {
    const isOutlying = distances[realisation] > OUTLYING ** 2;
    if (p > 0 && (isOutlying || p * probabilities.length < UNLIKELY))
      rare.push({ realisation, isOutlying, influence: p * distances[realisation] });
  });
  return rare;
});

export const hasRareOutcomes = ({ sources }: Model): boolean =>
  sources.some((source) => rareRealisations(source).length > 0);

/** A part of the model's distribution: the sources given that an outcome is in it, and its exact probability. */
export interface Stratum {
  readonly sources: readonly Source[];
  readonly probability: number;
  readonly count: number;
}

/** The rare realisations that get a stratum in a sample of `count`, by source; and whether that is all of those it needs. */
function singledOut({ sources }: Model, count: number): { bySource: number[][]; isWhole: boolean } {
  const claims = sources.flatMap((source, at) =>
    rareRealisations(source).map((rare) => {
      const probability = (source as DiscreteSource).probabilities[rare.realisation];
      return { ...rare, at, probability, isSeldom: probability * count < SELDOM };
    }),
  );
  claims.sort((a, b) => +b.isSeldom - +a.isSeldom || b.influence - a.influence);
  const bySource = sources.map((): number[] => []);
  let room = MOST_PROBABILITY;
  let strata = 0;
  let isWhole = true;
  for (const { at, realisation, probability, isSeldom } of claims) {
    if (probability <= room && strata + 1 <= MOST_STRATA * count) {
      bySource[at].push(realisation);
      room -= probability;
      strata++;
    } else if (isSeldom) isWhole = false;
  }
  return { bySource, isWhole };
}

/** Whether a sample of `count` is too small to give a stratum to every rare realisation that it might miss. */
export const missesRareOutcomes = (model: Model, count: number): boolean => !singledOut(model, count).isWhole;

function only(source: DiscreteSource, realisation: number): DiscreteSource {
  const size = source.entries.length;
  const values = source.values.subarray(realisation * size, (realisation + 1) * size);
  return { ...source, values, probabilities: Float64Array.of(1) };
}

/**
 * Splits the distribution by the first source that has a rare realisation, and by which. The last stratum has none.
 * The probabilities sum to 1, and the counts to `count`.
 */
export function rareStrata(model: Model, count: number): Stratum[] {
  const { bySource } = singledOut(model, count);
  const extra = (EXTRA_SHARE * count) / bySource.flat().length;
  const strata: Stratum[] = [];
  let sources = model.sources;
  let common = 1;
  let left = count;
  for (const [at, realisations] of bySource.entries()) {
    const source = sources[at];
    if (source.kind !== "discrete" || realisations.length === 0) continue;
    const having = (given: Source) => sources.map((other) => (other === source ? given : other));
    const others = source.probabilities.slice();
    for (const realisation of realisations) {
      const probability = common * others[realisation];
      const size = Math.max(Math.floor(probability * count + extra), 1);
      strata.push({ sources: having(only(source, realisation)), probability, count: size });
      others[realisation] = 0;
      left -= size;
    }
    const rest = total(others);
    sources = having({ ...source, probabilities: others.map((p) => p / rest) });
    common *= rest;
  }
  return [...strata, { sources, probability: common, count: left }];
}
