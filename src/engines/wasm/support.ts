// The possible outcomes of a model with bounded laws, in the form in which the core searches them for the worst one.
import { lawMean } from "../../model/laws.js";
import type { Model, SparseMatrix } from "../../model/model.js";

/** An outcome's deviation from the mean is the sum of one line from each group. */
export interface Support {
  /** Each line holds deviations, by index into `Model.random`. */
  readonly lines: SparseMatrix;
  readonly groupStarts: Int32Array;
}

/** Whether every random entry has a least and a greatest value. */
export function isBounded(model: Model): boolean {
  return model.sources.every(
    (source) => source.kind === "discrete" || source.drivers.every(({ kind }) => kind === "uniform" || kind === "beta"),
  );
}

/** A discrete source is a group of its realisations, and a continuous driver a group of its two ends. */
function linesOf(model: Model, means: Float64Array): Support {
  const starts = [0];
  const groupStarts = [0];
  const rows: number[] = [];
  const values: number[] = [];
  const addLine = (entries: Int32Array, deviation: (entry: number, e: number) => number) => {
    entries.forEach((entry, e) => {
      rows.push(entry);
      values.push(deviation(entry, e));
    });
    starts.push(rows.length);
  };
  for (const source of model.sources) {
    const { entries } = source;
    if (source.kind === "discrete") {
      for (let r = 0; r < source.probabilities.length; r++) {
        addLine(entries, (entry, e) => source.values[r * entries.length + e] - means[entry]);
      }
      groupStarts.push(starts.length - 1);
      continue;
    }
    source.drivers.forEach((law, d) => {
      for (const end of law.kind === "uniform" ? [law.low, law.high] : [0, 1]) {
        addLine(entries, (_, e) => source.coefficients[d * entries.length + e] * (end - lawMean(law)));
      }
      groupStarts.push(starts.length - 1);
    });
  }
  const lines = { starts: Int32Array.from(starts), rows: Int32Array.from(rows), values: Float64Array.from(values) };
  return { lines, groupStarts: Int32Array.from(groupStarts) };
}

const known = new WeakMap<Model, Support>();

export function supportLines(model: Model, means: Float64Array): Support {
  const support = known.get(model) ?? linesOf(model, means);
  known.set(model, support);
  return support;
}
