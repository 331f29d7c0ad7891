// A proof that a decision suits every outcome, for corners too many to list. It needs `TightRows.isConvex`.
import { solveProgram } from "../../engines/highs/program.js";
import type { Term } from "../../model/algebra.js";
import { freeColumn, type Inequality, programOf } from "../../model/rewriting/constraints.js";
import type { TightRows } from "./tight-rows.js";

const MOST_ROWS = 60_000;

/**
 * Looks for a recourse that is a sum of parts, one for each factor's level; between a driver's ends it is affine. A
 * constraint then holds in every outcome if the least margins of the parts add up to enough.
 */
export async function hasAffineRecourse(tight: TightRows): Promise<boolean> {
  const { sides, support, factors, demands } = tight;
  const used = [...new Set(sides.flatMap(({ cells }) => cells.map(({ column }) => column)))];
  const places = new Map(used.map((column, place) => [column, place]));
  const constraints = [
    ...sides.map(({ row, sign, room, cells }) => ({
      row,
      sign,
      terms: cells.map(({ column, low }): Term => [places.get(column) ?? 0, low]),
      least: sign * demands[row].base - room,
    })),
    ...used.flatMap((column, place) => [
      { row: -1, sign: 1, terms: [[place, 1] as Term], least: tight.columns[column].lower },
      { row: -1, sign: -1, terms: [[place, -1] as Term], least: -tight.columns[column].upper },
    ]),
  ].filter(({ least }) => least > -Infinity);
  if (constraints.length * support.levelCount(factors) > MOST_ROWS) return false;

  // The margins come first, by factor and constraint, and then the parts.
  const marginOf = (place: number, c: number) => place * constraints.length + c;
  let width = factors.length * constraints.length;
  const inequalities = constraints.map(
    ({ least }, c): Inequality => ({ terms: factors.map((_, place) => [marginOf(place, c), 1]), least }),
  );
  for (const [place, f] of factors.entries()) {
    for (const level of support.factors[f].levels) {
      const shifts = tight.shifts(f, level);
      for (const [c, { row, sign, terms }] of constraints.entries()) {
        const part = terms.map(([j, value]): Term => [width + j, value]);
        inequalities.push({ terms: [[marginOf(place, c), -1], ...part], least: sign * (shifts.get(row) ?? 0) });
      }
      width += used.length;
    }
  }
  return (await solveProgram(programOf(Array(width).fill(freeColumn("", 1, 0)), inequalities))).status === "optimal";
}
