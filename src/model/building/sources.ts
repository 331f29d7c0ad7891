// Reduces each source of a draft to what really varies.
//
// Probabilities end up positive with a sum of 1. An entry that never varies moves into the program. So does the
// mean of a first-stage cost: the first decision is the same in every outcome, so E[c·x] = E[c]·x at any depth.
import { StodecError } from "../errors.js";
import { isDegenerate, lawMean } from "../laws.js";
import type { RandomEntry, Source } from "../model.js";
import { PROBABILITY_SUM } from "../tolerances.js";
import type { Draft, DraftDiscrete, DraftLinear, DraftSource } from "./draft.js";

/** The sources that vary and their entries, which still refer to the draft's rows and columns. */
export function settleSources(draft: Draft): { random: RandomEntry[]; sources: Source[] } {
  const random: RandomEntry[] = [];
  const sources: Source[] = [];
  for (const source of draft.sources) {
    const settled = source.kind === "discrete" ? settleDiscrete(draft, source) : settleLinear(draft, source);
    if (settled.kept.length === 0) continue;
    const places = settled.kept.map((slot) => draft.random[source.entries[slot]]);
    const entries = Int32Array.from(places, (place) => random.push(place) - 1);
    const stage = "nodes" in settled.data ? 1 : stageOfSource(draft, source, places);
    sources.push({ name: source.name, stage, entries, ...settled.data });
  }
  return { random, sources };
}

function stageOfSource(draft: Draft, { declared, title }: DraftSource, places: RandomEntry[]): number {
  const stage = places.reduce((first, place) => Math.min(first, draft.stageOf(place)), Infinity);
  if (declared && declared.stage !== stage && draft.stages.length > 2) {
    const [named, used] = [declared.stage, stage].map((t) => draft.stages[t].name);
    const message = `${title} names period "${named}", but becomes known in "${used}", where it first matters.`;
    draft.warnings.add("periods", `${message} Use SCENARIOS for what is learnt earlier.`, declared.origin);
  }
  return stage;
}

/** The positions of the entries that stay random. The others are written into the program. */
function keepVarying(draft: Draft, source: DraftSource, varies: boolean[], meanOf: (slot: number) => number): number[] {
  const kept: number[] = [];
  for (const [slot, entry] of source.entries.entries()) {
    const place = draft.random[entry];
    if (varies[slot] && draft.stageOf(place) > 0) {
      kept.push(slot);
      continue;
    }
    if (varies[slot] && place.kind !== "cost" && place.kind !== "constant") {
      const cause = `${draft.describe(place)} is random, but belongs to the first stage, which is decided before any outcome is known.`;
      const remedy = place.row < 0 ? "State the bound as a row of a later stage." : "Move the row to a later stage.";
      throw new StodecError(`${cause} ${remedy}`, place.origin);
    }
    const value = meanOf(slot);
    if (varies[slot]) {
      const message = `${draft.describe(place)} is random in the first stage, so its mean, ${rounded(value)}, is used.`;
      draft.warnings.add("random first-stage costs", message, place.origin);
    }
    draft.setValue(place, value);
  }
  return kept;
}

function settleDiscrete(draft: Draft, source: DraftDiscrete) {
  const { values, tree } = source;
  const width = source.entries.length;
  const all = rescaled(draft, source);
  const possible = indicesWhere(all.length, (r) => all[r] > 0);
  const first = possible[0] * width;
  const varies = source.entries.map((_, e) => possible.some((r) => values[r * width + e] !== values[first + e]));
  const kept = keepVarying(draft, source, varies, (e) =>
    varies[e] ? possible.reduce((sum, r) => sum + all[r] * values[r * width + e], 0) : values[first + e],
  );
  const probabilities = possible.length === all.length ? all : Float64Array.from(possible, (r) => all[r]);
  const data = { kind: "discrete" as const, probabilities, values: subtable(values, width, possible, kept) };
  return { kept, data: tree ? { ...data, nodes: settleNodes(draft, source, tree, possible, kept) } : data };
}

function settleLinear(draft: Draft, source: DraftLinear) {
  const { drivers, coefficients } = source;
  const width = source.entries.length;
  const meanOver = (some: number[], e: number) =>
    some.reduce((sum, d) => sum + coefficients[d * width + e] * lawMean(drivers[d]), source.offsets[e]);
  const fixed = indicesWhere(drivers.length, (d) => isDegenerate(drivers[d]));
  const moving = indicesWhere(drivers.length, (d) => !isDegenerate(drivers[d]));
  const varies = source.entries.map((_, e) => moving.some((d) => coefficients[d * width + e] !== 0));
  const kept = keepVarying(draft, source, varies, (e) => meanOver([...fixed, ...moving], e));
  const used = moving.filter((d) => kept.some((e) => coefficients[d * width + e] !== 0));
  const data = {
    kind: "linear" as const,
    offsets: Float64Array.from(kept, (e) => meanOver(fixed, e) + 0),
    drivers: used.map((d) => drivers[d]),
    coefficients: subtable(coefficients, width, used, kept),
  };
  return { kept, data };
}

function rescaled(draft: Draft, { probabilities, title, origin }: DraftDiscrete): Float64Array {
  const result = Float64Array.from(probabilities);
  const total = accurateSum(result);
  const error = Math.abs(total - 1);
  const fact = () => `the probabilities of ${title} sum to ${rounded(total)}`;
  if (!(error <= PROBABILITY_SUM.largest)) {
    throw new StodecError(`${fact()}, not 1. Look for an outcome that is missing, repeated or mistyped.`, origin);
  }
  if (error > PROBABILITY_SUM.silent)
    draft.warnings.add("rescaled probabilities", `${fact()}, and were rescaled to 1.`, origin);
  return error > PROBABILITY_SUM.exact ? result.map((probability) => probability / total) : result;
}

/** Numbers the nodes in order of appearance, and checks that scenarios agree for as long as they share a node. */
function settleNodes(
  draft: Draft,
  { values, entries }: DraftDiscrete,
  tree: NonNullable<DraftDiscrete["tree"]>,
  possible: number[],
  kept: number[],
): Int32Array {
  const depth = draft.stages.length;
  const nodes = new Int32Array(possible.length * depth);
  for (let t = 1; t < depth; t++) {
    const slots = kept.filter((e) => draft.stageOf(draft.random[entries[e]]) === t);
    const seen = new Map<number, { node: number; first: number }>();
    possible.forEach((r, position) => {
      const key = tree.nodes[r * depth + t];
      const { node, first } = seen.get(key) ?? { node: seen.size, first: r };
      seen.set(key, { node, first });
      nodes[position * depth + t] = node;
      const clash = slots.find((e) => values[r * entries.length + e] !== values[first * entries.length + e]);
      if (clash === undefined) return;
      const [scenario, other, stage] = [tree.scenarios[r], tree.scenarios[first], draft.stages[t].name];
      const cause = `scenario "${scenario.name}" shares stage "${stage}" with "${other.name}", yet differs from it in`;
      const entry = draft.describe(draft.random[entries[clash]]);
      throw new StodecError(`${cause} ${entry}, which belongs to that stage. Let it branch earlier.`, scenario.origin);
    });
  }
  return nodes;
}

function subtable(table: Float64Array, width: number, rows: number[], columns: number[]): Float64Array {
  const whole = rows.length * columns.length === table.length;
  const result = whole ? table : new Float64Array(rows.length * columns.length);
  let k = 0;
  // Adding 0 turns −0 into 0.
  for (const r of rows) for (const e of columns) result[k++] = table[r * width + e] + 0;
  return result;
}

function indicesWhere(count: number, test: (index: number) => boolean): number[] {
  const indices: number[] = [];
  for (let index = 0; index < count; index++) if (test(index)) indices.push(index);
  return indices;
}

/** Kahan's sum. */
function accurateSum(values: Float64Array): number {
  let sum = 0;
  let lost = 0;
  for (const value of values) {
    const term = value - lost;
    const next = sum + term;
    lost = next - sum - term;
    sum = next;
  }
  return sum;
}

const rounded = (value: number) => Number(value.toPrecision(9));
