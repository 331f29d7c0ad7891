// The model whose expected objective is (1 − W)·mean + W·CVaR of another's (Rockafellar and Uryasev). For a minimisation,
//
//   CVaR(h) = min over t of  t + E[u] / (1 − A),   u ≥ h − t,   u ≥ 0,
//
// with the threshold t as the last first-stage column and the excess u in the second stage. A sum that is certain passes
// through CVaR unchanged, so h is the second stage's cost alone. Random entries keep their order and their values, so
// an outcome of one model is an outcome of the other.
import { matrixOf, termsByColumn } from "../algebra.js";
import type { Obstacle } from "../features.js";
import { type Model, type RandomEntry, type Row, signOf } from "../model.js";
import { profileOf } from "../profile.js";
import { freeColumn } from "./constraints.js";

export interface Aversion {
  /** A: CVaR is the mean over the worst 1 − A share of outcomes. */
  readonly level: number;
  /** W, from 0 to 1. */
  readonly weight: number;
}

/** Why the measure of a two-stage model cannot be optimised: its row would not be linear. */
export function cvarObstacle({ columns, quadratic }: Model): Obstacle | null {
  const term = quadratic.find(({ second, value }) => value !== 0 && columns[second].stage > 0);
  if (!term) return null;
  const text = `the objective is quadratic in second-stage column "${columns[term.second].name}"`;
  return { feature: "quadratic", text, origin: term.origin };
}

/** An equal model in which each random cost is a coefficient, and a random constant a right-hand side. */
function withCertainCosts(model: Model): Model {
  const columns = [...model.columns];
  const rows = [...model.rows];
  const lines = termsByColumn(model);
  const homes = new Map<string, number>();
  const homeOf = (kind: "cost" | "constant"): number => {
    if (!homes.has(kind)) {
      homes.set(kind, rows.length);
      columns.push(freeColumn(`random ${kind}`, 1, 1));
      lines.push([[rows.length, kind === "cost" ? -1 : 1]]);
      rows.push({ name: `random ${kind}`, stage: 1, rhs: 0, below: 0, above: 0 });
    }
    return homes.get(kind) as number;
  };
  const random = model.random.map((entry): RandomEntry => {
    if (entry.kind === "constant") return { ...entry, kind: "rhs", row: homeOf("constant") };
    if (entry.kind !== "cost") return entry;
    columns[entry.column] = { ...columns[entry.column], cost: 0 };
    return { ...entry, kind: "matrix", row: homeOf("cost") };
  });
  const constant = homes.has("constant") ? 0 : model.constant;
  return { ...model, constant, columns, rows, matrix: matrixOf(lines), random };
}

/** The model must have two stages and no `cvarObstacle`. */
export function cvarModel(given: Model, { level, weight }: Aversion): Model {
  const model = withCertainCosts(given);
  const sign = signOf(model);
  const size = profileOf(model).firstColumns;
  const tail = model.rows.length;
  const lines = termsByColumn(model);
  const columns = model.columns.map((column, j) => {
    if (j < size || column.cost === 0) return column;
    lines[j].push([tail, -sign * column.cost]);
    return { ...column, cost: (1 - weight) * column.cost };
  });
  columns.push({ ...freeColumn("CVaR excess", 1, (sign * weight) / (1 - level)), lower: 0 });
  lines.push([[tail, 1]]);
  columns.splice(size, 0, freeColumn("CVaR threshold", 0, sign * weight));
  lines.splice(size, 0, [[tail, 1]]);
  const row: Row = { name: "CVaR tail", stage: 1, rhs: 0, below: 0, above: Infinity };
  return {
    ...model,
    columns,
    rows: [...model.rows, row],
    matrix: matrixOf(lines),
    quadratic: model.quadratic.filter(({ value }) => value !== 0),
    random: model.random.map((entry) => (entry.column >= size ? { ...entry, column: entry.column + 1 } : entry)),
  };
}
