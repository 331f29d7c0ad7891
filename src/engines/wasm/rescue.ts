// Solves with HiGHS the rare LP that the core's simplex cannot certify.
//
// The core cannot wait while HiGHS loads. So the first such LP abandons the work in hand, and `withRescue` loads HiGHS
// and does that work again. The core is deterministic, so the result is as if HiGHS had been there all along.
import type { Lp, LpAnswer } from "../highs/program.js";
import { type Address, WasmStatus } from "./exports.generated.js";
import { withRowBounds } from "./units.js";

class RescueNotLoaded extends Error {}

let solveLp: ((lp: Lp) => LpAnswer) | undefined;

/** `work` must start from a fresh instance, and may be run twice. */
export async function withRescue<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof RescueNotLoaded)) throw error;
    solveLp = await (await import("../highs/program.js")).loadLpSolver();
    return work();
  }
}

/** `at` holds the sizes and addresses that assembly/simplex/rescue.ts lists. */
export function solveElsewhere(memory: ArrayBuffer, at: Address): number {
  if (!solveLp) throw new RescueNotLoaded();
  const list = new Uint32Array(memory, at >>> 0, 14);
  const [rows, columns, size, starts, indices, entries, cost, lower, upper, below, above, rhs, values, duals] = list;
  const integers = (address: Address, length: number) => new Int32Array(memory, address, length).slice();
  const doubles = (address: Address, length: number) => new Float64Array(memory, address, length).slice();
  const lp = withRowBounds({
    matrix: { starts: integers(starts, columns + 1), rows: integers(indices, size), values: doubles(entries, size) },
    cost: doubles(cost, columns),
    lower: doubles(lower, columns),
    upper: doubles(upper, columns),
    rhs: doubles(rhs, rows),
    below: doubles(below, rows),
    above: doubles(above, rows),
  });
  const answer = solveLp(lp);
  const feasible = answer.status === "unbounded" ? solveLp({ ...lp, cost: new Float64Array(columns) }) : answer;
  new Float64Array(memory, values, columns).set(feasible.values);
  new Float64Array(memory, duals, rows).set(answer.status === "infeasible" ? answer.ray : answer.duals);
  return WasmStatus[answer.status];
}
