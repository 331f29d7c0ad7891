// The big-M entries of a stochastic model, tightened for all outcomes at once.
//
// The model is posed as one problem in which each random right-hand side, and each term with a random coefficient, is a
// further column that may lie anywhere in its range. Whatever bounds that problem implies hold in every outcome.

import { BIG_M, bigEntries, rowScales, tightened } from "../../engines/highs/integer/big-m.js";
import { problemOf } from "../../engines/highs/program.js";
import type { Problem } from "../../engines/units.js";
import { magnitudesOf } from "../../model/magnitudes.js";
import type { Model, Outcomes } from "../../model/model.js";
import { once } from "../../model/once.js";
import { profileOf } from "../../model/profile.js";
import { fixOutcome, meanOutcome, supportOf } from "../../model/scenarios.js";
import { signOf } from "../../model/sense.js";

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
  const { matrix, random, columns } = model;
  const problem = problemOf({ ...model, matrix: { ...matrix, values: matrix.values.slice() } });
  const { cost, lower, upper, rowLower, rowUpper } = problem;
  const held = new Set<number>();
  const added: { row: number; lower: number; upper: number }[] = [];
  for (const [e, { kind, column }] of random.entries()) {
    if (kind === "lower") lower[column] = low[e];
    else if (kind === "upper") upper[column] = high[e];
    // A cost of either sign favours neither way.
    else if (kind === "cost") cost[column] = low[e] * high[e] < 0 ? Number.NaN : signOf(model) * (low[e] + high[e]);
    if (kind === "lower" || kind === "upper" || kind === "matrix") held.add(column);
  }
  for (const [e, { kind, row, column }] of random.entries()) {
    if (kind === "rhs") {
      rowLower[row] = -model.rows[row].below;
      rowUpper[row] = model.rows[row].above;
      added.push({ row, lower: -high[e], upper: -low[e] });
    } else if (kind === "matrix") {
      const at = matrix.rows.subarray(0, matrix.starts[column + 1]).indexOf(row, matrix.starts[column]);
      if (at >= 0) problem.matrix.values[at] = 0;
      const terms = [low[e], high[e]].flatMap((value) => [value * lower[column] || 0, value * upper[column] || 0]);
      added.push({ row, lower: Math.min(...terms), upper: Math.max(...terms) });
    }
  }
  const used = matrix.starts[columns.length];
  const longer = <Numbers extends Float64Array | Int32Array>(head: Numbers, tail: number[]): Numbers => {
    const whole = new (head.constructor as new (length: number) => Numbers)(head.length + tail.length);
    whole.set(head);
    whole.set(tail, head.length);
    return whole;
  };
  for (const k of added.keys()) held.add(columns.length + k);
  return {
    held,
    problem: {
      ...problem,
      columns: columns.length + added.length,
      cost: longer(
        cost,
        added.map(() => 0),
      ),
      lower: longer(
        lower,
        added.map((each) => each.lower),
      ),
      upper: longer(
        upper,
        added.map((each) => each.upper),
      ),
      integer: longer(
        problem.integer ?? new Int32Array(columns.length),
        added.map(() => 0),
      ),
      matrix: {
        starts: longer(
          matrix.starts,
          added.map((_, k) => used + k + 1),
        ),
        rows: longer(
          matrix.rows.subarray(0, used),
          added.map(({ row }) => row),
        ),
        values: longer(
          problem.matrix.values.subarray(0, used),
          added.map(() => 1),
        ),
      },
    },
  };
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
