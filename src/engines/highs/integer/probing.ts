// Tightens big-M entries by LPs, once a feasible point is known: no better point exceeds a row by more than the
// relaxation can at that cost. This reaches what implied bounds cannot, such as stock that is limited by its cost alone.

import type { Highs } from "highs";
import { StodecError } from "../../../model/errors.js";
import type { Problem } from "../../units.js";
import { Session } from "../session.js";
import { type BigEntry, directionOf, eased, shrunk, strained } from "./big-m.js";

/** Each LP's optimum, and the cost that it may spend, are widened by this share, far beyond any tolerance. */
const MARGIN = 0.01;

/** The terms of each row, by row. */
function termsOf({ columns, matrix }: Problem, rows: readonly number[]): Map<number, [number, number][]> {
  const terms = new Map(rows.map((row) => [row, [] as [column: number, value: number][]]));
  for (let j = 0; j < columns; j++) {
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
      if (matrix.values[k] !== 0) terms.get(matrix.rows[k])?.push([j, matrix.values[k]]);
    }
  }
  return terms;
}

/** Every whole point of `problem` that costs no more than `best` stays feasible. */
export function probed(
  highs: Highs,
  problem: Problem,
  entries: readonly BigEntry[],
  scales: Float64Array,
  best: Float64Array,
  deadline: number,
): Problem {
  const { cost } = problem;
  const tense = strained(problem, entries);
  const relaxation = eased(problem, entries);
  const rows = [...new Set(entries.map(({ row }) => row))].filter((row) => directionOf(problem, row) !== 0);
  const excess = new Map<number, number>();
  const session = new Session(highs, { ...relaxation, cost: cost.map(() => 0), constant: 0, integer: undefined });
  try {
    const budget = cost.reduce((sum, each, j) => sum + each * best[j] + MARGIN * Math.abs(each * best[j]), 0);
    session.addRow(cost, budget);
    for (const [row, terms] of termsOf(tense, rows)) {
      const direction = directionOf(problem, row);
      for (const [j, value] of terms) session.setCost(j, (-direction * value) / scales[row]);
      const { status, objective } = session.solve({ seconds: (deadline - performance.now()) / 1000 }, false);
      if (status === "limit") break;
      for (const [j] of terms) session.setCost(j, 0);
      if (status !== "optimal") continue;
      const side = direction > 0 ? tense.rowUpper[row] : -tense.rowLower[row];
      excess.set(row, (MARGIN * (Math.abs(objective) + 1) - objective) * scales[row] - side);
    }
  } catch (error) {
    // The search needs no probing to be right, so what HiGHS cannot settle here is left as it is.
    if (!(error instanceof StodecError)) throw error;
  } finally {
    session.dispose();
  }
  return shrunk(problem, entries, scales, (row) => excess.get(row) ?? Infinity);
}
