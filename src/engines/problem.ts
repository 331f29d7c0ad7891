// A program as the arrays that the solvers take.
import { doublesOf } from "../model/algebra.js";
import { type Program, type Row, signOf } from "../model/model.js";
import type { Problem } from "./units.js";

export const rowLowerOf = ({ below }: Row, rhs: number): number => (below === Infinity ? -Infinity : rhs - below);
export const rowUpperOf = ({ above }: Row, rhs: number): number => (above === Infinity ? Infinity : rhs + above);

/** The program as arrays, to be minimised. */
export function problemOf(program: Program): Problem {
  const { columns, rows } = program;
  const sign = signOf(program);
  return {
    columns: columns.length,
    rows: rows.length,
    matrix: program.matrix,
    cost: doublesOf(columns, ({ cost }) => sign * cost),
    lower: doublesOf(columns, ({ lower }) => lower),
    upper: doublesOf(columns, ({ upper }) => upper),
    rowLower: doublesOf(rows, (row) => rowLowerOf(row, row.rhs)),
    rowUpper: doublesOf(rows, (row) => rowUpperOf(row, row.rhs)),
    constant: sign * program.constant,
    integer: new Int32Array(columns.length).map((_, j) => Number(columns[j].integer)),
    quadratic: program.quadratic.map((term) => ({ ...term, value: sign * term.value })),
  };
}
