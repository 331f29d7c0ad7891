// Solves with HiGHS the rare LP that the core's simplex cannot certify.
//
// The core cannot wait while HiGHS loads. So the first such LP abandons the work in hand, and `withRescue` loads HiGHS
// and does that work again. The core is deterministic, so the result is as if HiGHS had been there all along.

import type { Lp, LpAnswer } from "../highs/program.js";
import { type Address, WasmStatus } from "./exports.js";
import type { WasmInstance } from "./instance.js";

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

/** `at` holds the addresses that assembly/simplex/rescue.ts lists. */
export function solveElsewhere(wasm: WasmInstance, rows: number, columns: number, at: Address): number {
  if (!solveLp) throw new RescueNotLoaded();
  const [starts, indices, entries, cost, lower, upper, below, above, rhs, values, duals] = wasm.integers(at, 11);
  const size = wasm.integers(starts, columns + 1)[columns];
  const centres = wasm.doubles(rhs, rows);
  const lp: Lp = {
    rows,
    columns,
    matrix: {
      starts: wasm.integers(starts, columns + 1).slice(),
      rows: wasm.integers(indices, size).slice(),
      values: wasm.read(entries, size),
    },
    cost: wasm.read(cost, columns),
    lower: wasm.read(lower, columns),
    upper: wasm.read(upper, columns),
    rowLower: wasm.doubles(below, rows).map((room, i) => centres[i] - room),
    rowUpper: wasm.doubles(above, rows).map((room, i) => centres[i] + room),
  };
  const answer = solveLp(lp);
  const feasible = answer.status === "unbounded" ? solveLp({ ...lp, cost: new Float64Array(columns) }) : answer;
  wasm.doubles(values, columns).set(feasible.values);
  wasm.doubles(duals, rows).set(answer.status === "infeasible" ? answer.ray : answer.duals);
  return WasmStatus[answer.status];
}
