// A problem in the units that HiGHS gets. Its tolerances are absolute, and it drops the smallest entries.
import type { HessianInput, ModelData } from "highs";
import { type Problem, scaledMatrix, type Units } from "../units.js";

function hessianOf({ columns, quadratic = [] }: Problem, units: Units): HessianInput | undefined {
  const terms = quadratic.filter(({ value }) => value !== 0).sort((a, b) => a.first - b.first || a.second - b.second);
  if (terms.length === 0) return undefined;
  const starts = new Int32Array(columns + 1);
  for (const { first } of terms) starts[first + 1]++;
  for (let j = 0; j < columns; j++) starts[j + 1] += starts[j];
  return {
    format: "triangular",
    dimension: columns,
    starts,
    indices: terms.map(({ second }) => second),
    values: terms.map((t) => (t.value * units.columns[t.first] * units.columns[t.second]) / units.objective),
  };
}

export function scaled(problem: Problem, units: Units): ModelData {
  const { columns, rows, matrix } = problem;
  const values = scaledMatrix(matrix, units.columns, units.rows).values.subarray(0, matrix.starts[columns]);
  const integer = problem.integer?.map((flag, j) => (problem.relaxed?.[j] ? 0 : flag));
  const indices = matrix.rows.subarray(0, values.length);
  return {
    numCols: columns,
    numRows: rows,
    offset: (problem.constant ?? 0) / units.objective,
    colCost: problem.cost.map((cost, j) => (cost * units.columns[j]) / units.objective),
    colLower: problem.lower.map((bound, j) => bound / units.columns[j]),
    colUpper: problem.upper.map((bound, j) => bound / units.columns[j]),
    rowLower: problem.rowLower.map((bound, i) => bound / units.rows[i]),
    rowUpper: problem.rowUpper.map((bound, i) => bound / units.rows[i]),
    matrix: { format: "csc", numRows: rows, numCols: columns, starts: matrix.starts, indices, values },
    integrality: integer?.includes(1) ? integer : undefined,
    hessian: hessianOf(problem, units),
  };
}
