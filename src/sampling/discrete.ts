// The inverse distribution function of a discrete source, tabulated.
//
// Realisations are ranked by the sum of their values, so that neighbouring strata hold similar outcomes.
import type { DiscreteSource } from "../model/model.js";
import { normalQuantile } from "./normal.js";
import { levelOf } from "./quantiles.js";
import type { Stream } from "./stream.js";

export class DiscreteTable {
  /** The realisation at each rank. */
  private readonly ranked: Int32Array;
  /** Rank k owns `ends[k − 1] ≤ u < ends[k]`. The last end is exactly 1. */
  private readonly ends: Float64Array;
  /** The rank that owns the start of each of a power of two of equal cells. */
  private readonly guide: Int32Array;
  private knownScores?: Float64Array;

  constructor(source: DiscreteSource, probabilities: Float64Array) {
    const size = probabilities.length;
    const sums = new Float64Array(size);
    source.values.forEach((value, k) => {
      // An infinite bound must not turn the sum into NaN.
      sums[Math.floor(k / source.entries.length)] += Math.max(-1e30, Math.min(value, 1e30));
    });
    this.ranked = Int32Array.from(sums.keys()).sort((a, b) => sums[a] - sums[b] || a - b);

    let total = 0;
    this.ends = Float64Array.from(this.ranked, (realisation) => {
      total += probabilities[realisation];
      return total;
    }).map((end) => end / total);

    const cells = 2 ** Math.ceil(Math.log2(Math.max(2 * size, 64)));
    let rank = 0;
    this.guide = new Int32Array(cells).map((_, cell) => {
      while (this.ends[rank] <= cell / cells) rank++;
      return rank;
    });
  }

  private rankAt(u: number): number {
    let rank = this.guide[(u * this.guide.length) | 0];
    while (this.ends[rank] <= u) rank++;
    return rank;
  }

  realisationAt(u: number): number {
    return this.ranked[this.rankAt(u)];
  }

  /** The normal score of each end. */
  private get scores(): Float64Array {
    this.knownScores ??= this.ends.map((end) => (end <= 0 ? -Infinity : end < 1 ? normalQuantile(end) : Infinity));
    return this.knownScores;
  }

  /** The normal scores at which one rank ends and the next begins. */
  thresholds(): number[] {
    return [...this.scores].filter(Number.isFinite);
  }

  /** Each realisation, with its probability if the score that picks it is normal about `centre` instead of 0. */
  shifted(centre: number): [realisation: number, probability: number][] {
    const { ends, ranked, scores } = this;
    const mixture: [number, number][] = [];
    for (let rank = 0, below = 0; rank < ends.length; rank++) {
      const level = Number.isFinite(scores[rank]) ? levelOf(scores[rank] - centre) : ends[rank];
      if (level > below) mixture.push([ranked[rank], level - below]);
      below = level;
    }
    return mixture;
  }

  pickIndependent(stream: Stream, picks: Int32Array): void {
    for (let s = 0; s < picks.length; s++) picks[s] = this.ranked[this.rankAt(stream.uniform())];
  }

  /** One pick from each stratum, in random order. Only a stratum that two realisations share needs a uniform. */
  pickStratified(stream: Stream, picks: Int32Array): void {
    const count = picks.length;
    for (let stratum = 0; stratum < count; ) {
      const rank = this.rankAt(stratum / count);
      const end = (this.ends[rank] * count) | 0;
      if (end > stratum) {
        const realisation = this.ranked[rank];
        while (stratum < end) picks[stratum++] = realisation;
      } else {
        picks[stratum] = this.ranked[this.rankAt(stream.inStratum(stratum, count))];
        stratum++;
      }
    }
    stream.shuffle(picks);
  }
}
