// Large coefficients on integer columns, as in y ≤ M·z.
//
// A solver takes z for whole within a tolerance, so M times that tolerance leaks through the row. With a large enough M
// its presolve and its cuts go wrong too. So such an entry is made as small as it can be. One that is still large is a
// switch: HiGHS never sees it, and the search over integers decides its column.
import { type Problem, unitsOf } from "../../units.js";
import { Activity, impliedBounds } from "./implied-bounds.js";

/** Multiples of a row's smallest term: from the first an entry is worth tightening, and from the second it is a switch. */
export const BIG_M = { large: 2 ** 10, switching: 2 ** 22 } as const;

export interface BigEntry {
  /** Its place in the matrix. */
  readonly at: number;
  readonly row: number;
  readonly column: number;
}

const editable = (problem: Problem): Problem => ({
  ...problem,
  matrix: { ...problem.matrix, values: problem.matrix.values.slice() },
  rowLower: problem.rowLower.slice(),
  rowUpper: problem.rowUpper.slice(),
});

/** a − b, where what cancellation leaves must not pass for a small quantity. */
const less = (a: number, b: number): number => (Math.abs(a - b) < 4 * Number.EPSILON * Math.abs(a) ? 0 : a - b);

/** A decided column counts too: it may be an integer one of an earlier stage. */
const isWhole = ({ integer, lower, upper }: Problem, j: number): boolean =>
  integer?.[j] === 1 || (lower[j] === upper[j] && Number.isInteger(lower[j]));

function* wholeEntries(problem: Problem): Generator<BigEntry> {
  const { starts, rows } = problem.matrix;
  for (let column = 0; column < problem.columns; column++) {
    if (!isWhole(problem, column)) continue;
    for (let at = starts[column]; at < starts[column + 1]; at++) yield { at, row: rows[at], column };
  }
}

/** In y + M·z ≤ M + 5 the quantity is 5. The sides of such rows must not pass for the size of the continuous columns. */
function withSmallSides(problem: Problem): Problem {
  const { lower, upper, matrix } = problem;
  const [rowLower, rowUpper] = [problem.rowLower.slice(), problem.rowUpper.slice()];
  for (const { at, row, column } of wholeEntries(problem)) {
    for (const sides of [rowLower, rowUpper]) {
      for (const bound of [lower[column], upper[column]]) {
        const side = less(sides[row], matrix.values[at] * bound);
        if (Math.abs(side) <= 0.75 * Math.abs(sides[row])) sides[row] = side;
      }
    }
  }
  return { ...problem, rowLower, rowUpper, integer: Int32Array.from(lower, (_, j) => Number(isWhole(problem, j))) };
}

/** For each row, its smallest term, with each column at its unit or at the least size that its bounds allow. */
export function rowScales(problem: Problem): Float64Array {
  const { starts, rows, values } = problem.matrix;
  const units = unitsOf(withSmallSides(problem)).columns;
  const scales = new Float64Array(problem.rows).fill(Infinity);
  for (let j = 0; j < problem.columns; j++) {
    // A column that is fixed at 0 has no term, and its coefficients may be in any unit.
    if (problem.lower[j] === 0 && problem.upper[j] === 0) continue;
    const unit = Math.max(units[j], problem.lower[j], -problem.upper[j]);
    for (let k = starts[j]; k < starts[j + 1]; k++) {
      if (values[k] !== 0) scales[rows[k]] = Math.min(scales[rows[k]], Math.abs(values[k]) * unit);
    }
  }
  return scales;
}

/** The amount of a column that shows in each of its rows; infinite for a continuous one that is in none. */
export function unitOf({ matrix, integer }: Problem, scales: Float64Array, j: number): number {
  if (integer?.[j]) return 1;
  let unit = 0;
  for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
    if (matrix.values[k] !== 0) unit = Math.max(unit, scales[matrix.rows[k]] / Math.abs(matrix.values[k]));
  }
  return unit || Infinity;
}

/** The entries of whole columns that are more than `multiple` times their row's scale, in rows that have a side. */
export function bigEntries(problem: Problem, scales: Float64Array, multiple: number): BigEntry[] {
  const { matrix, rowLower, rowUpper } = problem;
  const found: BigEntry[] = [];
  for (const entry of wholeEntries(problem)) {
    const { at, row } = entry;
    if (Math.abs(matrix.values[at]) <= multiple * scales[row]) continue;
    if (rowLower[row] > -Infinity || rowUpper[row] < Infinity) found.push(entry);
  }
  return found;
}

/** Takes the entries out, each with its column at the bound that favours the row, or at the one that strains it. */
function removed(problem: Problem, entries: readonly BigEntry[], bound: "favouring" | "straining"): Problem {
  if (entries.length === 0) return problem;
  const rest = editable(problem);
  const [onLower, onUpper] = bound === "favouring" ? [Math.max, Math.min] : [Math.min, Math.max];
  for (const { at, row, column } of entries) {
    const value = problem.matrix.values[at];
    if (value === 0) continue;
    const terms = [value * problem.lower[column], value * problem.upper[column]];
    if (problem.rowLower[row] > -Infinity) rest.rowLower[row] = less(rest.rowLower[row], onLower(...terms));
    if (problem.rowUpper[row] < Infinity) rest.rowUpper[row] = less(rest.rowUpper[row], onUpper(...terms));
    rest.matrix.values[at] = 0;
  }
  return rest;
}

/** A relaxation without the entries. It is exact where their columns are fixed. */
export const eased = (problem: Problem, entries: readonly BigEntry[]): Problem =>
  removed(problem, entries, "favouring");

/** The rows as they are while none of the entries relaxes them. */
export const strained = (problem: Problem, entries: readonly BigEntry[]): Problem =>
  removed(problem, entries, "straining");

/** 1 for a row with an upper side alone, −1 for one with a lower side alone, and otherwise 0. */
export const directionOf = ({ rowLower, rowUpper }: Problem, row: number): number =>
  Number(rowLower[row] === -Infinity) - Number(rowUpper[row] === Infinity);

/**
 * Where a row can be exceeded by no more than `excess(row)`, one step of an integer column away from the bound that
 * strains the row need not relax it by more. The row stays the same at that bound, so no whole point is gained.
 */
export function shrunk(
  problem: Problem,
  entries: readonly BigEntry[],
  scales: Float64Array,
  excess: (row: number) => number,
): Problem {
  const tight = editable(problem);
  for (const { at, row, column } of entries) {
    const direction = directionOf(problem, row);
    const value = problem.matrix.values[at];
    const straining = direction * value > 0 ? problem.upper[column] : problem.lower[column];
    if (direction === 0 || !Number.isFinite(straining)) continue;
    const needed = Math.max(excess(row), scales[row]);
    if (!(needed < Math.abs(value))) continue;
    const sides = direction > 0 ? tight.rowUpper : tight.rowLower;
    tight.matrix.values[at] = Math.sign(value) * needed;
    // In this order, M leaves the side before anything small joins it.
    sides[row] = sides[row] - value * straining + tight.matrix.values[at] * straining;
  }
  return tight;
}

/** With the entries as small as the implied bounds allow. The optimum stays, and each whole point is one of `problem`. */
export function tightened(
  problem: Problem,
  entries: readonly BigEntry[],
  scales: Float64Array,
  isHeld: (column: number) => boolean = () => false,
): Problem {
  if (entries.length === 0) return problem;
  const own = new Set(entries.map(({ column }) => column));
  const { lower, upper } = impliedBounds(problem, (j) => own.has(j) || isHeld(j));
  const tense = strained(problem, entries);
  const [least, most] = [new Activity(tense, -1, lower, upper), new Activity(tense, 1, lower, upper)];
  return shrunk(problem, entries, scales, (row) =>
    directionOf(problem, row) > 0 ? most.without(row) - tense.rowUpper[row] : tense.rowLower[row] - least.without(row),
  );
}
