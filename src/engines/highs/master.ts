// The first stage under cuts, for HiGHS:
//
//   minimise θ  so that  θ ≥ each optimality cut,  each feasibility cut ≤ 0,  θ ≥ floor,  x in the first stage.
//
// A cut is its slopes and then its constant. Inside, θ counts from `floor` in units of a typical slope, and each
// continuous column in its own unit, so that no choice of units uses up HiGHS's absolute tolerances.
import type { Highs } from "highs";
import { sparseMatrix } from "../../model/algebra.js";
import type { Program } from "../../model/model.js";
import { SOLVE_NOISE } from "../../model/tolerances.js";
import { problemOf } from "../problem.js";
import type { Problem } from "../units.js";
import type { Box } from "./integer/implied-bounds.js";
import { solveWithIntegers } from "./integer/search.js";
import { loadHighs, type Solution, type Verdict } from "./run.js";
import { type Limits, Session } from "./session.js";

/** These heuristics cost more than the search that they save, on a problem that is solved again and again. */
const MIP_OPTIONS = {
  mip_feasibility_tolerance: 1e-8,
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_allow_restart: false,
};

/** θ's value at the floor. At 0, a cut through the floor would have a side of pure noise, and θ would take that as its unit. */
const AT_FLOOR = Math.PI;

interface MasterAnswer {
  readonly status: Verdict;
  readonly decision: Float64Array | null;
  /** No decision that was allowed has all its cuts below this. */
  readonly bound: number;
}

/** What the relaxed sample left behind. Like the cuts, the proven `floor` leaves out the objective's constant. */
interface Relaxation {
  readonly cuts: Float64Array;
  readonly feasibilityCuts: Float64Array;
  readonly floor: number;
}

/** In balanced units and beside a typical slope of 1, this is what cancellation leaves of a slope of 0. */
const withoutRoundOff = (slope: number): number => (Math.abs(slope) <= SOLVE_NOISE ? 0 : slope);

function typicalSlope(cuts: Float64Array, units: Float64Array): number {
  const sizes = cuts.map((slope, k) => Math.abs(slope) * (units[k % (units.length + 1)] ?? 0)).sort();
  const real = sizes.filter((size) => size > 1e-9 * sizes[sizes.length - 1]);
  return real[real.length >> 1] ?? 1;
}

export class HighsMaster {
  /** Each has a coefficient for every column in its unit, the last for θ, and an upper bound. */
  private readonly rows: { coefficients: Float64Array; upper: number }[] = [];
  private readonly floor: number;
  private readonly thetaUnit: number;
  /** Without integrality, and kept warm. */
  private linear?: Session;

  /** `first` is the first stage alone. Call `dispose` when done. */
  static async open(first: Program, units: Float64Array, relaxation: Relaxation): Promise<HighsMaster> {
    const own = units.map((unit, j) => (first.columns[j].integer ? 1 : unit));
    return new HighsMaster(await loadHighs(), problemOf(first), own, relaxation);
  }

  private constructor(
    private readonly highs: Highs,
    private readonly first: Problem,
    private readonly units: Float64Array,
    { cuts, feasibilityCuts, floor }: Relaxation,
  ) {
    this.floor = floor;
    this.thetaUnit = typicalSlope(cuts, units);
    this.add(cuts, "optimality");
    this.add(feasibilityCuts, "feasibility");
  }

  dispose(): void {
    this.linear?.dispose();
  }

  /** Any number of cuts, one after the other. */
  add(cuts: Float64Array, kind: "optimality" | "feasibility"): void {
    const { units } = this;
    const onTheta = kind === "optimality" ? 1 : 0;
    for (let at = 0; at < cuts.length; at += units.length + 1) {
      const slopes = units.map((unit, j) => cuts[at + j] * unit);
      const scale = onTheta ? this.thetaUnit : Math.max(...slopes.map(Math.abs)) || 1;
      const coefficients = Float64Array.of(...slopes.map((slope) => withoutRoundOff(slope / scale)), -onTheta);
      const upper = (onTheta * this.floor - cuts[at + units.length]) / scale - onTheta * AT_FLOOR;
      this.rows.push({ coefficients, upper });
      this.linear?.addRow(coefficients, upper);
    }
  }

  /** Leaves out every decision whose integer columns, which must be binary, are those of x. */
  exclude(x: Float64Array): void {
    const slopes = x.map((value, j) => (this.first.integer?.[j] ? 2 * value - 1 : 0));
    this.add(Float64Array.of(...slopes, 1 - slopes.filter((slope) => slope > 0).length), "feasibility");
  }

  /** The LP within a box, of which only the bounds of the integer columns are used. */
  solveLinear({ lower, upper }: Box): MasterAnswer {
    this.linear ??= new Session(this.highs, { ...this.problem(Infinity), relaxed: this.first.integer });
    for (const [j, isInteger] of (this.first.integer ?? []).entries()) {
      if (isInteger) this.linear.setBounds(j, lower[j], upper[j]);
    }
    return this.answerOf(this.linear.solve());
  }

  /** The MIP over the decisions whose cuts stay below `ceiling`. The gap is relative to the height above the floor. */
  solveWhole(ceiling: number, limits: Limits): MasterAnswer {
    const problem = this.problem((ceiling - this.floor) / this.thetaUnit);
    const answer = this.answerOf(solveWithIntegers(this.highs, problem, limits, MIP_OPTIONS));
    return { ...answer, bound: Math.min(answer.bound, ceiling) };
  }

  private answerOf({ status, values, bound }: Solution): MasterAnswer {
    const { lower, upper } = this.first;
    const decision = values && this.units.map((unit, j) => Math.min(Math.max(values[j] * unit, lower[j]), upper[j]));
    return { status, decision, bound: this.floor + this.thetaUnit * Math.max(bound, 0) };
  }

  private problem(highestTheta: number): Problem {
    const { first, units } = this;
    const size = units.length;
    const { starts, rows, values } = first.matrix;
    const matrix = sparseMatrix(size + 1, (j, add) => {
      for (let k = starts[j]; j < size && k < starts[j + 1]; k++) add(rows[k], values[k] * units[j]);
      this.rows.forEach(({ coefficients }, c) => {
        if (coefficients[j] !== 0) add(first.rows + c, coefficients[j]);
      });
    });
    const inUnits = (bounds: Float64Array, last: number) =>
      Float64Array.of(...bounds.map((bound, j) => bound / units[j]), last);
    return {
      columns: size + 1,
      rows: first.rows + this.rows.length,
      matrix,
      cost: new Float64Array(size + 1).fill(1, size),
      lower: inUnits(first.lower, AT_FLOOR),
      upper: inUnits(first.upper, AT_FLOOR + highestTheta),
      constant: -AT_FLOOR,
      rowLower: Float64Array.from([...first.rowLower, ...this.rows.map(() => -Infinity)]),
      rowUpper: Float64Array.from([...first.rowUpper, ...this.rows.map(({ upper }) => upper)]),
      integer: Int32Array.from([...(first.integer ?? []), 0]),
    };
  }
}
