// A continuous recourse in the core's simplex, one outcome at a time, and the cut that each solve proves.
import { problemOf } from "../../engines/problem.js";
import { activityOf, partOf } from "../../engines/scenario/parts.js";
import { WasmLp, type WasmLpAnswer } from "../../engines/wasm/lp.js";
import { dot } from "../../model/algebra.js";
import type { Model, Program } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { SOLVE_NOISE } from "../../model/tolerances.js";

/** `constant + slopes·x` is at most the outcome's recourse cost; or from a ray, at most 0 wherever it has a recourse. */
export interface Cut {
  readonly slopes: Float64Array;
  readonly constant: number;
}

export const heightOf = ({ slopes, constant }: Cut, x: Float64Array): number => constant + dot(slopes, x);

/** Each program that it is given is the model in one outcome. They differ in their sides and first-stage entries only. */
export class OutcomeCuts {
  private readonly lp: WasmLp;
  private readonly firstRows: number;
  private readonly firstColumns: number;

  constructor(module: WebAssembly.Module, model: Model, typical: Program) {
    const later = (lines: readonly { stage: number }[]) => [...lines.keys()].filter((k) => lines[k].stage > 0);
    const part = { columns: later(model.columns), rows: later(model.rows) };
    const each = (field: "rhs" | "below" | "above") => Float64Array.from(part.rows, (i) => typical.rows[i][field]);
    const sides = { rhs: each("rhs"), below: each("below"), above: each("above") };
    const { matrix, cost, lower, upper } = partOf(problemOf(typical), part);
    this.lp = new WasmLp(module, { matrix, cost, lower, upper, ...sides });
    this.firstRows = model.rows.length - part.rows.length;
    this.firstColumns = profileOf(model).firstColumns;
  }

  /** The recourse's right-hand sides after decision x. */
  sides({ matrix, rows }: Program, x: Float64Array): Float64Array {
    const sums = activityOf({ matrix, rows: rows.length }, x);
    for (let i = this.firstRows; i < rows.length; i++) sums[i] = rows[i].rhs - sums[i];
    return sums.subarray(this.firstRows);
  }

  solve(sides: Float64Array): WasmLpAnswer {
    return this.lp.solve(sides);
  }

  cut({ matrix, rows }: Program, { duals, boundTerm }: WasmLpAnswer): Cut {
    const { firstRows } = this;
    const slopes = new Float64Array(this.firstColumns).map((_, j) => {
      let [sum, size] = [0, 0];
      for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
        const term = matrix.rows[k] < firstRows ? 0 : matrix.values[k] * duals[matrix.rows[k] - firstRows];
        sum -= term;
        size += Math.abs(term);
      }
      return Math.abs(sum) <= SOLVE_NOISE * size ? 0 : sum;
    });
    return { slopes, constant: duals.reduce((sum, dual, i) => sum + dual * rows[firstRows + i].rhs, boundTerm) };
  }
}
