// A large LP by HiGHS's interior-point method, with the crossover to a vertex only where that is needed.
//
// Its point is believed only if it meets the rows, and its bound is worked out here from its duals. Where either falls
// short even at a vertex, the caller must solve the LP in the usual way.
import { type Program, signOf } from "../../model/model.js";
import { FEASIBILITY } from "../../model/tolerances.js";
import { problemOf } from "../problem.js";
import { type Problem, unitsOf } from "../units.js";
import { DroppedEntries } from "./dropped.js";
import { inOwnSense } from "./program.js";
import { guarded, loadHighs, OPTIONS, release, run, type Solution, withoutPoint } from "./run.js";
import { scaled } from "./scaling.js";
import type { Limits } from "./session.js";

/** HiGHS is asked for this share of the wanted gap, and for no more than its usual gap. */
const GAP = { share: 0.03, widest: 1e-5, finest: 1e-10 };
/** A column without a bound is charged for a reduced cost of the wrong sign as if it could move this many times its size. */
const REACH = 10;
/** Beside its terms, a larger such cost is no round-off, and the duals prove nothing. */
const WRONG_SIGN = 1e-5;

/** The least of the Lagrangian over the columns' bounds, in which `units` gives the size of a column near 0. */
export function dualBound(
  problem: Problem,
  values: Float64Array,
  given: Float64Array,
  units = unitsOf(problem),
): number {
  const { matrix, cost, lower, upper, rowLower, rowUpper } = problem;
  const sideOf = (dual: number, i: number) => (dual > 0 ? rowLower[i] : rowUpper[i]);
  const duals = given.map((dual, i) => (Number.isFinite(sideOf(dual, i)) ? dual : 0));
  let bound = duals.reduce((sum, dual, i) => (dual === 0 ? sum : sum + dual * sideOf(dual, i)), problem.constant ?? 0);
  for (let j = 0; j < problem.columns; j++) {
    let reduced = cost[j];
    let terms = Math.abs(cost[j]) + units.objective / units.columns[j];
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
      const term = matrix.values[k] * duals[matrix.rows[k]];
      reduced -= term;
      terms += Math.abs(term);
    }
    const side = reduced > 0 ? lower[j] : upper[j];
    if (Number.isFinite(side)) bound += reduced * side;
    else if (Math.abs(reduced) > WRONG_SIGN * terms) return -Infinity;
    else bound += reduced * values[j] - Math.abs(reduced) * REACH * (Math.abs(values[j]) + units.columns[j]);
  }
  return bound;
}

function meetsRows({ rows, matrix, rowLower, rowUpper }: Problem, values: Float64Array, units: Float64Array): boolean {
  const [sums, sizes] = [new Float64Array(rows), units.slice()];
  for (const [j, value] of values.entries()) {
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
      sums[matrix.rows[k]] += matrix.values[k] * value;
      sizes[matrix.rows[k]] += Math.abs(matrix.values[k] * value);
    }
  }
  return sums.every((sum, i) => Math.max(rowLower[i] - sum, sum - rowUpper[i]) <= FEASIBILITY * sizes[i]);
}

async function attempt(
  program: Program,
  optimality: number,
  deadline: number,
  crosses: boolean,
): Promise<Solution | null> {
  const [highs, problem] = [await loadHighs(), problemOf(program)];
  const units = unitsOf(problem);
  const data = scaled(problem, units);
  if (new DroppedEntries(data).any) return null;
  const model = guarded(highs, () => highs.createModel());
  try {
    const tolerance = Math.max(Math.min(GAP.share * optimality, GAP.widest), GAP.finest);
    const found = guarded(highs, () => {
      model.options.set({
        ...OPTIONS,
        solver: "ipm",
        run_crossover: crosses ? "on" : "off",
        ipm_optimality_tolerance: tolerance,
      });
      model.passModel(data);
      const verdict = run(highs, model, deadline);
      // Without a vertex HiGHS may doubt a point that passes the checks below.
      const hasPoint =
        (verdict === "optimal" || verdict === "failed") &&
        Number(model.raw.getInfoValue("dual_solution_status").value) > 0;
      return hasPoint ? model.getSolution() : verdict;
    });
    if (typeof found === "string") return found === "limit" ? inOwnSense(program, withoutPoint(found)) : null;
    const values = found.colValue.map((value, j) =>
      Math.min(Math.max(value * units.columns[j], problem.lower[j]), problem.upper[j]),
    );
    const duals = found.rowDual.map((dual, i) => (dual * units.objective) / units.rows[i]);
    const objective = values.reduce((sum, value, j) => sum + problem.cost[j] * value, problem.constant ?? 0);
    const bound = Math.min(dualBound(problem, values, duals, units), objective);
    const size = Math.min(Math.abs(objective), Math.abs(objective - signOf(program) * program.constant));
    if (!(objective - bound <= optimality * size) || !meetsRows(problem, values, units.rows)) return null;
    return inOwnSense(program, { status: "optimal", objective, bound, values, duals });
  } finally {
    release(highs, model);
  }
}

/** For a program without integers or quadratic terms. `null` unless it is solved to `optimality` or the time runs out. */
export async function solveByInterior(
  program: Program,
  { optimality = 0, seconds = Infinity }: Limits,
  wantsVertex = false,
): Promise<Solution | null> {
  const deadline = performance.now() + 1000 * seconds;
  const inner =
    wantsVertex || optimality < 10 * GAP.finest ? null : await attempt(program, optimality, deadline, false);
  return inner ?? attempt(program, optimality, deadline, true);
}
