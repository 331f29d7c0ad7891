import type { SparseMatrix } from "./model.js";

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
  return { starts, rows: Int32Array.from(rows), values: Float64Array.from(values) };
}
