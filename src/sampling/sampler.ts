// Seeded outcomes of a model, in Latin hypercube blocks or independently.
//
// Each discrete source and each driver of a linear source is one dimension of the hypercube, shuffled by itself. So every
// outcome of a block has exactly the model's distribution, and any part of a block, a prefix included, is unbiased.
// Outcomes within a block are not independent: take variances across blocks.
import type { DiscreteSource, LinearSource, Model, Outcomes, Source } from "../model/model.js";
import { once } from "../model/once.js";
import { outcomeValues } from "../model/scenarios.js";
import { DiscreteTable } from "./discrete.js";
import { levelOf, quantile, quantileAtScore } from "./quantiles.js";
import { hasRareOutcomes, rareRealisations, rareStrata } from "./rare.js";
import { Stream } from "./stream.js";
import { type Tilt, tiltedScores } from "./tilt.js";

export interface SamplerOptions {
  readonly seed: number;
  /** Streams that differ in purpose or index are independent. */
  readonly purpose: string;
  readonly index: number;
  readonly sampling: "lhs" | "iid";
}

/** The probability that `drawRare` spreads anew, over all sources together. No weight grows by over 1 / (1 − this). */
const DEFENCE = 0.3;

interface Proposal {
  readonly table: DiscreteTable;
  /** True over proposed probability, by realisation; absent where they are the same. */
  readonly ratios?: Float64Array;
}

const plainProposal = once(
  (source: DiscreteSource): Proposal => ({ table: new DiscreteTable(source, source.probabilities) }),
);

const rareProposalsOf = once((model: Model): Map<Source, Proposal> => {
  const sources = model.sources.filter((source): source is DiscreteSource => rareRealisations(source).length > 0);
  const share = DEFENCE / sources.length;
  const proposals = new Map<Source, Proposal>();
  for (const source of sources) {
    const { probabilities } = source;
    // An even spread does little for the few outlying scenarios of a long list, so they get half to themselves.
    const outlying = rareRealisations(source).filter(({ isOutlying }) => isOutlying);
    const even = outlying.length > 0 ? share / 2 : share;
    const proposed = probabilities.map((p) => (1 - share) * p + even / probabilities.length);
    for (const { realisation } of outlying) proposed[realisation] += (share - even) / outlying.length;
    const ratios = probabilities.map((p, r) => p / proposed[r]);
    proposals.set(source, { table: new DiscreteTable(source, proposed), ratios });
  }
  return proposals;
});

/** A source with no more realisations than this moves in coarse steps. */
const FEW_REALISATIONS = 16;

export const isCoarse = (source: Source): boolean =>
  source.kind === "discrete" &&
  source.probabilities.length <= FEW_REALISATIONS &&
  rareRealisations(source).length === 0;

/**
 * The outcomes that `drawRare` would give at these normal scores, one for each dimension of the hypercube. A weight is
 * an outcome's true probability over its proposed one. With `smooths`, a coarse source has its mean over the scores
 * that are normal about the one given.
 */
export function outcomesAtScores(
  model: Model,
  points: readonly Float64Array[],
  smooths = false,
): Outcomes & { weights: Float64Array } {
  const count = points.length;
  const width = model.random.length;
  const values = outcomeValues(model, count);
  const weights = new Float64Array(count).fill(1);
  let dimension = 0;
  for (const source of model.sources) {
    const { entries } = source;
    const add = (s: number, table: Float64Array, row: number, factor: number) => {
      for (let e = 0; e < entries.length; e++)
        values[s * width + entries[e]] += factor * table[row * entries.length + e];
    };
    if (source.kind === "discrete") {
      const { table, ratios } = rareProposalsOf(model).get(source) ?? plainProposal(source);
      const isSmoothed = smooths && isCoarse(source);
      for (let s = 0; s < count; s++) {
        if (isSmoothed) {
          if (s > 0 && points[s][dimension] === points[s - 1][dimension]) {
            for (let e = 0; e < entries.length; e++)
              values[s * width + entries[e]] = values[(s - 1) * width + entries[e]];
          } else for (const part of table.shifted(points[s][dimension])) add(s, source.values, part[0], part[1]);
          continue;
        }
        const realisation = table.realisationAt(levelOf(points[s][dimension]));
        add(s, source.values, realisation, 1);
        if (ratios) weights[s] *= ratios[realisation];
      }
      dimension++;
      continue;
    }
    for (let s = 0; s < count; s++) add(s, source.offsets, 0, 1);
    for (const [d, law] of source.drivers.entries()) {
      for (let s = 0; s < count; s++) add(s, source.coefficients, d, quantileAtScore(law, points[s][dimension]));
      dimension++;
    }
  }
  return { count, values, weights };
}

/** Sources are written this many together, so many outcomes at a time, to stay within the cache. */
const GROUP = 16;
const TILE = 64;

function copyRealisations(sources: DiscreteSource[], picks: Int32Array[], values: Float64Array, width: number): void {
  const count = picks[0].length;
  for (let start = 0; start < count; start += TILE) {
    const end = Math.min(start + TILE, count);
    for (let g = 0; g < sources.length; g++) {
      const { entries, values: table } = sources[g];
      const picked = picks[g];
      const size = entries.length;
      for (let e = 0; e < size; e++) {
        for (let s = start, at = start * width + entries[e]; s < end; s++, at += width) {
          values[at] = table[picked[s] * size + e];
        }
      }
    }
  }
}

export class Sampler {
  private readonly model: Model;
  private readonly stream: Stream;
  private readonly stratified: boolean;
  private picks: Int32Array[] = [];

  constructor(model: Model, { seed, purpose, index, sampling }: SamplerOptions) {
    this.model = model;
    this.stream = new Stream(seed, purpose, index);
    this.stratified = sampling === "lhs";
  }

  /** One block, independent of every other. */
  draw(count: number): Outcomes {
    return this.drawBlock(count, new Map());
  }

  /**
   * One block in which rare realisations come up more often than they should, and weigh less in return, so that a rare
   * and very costly outcome shows in the variance. `Σ weights[s] · f(s)` is unbiased. The weights sum to 1 only on
   * average, so take a constant near the mean out of f first. The same goes for the tails of a `tilt`. With neither
   * this is `draw`.
   */
  drawRare(count: number, tilt: Tilt = []): Outcomes {
    if (tilt.length === 0) return this.drawBlock(count, rareProposalsOf(this.model));
    const thresholds = this.model.sources.flatMap((source) => {
      if (source.kind === "linear") return source.drivers.map(() => null);
      return [isCoarse(source) ? plainProposal(source).table.thresholds() : null];
    });
    const { points, weights } = tiltedScores(this.stream, count, tilt, thresholds, this.stratified);
    const outcomes = outcomesAtScores(this.model, points);
    return { ...outcomes, weights: outcomes.weights.map((ratio, s) => ratio * weights[s]) };
  }

  /**
   * One sample that is sure to hold the rare realisations, each at its exact probability. Its weights sum to 1, so its
   * optimum is on average no higher than the true one. Without rare realisations this is `draw`.
   */
  drawWhole(count: number): Outcomes {
    const strata = hasRareOutcomes(this.model) ? rareStrata(this.model, count) : [];
    if (strata.length < 2) return this.draw(count);
    const values = outcomeValues(this.model, count);
    const weights = new Float64Array(count);
    let at = 0;
    for (const { sources, probability, count: size } of strata) {
      values.set(this.drawBlock(size, new Map(), sources).values, at * this.model.random.length);
      weights.fill(probability / size, at, at + size);
      at += size;
    }
    return { count, values, weights };
  }

  private drawBlock(count: number, proposals: Map<Source, Proposal>, sources = this.model.sources): Outcomes {
    const values = outcomeValues(this.model, count);
    const weights = proposals.size > 0 ? new Float64Array(count).fill(1 / count) : undefined;
    const { random } = this.model;
    if (this.picks[0]?.length !== count) this.picks = Array.from({ length: GROUP }, () => new Int32Array(count));
    for (let first = 0; first < sources.length; first += GROUP) {
      const group: DiscreteSource[] = [];
      for (const source of sources.slice(first, first + GROUP)) {
        const picks = this.picks[group.length];
        if (source.kind === "linear") {
          this.drawLinear(source, picks, values);
          continue;
        }
        const { table, ratios } = proposals.get(source) ?? plainProposal(source);
        if (this.stratified) table.pickStratified(this.stream, picks);
        else table.pickIndependent(this.stream, picks);
        if (weights && ratios) for (let s = 0; s < count; s++) weights[s] *= ratios[picks[s]];
        group.push(source);
      }
      copyRealisations(group, this.picks, values, random.length);
    }
    return weights ? { count, values, weights } : { count, values };
  }

  private drawLinear(source: LinearSource, strata: Int32Array, values: Float64Array): void {
    const { entries, offsets, coefficients } = source;
    const { stream, stratified } = this;
    const count = strata.length;
    const width = this.model.random.length;
    for (let s = 0; s < count; s++) {
      strata[s] = s;
      for (let e = 0; e < entries.length; e++) values[s * width + entries[e]] = offsets[e];
    }
    source.drivers.forEach((law, d) => {
      if (stratified) stream.shuffle(strata);
      const from = d * entries.length;
      for (let s = 0; s < count; s++) {
        const driver = quantile(law, stratified ? stream.inStratum(strata[s], count) : stream.uniform());
        for (let e = 0; e < entries.length; e++) values[s * width + entries[e]] += coefficients[from + e] * driver;
      }
    });
  }
}

/** The sizes of `blocks` blocks, as equal as can be, that hold `count` outcomes in all. */
export function blockSizes(count: number, blocks: number): number[] {
  const upTo = (block: number) => Math.floor((count * block) / blocks);
  return Array.from({ length: blocks }, (_, block) => upTo(block + 1) - upTo(block));
}

/** The sample of replication `index`. Whoever needs that very sample again draws it here. */
export function replicationSample(
  model: Model,
  { seed, sampling }: Pick<SamplerOptions, "seed" | "sampling">,
  index: number,
  count: number,
): Outcomes {
  return new Sampler(model, { seed, sampling, purpose: "replication", index }).draw(count);
}
