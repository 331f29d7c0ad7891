// Farkas rays, checked in plain arithmetic. A ray σ is positive on a row's lower side and negative on its upper one. It
// proves a program infeasible if Σ σᵢ·sideᵢ exceeds the greatest value of σᵀAx within the columns' bounds.
import { loadLpSolver } from "../../engines/highs/program.js";
import { problemOf, rowLowerOf, rowUpperOf } from "../../engines/problem.js";
import { largestSize, total } from "../../model/algebra.js";
import type { Program } from "../../model/model.js";
import { CANCELLED, SOLVE_NOISE, SUM_NOISE } from "../../model/tolerances.js";

const MOST_GROUPS = 256;

/** Without the values that are round-off beside the largest. */
export function denoised(values: Float64Array): Float64Array {
  const largest = largestSize(values);
  return values.map((value) => (Math.abs(value) <= SOLVE_NOISE * largest ? 0 : value));
}

export interface Refutation {
  readonly ray: Float64Array;
  /** σᵀA, by column. */
  readonly slopes: Float64Array;
  readonly excess: number;
  readonly holds: boolean;
}

export function refutation({ rows, columns, matrix }: Program, ray: Float64Array): Refutation {
  const slopes = new Float64Array(columns.length).map((_, j) => {
    let sum = 0;
    let size = 0;
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
      sum += ray[matrix.rows[k]] * matrix.values[k];
      size += Math.abs(ray[matrix.rows[k]] * matrix.values[k]);
    }
    return Math.abs(sum) <= CANCELLED * size ? 0 : sum;
  });
  const terms = [
    ...rows.map((row, i) => ray[i] && ray[i] * (ray[i] > 0 ? rowLowerOf : rowUpperOf)(row, row.rhs)),
    ...columns.map(({ lower, upper }, j) => slopes[j] && -slopes[j] * (slopes[j] > 0 ? upper : lower)),
  ];
  const excess = total(terms);
  return { ray, slopes, excess, holds: excess > SUM_NOISE * total(terms.map(Math.abs)) };
}

/** Rows that share no column but fixed ones conflict for separate reasons, and each group has a ray of its own. */
function separated({ columns, matrix }: Program, ray: Float64Array): Float64Array[] {
  const leaders = Int32Array.from(ray.keys());
  const leaderOf = (row: number): number => {
    let at = row;
    while (leaders[at] !== at) at = leaders[at] = leaders[leaders[at]];
    return at;
  };
  for (const [j, { lower, upper }] of columns.entries()) {
    if (lower === upper) continue;
    const rows = matrix.rows.subarray(matrix.starts[j], matrix.starts[j + 1]).filter((i) => ray[i] !== 0);
    for (const row of rows) leaders[leaderOf(row)] = leaderOf(rows[0]);
  }
  const groups = new Set([...ray.keys()].filter((i) => ray[i] !== 0).map(leaderOf));
  return [...groups].slice(0, MOST_GROUPS).map((leader) => ray.map((value, i) => (leaderOf(i) === leader ? value : 0)));
}

/**
 * Checked proofs that a program's rows cannot be met, one for each separate conflict. `null` if HiGHS can meet them
 * without whole numbers.
 */
export async function refutationsOf(program: Program): Promise<Refutation[] | null> {
  const { integer: _, quadratic: __, ...relaxation } = problemOf(program);
  const { status, ray } = (await loadLpSolver())({ ...relaxation, cost: new Float64Array(relaxation.columns) });
  if (status !== "infeasible") return null;
  const { rows } = program;
  // Round-off may leave a multiplier on a side that a row does not have.
  const signed = ray.map((value, i) => ((value > 0 ? rows[i].below : rows[i].above) === Infinity ? 0 : value));
  return separated(program, signed).flatMap((part) => {
    const checked = refutation(program, part);
    return [checked.holds ? checked : refutation(program, denoised(part))].filter(({ holds }) => holds);
  });
}
