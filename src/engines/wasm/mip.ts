// A small problem with integers in the core's branch and bound. Its rows' sides may change between solves.
//
// The core gets only problems whose numbers are all of like size, so never a big M, and its point is checked against the
// rows. Whatever it cannot settle is `stalled`, and is for HiGHS.
import { DECISION_NOISE, FEASIBILITY } from "../../model/tolerances.js";
import type { Problem } from "../units.js";
import { type Address, verdictOf } from "./exports.generated.js";
import type { WasmInstance } from "./instance.js";

/** The most that the largest may exceed the smallest: among the entries, the costs, and the sides and bounds. */
const WIDEST = { entries: 2 ** 10, costs: 2 ** 24, quantities: 2 ** 20 };
/** A search gets this many nodes times the problem's size, which is about what a call to HiGHS would cost. */
const WORK = 1e7;
/** HiGHS's cuts and presolve repay their cost on a problem so large that it would get fewer nodes. */
const LEAST_NODES = 500;

export type Sides = Pick<Problem, "rowLower" | "rowUpper">;

export interface Lead {
  /** The relaxation's optimum and reduced costs. */
  readonly relaxed: number;
  readonly reducedCosts: Float64Array;
  /** A better point than the one found costs at most this. */
  readonly cutoff: number;
  /** The optimum is a multiple of this, unless it is 0. */
  readonly grain: number;
}

export interface MipAnswer {
  readonly status: "optimal" | "infeasible" | "stalled";
  /** Proven. It is the optimum unless the search stalled. */
  readonly bound: number;
  /** The best point that was found. */
  readonly values: Float64Array | null;
  /** From a search that stalled after its relaxation was solved. */
  readonly lead?: Lead;
}

const UNTRIED: MipAnswer = { status: "stalled", bound: -Infinity, values: null };

const sizeOf = ({ matrix, rows, columns }: Problem): number => matrix.starts[columns] + rows + columns;

export const nodesFor = (problem: Problem): number => Math.floor(WORK / sizeOf(problem));

/** The least and the greatest size, leaving out 0 and infinity. */
function sizeRange(...lists: Float64Array[]): [least: number, most: number] {
  let [least, most] = [Infinity, 0];
  for (const list of lists) {
    for (const value of list) {
      if (value === 0 || !Number.isFinite(value)) continue;
      least = Math.min(least, Math.abs(value));
      most = Math.max(most, Math.abs(value));
    }
  }
  return [least, most];
}

function isTame(problem: Problem): boolean {
  const { matrix, cost, lower, upper, rows, columns, quadratic } = problem;
  const isWithin = ([least, most]: number[], widest: number) => most <= widest * least;
  return (
    rows > 0 &&
    columns > 0 &&
    !quadratic?.length &&
    nodesFor(problem) >= LEAST_NODES &&
    lower.every((bound, j) => bound <= upper[j]) &&
    isWithin(sizeRange(matrix.values), WIDEST.entries) &&
    isWithin(sizeRange(cost), WIDEST.costs) &&
    isWithin(sizeRange(lower, upper, Float64Array.of(1)), WIDEST.quantities)
  );
}

const isWhole = (value: number): boolean => Number.isInteger(value) || !Number.isFinite(value);
const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));

/**
 * The number of which the optimum is a multiple, or 0. A continuous column with a cost is whole at some optimum if it is
 * the slack of one row whose other numbers are all whole. Those `rows` then need whole sides too.
 */
function grainOf({ matrix, cost, lower, upper, integer, columns, rows: count }: Problem) {
  const { starts, rows, values } = matrix;
  const unevenTerms = new Int32Array(count);
  for (let j = 0; j < columns; j++) {
    for (let k = starts[j]; k < starts[j + 1]; k++) if (!integer?.[j] || !isWhole(values[k])) unevenTerms[rows[k]]++;
  }
  const found = { grain: 0, rows: [] as number[] };
  for (let j = 0; j < columns; j++) {
    if (cost[j] === 0) continue;
    const at = starts[j];
    const isSlack = starts[j + 1] === at + 1 && Math.abs(values[at]) === 1 && unevenTerms[rows[at]] === 1;
    const isEven = integer?.[j] || (isSlack && isWhole(lower[j]) && isWhole(upper[j]));
    if (!isEven || !Number.isInteger(cost[j])) return { grain: 0, rows: [] };
    if (!integer?.[j]) found.rows.push(rows[at]);
    found.grain = divisor(Math.abs(cost[j]), found.grain);
  }
  return found;
}

export class WasmMip {
  private readonly grain: ReturnType<typeof grainOf>;
  private readonly largestSide: number;
  private readonly held?: Record<"search" | "sides" | "values", Address>;

  /** The problem's own sides show how large later ones will be. Its constant is left out. */
  constructor(
    private readonly wasm: WasmInstance,
    private readonly problem: Problem,
  ) {
    const { rows, columns, lower, upper, integer = new Int32Array(columns) } = problem;
    this.grain = grainOf(problem);
    this.largestSide = WIDEST.quantities * sizeRange(problem.matrix.values)[0];
    if (!isTame(problem) || integer.some((is, j) => is && !(isWhole(lower[j]) && isWhole(upper[j])))) return;
    const sides = new Float64Array(3 * rows);
    this.write(problem, sides);
    const [rhs, below, above] = [0, 1, 2].map((part) => sides.subarray(part * rows, (part + 1) * rows));
    const simplex = wasm.call.newSimplex(wasm.putProgram({ ...problem, rhs, below, above }), wasm.put(rhs));
    const search = wasm.call.newBranchAndBound(simplex, wasm.put(integer));
    this.held = { search, sides: wasm.put(sides), values: wasm.reserve(2 * columns) };
  }

  /** Among the points that cost at most `ceiling`. A miss of up to the share `doubt` is left to HiGHS to judge. */
  solve(sides: Sides, doubt: number, mostNodes = nodesFor(this.problem), ceiling = Infinity): MipAnswer {
    const { wasm, problem, held } = this;
    const { rowLower, rowUpper } = sides;
    if (!held || sizeRange(rowLower, rowUpper)[1] > this.largestSide) return UNTRIED;
    this.write(sides, wasm.doubles(held.sides, 3 * problem.rows));
    const grain = this.grain.rows.every((i) => isWhole(rowLower[i]) && isWhole(rowUpper[i])) ? this.grain.grain : 0;
    const status = verdictOf(
      wasm.call.branchAndBoundSolve(
        held.search,
        held.sides,
        mostNodes,
        ceiling,
        grain,
        doubt,
        wasm.figures,
        held.values,
      ),
    );
    const [objective, rootBound, cutoff] = wasm.doubles(wasm.figures, 3);
    if (status === "infeasible") return { status, bound: Infinity, values: null };
    const values = wasm.read(held.values, problem.columns);
    const bound = grain > 0 ? grain * Math.ceil(rootBound / grain - FEASIBILITY) : rootBound;
    const hasPoint = objective < Infinity;
    if (bound === -Infinity || (hasPoint && !this.holds(values, sides))) return { ...UNTRIED, bound };
    if (status === "optimal") return { status, bound: objective, values };
    const reducedCosts = wasm.read(held.values + 8 * problem.columns, problem.columns);
    return {
      status: "stalled",
      bound,
      values: hasPoint ? values : null,
      lead: { relaxed: rootBound, reducedCosts, cutoff, grain },
    };
  }

  /** As right-hand sides, and then the room below and above each. */
  private write({ rowLower, rowUpper }: Sides, target: Float64Array): void {
    const { rows } = this.problem;
    for (let i = 0; i < rows; i++) {
      const rhs = rowUpper[i] < Infinity ? rowUpper[i] : rowLower[i] > -Infinity ? rowLower[i] : 0;
      target[i] = rhs;
      target[rows + i] = rhs - rowLower[i];
      target[2 * rows + i] = rowUpper[i] - rhs;
    }
  }

  private holds(point: Float64Array, { rowLower, rowUpper }: Sides): boolean {
    const { starts, rows, values } = this.problem.matrix;
    const [sums, sizes] = [new Float64Array(rowLower.length), new Float64Array(rowLower.length)];
    for (let j = 0; j < point.length; j++) {
      for (let k = starts[j]; point[j] !== 0 && k < starts[j + 1]; k++) {
        sums[rows[k]] += values[k] * point[j];
        sizes[rows[k]] += Math.abs(values[k] * point[j]);
      }
    }
    return sums.every((sum, i) => Math.max(rowLower[i] - sum, sum - rowUpper[i]) <= DECISION_NOISE * sizes[i]);
  }
}
