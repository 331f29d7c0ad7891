// Programs that only ask whether constraints can be met.
import { matrixOf, type Term, termsByColumn } from "../algebra.js";
import type { Column, Model, Program, RandomEntry, Row } from "../model.js";

/** Σ value·column ≥ `least`. */
export interface Inequality {
  readonly terms: readonly Term[];
  readonly least: number;
}

export function freeColumn(name: string, stage: number, cost: number): Column {
  return { name, stage, cost, lower: -Infinity, upper: Infinity, integer: false };
}

export function programOf(columns: readonly Column[], inequalities: readonly Inequality[]): Program {
  const cells = columns.map((): Term[] => []);
  for (const [i, { terms }] of inequalities.entries())
    for (const [j, value] of terms) if (value !== 0) cells[j].push([i, value]);
  const rows = inequalities.map(({ least }): Row => ({ name: "", stage: 1, rhs: least, below: 0, above: Infinity }));
  const matrix = matrixOf(cells);
  return { name: "", sense: "min", objectiveName: "", constant: 0, columns, rows, matrix, quadratic: [] };
}

/**
 * The model without its objective, and with each random bound as a row that bears its column's name. Its outcomes are
 * the model's own; a random cost becomes a random constant, which changes nothing.
 */
export function constraintsOf(model: Model): Model {
  const columns = model.columns.map((column) => ({ ...column, cost: 0 }));
  const rows = [...model.rows];
  let terms: Term[][] | undefined;
  const random = model.random.map((entry): RandomEntry => {
    const { kind, column } = entry;
    if (kind === "cost") return { kind: "constant", row: -1, column: -1 };
    if (kind !== "lower" && kind !== "upper") return entry;
    const { name, stage } = columns[column];
    const [below, above] = kind === "lower" ? [0, Infinity] : [Infinity, 0];
    columns[column][kind] = kind === "lower" ? -Infinity : Infinity;
    terms ??= termsByColumn(model);
    terms[column].push([rows.length, 1]);
    return { kind: "rhs", row: rows.push({ name, stage, rhs: 0, below, above }) - 1, column: -1 };
  });
  const matrix = terms ? matrixOf(terms) : model.matrix;
  return { ...model, sense: "min", constant: 0, quadratic: [], columns, rows, matrix, random };
}
