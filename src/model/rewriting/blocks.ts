// The independent blocks that the later stages fall into once the first stage is fixed, within one outcome.
import type { Model } from "../model.js";
import { once } from "../once.js";

export interface Blocks {
  readonly count: number;
  /** Blocks are numbered in the order of their first columns. A first-stage column has −1. */
  readonly ofColumn: Int32Array;
  /** −1 for a row that holds first-stage columns only. */
  readonly ofRow: Int32Array;
}

/** Two columns are in one block if a row or a quadratic term holds both. */
export const blocksOf = once(({ columns, rows, matrix, random, quadratic }: Model): Blocks => {
  const leader = new Int32Array(columns.length).map((_, j) => j);
  const find = (column: number) => {
    let j = column;
    for (; leader[j] !== j; j = leader[j]) leader[j] = leader[leader[j]];
    return j;
  };
  const join = (j: number, k: number) => {
    const [a, b] = [find(j), find(k)];
    leader[Math.max(a, b)] = Math.min(a, b);
  };
  const member = new Int32Array(rows.length).fill(-1);
  const enter = (i: number, j: number) => {
    if (member[i] < 0) member[i] = j;
    else join(member[i], j);
  };
  for (let j = 0; j < columns.length; j++) {
    if (columns[j].stage === 0) continue;
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) if (matrix.values[k] !== 0) enter(matrix.rows[k], j);
  }
  for (const { kind, row, column } of random) if (kind === "matrix" && columns[column].stage > 0) enter(row, column);
  for (const { first, second, value } of quadratic) if (value !== 0 && columns[first].stage > 0) join(first, second);

  const ofColumn = new Int32Array(columns.length).fill(-1);
  let count = 0;
  for (let j = 0; j < columns.length; j++)
    if (columns[j].stage > 0) ofColumn[j] = find(j) === j ? count++ : ofColumn[find(j)];
  return { count, ofColumn, ofRow: member.map((j) => (j < 0 ? -1 : ofColumn[j])) };
});
