// A program as the core takes it, and its units. The simplex balances the matrix itself, but only by a few passes, and
// it takes one unit for all quantities. So rows and columns in very different units are evened out first.
import type { SparseMatrix } from "../../model/model.js";
import { type Problem, scaledMatrix, type Units, unitsOf } from "../units.js";

/** A linear program to be minimised, with row i held within [rhs − below, rhs + above]. */
export interface WasmProgram {
  readonly matrix: SparseMatrix;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rhs: Float64Array;
  readonly below: Float64Array;
  readonly above: Float64Array;
}

export type Scales = Omit<Units, "objective">;

/** Units that all lie within this factor of one another are left to the simplex. */
const EVEN = 2 ** 8;

/** With each row's range as its two bounds. */
export function withRowBounds({ rhs, below, above, ...byColumn }: WasmProgram): Problem {
  const rowLower = rhs.map((side, i) => side - below[i]);
  const rowUpper = rhs.map((side, i) => side + above[i]);
  return { ...byColumn, rows: rhs.length, columns: byColumn.cost.length, rowLower, rowUpper };
}

export function scalesOf(program: WasmProgram, more: Pick<Problem, "integer" | "quadratic"> = {}): Scales {
  const { rows, columns } = unitsOf({ ...withRowBounds(program), ...more });
  const extreme = (pick: (a: number, b: number) => number, from: number) =>
    [rows, columns].reduce((best, units) => units.reduce((a, b) => pick(a, b), best), from);
  const isEven = extreme(Math.max, 0) <= EVEN * extreme(Math.min, Infinity);
  return isEven ? { rows: rows.fill(1), columns: columns.fill(1) } : { rows, columns };
}

export function inUnits(program: WasmProgram, { rows, columns }: Scales): WasmProgram {
  const per = (values: Float64Array, units: Float64Array) => values.map((value, k) => value / units[k]);
  return {
    matrix: scaledMatrix(program.matrix, columns, rows),
    cost: program.cost.map((cost, j) => cost * columns[j]),
    lower: per(program.lower, columns),
    upper: per(program.upper, columns),
    rhs: per(program.rhs, rows),
    below: per(program.below, rows),
    above: per(program.above, rows),
  };
}
