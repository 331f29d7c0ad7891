// Sums over vectors, and sparse matrices as lists of terms.
import type { Program, SparseMatrix } from "./model.js";

export const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);

export function total(values: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k];
  return sum;
}

/** Over the length of `a`. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

export const norm = (vector: Float64Array): number => Math.sqrt(dot(vector, vector));

export const largestSize = (x: Float64Array): number => x.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** As `Float64Array.from`, which is several times slower. */
export function doublesOf<Item>(items: readonly Item[], value: (item: Item) => number): Float64Array {
  const values = new Float64Array(items.length);
  for (let k = 0; k < items.length; k++) values[k] = value(items[k]);
  return values;
}

export function concatenated(arrays: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(total(arrays.map(({ length }) => length)));
  for (let k = 0, at = 0; k < arrays.length; at += arrays[k++].length) all.set(arrays[k], at);
  return all;
}

export type Term = readonly [index: number, value: number];

export function termsOf({ starts, rows, values }: SparseMatrix, j: number): Term[] {
  const terms: Term[] = [];
  for (let k = starts[j]; k < starts[j + 1]; k++) terms.push([rows[k], values[k]]);
  return terms;
}

export const termsByColumn = ({ columns, matrix }: Program): Term[][] => columns.map((_, j) => termsOf(matrix, j));

export function matrixOf(columns: readonly (readonly Term[])[]): SparseMatrix {
  const starts = new Int32Array(columns.length + 1);
  for (const [j, { length }] of columns.entries()) starts[j + 1] = starts[j] + length;
  const [rows, values] = [new Int32Array(starts[columns.length]), new Float64Array(starts[columns.length])];
  let k = 0;
  for (const terms of columns) for (const term of terms) [rows[k], values[k++]] = term;
  return { starts, rows, values };
}

/** Each row's value at x, and by how much that may be off if each column may be off by its `doubt`. */
export function rowValues({ rows, matrix }: Program, x: Float64Array, doubt: Float64Array) {
  const [sums, doubts] = [new Float64Array(rows.length), new Float64Array(rows.length)];
  for (let j = 0; j < x.length; j++) {
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
      sums[matrix.rows[k]] += matrix.values[k] * x[j];
      doubts[matrix.rows[k]] += Math.abs(matrix.values[k] * doubt[j]);
    }
  }
  return { sums, doubts };
}

/** Builds a matrix a column at a time: `fill` calls `add` for each entry of column j. */
export function sparseMatrix(
  columns: number,
  fill: (j: number, add: (row: number, value: number) => void) => void,
): SparseMatrix {
  const starts = new Int32Array(columns + 1);
  const [rows, values]: number[][] = [[], []];
  const add = (row: number, value: number) => {
    rows.push(row);
    values.push(value);
  };
  for (let j = 0; j < columns; j++) {
    fill(j, add);
    starts[j + 1] = rows.length;
  }
  return { starts, rows: new Int32Array(rows), values: new Float64Array(values) };
}
