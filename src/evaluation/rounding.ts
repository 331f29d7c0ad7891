// The error that Latin hypercube blocks can share, and so hide from the variance across them.
//
// Where the objective jumps at a probability p, a block of n holds ⌊np⌋ or ⌈np⌉ outcomes past the jump. If np is nearly
// whole, all blocks may hold the same count. The blocks that differ are then a Poisson count, and an interval holds it
// 95% of the time once its variance has a few such blocks more than were seen.
import type { Model, Outcomes, Source } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { SAME_VALUE } from "../model/tolerances.js";
import { hasRareOutcomes, rareRealisations } from "../sampling/rare.js";
import { median } from "../stats/order.js";

/** The standard error that is added, in steps of one block's mean. */
const UNSEEN_STEPS = 1.6;
/** With more blocks than this expected to round the other way, their variance shows it. */
const ENOUGH_BLOCKS = 5;
/** Only a gap between two of these equal parts of the values' range is found. */
const CELLS = 64;

/** The widest gap between neighbouring values of `valueAt`, passing over NaN. */
export function widestGap(count: number, valueAt: (s: number) => number): number {
  const values = new Float64Array(count);
  let low = Infinity;
  let high = -Infinity;
  for (let s = 0; s < count; s++) {
    const value = valueAt(s);
    values[s] = value;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  if (!(high > low && high - low < Infinity)) return 0;
  const least = new Float64Array(CELLS + 1).fill(Infinity);
  const most = new Float64Array(CELLS + 1).fill(-Infinity);
  for (let s = 0; s < count; s++) {
    const value = values[s];
    const cell = ((CELLS * (value - low)) / (high - low)) | 0;
    if (value < least[cell]) least[cell] = value;
    if (value > most[cell]) most[cell] = value;
  }
  let widest = 0;
  for (let cell = 1, below = most[0]; cell <= CELLS; cell++) {
    if (least[cell] === Infinity) continue;
    widest = Math.max(widest, least[cell] - below);
    below = most[cell];
  }
  return widest;
}

/** How far a block's mean moves when one outcome crosses the widest jump among its values. */
export function stepOf(values: Float64Array, { weights }: Pick<Outcomes, "weights">, mean: number): number {
  if (weights) return widestGap(values.length, (s) => weights[s] * (values[s] - mean));
  return widestGap(values.length, (s) => values[s]) / values.length;
}

/** The standard error to add to a mean over blocks with these steps. A jump that few blocks have shows by itself. */
export const roundingError = (steps: readonly number[]): number => (UNSEEN_STEPS * median(steps)) / steps.length;

/** How many of the samples with these sizes are expected to round some probability the less likely way. */
function oddRoundings(model: Model, sizes: readonly number[]): number {
  let expected = 0;
  for (const source of model.sources) {
    if (source.kind !== "discrete") continue;
    for (const size of sizes) {
      for (const p of source.probabilities) expected += Math.abs(p * size - Math.round(p * size)) / 2;
    }
  }
  return expected;
}

/** The same error for replications of these sizes, from what the evaluation saw of the objective. */
export function replicationRoundingError(
  model: Model,
  sizes: readonly number[],
  { jump = 0, deviation = 0 }: { readonly jump?: number; readonly deviation?: number },
): number {
  const errorOf = (widest: number) => roundingError(sizes.map((size) => widest / size));
  // Rare realisations have exact weights, though they make up much of the deviation. Only the others are rounded.
  if (hasRareOutcomes(model)) {
    const isRounded = (source: Source) =>
      source.kind === "discrete" && source.probabilities.length - rareRealisations(source).length > 1;
    return profileOf(model).hasIntegerRecourse || model.sources.some(isRounded) ? errorOf(jump) : 0;
  }
  const expected = oddRoundings(model, sizes);
  // Every count is whole but for round-off.
  if (expected < SAME_VALUE) return profileOf(model).hasIntegerRecourse ? errorOf(jump) : 0;
  // Other noise can fill the gap that a jump leaves between the values.
  return errorOf(expected > ENOUGH_BLOCKS ? jump : Math.max(jump, 2 * deviation));
}
