// Things in a model that are legal, but more often a mistake than meant.
import type { Model, RandomKind } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { fixOutcome, meanOutcome, supportOf } from "../model/scenarios.js";
import { listed } from "../model/words.js";

/** The least and greatest size among the finite numbers other than 0; `null` if there are none. */
export type NumberRange = { least: number; greatest: number } | null;

export type NumberRanges = Record<"coefficients" | "costs" | "rhs" | "bounds", NumberRange>;

/** With numbers further apart than this, the smaller ones are near a solver's tolerance. */
const WIDE = 1e9;
function rangeOf(values: Iterable<number>): NumberRange {
  let least = Infinity;
  let greatest = 0;
  for (const value of values) {
    if (value === 0 || !Number.isFinite(value)) continue;
    least = Math.min(least, Math.abs(value));
    greatest = Math.max(greatest, Math.abs(value));
  }
  return greatest > 0 ? { least, greatest } : null;
}

/** A random entry counts with its size at the larger end of its support, or with its mean where that end is infinite. */
function largeOutcome(model: Model): Float64Array {
  const { low, high } = supportOf(model);
  return meanOutcome(model).map((mean, e) => {
    const end = Math.abs(low[e]) > Math.abs(high[e]) ? low[e] : high[e];
    return Number.isFinite(end) ? end : mean;
  });
}

export function numberRanges(model: Model): NumberRanges {
  const { matrix, columns, rows } = fixOutcome(model, largeOutcome(model));
  return {
    coefficients: rangeOf(matrix.values),
    costs: rangeOf(columns.map(({ cost }) => cost)),
    rhs: rangeOf(rows.map(({ rhs }) => rhs)),
    bounds: rangeOf(columns.flatMap(({ lower, upper }) => [lower, upper])),
  };
}

function wideRanges(ranges: NumberRanges): string[] {
  const titles = { coefficients: "coefficients", costs: "costs", rhs: "right-hand sides", bounds: "bounds" };
  return Object.entries(titles).flatMap(([key, title]) => {
    const range = ranges[key as keyof NumberRanges];
    if (!range || range.greatest <= WIDE * range.least) return [];
    const [least, greatest] = [range.least, range.greatest].map((size) => size.toExponential(1));
    return [`the ${title} range in size from ${least} to ${greatest}, which can cost accuracy. Check the extremes.`];
  });
}

function looseEnds(model: Model): string[] {
  const { matrix, columns, rows } = fixOutcome(model, new Float64Array(model.random.length).fill(1));
  const filled = new Set(matrix.rows);
  const curved = new Set(model.quadratic.flatMap(({ first, second }) => [first, second]));
  const emptyRows = rows.filter((_, i) => !filled.has(i)).map(({ name }) => name);
  const loneColumns = columns
    .filter(({ lower, upper }, j) => lower !== upper && matrix.starts[j] === matrix.starts[j + 1] && !curved.has(j))
    .map(({ name }) => name);
  const firstSize = profileOf(model).firstColumns;
  const linked =
    matrix.rows.subarray(0, matrix.starts[firstSize]).some((i) => rows[i].stage > 0) ||
    model.quadratic.some(({ first, second }) => first < firstSize && second >= firstSize);

  const found: string[] = [];
  if (emptyRows.length > 0) found.push(`no column appears in ${listed("row", emptyRows)}.`);
  if (loneColumns.length > 0) found.push(`no row holds ${listed("column", loneColumns)}.`);
  if (!linked && model.stages.length > 1) {
    found.push("no first-stage column appears in a later row, so the outcomes have no bearing on the decision.");
  }
  return found;
}

function oddRandomness(model: Model): string[] {
  if (model.random.length === 0 && !model.whole) return ["nothing in the model is random, so it has one scenario."];
  const { low, high } = supportOf(model);
  const ends = model.columns.map(({ lower, upper }) => ({ lower, upper }));
  const isBound = (kind: RandomKind) => kind === "lower" || kind === "upper";
  const bounded = new Map<number, number>();
  model.random.forEach(({ kind, column }, e) => {
    if (!isBound(kind)) return;
    ends[column][kind] = kind === "lower" ? high[e] : low[e];
    bounded.set(column, (bounded.get(column) ?? 0) + 1);
  });
  // Two random bounds may move together, so only a single one is sure to cross.
  const crossing = [...bounded]
    .filter(([j, count]) => count === 1 && ends[j].lower > ends[j].upper)
    .map(([j]) => model.columns[j].name);
  if (crossing.length === 0) return [];
  return [
    `in some outcomes the lower bound is above the upper for ${listed("column", crossing)}, which is infeasible.`,
  ];
}

export function suspicions(model: Model, ranges: NumberRanges): string[] {
  return [...wideRanges(ranges), ...looseEnds(model), ...oddRandomness(model)];
}
