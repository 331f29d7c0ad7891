// The possible outcomes of a model with bounded laws, in the form in which the core searches them for the worst one.
import { sparseMatrix } from "../../model/algebra.js";
import { lawMean } from "../../model/laws.js";
import type { Model, SparseMatrix } from "../../model/model.js";
import { once } from "../../model/once.js";
import { wasmStages } from "./stages.js";

/** An outcome's deviation from the mean is the sum of one line from each group. */
interface Support {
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
export const supportOf = once((model: Model): Support => {
  const { means } = wasmStages(model);
  const all: { entries: Int32Array; deviation: (e: number) => number }[] = [];
  const groupStarts = [0];
  for (const source of model.sources) {
    const { entries } = source;
    if (source.kind === "discrete") {
      for (let r = 0; r < source.probabilities.length; r++) {
        all.push({ entries, deviation: (e) => source.values[r * entries.length + e] - means[entries[e]] });
      }
      groupStarts.push(all.length);
      continue;
    }
    source.drivers.forEach((law, d) => {
      for (const end of law.kind === "uniform" ? [law.low, law.high] : [0, 1]) {
        all.push({ entries, deviation: (e) => source.coefficients[d * entries.length + e] * (end - lawMean(law)) });
      }
      groupStarts.push(all.length);
    });
  }
  const lines = sparseMatrix(all.length, (line, add) => {
    for (let e = 0, { entries, deviation } = all[line]; e < entries.length; e++) add(entries[e], deviation(e));
  });
  return { lines, groupStarts: Int32Array.from(groupStarts) };
});
