// How large the next round is, from how far the last one fell short of the wanted gap.
import { clamp } from "../../model/algebra.js";
import type { Model } from "../../model/model.js";
import { SAME_VALUE } from "../../model/tolerances.js";

export const GAP_CAPS = { rounds: 8, samples: 131_072, replications: 64, roundsNearZero: 3 } as const;
/** With fewer, Student's quantile at a late round's risk is most of a paired gap. */
const PAIRS = 8;
/** Pairs are expected to narrow an unpaired gap at least this many times. */
const PAIRING_GAIN = 3;

export interface Size {
  readonly replications: number;
  readonly samples: number;
}

export interface Shortfall {
  /** The best gap so far over the wanted one. */
  readonly excess: number;
  /** Whether that gap is from pairs, and whether the next can be. */
  readonly wasPaired: boolean;
  readonly willPair: boolean;
}

/** The noise in an unpaired gap falls with the root of the work. A paired gap is mostly bias, which falls with the sample. */
function growthFor({ excess, wasPaired, willPair }: Shortfall): number {
  if (!willPair) return Math.max(1.5 * excess ** 2, 2);
  return wasPaired ? Math.max(1.4 * excess, 2) : Math.max(excess / PAIRING_GAIN, 1.25);
}

/** `null` at the caps. */
export function nextSize(last: Size, shortfall: Shortfall, most: { growth: number; samples: number }): Size | null {
  const growth = Math.min(growthFor(shortfall), most.growth);
  const wanted = Math.ceil((last.samples * growth) / (shortfall.willPair ? 1 : 1.25));
  const samples = Math.max(last.samples, Math.min(wanted, GAP_CAPS.samples, most.samples));
  const rest = Math.min(Math.round((last.replications * growth * last.samples) / samples), GAP_CAPS.replications);
  const replications = Math.max(last.replications, rest, shortfall.willPair ? PAIRS : 0);
  return samples > last.samples || replications > last.replications ? { replications, samples } : null;
}

/**
 * Where every law has the same number of equally likely realisations, a Latin hypercube whose size is a multiple of
 * that number holds each at its true share. Gives such a size if one is near.
 */
export function balanced({ sources }: Model, samples: number): number {
  const counts = sources.map((source) => {
    if (source.kind !== "discrete") return Infinity;
    const { probabilities } = source;
    return probabilities.every((p) => Math.abs(p - probabilities[0]) < SAME_VALUE) ? probabilities.length : Infinity;
  });
  const [count] = counts;
  if (counts.some((each) => each !== count) || !(count <= 2 * samples)) return samples;
  return count * clamp(Math.round(samples / count), 1, Infinity);
}
