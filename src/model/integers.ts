// Where a model's integer columns are, and the programs that a search over the first stage's needs.

import type { Column, Model, Program } from "./model.js";
import { firstStageSize } from "./rewriting/decided.js";

export const isBinary = ({ integer, lower, upper }: Column): boolean => integer && lower > -1 && upper < 2;

export const hasIntegers = ({ columns }: Program): boolean => columns.some(({ integer }) => integer);

export const hasIntegerRecourse = ({ columns }: Program): boolean =>
  columns.some(({ integer, stage }) => integer && stage > 0);

/** Whether the first stage has columns, and each is 0 or 1. */
export function hasBinaryFirstStage({ columns }: Program): boolean {
  return columns[0].stage === 0 && columns.every((column) => column.stage > 0 || isBinary(column));
}

/** The first stage's columns and rows alone. */
export function firstStageOf(model: Model): Program {
  const size = firstStageSize(model);
  const rows = model.rows.filter(({ stage }) => stage === 0);
  const starts = new Int32Array(size + 1);
  const kept: number[] = [];
  for (let j = 0; j < size; j++) {
    for (let k = model.matrix.starts[j]; k < model.matrix.starts[j + 1]; k++) {
      if (model.matrix.rows[k] < rows.length) kept.push(k);
    }
    starts[j + 1] = kept.length;
  }
  const matrix = {
    starts,
    rows: Int32Array.from(kept, (k) => model.matrix.rows[k]),
    values: Float64Array.from(kept, (k) => model.matrix.values[k]),
  };
  return { ...model, columns: model.columns.slice(0, size), rows, matrix };
}

/** The model with each integer first-stage column held at its value in x. */
export function withIntegersFixed(model: Model, x: Float64Array): Model {
  const columns = model.columns.map((column, j) =>
    j < x.length && column.integer ? { ...column, lower: x[j], upper: x[j], integer: false } : column,
  );
  return { ...model, columns };
}
