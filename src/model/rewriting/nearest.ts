// The program whose optimum is the feasible first-stage decision nearest to a given one.
import { largestSize, matrixOf, type Term, termsOf } from "../algebra.js";
import type { Model, Program } from "../model.js";
import { freeColumn } from "./constraints.js";
import { firstStageOf } from "./decided.js";

/** Its first columns are the first stage's. Each one's distance counts as a share of its size. */
export function nearestProgram(model: Model, x: Float64Array): Program {
  const { columns, rows, matrix } = firstStageOf(model);
  const largest = largestSize(x) || 1;
  const moves = columns.flatMap(({ name, integer }, j) => {
    const cost = integer ? 1 : 1 / (Math.abs(x[j]) || largest);
    return ["up", "down"].map((way) => ({ ...freeColumn(`${name} ${way}`, 0, cost), lower: 0 }));
  });
  const terms = [
    ...columns.map((_, j): Term[] => [...termsOf(matrix, j), [rows.length + j, 1]]),
    ...moves.map((_, move): Term[] => [[rows.length + (move >> 1), move % 2 ? 1 : -1]]),
  ];
  return {
    name: model.name,
    objectiveName: model.objectiveName,
    sense: "min",
    constant: 0,
    quadratic: [],
    columns: [...columns.map((column) => ({ ...column, cost: 0 })), ...moves],
    rows: [...rows, ...columns.map(({ name }, j) => ({ name, stage: 0, rhs: x[j], below: 0, above: 0 }))],
    matrix: matrixOf(terms),
  };
}
