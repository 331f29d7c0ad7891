// Branch and bound for small programs with integer columns.
import { BranchAndBound } from "../integer/branch-and-bound";
import { F64s, I32s } from "../linalg/memory";
import { Simplex } from "../simplex/simplex";
import { Status } from "../status";

export function newBranchAndBound(simplex: Simplex, integer: I32s): BranchAndBound {
  return new BranchAndBound(simplex, integer);
}

/**
 * `sides` holds each row's right-hand side, then how far below it each may lie, and then how far above.
 * Writes the objective, the root's bound and the cutoff; and the best point, followed by the root's reduced costs.
 */
export function branchAndBoundSolve(
  search: BranchAndBound,
  sides: F64s,
  mostNodes: i32,
  cutoff: f64,
  grain: f64,
  doubt: f64,
  figures: F64s,
  values: F64s,
): Status {
  const program = search.simplex.program;
  const rows = program.rows;
  for (let i = 0; i < rows; i++) search.simplex.setSides(i, sides[rows + i], sides[2 * rows + i]);
  const status = search.solve(sides, mostNodes, cutoff, grain, doubt);
  figures[0] = search.objective;
  figures[1] = search.rootBound;
  figures[2] = search.cutoff;
  values.copy(search.best, program.columns);
  values.from(program.columns).copy(search.rootReduced, program.columns);
  return status;
}
