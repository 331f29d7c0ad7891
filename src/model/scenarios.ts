// The outcomes of a model taken as a whole: how many there are, each in turn, their mean and their extremes.
//
// Scenarios are numbered like the digits of a counter, one digit for each source, the last source changing fastest.
import { sparseMatrix, termsOf } from "./algebra.js";
import { StodecError } from "./errors.js";
import { lawMean } from "./laws.js";
import type { DiscreteSource, Law, Model, Outcomes, Program, SparseMatrix } from "./model.js";
import { once } from "./once.js";
import { inFull } from "./words.js";

/** The most numbers that one `Outcomes` may hold: 1 GB of them. */
export const MOST_OUTCOME_VALUES = 2 ** 27;

/** `null` with a continuous law. */
export function log10Scenarios(model: Model): number | null {
  let total = 0;
  for (const source of model.sources) {
    if (source.kind !== "discrete") return null;
    total += Math.log10(source.probabilities.length);
  }
  return total;
}

/** Infinite with a continuous law, and past the largest double. */
export function scenarioCount(model: Model): number {
  let count = 1;
  for (const source of model.sources) count *= source.kind === "discrete" ? source.probabilities.length : Infinity;
  return count;
}

/** The number of scenarios as a phrase: "576 scenarios", "about 10^70 scenarios". */
export function describeScenarios(model: Model): string {
  const digits = log10Scenarios(model);
  if (digits === null) return "infinitely many scenarios";
  if (digits >= 12) return `about 10^${Math.round(digits)} scenarios`;
  const count = scenarioCount(model);
  return `${inFull(count)} scenario${count === 1 ? "" : "s"}`;
}

export function discreteSources(model: Model): DiscreteSource[] {
  return model.sources.map((source) => {
    if (source.kind === "discrete") return source;
    throw new StodecError(
      `"${source.name}" has a continuous law, so the scenarios cannot be listed. Use a sample of them instead.`,
      model.random[source.entries[0]]?.origin,
    );
  });
}

/** Room for the values of `count` outcomes, or a refusal that names the count that fits. */
export function outcomeValues(model: Model, count: number): Float64Array {
  const fits = Math.floor(MOST_OUTCOME_VALUES / Math.max(1, model.random.length));
  if (count > fits) {
    throw new StodecError(
      `${inFull(count)} outcomes of this model are too many to hold at once. ` +
        `Use a sample of at most ${inFull(fits)}.`,
    );
  }
  return new Float64Array(count * model.random.length);
}

/** Scenarios `from ≤ s < to`, each weighted by its probability in the whole model. */
export function scenarioRange(model: Model, from: number, to: number): Outcomes {
  const sources = discreteSources(model);
  const width = model.random.length;
  const count = Math.max(0, Math.min(to, scenarioCount(model)) - from);
  const values = outcomeValues(model, count);
  const weights = new Float64Array(count).fill(1);
  let period = 1;
  for (const { entries, probabilities, values: table } of sources.reverse()) {
    let realisation = Math.floor(from / period) % probabilities.length;
    let held = from % period;
    for (let s = 0; s < count; s++) {
      weights[s] *= probabilities[realisation];
      for (let e = 0; e < entries.length; e++) values[s * width + entries[e]] = table[realisation * entries.length + e];
      if (++held < period) continue;
      held = 0;
      if (++realisation === probabilities.length) realisation = 0;
    }
    period *= probabilities.length;
  }
  return { count, values, weights };
}

export function allScenarios(model: Model): Outcomes {
  return scenarioRange(model, 0, scenarioCount(model));
}

/** The values of outcome `s`, as a view. */
export function outcomeAt(model: Model, outcomes: Outcomes, s: number): Float64Array {
  return outcomes.values.subarray(s * model.random.length, (s + 1) * model.random.length);
}

function rangeOf(law: Law): { low: number; high: number } {
  if (law.kind === "uniform") return law;
  return { low: law.kind === "normal" ? -Infinity : 0, high: law.kind === "beta" ? 1 : Infinity };
}

export function meanOutcome(model: Model): Float64Array {
  const means = new Float64Array(model.random.length);
  for (const source of model.sources) {
    const { entries } = source;
    const weights = source.kind === "discrete" ? source.probabilities : source.drivers.map(lawMean);
    const table = source.kind === "discrete" ? source.values : source.coefficients;
    entries.forEach((entry, e) => {
      let sum = source.kind === "discrete" ? 0 : source.offsets[e];
      for (let k = 0; k < weights.length; k++) sum += weights[k] * table[k * entries.length + e];
      means[entry] = sum;
    });
  }
  return means;
}

/** The least and the greatest value of each random entry; either may be infinite. */
export function supportOf(model: Model): { low: Float64Array; high: Float64Array } {
  const low = new Float64Array(model.random.length).fill(Infinity);
  const high = new Float64Array(model.random.length).fill(-Infinity);
  for (const source of model.sources) {
    const width = source.entries.length;
    source.entries.forEach((entry, e) => {
      if (source.kind === "discrete") {
        for (let k = e; k < source.values.length; k += width) {
          low[entry] = Math.min(low[entry], source.values[k]);
          high[entry] = Math.max(high[entry], source.values[k]);
        }
        return;
      }
      low[entry] = high[entry] = source.offsets[e];
      source.drivers.forEach((driver, d) => {
        const coefficient = source.coefficients[d * width + e];
        if (coefficient === 0) return;
        const range = rangeOf(driver);
        low[entry] += coefficient * (coefficient > 0 ? range.low : range.high);
        high[entry] += coefficient * (coefficient > 0 ? range.high : range.low);
      });
    });
  }
  return { low, high };
}

function fixMatrix(model: Model, outcome: Float64Array): SparseMatrix {
  const changed: Map<number, number>[] = [];
  model.random.forEach(({ kind, row, column }, e) => {
    if (kind !== "matrix") return;
    changed[column] ??= new Map(termsOf(model.matrix, column));
    changed[column].set(row, outcome[e]);
  });
  if (changed.length === 0) return model.matrix;
  const { starts, rows, values } = model.matrix;
  return sparseMatrix(model.columns.length, (j, add) => {
    if (changed[j]) {
      for (const [row, value] of [...changed[j]].sort((a, b) => a[0] - b[0])) if (value !== 0) add(row, value);
    } else for (let k = starts[j]; k < starts[j + 1]; k++) if (values[k] !== 0) add(rows[k], values[k]);
  });
}

/** The deterministic program in which every random entry has the given value. */
export function fixOutcome(model: Model, values: Float64Array): Program {
  const columns = [...model.columns];
  const rows = [...model.rows];
  let constant = model.constant;
  model.random.forEach(({ kind, row, column }, e) => {
    if (kind === "constant") constant = values[e];
    else if (kind === "rhs") rows[row] = { ...rows[row], rhs: values[e] };
    else if (kind !== "matrix") columns[column] = { ...columns[column], [kind]: values[e] };
  });
  const { name, sense, objectiveName, quadratic } = model;
  return { name, sense, objectiveName, constant, columns, rows, matrix: fixMatrix(model, values), quadratic };
}

/** The program at the mean outcome. */
export const meanProgram = once(
  (model: Model): Program => (model.random.length > 0 ? fixOutcome(model, meanOutcome(model)) : model),
);
