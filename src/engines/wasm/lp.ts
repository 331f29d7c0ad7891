// An ordinary linear program in the core's simplex.
import { doublesOf } from "../../model/algebra.js";
import { type Program, signOf } from "../../model/model.js";
import { type Address, verdictOf, type WasmVerdict } from "./exports.generated.js";
import { WasmInstance } from "./instance.js";
import { inUnits, type Scales, scalesOf, type WasmProgram } from "./units.js";

export interface WasmLpAnswer {
  readonly status: WasmVerdict;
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
export function wasmProgram(program: Program): WasmProgram {
  const { columns, rows, matrix } = program;
  const sign = signOf(program);
  return {
    matrix,
    cost: doublesOf(columns, ({ cost }) => sign * cost),
    lower: doublesOf(columns, ({ lower }) => lower),
    upper: doublesOf(columns, ({ upper }) => upper),
    rhs: doublesOf(rows, ({ rhs }) => rhs),
    below: doublesOf(rows, ({ below }) => below),
    above: doublesOf(rows, ({ above }) => above),
  };
}

/** Each solve after the first starts from the last basis. */
export class WasmLp {
  private readonly wasm: WasmInstance;
  private readonly simplex: Address;
  private readonly scales: Scales;
  private readonly arrays: Record<"rhs" | "values" | "duals" | "units", Address>;

  constructor(
    module: WebAssembly.Module,
    private readonly program: WasmProgram,
    typicalRhs: Float64Array = program.rhs,
  ) {
    const wasm = new WasmInstance(module);
    const columns = program.cost.length;
    const scales = scalesOf({ ...program, rhs: typicalRhs });
    this.wasm = wasm;
    this.scales = scales;
    this.arrays = {
      rhs: wasm.put(program.rhs),
      values: wasm.reserve(columns),
      duals: wasm.reserve(program.rhs.length),
      units: wasm.reserve(columns),
    };
    this.simplex = wasm.call.newSimplex(
      wasm.putProgram(inUnits(program, scales)),
      wasm.put(this.perRowUnit(typicalRhs)),
    );
  }

  private perRowUnit(values: Float64Array): Float64Array {
    return values.map((value, i) => value / this.scales.rows[i]);
  }

  /** An attempt that needs more steps than this fails, and in the end the program goes to HiGHS. */
  limitSteps(steps: number): void {
    this.wasm.call.simplexLimitSteps(this.simplex, steps);
  }

  solve(rhs: Float64Array = this.program.rhs): WasmLpAnswer {
    const { wasm, simplex, arrays } = this;
    const { lower, upper } = this.program;
    wasm.doubles(arrays.rhs, rhs.length).set(this.perRowUnit(rhs));
    const crossed = lower.some((bound, j) => bound > upper[j]);
    const status = crossed ? "infeasible" : verdictOf(wasm.call.simplexSolve(simplex, arrays.rhs));
    wasm.call.simplexRead(simplex, wasm.figures, arrays.values, arrays.duals, arrays.units);
    const [objective, boundTerm, pivots] = wasm.readFigures();
    const byColumn = (at: Address) => wasm.read(at, lower.length).map((value, j) => value * this.scales.columns[j]);
    const duals = this.perRowUnit(wasm.read(arrays.duals, rhs.length));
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
