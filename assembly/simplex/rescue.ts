// Hands a linear program that the simplex could not certify to the host, which has another solver.
import { largestMagnitude } from "../linalg/dense";
import { F64s, vec } from "../linalg/memory";
import { Status } from "../status";
import { boundTermOf, clampDuals } from "./bound-term";
import { LinearProgram } from "./linear-program";

/** `addresses` is laid out as src/engines/core-rescue.ts reads it. */
declare function solveElsewhere(rows: i32, columns: i32, addresses: usize): Status;

const HOST_TOLERANCE: f64 = 1e-7;
const addresses = vec<usize>(11);

/** Writes the host's solution and duals. */
export function rescue(program: LinearProgram, rhs: F64s, values: F64s, duals: F64s): Status {
  const matrix = program.matrix;
  addresses[0] = matrix.starts.address(0);
  addresses[1] = matrix.indices.address(0);
  addresses[2] = matrix.values.address(0);
  addresses[3] = program.cost.address(0);
  addresses[4] = program.lower.address(0);
  addresses[5] = program.upper.address(0);
  addresses[6] = program.below.address(0);
  addresses[7] = program.above.address(0);
  addresses[8] = rhs.address(0);
  addresses[9] = values.address(0);
  addresses[10] = duals.address(0);
  return solveElsewhere(program.rows, program.columns, addresses.address(0));
}

/** For the duals of an optimum, or else for a ray. It is not finite if they prove nothing. */
export function rescuedBoundTerm(program: LinearProgram, duals: F64s, status: Status): f64 {
  clampDuals(program, duals);
  const sizes = vec<f64>(program.columns).fill(1e-3 * largestMagnitude(duals, program.rows), program.columns);
  const cost = status === Status.Optimal ? program.cost : vec<f64>(program.columns);
  return boundTermOf(program, cost, duals, sizes, HOST_TOLERANCE);
}
