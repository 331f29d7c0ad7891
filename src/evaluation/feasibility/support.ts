// The outcomes that a model can have, as a product of independent factors: its discrete sources, and the drivers of its
// linear ones. A point gives each factor a level, which is a realisation's number or a driver's value.
//
// An unbounded law is cut off where all such tails together hold `NEGLIGIBLE_SHARE` of the outcomes.
import { lawMean } from "../../model/laws.js";
import type { DiscreteSource, Law, Model } from "../../model/model.js";
import { meanOutcome } from "../../model/scenarios.js";
import { NEGLIGIBLE_SHARE } from "../../model/tolerances.js";
import { quantile } from "../../sampling/quantiles.js";

export type Point = Float64Array;

export interface Factor {
  /** Indices into `Model.random`. */
  readonly entries: Int32Array;
  /** `null` for a discrete source, which has `probabilities`. */
  readonly law: Law | null;
  readonly probabilities?: Float64Array;
  /** Every realisation, or the two ends. */
  readonly levels: readonly number[];
  /** The ends beyond which the law goes on. */
  readonly open: readonly number[];
  /** The likeliest realisation, or the mean. */
  readonly centre: number;
  /** What a level gives `entries[k]`, beside its offset and the other drivers. NaN stands for the mean. */
  value(level: number, k: number): number;
  /** How far a level puts `entries[k]` from its mean. */
  deviation(level: number, k: number): number;
}

const openEndsOf = ({ kind }: Law): number => ({ normal: 2, lognormal: 1, gamma: 1, uniform: 0, beta: 0 })[kind];

function discreteFactor({ entries, probabilities, values }: DiscreteSource, means: Float64Array): Factor {
  return {
    entries,
    law: null,
    probabilities,
    levels: [...probabilities.keys()],
    open: [],
    centre: probabilities.reduce((best, p, r) => (p > probabilities[best] ? r : best), 0),
    value: (r, k) => (Number.isNaN(r) ? means[entries[k]] : values[r * entries.length + k]),
    deviation: (r, k) => values[r * entries.length + k] - means[entries[k]],
  };
}

function driverFactor(law: Law, entries: Int32Array, coefficients: Float64Array, tail: number): Factor {
  const open = openEndsOf(law);
  const closed = law.kind === "uniform" ? [law.low, law.high] : [0, 1];
  const levels = [open === 2 ? quantile(law, tail) : closed[0], open > 0 ? quantile(law, 1 - tail) : closed[1]];
  const centre = lawMean(law);
  const deviation = (level: number, k: number) => coefficients[k] * (level - centre);
  const value = (level: number, k: number) => coefficients[k] * (Number.isNaN(level) ? centre : level);
  return { entries, law, levels, open: levels.slice(2 - open), centre, value, deviation };
}

export class Support {
  readonly factors: readonly Factor[];
  readonly means: Float64Array;
  /** What each entry has before its factors add their values. */
  readonly offsets: Float64Array;

  constructor(model: Model) {
    const drivers = model.sources.flatMap((source) => (source.kind === "linear" ? source.drivers : []));
    const tail = NEGLIGIBLE_SHARE / drivers.reduce((ends, law) => ends + openEndsOf(law), 0);
    this.means = meanOutcome(model);
    this.offsets = new Float64Array(model.random.length);
    this.factors = model.sources.flatMap((source) => {
      if (source.kind === "discrete") return [discreteFactor(source, this.means)];
      const { entries, coefficients, offsets } = source;
      for (const [k, entry] of entries.entries()) this.offsets[entry] = offsets[k];
      return source.drivers.map((law, d) =>
        driverFactor(law, entries, coefficients.subarray(d * entries.length, (d + 1) * entries.length), tail),
      );
    });
  }

  get centre(): Point {
    return Float64Array.from(this.factors, ({ centre }) => centre);
  }

  /** The corners at which all entries are high, and low. */
  get extremes(): Point[] {
    return [1, -1].map((sign) => this.worst(new Float64Array(this.means.length).fill(sign), this.centre));
  }

  levelCount(factors: readonly number[]): number {
    return factors.reduce((count, f) => count + this.factors[f].levels.length, 0);
  }

  /** A factor whose level is NaN is at its mean. */
  outcome(point: Point): Float64Array {
    const outcome = this.offsets.slice();
    for (const [f, { entries, value }] of this.factors.entries()) {
      for (let k = 0; k < entries.length; k++) outcome[entries[k]] += value(point[f], k);
    }
    return outcome;
  }

  /** What a level of a factor adds to `effect`·outcome. */
  score(f: number, level: number, effect: Float64Array): number {
    const { entries, deviation } = this.factors[f];
    return entries.reduce((sum, entry, k) => (effect[entry] ? sum + effect[entry] * deviation(level, k) : sum), 0);
  }

  /** The factors that move an entry whose effect is not 0. */
  touched(effect: Float64Array): number[] {
    return [...this.factors.keys()].filter((f) => {
      const { entries, levels, deviation } = this.factors[f];
      return entries.some((entry, k) => effect[entry] !== 0 && levels.some((level) => deviation(level, k) !== 0));
    });
  }

  /** The corner with the greatest `effect`·outcome. Factors that make no difference stay as in `from`. */
  worst(effect: Float64Array, from: Point): Point {
    return from.map((own, f) => {
      let found = { level: own, score: this.score(f, own, effect) };
      for (const level of this.factors[f].levels) {
        const score = this.score(f, level, effect);
        if (score > found.score) found = { level, score };
      }
      return found.level;
    });
  }

  /** The same text for all effects that drive the same factors to the same levels. */
  direction(effect: Float64Array): string {
    const worst = this.worst(effect, this.centre);
    return this.touched(effect)
      .map((f) => `${f}:${worst[f]}`)
      .join();
  }

  /** With `isConvex`, a factor of one entry needs only its least and greatest level. */
  private cornerLevels(f: number, isConvex: boolean): readonly number[] {
    const { levels, entries, deviation } = this.factors[f];
    if (!isConvex || entries.length > 1) return levels;
    return [1, -1].map((sign) => levels.reduce((a, b) => (sign * deviation(b, 0) > sign * deviation(a, 0) ? b : a)));
  }

  /** Every corner of these factors, with the others at their centres; `null` if there are more than `most`. */
  corners(factors: readonly number[], isConvex: boolean, most: number): Point[] | null {
    const choices = factors.map((f) => this.cornerLevels(f, isConvex));
    if (choices.reduce((count, { length }) => count * length, 1) > most) return null;
    return factors.reduce(
      (points, f, k) => points.flatMap((point) => choices[k].map((level) => point.slice().fill(level, f, f + 1))),
      [this.centre],
    );
  }
}
