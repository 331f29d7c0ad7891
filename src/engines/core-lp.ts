// An ordinary linear program in the core's simplex.
import type { Program } from "../model/model.js";
import { signOf } from "../model/sense.js";
import { type Address, type CoreVerdict, verdictOf } from "./core-exports.js";
import { CoreInstance, type CoreProgram } from "./core-instance.js";
import { inUnits, type Scales, scalesOf } from "./core-units.js";

export interface CoreLpAnswer {
  readonly status: CoreVerdict;
  readonly objective: number;
  /** The solution; where the program is unbounded, a feasible point. */
  readonly values: Float64Array;
  /** The minimum is at least dualsᵀrhs + boundTerm for every right-hand side. Where it is infeasible, a ray. */
  readonly duals: Float64Array;
  readonly boundTerm: number;
  /** A power of two for each column, in units of which the program is well scaled. */
  readonly units: Float64Array;
  readonly pivots: number;
}

/** Without its constant, and with integrality and any quadratic terms left out. */
export function coreProgram(program: Program): CoreProgram {
  const { columns, rows, matrix } = program;
  const sign = signOf(program);
  return {
    matrix,
    cost: Float64Array.from(columns, ({ cost }) => sign * cost),
    lower: Float64Array.from(columns, ({ lower }) => lower),
    upper: Float64Array.from(columns, ({ upper }) => upper),
    rhs: Float64Array.from(rows, ({ rhs }) => rhs),
    below: Float64Array.from(rows, ({ below }) => below),
    above: Float64Array.from(rows, ({ above }) => above),
  };
}

/** Each solve after the first starts from the last basis. */
export class CoreLp {
  private readonly core: CoreInstance;
  private readonly simplex: Address;
  private readonly scales: Scales;
  private readonly arrays: Record<"rhs" | "values" | "duals" | "units", Address>;

  constructor(
    module: WebAssembly.Module,
    private readonly program: CoreProgram,
    typicalRhs: Float64Array = program.rhs,
  ) {
    const core = new CoreInstance(module);
    const columns = program.cost.length;
    const scales = scalesOf({ ...program, rhs: typicalRhs });
    this.core = core;
    this.scales = scales;
    this.arrays = {
      rhs: core.put(program.rhs),
      values: core.reserve(columns),
      duals: core.reserve(program.rhs.length),
      units: core.reserve(columns),
    };
    this.simplex = core.call.newSimplex(
      core.putProgram(inUnits(program, scales)),
      core.put(this.perRowUnit(typicalRhs)),
    );
  }

  private perRowUnit(values: Float64Array): Float64Array {
    return values.map((value, i) => value / this.scales.rows[i]);
  }

  /** An attempt that needs more steps than this fails, and in the end the program goes to HiGHS. */
  limitSteps(steps: number): void {
    this.core.call.simplexLimitSteps(this.simplex, steps);
  }

  solve(rhs: Float64Array = this.program.rhs): CoreLpAnswer {
    const { core, simplex, arrays } = this;
    const { lower, upper } = this.program;
    core.doubles(arrays.rhs, rhs.length).set(this.perRowUnit(rhs));
    const crossed = lower.some((bound, j) => bound > upper[j]);
    const status = crossed ? "infeasible" : verdictOf(core.call.simplexSolve(simplex, arrays.rhs));
    core.call.simplexRead(simplex, core.figures, arrays.values, arrays.duals, arrays.units);
    const [objective, boundTerm, pivots] = core.readFigures();
    const byColumn = (at: Address) => core.read(at, lower.length).map((value, j) => value * this.scales.columns[j]);
    const duals = this.perRowUnit(core.read(arrays.duals, rhs.length));
    return {
      status,
      objective,
      values: byColumn(arrays.values),
      duals,
      boundTerm,
      units: byColumn(arrays.units),
      pivots,
    };
  }
}
