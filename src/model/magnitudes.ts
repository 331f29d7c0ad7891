// How large each random entry's values are. Only their orders of magnitude matter.
import { lawMean } from "./laws.js";
import type { Law, Model } from "./model.js";
import { once } from "./once.js";

export interface Magnitudes {
  /** Towards the small end, so that a huge value which stands for "no limit" does not set it. */
  readonly typical: Float64Array;
  readonly largest: Float64Array;
}

/** A discrete source with more realisations is judged by about this many, evenly spaced. */
const LOOKED_AT = 256;

function lawSize(law: Law): number {
  if (law.kind === "normal") return Math.abs(law.mean) + Math.sqrt(law.variance);
  return law.kind === "uniform" ? Math.max(Math.abs(law.low), Math.abs(law.high)) : lawMean(law);
}

export const magnitudesOf = once((model: Model): Magnitudes => {
  const typical = new Float64Array(model.random.length);
  const largest = new Float64Array(model.random.length);
  for (const source of model.sources) {
    const width = source.entries.length;
    source.entries.forEach((entry, e) => {
      if (source.kind === "linear") {
        const parts = source.drivers.map((law, d) => Math.abs(source.coefficients[d * width + e]) * lawSize(law));
        typical[entry] = parts.reduce((sum, part) => sum + part, Math.abs(source.offsets[e]));
        largest[entry] = typical[entry];
        return;
      }
      const spacing = Math.ceil(source.probabilities.length / LOOKED_AT);
      const sizes: number[] = [];
      for (let r = 0; r < source.probabilities.length; r++) {
        const size = Math.abs(source.values[r * width + e]);
        largest[entry] = Math.max(largest[entry], size);
        if (size > 0 && r % spacing === 0) sizes.push(size);
      }
      typical[entry] = sizes.sort((a, b) => a - b)[sizes.length >> 2] ?? largest[entry];
    });
  }
  return { typical, largest };
});
