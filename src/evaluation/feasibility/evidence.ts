// The evidence that a program is infeasible or unbounded. HiGHS finds it, and plain arithmetic checks it.
import { solveProgram } from "../../engines/highs/program.js";
import { rowLowerOf, rowUpperOf } from "../../engines/problem.js";
import { clamp, rowValues, type Term, termsOf, total } from "../../model/algebra.js";
import { type Column, type Model, type Program, type RandomEntry, type Row, signOf } from "../../model/model.js";
import { weightOf } from "../../model/nodes.js";
import { profileOf } from "../../model/profile.js";
import { constraintsOf, type Inequality, programOf } from "../../model/rewriting/constraints.js";
import { constraintsUpTo } from "../../model/rewriting/decided.js";
import { allScenarios } from "../../model/scenarios.js";
import { CANCELLED, FEASIBILITY } from "../../model/tolerances.js";
import { Sampler } from "../../sampling/sampler.js";
import { meanInterval } from "../../stats/intervals.js";
import { priceWithHighs } from "../extensive.js";
import { examine } from "./examination.js";
import { denoised, refutationsOf } from "./farkas.js";

/** A direction is priced on every scenario up to this count, and otherwise on as many outcomes, with this margin. */
const PRICED = 4096;
const STANDARD_ERRORS = 5;

const withoutObjective = (program: Program): Program => constraintsUpTo(program, Infinity);

/** By bounds that cross, by a checked Farkas ray, or by a search over whole numbers that ends with none. */
export async function isProvenInfeasible(program: Program): Promise<boolean> {
  if (program.columns.some(({ lower, upper }) => lower > upper)) return true;
  if ((await refutationsOf(program))?.length) return true;
  return (
    program.columns.some(({ integer }) => integer) &&
    (await solveProgram(withoutObjective(program))).status === "infeasible"
  );
}

function meetsRows(program: Program, x: Float64Array, tolerance: number): boolean {
  const { sums, doubts: sizes } = rowValues(program, x, x);
  const miss = (row: Row, sum: number) => Math.max(rowLowerOf(row, row.rhs) - sum, sum - rowUpperOf(row, row.rhs));
  return program.rows.every((row, i) => miss(row, sums[i]) <= tolerance * sizes[i]);
}

/** HiGHS's solution within the columns' bounds, if it meets the rows. */
async function checkedSolution(program: Program, tolerance: number): Promise<Float64Array | null> {
  const { values } = await solveProgram(program);
  const x = values?.map((value, j) => clamp(value, program.columns[j].lower, program.columns[j].upper));
  return (x && [x, denoised(x)].find((each) => meetsRows(program, each, tolerance))) ?? null;
}

export const feasiblePoint = (program: Program): Promise<Float64Array | null> =>
  checkedSolution(withoutObjective(program), FEASIBILITY);

const far = (bound: number): number => (Number.isFinite(bound) ? 0 : bound);
const farColumn = (column: Column): Column => ({
  ...column,
  lower: far(column.lower),
  upper: far(column.upper),
  integer: false,
});
const farRow = (row: Row): Row => ({ ...row, rhs: 0, below: far(row.below), above: far(row.above) });

/** A direction that no row or bound ends, in which the objective improves and does not curve. */
export async function improvingDirection(program: Program): Promise<Float64Array | null> {
  const { columns, rows, matrix, quadratic } = program;
  const lines = rows.map((): Term[] => []);
  for (const j of columns.keys()) for (const [i, value] of termsOf(matrix, j)) lines[i].push([j, value]);
  const curves = columns.map((): Term[] => []);
  for (const { first, second, value } of quadratic) {
    curves[first].push([second, value]);
    if (first !== second) curves[second].push([first, value]);
  }
  const atLeast = (terms: Term[], sign: number, least = 0): Inequality => ({
    terms: terms.map(([j, value]) => [j, sign * value]),
    least,
  });
  const gains = columns.map(({ cost }, j): Term => [j, -signOf(program) * cost]);
  const inequalities = [
    ...rows.flatMap(({ below }, i) => (below < Infinity ? [atLeast(lines[i], 1)] : [])),
    ...rows.flatMap(({ above }, i) => (above < Infinity ? [atLeast(lines[i], -1)] : [])),
    ...curves.flatMap((terms) => (terms.length > 0 ? [atLeast(terms, 1), atLeast(terms, -1)] : [])),
    atLeast(gains, 1, 1),
  ];
  const cone = withoutObjective(programOf(columns.map(farColumn), inequalities));
  const direction = await checkedSolution(cone, CANCELLED);
  const gain = direction ? gains.reduce((sum, [j, value]) => sum + value * direction[j], 0) : 0;
  return gain > 0.5 ? direction : null;
}

/** Whether a two-stage model can follow a first-stage direction in every outcome, and gains by it on average. */
export async function improvesOnAverage(model: Model, direction: Float64Array): Promise<boolean> {
  if (model.quadratic.some(({ second }) => second >= direction.length)) return false;
  const matters = model.random.map(({ kind }) => kind === "matrix" || kind === "cost");
  const columns = model.columns.map(farColumn);
  for (const { kind, column } of model.random) {
    if (kind === "lower" || kind === "upper") columns[column] = { ...columns[column], [kind]: 0 };
  }
  const random = model.random.map(
    (entry, e): RandomEntry => (matters[e] ? entry : { kind: "constant", row: -1, column: -1 }),
  );
  const cone: Model = { ...model, constant: 0, quadratic: [], columns, rows: model.rows.map(farRow), random };
  if (!(await examine(constraintsOf(cone), direction, "refute")).isProven) return false;

  const isListed = profileOf(model).scenarios <= PRICED;
  const sampler = new Sampler(model, { seed: 1, purpose: "direction", index: 0, sampling: "iid" });
  const drawn = isListed ? allScenarios(model) : sampler.drawRare(PRICED);
  const outcomes = { ...drawn, values: drawn.values.map((value, k) => (matters[k % matters.length] ? value : 0)) };
  const objectives = await priceWithHighs(cone, direction, outcomes);
  const costs = objectives.map((objective, s) => signOf(model) * objective * weightOf(outcomes, s));
  const { mean, standardError } = meanInterval(costs);
  const size = total(costs.map(Math.abs)) / costs.length;
  return mean + (isListed ? FEASIBILITY * size : STANDARD_ERRORS * standardError) < 0;
}
