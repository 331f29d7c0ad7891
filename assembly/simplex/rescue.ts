// Hands a linear program that the simplex could not certify to the host, which has another solver.
import { largestMagnitude } from "../linalg/dense";
import { F64s, vec } from "../linalg/memory";
import { Status } from "../status";
import { HOST_TOLERANCE } from "../tolerances";
import { boundTermOf, clampDuals } from "./bound-term";
import { LinearProgram } from "./linear-program";

/** `list` holds sizes and addresses, laid out as src/engines/wasm/rescue.ts reads it. */
declare function solveElsewhere(list: usize): Status;

const list = vec<usize>(14);

/** Writes the host's solution and duals. */
export function rescue(program: LinearProgram, rhs: F64s, values: F64s, duals: F64s): Status {
  const matrix = program.matrix;
  list[0] = program.rows;
  list[1] = program.columns;
  list[2] = matrix.starts[program.columns];
  list[3] = matrix.starts.address(0);
  list[4] = matrix.indices.address(0);
  list[5] = matrix.values.address(0);
  list[6] = program.cost.address(0);
  list[7] = program.lower.address(0);
  list[8] = program.upper.address(0);
  list[9] = program.below.address(0);
  list[10] = program.above.address(0);
  list[11] = rhs.address(0);
  list[12] = values.address(0);
  list[13] = duals.address(0);
  return solveElsewhere(list.address(0));
}

/** For the duals of an optimum, or else for a ray. It is not finite if they prove nothing. */
export function rescuedBoundTerm(program: LinearProgram, duals: F64s, status: Status): f64 {
  clampDuals(program, duals);
  const sizes = vec<f64>(program.columns).fill(1e-3 * largestMagnitude(duals, program.rows), program.columns);
  const cost = status === Status.Optimal ? program.cost : vec<f64>(program.columns);
  return boundTermOf(program, cost, duals, sizes, HOST_TOLERANCE);
}
