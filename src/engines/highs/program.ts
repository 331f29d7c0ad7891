// One-off LPs, MIPs and convex QPs, solved by HiGHS, which is loaded on first use.
import type { Highs } from "highs";
import { checkObjective } from "../../model/convexity.js";
import { type Program, signOf } from "../../model/model.js";
import { problemOf } from "../problem.js";
import type { Problem } from "../units.js";
import { solveWithIntegers } from "./integer/search.js";
import { prepareActiveSet } from "./quadratic.js";
import { loadHighs, type Solution } from "./run.js";
import { type Limits, solveOnce } from "./session.js";

/** A solution of `problemOf(program)` in the program's own sense. */
export function inOwnSense(program: Program, { status, objective, bound, values, duals }: Solution): Solution {
  const turn = (value: number) => signOf(program) * value + 0;
  return {
    status,
    objective: turn(objective),
    bound: turn(bound),
    values: values?.map((value) => value + 0) ?? null,
    duals: duals?.map(turn) ?? null,
  };
}

/** HiGHS, ready for the program; refuses an objective that it cannot take. */
export async function loadFor(program: Program): Promise<Highs> {
  checkObjective(program);
  if (program.quadratic.length > 0) await prepareActiveSet();
  return loadHighs();
}

export async function solveProgram(program: Program, limits: Limits = {}): Promise<Solution> {
  const onIncumbent = limits.onIncumbent && ((best: Solution) => limits.onIncumbent?.(inOwnSense(program, best)));
  const solve = program.columns.some(({ integer }) => integer) ? solveWithIntegers : solveOnce;
  return inOwnSense(program, solve(await loadFor(program), problemOf(program), { ...limits, onIncumbent }));
}

export type Lp = Omit<Problem, "constant" | "integer" | "quadratic">;

export interface LpAnswer {
  readonly status: "optimal" | "infeasible" | "unbounded";
  /** Zeros unless optimal. */
  readonly values: Float64Array;
  /** The minimum's rate of change with each row's bounds; zeros unless optimal. */
  readonly duals: Float64Array;
  /**
   * If infeasible, multipliers y, positive on a row's lower bound and negative on its upper, for which Σ yᵢ·boundᵢ exceeds
   * yᵀAx everywhere within the columns' bounds. Zeros otherwise, and where those bounds themselves cross.
   */
  readonly ray: Float64Array;
}

/** The duals of "least total violation of the rows" are a Farkas proof, and exist whichever way HiGHS saw the fault. */
function farkasRay(highs: Highs, lp: Lp): Float64Array | null {
  const { columns, rows, matrix } = lp;
  const used = matrix.starts[columns];
  const sizes = new Float64Array(rows);
  for (let k = 0; k < used; k++) sizes[matrix.rows[k]] = Math.max(sizes[matrix.rows[k]], Math.abs(matrix.values[k]));
  const extended = (head: ArrayLike<number>, length: number, slack: (k: number) => number) =>
    Float64Array.from({ length: length + 2 * rows }, (_, k) => (k < length ? head[k] : slack(k - length)));
  return solveOnce(highs, {
    rows,
    rowLower: lp.rowLower,
    rowUpper: lp.rowUpper,
    columns: columns + 2 * rows,
    cost: extended(new Float64Array(columns), columns, () => 1),
    lower: extended(lp.lower, columns, () => 0),
    upper: extended(lp.upper, columns, () => Infinity),
    matrix: {
      starts: Int32Array.from(extended(matrix.starts, columns + 1, (k) => used + k + 1)),
      rows: Int32Array.from(extended(matrix.rows, used, (k) => k >> 1)),
      values: extended(matrix.values, used, (k) => (k % 2 ? -1 : 1) * (sizes[k >> 1] || 1)),
    },
  }).duals;
}

/** A synchronous minimiser, for callers that cannot wait in the middle of their work. */
export async function loadLpSolver(): Promise<(lp: Lp) => LpAnswer> {
  const highs = await loadHighs();
  return (lp) => {
    const { status, values, duals } = solveOnce(highs, lp);
    if (status === "limit" || status === "stalled") throw new Error("HiGHS stopped at a limit that was never set");
    return {
      status,
      values: values ?? new Float64Array(lp.columns),
      duals: duals ?? new Float64Array(lp.rows),
      ray: (status === "infeasible" ? farkasRay(highs, lp) : null) ?? new Float64Array(lp.rows),
    };
  };
}
