// The big-M entries of a stochastic model, tightened for all outcomes at once.
//
// The model is posed as one problem in which each random right-hand side, and each term with a random coefficient, is a
// further column that may lie anywhere in its range. Whatever bounds that problem implies hold in every outcome.
import { BIG_M, bigEntries, rowScales, tightened } from "../../engines/highs/integer/big-m.js";
import { problemOf } from "../../engines/problem.js";
import type { Problem } from "../../engines/units.js";
import { sparseMatrix } from "../../model/algebra.js";
import { magnitudesOf } from "../../model/magnitudes.js";
import type { Model, Outcomes } from "../../model/model.js";
import { once } from "../../model/once.js";
import { profileOf } from "../../model/profile.js";
import { fixOutcome, meanOutcome, supportOf } from "../../model/scenarios.js";

type Ranges = ReturnType<typeof supportOf>;

/** An infinite end of a law's support gives way to the furthest outcome, or without any to far beyond the usual ones. */
function rangesOf(model: Model, outcomes?: Outcomes): Ranges {
  const width = model.random.length;
  const { low, high } = supportOf(model);
  const seen = { low: meanOutcome(model), high: meanOutcome(model) };
  outcomes?.values.forEach((value, k) => {
    seen.low[k % width] = Math.min(seen.low[k % width], value);
    seen.high[k % width] = Math.max(seen.high[k % width], value);
  });
  const reach = (e: number) => (outcomes ? 0 : 8 * magnitudesOf(model).typical[e]);
  return {
    low: low.map((end, e) => (end > -Infinity ? end : seen.low[e] - reach(e))),
    high: high.map((end, e) => (end < Infinity ? end : seen.high[e] + reach(e))),
  };
}

/** `held` are the columns whose bounds no argument may move. */
function overAllOutcomes(model: Model, { low, high }: Ranges): { problem: Problem; held: Set<number> } {
  const { matrix, random } = model;
  const [columns, rows] = [model.columns.map((column) => ({ ...column })), [...model.rows]];
  const held = new Set<number>();
  for (const [e, { kind, column }] of random.entries()) {
    if (kind === "lower") columns[column].lower = low[e];
    else if (kind === "upper") columns[column].upper = high[e];
    // A cost of either sign favours neither way.
    else if (kind === "cost") columns[column].cost = low[e] * high[e] < 0 ? Number.NaN : low[e] + high[e];
    if (kind === "lower" || kind === "upper" || kind === "matrix") held.add(column);
  }
  const values = matrix.values.slice();
  const addedRows: number[] = [];
  for (const [e, { kind, row, column }] of random.entries()) {
    if (kind !== "rhs" && kind !== "matrix") continue;
    const { lower, upper } = kind === "rhs" ? { lower: -1, upper: -1 } : columns[column];
    if (kind === "rhs") rows[row] = { ...rows[row], rhs: 0 };
    else {
      const at = matrix.rows.subarray(0, matrix.starts[column + 1]).indexOf(row, matrix.starts[column]);
      if (at >= 0) values[at] = 0;
    }
    const terms = [low[e], high[e]].flatMap((value) => [value * lower || 0, value * upper || 0]);
    held.add(columns.length);
    columns.push({ name: "", stage: 1, cost: 0, lower: Math.min(...terms), upper: Math.max(...terms), integer: false });
    addedRows.push(row);
  }
  const wider = sparseMatrix(columns.length, (j, add) => {
    if (j >= model.columns.length) add(addedRows[j - model.columns.length], 1);
    else for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) add(matrix.rows[k], values[k]);
  });
  return { held, problem: problemOf({ ...model, columns, rows, matrix: wider }) };
}

interface TightModel {
  readonly model: Model;
  readonly hasSwitches: boolean;
}

function tighten(model: Model, outcomes?: Outcomes): TightModel {
  const ranges = rangesOf(model, outcomes);
  const largest = ranges.high.map((high, e) => (Math.abs(high) > Math.abs(ranges.low[e]) ? high : ranges.low[e]));
  const typical = (of: Model) => problemOf(fixOutcome(of, largest));
  const scales = rowScales(typical(model));
  if (bigEntries(typical(model), scales, BIG_M.large).length === 0) return { model, hasSwitches: false };

  const { problem, held } = overAllOutcomes(model, ranges);
  const entries = bigEntries(problem, scales, BIG_M.large).filter(({ column }) => !held.has(column));
  const tight = tightened(problem, entries, scales, (j) => held.has(j));
  const randomRows = new Set(model.random.flatMap(({ kind, row }) => (kind === "rhs" ? [row] : [])));
  const sideOf = ({ rowLower, rowUpper }: Problem, i: number) => (rowUpper[i] < Infinity ? rowUpper[i] : rowLower[i]);
  const values = model.matrix.values.slice();
  const rows = [...model.rows];
  for (const { at, row } of entries) {
    const isMoved = sideOf(tight, row) !== sideOf(problem, row);
    // A random side is not the model's to move.
    if (isMoved && randomRows.has(row)) continue;
    values[at] = tight.matrix.values[at];
    if (isMoved) rows[row] = { ...rows[row], rhs: sideOf(tight, row) };
  }
  const tighter = { ...model, rows, matrix: { ...model.matrix, values } };
  const left = bigEntries(typical(tighter), scales, BIG_M.switching);
  return {
    model: tighter,
    hasSwitches: left.some(({ column }) => model.columns[column].integer && model.columns[column].stage === 0),
  };
}

/** Its optimum over the outcomes is that of the given model, and no decision does better in it. */
export const withBigMTightened = (model: Model, outcomes: Outcomes): Model => tighten(model, outcomes).model;

/** Whether a first-stage integer column keeps an entry so large that no cut of a decomposition could be trusted. */
export const hasSwitches = once((model: Model) => profileOf(model).hasIntegers && tighten(model).hasSwitches);
