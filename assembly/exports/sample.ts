// The solver of a fixed sample.
import { norm } from "../linalg/dense";
import { F64s } from "../linalg/memory";
import { Cuts } from "../master/cuts";
import { Region } from "../master/region";
import { Observations } from "../recourse/observations";
import { Recourse } from "../recourse/recourse";
import { SampleSolver } from "../sample/sample-solver";
import { Decomposition } from "../sd/decomposition";
import { weightFromScale } from "../sd/proximal-weight";
import { Status } from "../status";

export function newSampleSolver(
  recourse: Recourse,
  region: Region,
  observations: Observations,
  start: F64s,
  optimality: f64,
  constant: f64,
  wantsCorner: bool,
): SampleSolver {
  return new SampleSolver(recourse, region, observations, start, optimality, constant, wantsCorner);
}

/** For a solver of SD's own observations, if SD used them all. */
export function sampleSolverAdoptTable(solver: SampleSolver, decomposition: Decomposition): void {
  solver.oracle.search.adopt(decomposition.argmax);
}

export function sampleSolverStep(solver: SampleSolver): Status {
  return solver.step();
}

/** For a solver that is stopped early: proves what its cuts can. */
export function sampleSolverProve(solver: SampleSolver): void {
  if (solver.method.stage.cuts.count > 0) solver.method.prove();
}

/** Writes the best value, the proven bound, a proximal weight of the right scale, the start's value; and the decision. */
export function sampleSolverRead(solver: SampleSolver, figures: F64s, x: F64s): void {
  const method = solver.method;
  const size = method.stage.region.size;
  figures[0] = solver.isWhole ? method.upper : Infinity;
  figures[1] = solver.isWhole ? method.proven : -Infinity;
  figures[2] = weightFromScale(norm(solver.oracle.cut, size), norm(method.best, size));
  figures[3] = method.startValue;
  x.copy(method.best, size);
}

/** Writes the cut at x and then its value there. Infeasible gives a feasibility cut. */
export function sampleSolverCutAt(solver: SampleSolver, x: F64s, exact: bool, cut: F64s): Status {
  return solver.cutAt(x, exact, cut);
}

export function sampleSolverCuts(solver: SampleSolver): Cuts {
  return solver.method.stage.cuts;
}
