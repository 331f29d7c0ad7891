// The program whose optimum is the feasible first-stage decision nearest to a given one.

import type { Model, Program } from "../model.js";
import { firstStageOf } from "./decided.js";

/** Its first columns are the first stage's. Each one's distance counts as a share of its size. */
export function nearestProgram(model: Model, x: Float64Array): Program {
  const { columns, rows, matrix } = firstStageOf(model);
  const largest = x.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const moves = columns.flatMap(({ name, integer }, j) => {
    const cost = integer ? 1 : 1 / (Math.abs(x[j]) || largest);
    return ["up", "down"].map((way) => ({
      name: `${name} ${way}`,
      stage: 0,
      cost,
      lower: 0,
      upper: Infinity,
      integer: false,
    }));
  });
  const starts = [0];
  const entries: [row: number, value: number][] = [];
  for (let j = 0; j < columns.length + moves.length; j++) {
    const move = j - columns.length;
    for (let k = matrix.starts[j]; move < 0 && k < matrix.starts[j + 1]; k++)
      entries.push([matrix.rows[k], matrix.values[k]]);
    starts.push(entries.push(move < 0 ? [rows.length + j, 1] : [rows.length + (move >> 1), move % 2 ? 1 : -1]));
  }
  return {
    name: model.name,
    objectiveName: model.objectiveName,
    sense: "min",
    constant: 0,
    quadratic: [],
    columns: [...columns.map((column) => ({ ...column, cost: 0 })), ...moves],
    rows: [...rows, ...columns.map(({ name }, j) => ({ name, stage: 0, rhs: x[j], below: 0, above: 0 }))],
    matrix: {
      starts: Int32Array.from(starts),
      rows: Int32Array.from(entries, ([row]) => row),
      values: Float64Array.from(entries, ([, value]) => value),
    },
  };
}
