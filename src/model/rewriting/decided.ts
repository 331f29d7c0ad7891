// What is left of a program once its first stage is decided.
import { matrixOf, termsOf } from "../algebra.js";
import type { Model, Program } from "../model.js";
import { profileOf } from "../profile.js";

/** For each later column, the cost that its quadratic terms with first-stage columns add at decision x. */
export function crossCosts({ columns, quadratic }: Program, x: Float64Array): Float64Array {
  const costs = new Float64Array(columns.length);
  for (const { first, second, value } of quadratic) {
    if (first < x.length && second >= x.length) costs[second] += value * x[first];
  }
  return costs;
}

/**
 * Indices and the objective's value stay the same. First-stage columns are fixed, with their costs and quadratic terms
 * moved into the constant and the later costs. First-stage rows are freed: whoever took the decision has checked them.
 */
export function fixDecision(program: Program, x: Float64Array): Program {
  let constant = x.reduce((sum, value, j) => sum + program.columns[j].cost * value, program.constant);
  for (const { first, second, value } of program.quadratic) {
    if (second < x.length) constant += (first === second ? value / 2 : value) * x[first] * x[second];
  }
  const added = crossCosts(program, x);
  return {
    ...program,
    constant,
    columns: program.columns.map((column, j) => {
      if (j < x.length) return { ...column, cost: 0, lower: x[j], upper: x[j], integer: false };
      return added[j] === 0 ? column : { ...column, cost: column.cost + added[j] };
    }),
    rows: program.rows.map((row) => (row.stage === 0 ? { ...row, below: Infinity, above: Infinity } : row)),
    quadratic: program.quadratic.filter(({ first }) => first >= x.length),
  };
}

/** The constraints of the stages up to `last`, without an objective. Indices stay the same. */
export function constraintsUpTo(program: Program, last: number): Program {
  return {
    ...program,
    constant: 0,
    quadratic: [],
    columns: program.columns.map((column) =>
      column.stage <= last ? { ...column, cost: 0 } : { ...column, cost: 0, lower: 0, upper: 0, integer: false },
    ),
    rows: program.rows.map((row) => (row.stage <= last ? row : { ...row, below: Infinity, above: Infinity })),
  };
}

/** The first stage's columns and rows alone. */
export function firstStageOf(model: Model): Program {
  const columns = model.columns.slice(0, profileOf(model).firstColumns);
  const rows = model.rows.filter(({ stage }) => stage === 0);
  const matrix = matrixOf(columns.map((_, j) => termsOf(model.matrix, j).filter(([i]) => i < rows.length)));
  return { ...model, columns, rows, matrix };
}

/** The model with each integer first-stage column held at its value in x. */
export function withIntegersFixed(model: Model, x: Float64Array): Model {
  const columns = model.columns.map((column, j) =>
    j < x.length && column.integer ? { ...column, lower: x[j], upper: x[j], integer: false } : column,
  );
  return { ...model, columns };
}
