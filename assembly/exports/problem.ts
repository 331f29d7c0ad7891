// A two-stage problem, its outcomes and its recourse.
import { F64s, I32s } from "../linalg/memory";
import { Sparse } from "../linalg/sparse";
import { Curvature } from "../quadratic/curvature";
import { Observations } from "../recourse/observations";
import { Problem } from "../recourse/problem";
import { RandomCosts } from "../recourse/random-costs";
import { Recourse } from "../recourse/recourse";
import { LinearProgram } from "../simplex/linear-program";

export function newProblem(
  first: LinearProgram,
  firstRhs: F64s,
  second: LinearProgram,
  meanRhs: F64s,
  typicalRhs: F64s,
  technology: Sparse,
  randomRows: i32,
  rowOfRandomRow: I32s,
  entries: i32,
  randomRowOfEntry: I32s,
  columnOfEntry: I32s,
  costs: RandomCosts,
): Problem {
  return new Problem(
    first,
    firstRhs,
    second,
    meanRhs,
    typicalRhs,
    technology,
    randomRows,
    rowOfRandomRow,
    entries,
    randomRowOfEntry,
    columnOfEntry,
    costs,
  );
}

export function newRandomCosts(second: LinearProgram, count: i32, columns: I32s, means: F64s): RandomCosts {
  return new RandomCosts(second, count, columns, means);
}

export function problemSetCurvature(problem: Problem, first: Sparse, cross: Sparse, second: Sparse): void {
  problem.curvature = new Curvature(first, cross, second);
}

export function problemSetSupport(problem: Problem, support: Sparse, groups: i32, groupStarts: I32s): void {
  problem.support = support;
  problem.groups = groups;
  problem.groupStarts = groupStarts;
}

export function newObservations(entries: i32, capacity: i32): Observations {
  return new Observations(entries, capacity);
}

export function observationsData(observations: Observations): F64s {
  return observations.data;
}

export function observationsWeights(observations: Observations): F64s {
  return observations.weights;
}

export function observationsSetCount(observations: Observations, count: i32): void {
  observations.count = count;
}

export function newRecourse(problem: Problem, vertices: i32): Recourse {
  return new Recourse(problem, vertices);
}

/** Writes the vertices found, the store's capacity, the LPs solved, their pivots and the pool's columns. */
export function recourseRead(recourse: Recourse, figures: F64s): void {
  figures[0] = recourse.vertices.count;
  figures[1] = recourse.vertices.capacity;
  figures[2] = recourse.solves;
  figures[3] = recourse.simplex.pivots;
  figures[4] = recourse.pool.count;
}
