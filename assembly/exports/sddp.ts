// The graph of a model with many stages, and SDDP on it.
import { F64s, I32s, Vec, vec } from "../linalg/memory";
import { Sparse } from "../linalg/sparse";
import { Future, Node, Noise, Stage } from "../sddp/graph";
import { Sddp } from "../sddp/sddp";
import { LinearProgram } from "../simplex/linear-program";
import { Status } from "../status";

export function newStage(
  number: i32,
  program: LinearProgram,
  rhs: F64s,
  link: Sparse,
  states: i32,
  outgoing: I32s,
): Stage {
  return new Stage(number, program, rhs, link, states, outgoing);
}

export function stageSetEntries(stage: Stage, entries: i32, matrixEntries: i32, targets: usize): void {
  stage.entries = entries;
  stage.matrixEntries = matrixEntries;
  stage.targets = changetype<Vec<usize>>(targets);
  stage.outcome = vec<f64>(entries);
}

export function stageSetIntegers(stage: Stage, count: i32, columns: I32s): void {
  stage.integerCount = count;
  stage.integers = columns;
}

export function newNoise(
  count: i32,
  width: i32,
  places: I32s,
  values: F64s,
  probabilities: F64s,
  sharesVertices: bool,
  rows: I32s,
): Noise {
  return new Noise(count, width, places, values, probabilities, sharesVertices, rows);
}

export function newFuture(id: i32, stage: Stage, floor: f64, count: i32, cuts: F64s): Future {
  const future = new Future(id, stage, floor);
  if (count > 0) future.reserve(count + 16);
  for (let k = 0; k < count; k++) future.add(cuts.from(k * (stage.states + 2)));
  return future;
}

export function futureSetSuccessors(future: Future, count: i32, nodes: usize, chances: F64s): void {
  future.successorCount = count;
  future.successors = changetype<Vec<usize>>(nodes);
  future.chances = chances;
}

export function futurePoint(future: Future): F64s {
  return future.point;
}

export function newNode(id: i32, fixed: F64s, noise: Noise, future: Future): Node {
  return new Node(id, fixed, noise, future);
}

export function newSddp(
  root: Future,
  stages: i32,
  mostColumns: i32,
  mostStates: i32,
  mostEntries: i32,
  scale: f64,
  largest: f64,
  exploration: f64,
  seed: u32,
): Sddp {
  return new Sddp(root, stages, mostColumns, mostStates, mostEntries, scale, largest, exploration, seed);
}

export function sddpIterate(sddp: Sddp, stride: i32): Status {
  return sddp.iterate(stride);
}

/** Writes the expected value of the future's successors, from its point. */
export function sddpExpect(sddp: Sddp, future: Future, figures: F64s): Status {
  const status = sddp.expect(future, 1);
  figures[0] = sddp.expected;
  return status;
}

/**
 * What the policy does at a node, from the point of the future before it. Writes the LP's optimum, the value with the
 * integers whole, and a bound on that. Stalled if the LP has a solution but no whole one was found.
 */
export function sddpDecide(sddp: Sddp, before: Future, node: Node, outcome: F64s, figures: F64s): Status {
  const status = sddp.solveSettled(before, node, -1, outcome);
  if (status === Status.Infeasible) sddp.excludePoint(before, node, -1);
  if (status !== Status.Optimal) return status;
  figures[0] = sddp.solver.value;
  if (sddp.solver.solveWhole(node.future, before.point) !== Status.Optimal) return Status.Stalled;
  figures[1] = sddp.solver.value;
  figures[2] = sddp.solver.bound;
  return status;
}

/** The columns' values after `sddpDecide`. */
export function sddpValues(sddp: Sddp): F64s {
  return sddp.solver.values;
}

/** Writes the size of the log, and the future, node and outcome that were unbounded. Returns the log. */
export function sddpRead(sddp: Sddp, figures: F64s): F64s {
  figures[0] = sddp.log.size;
  figures[1] = sddp.faultFuture;
  figures[2] = sddp.faultNode;
  figures[3] = sddp.faultOutcome;
  return sddp.log.data;
}
