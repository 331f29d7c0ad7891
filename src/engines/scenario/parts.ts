// The problem of one outcome, cut into the first stage and the independent parts of the second.
import { sparseMatrix } from "../../model/algebra.js";
import type { Model } from "../../model/model.js";
import { once } from "../../model/once.js";
import { blocksOf } from "../../model/rewriting/blocks.js";
import { SUM_NOISE } from "../../model/tolerances.js";
import type { Problem } from "../units.js";

/** By the model's own indices, ascending. */
export interface Part {
  readonly columns: readonly number[];
  readonly rows: readonly number[];
}

/** One for each block. The first also takes the rows that are in no block, and the columns that are in no row. */
export const laterParts = once((model: Model): Part[] => {
  const { ofColumn, ofRow } = blocksOf(model);
  const parts = new Map<number, { columns: number[]; rows: number[] }>();
  for (const block of ofRow) if (block >= 0 && !parts.has(block)) parts.set(block, { columns: [], rows: [] });
  const [first = { columns: [], rows: [] }] = parts.values();
  for (const [j, block] of ofColumn.entries()) if (block >= 0) (parts.get(block) ?? first).columns.push(j);
  for (const [i, block] of ofRow.entries()) if (model.rows[i].stage > 0) (parts.get(block) ?? first).rows.push(i);
  return parts.size > 0 ? [...parts.values()] : [first];
});

/** Those columns in those rows, with the rows' sides as they are and no constant. */
export function partOf(whole: Problem, { columns, rows }: Part): Problem {
  const places = new Map(rows.map((row, place) => [row, place]));
  const pick = (from: ArrayLike<number>, lines: readonly number[]) =>
    new Float64Array(lines.length).map((_, k) => from[lines[k]]);
  const { starts, rows: rowAt, values } = whole.matrix;
  return {
    columns: columns.length,
    rows: rows.length,
    matrix: sparseMatrix(columns.length, (j, add) => {
      for (let k = starts[columns[j]]; k < starts[columns[j] + 1]; k++) {
        const place = places.get(rowAt[k]);
        if (place !== undefined && values[k] !== 0) add(place, values[k]);
      }
    }),
    cost: pick(whole.cost, columns),
    lower: pick(whole.lower, columns),
    upper: pick(whole.upper, columns),
    rowLower: pick(whole.rowLower, rows),
    rowUpper: pick(whole.rowUpper, rows),
    integer: new Int32Array(columns.length).map((_, k) => whole.integer?.[columns[k]] ?? 0),
  };
}

/** What the leading columns, at these values, add to each row. */
export function activityOf({ matrix, rows }: Pick<Problem, "matrix" | "rows">, x: Float64Array): Float64Array {
  const sums = new Float64Array(rows);
  for (let j = 0; j < x.length; j++) {
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) sums[matrix.rows[k]] += matrix.values[k] * x[j];
  }
  return sums;
}

/** The rows' sides less that activity. What cancellation leaves of a 0 must not pass for a quantity. */
export function sidesAfter(problem: Problem, x: Float64Array): Pick<Problem, "rowLower" | "rowUpper"> {
  const { matrix, rows } = problem;
  const taken = activityOf(problem, x);
  const sizes = activityOf({ rows, matrix: { ...matrix, values: matrix.values.map(Math.abs) } }, x.map(Math.abs));
  const left = (side: number, i: number) => (Math.abs(side - taken[i]) <= SUM_NOISE * sizes[i] ? 0 : side - taken[i]);
  return { rowLower: problem.rowLower.map(left), rowUpper: problem.rowUpper.map(left) };
}
