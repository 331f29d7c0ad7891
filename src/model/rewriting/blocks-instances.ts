// The different realisations that each part of the recourse has, in a sample or in all scenarios. One part in one
// realisation is an instance. The expected recourse is the weighted sum over instances, since expectation is linear.
import { type DiscreteSource, type Model, type Outcomes, signOf } from "../model.js";
import { type Part, partsOf, realisationsOf } from "./blocks-parts.js";

export interface Instances {
  readonly count: number;
  /** Instance s gives `Part.entries[e]` the value `values[s * entries.length + e]`. */
  readonly values: Float64Array;
  /** An instance of weight 0 must have a recourse, but counts for nothing. */
  readonly weights: Float64Array;
}

function hashOf(words: Int32Array, from: number, to: number): number {
  let hash = 0;
  for (let k = from; k < to; k++) hash = Math.imul(hash ^ words[k], 0x9e3779b1) ^ (hash >>> 15);
  return hash;
}

/** `ofOutcome` gives the instance that each outcome has. */
export function instancesIn(
  model: Model,
  { entries }: Part,
  outcomes: Outcomes,
): Instances & { ofOutcome: Int32Array } {
  const [width, stride] = [entries.length, model.random.length];
  const values = new Float64Array(outcomes.count * width);
  const words = new Int32Array(values.buffer);
  const weights = new Float64Array(outcomes.count);
  const ofOutcome = new Int32Array(outcomes.count);
  const byHash = new Map<number, number>();
  let count = 0;
  for (let s = 0; s < outcomes.count; s++) {
    const at = count * width;
    for (let e = 0; e < width; e++) values[at + e] = outcomes.values[s * stride + entries[e]];
    const hash = hashOf(words, 2 * at, 2 * (at + width));
    let twin = byHash.get(hash) ?? count;
    for (let e = 0; e < width && twin < count; e++) if (values[twin * width + e] !== values[at + e]) twin = count;
    if (twin === count) byHash.set(hash, count++);
    ofOutcome[s] = twin;
    weights[twin] += outcomes.weights ? outcomes.weights[s] : 1 / outcomes.count;
  }
  return { count, values: values.slice(0, count * width), weights: weights.slice(0, count), ofOutcome };
}

/** Every instance of every part, with its probability. All sources must be discrete. */
export function allInstances(model: Model): Instances[] {
  const placeInSource = new Int32Array(model.random.length);
  const sourceOf = new Int32Array(model.random.length);
  for (const [source, { entries }] of model.sources.entries()) {
    for (const [place, e] of entries.entries()) [placeInSource[e], sourceOf[e]] = [place, source];
  }
  const chosen = new Int32Array(model.sources.length);
  const sources = model.sources as readonly DiscreteSource[];
  return partsOf(model).map((part) => {
    const [count, width] = [realisationsOf(model, part), part.entries.length];
    const values = new Float64Array(count * width);
    const weights = new Float64Array(count).fill(1);
    for (let s = 0; s < count; s++) {
      let digits = s;
      for (const source of part.sources) {
        const { probabilities } = sources[source];
        chosen[source] = digits % probabilities.length;
        digits = Math.floor(digits / probabilities.length);
        weights[s] *= probabilities[chosen[source]];
      }
      for (const [k, e] of part.entries.entries()) {
        const source = sources[sourceOf[e]];
        values[s * width + k] = source.values[chosen[sourceOf[e]] * source.entries.length + placeInSource[e]];
      }
    }
    return { count, values, weights };
  });
}

/** The constant of the minimisation in each outcome. It belongs to no part. */
export function constantsIn(model: Model, { count, values }: Outcomes): Float64Array {
  const entry = model.random.findIndex(({ kind }) => kind === "constant");
  return new Float64Array(count).map(
    (_, s) => signOf(model) * (entry < 0 ? model.constant : values[s * model.random.length + entry]),
  );
}
