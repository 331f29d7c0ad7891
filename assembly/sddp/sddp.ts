// Stochastic dual dynamic programming (Pereira and Pinto 1991) on a graph of nodes.
//
// Every cut lies below the true cost to go. No number is assumed for that cost: before a stage's LP is trusted, its
// future gets cuts until it has one on θ and the LP is bounded.
import { addScaled, dot, dotMagnitude, largestMagnitude } from "../linalg/dense";
import { F64s, Vec, vec } from "../linalg/memory";
import { Random } from "../linalg/random";
import { Status } from "../status";
import { ACCUMULATED_NOISE, SOLVE_NOISE, SUM_NOISE } from "../tolerances";
import { CutLog } from "./cut-log";
import { Future, Node } from "./graph";
import { StageSolver } from "./stage-solver";

/** The box about the states of an unbounded LP grows by this factor, to at most so many times the model's numbers. */
const BOX_GROWTH: f64 = 8;
const WIDEST_BOX: f64 = 1e7;
/** Beyond so many times the typical quantity, round-off in a cut could show at ordinary states. */
const FAR: f64 = 1e4;
/** The box grows once a cut at its edge gains less than this share. */
const SMALL_GAIN: f64 = 1e-3;
/** At the widest box, this many passes that gain nothing show that the cost falls without end. */
const IDLE_PASSES = 300;
const MOST_SETTLING_CUTS = 5000;
/** A node solves at least this many of its outcomes, and keeps at most so many vertices for the others. */
const LEAST_SOLVED = 8;
const MOST_VERTICES = 256;

@final
export class Sddp {
  solver: StageSolver;
  log: CutLog = new CutLog();
  /** After `expect`: the successors' expected value at the future's point. */
  expected: f64 = 0;
  /** After Unbounded: where. The state is the point of the future before it. */
  faultNode: i32 = -1;
  faultOutcome: i32 = -1;
  faultFuture: i32 = -1;

  private random: Random;
  private path: Vec<usize>;
  /** By depth, since making one cut may call for cuts further on. */
  private cuts: F64s;
  private vertices: F64s;
  private slope: F64s;
  /** After `slopeOf`: the round-off that a far state leaves in the LP's value, by which its cut is lowered. */
  private doubt: f64 = 0;
  private depth: i32 = 0;
  private gain: f64 = 0;
  private iterations: i32 = 0;

  /**
   * `scale` and `largest` are the typical and the largest of the model's quantities. `exploration` is the chance that a
   * step ignores the probabilities.
   */
  constructor(
    public root: Future,
    stages: i32,
    mostColumns: i32,
    private mostStates: i32,
    mostEntries: i32,
    private scale: f64,
    private largest: f64,
    private exploration: f64,
    seed: u32,
  ) {
    this.solver = new StageSolver(mostColumns);
    this.random = new Random(seed);
    this.path = vec<usize>(stages + 1);
    this.cuts = vec<f64>(stages + 1, mostStates + 2);
    this.vertices = vec<f64>(MOST_VERTICES, mostStates + mostEntries + 2);
    this.slope = vec<f64>(mostStates);
  }

  /** One path forward, and a cut at each of its states on the way back. One outcome in `stride` gets an LP. */
  iterate(stride: i32): Status {
    this.iterations++;
    return this.pass(this.root, stride, this.path);
  }

  /** From the point of `start`, which itself gets no cut on θ. `path` has room for the futures after it. */
  private pass(start: Future, stride: i32, path: Vec<usize>): Status {
    let length = 0;
    for (let future = start; future.successorCount > 0; ) {
      const node = future.successor(this.pick(future.chances, future.successorCount));
      const outcome = this.pick(node.noise.probabilities, node.noise.count);
      if (node.future.successorCount === 0 && length > 0) break;
      const status = this.solveSettled(future, node, outcome);
      if (status === Status.Infeasible) {
        this.excludePoint(future, node, outcome);
        if (future === start) return status;
        length--;
        break;
      }
      if (status !== Status.Optimal) return status;
      this.passOn(node.future, this.solver.read());
      // Cuts at whole states shape the policy, and those at the relaxation's raise the bound.
      if (this.iterations % 2 === 0 && this.solver.solveWhole(node.future, future.point) === Status.Optimal)
        this.passOn(node.future, this.solver.values);
      future = node.future;
      path[length++] = changetype<usize>(future);
    }
    while (length > 0) {
      const status = this.addCut(changetype<Future>(path[--length]), stride);
      if (status !== Status.Optimal && status !== Status.Infeasible) return status;
    }
    return Status.Optimal;
  }

  /** The successors' expected value and its slopes at the future's point. Infeasible adds a cut that excludes it. */
  expect(future: Future, stride: i32): Status {
    const cut = this.cuts.from(this.depth * (this.mostStates + 2));
    const states = future.stage.states;
    cut.clear(states + 2);
    let status = Status.Optimal;
    this.depth++;
    for (let s = 0; s < future.successorCount && status === Status.Optimal; s++)
      status = this.addNode(future, future.successor(s), future.chances[s], stride, cut);
    this.depth--;
    this.expected = cut[states];
    return status;
  }

  /** Solves a node's LP for one of its outcomes, or with −1 for `given`, from the point of the future before it. */
  solveSettled(before: Future, node: Node, outcome: i32, given: F64s | null = null): Status {
    const future = node.future;
    const solver = this.solver;
    let box = this.scale;
    let idle = 0;
    for (let round = 0; round < MOST_SETTLING_CUTS; round++) {
      const values = given === null ? node.outcome(outcome) : given;
      let status = solver.solve(future, values, before.point);
      if (status === Status.Optimal ? !future.isBlank : status !== Status.Unbounded) return status;
      const isBoxed = status === Status.Unbounded;
      if (isBoxed) {
        status = solver.solve(future, values, before.point, box);
        while (status === Status.Infeasible && isFinite(box)) {
          box *= BOX_GROWTH;
          status = solver.solve(future, values, before.point, box);
        }
        if (status === Status.Unbounded) return this.unboundedAt(before, node, outcome);
        if (status !== Status.Optimal) return Status.Failed;
      }
      this.passOn(future, solver.read());
      // The cuts of later stages know nothing yet of states this far out.
      status = isBoxed ? this.pass(future, 1, this.path.from(future.stage.number + 1)) : Status.Optimal;
      if (status === Status.Infeasible) continue;
      if (status === Status.Optimal) status = this.addCut(future, 1);
      if (status !== Status.Optimal && status !== Status.Infeasible) return status;
      if (!isBoxed || this.gain > SMALL_GAIN) continue;
      if (box < WIDEST_BOX * this.largest) box *= BOX_GROWTH;
      else if (this.gain <= ACCUMULATED_NOISE && ++idle > IDLE_PASSES) return this.unboundedAt(before, node, outcome);
    }
    return Status.Failed;
  }

  /** Turns the ray of the LP just found infeasible into a cut. */
  excludePoint(future: Future, node: Node, outcome: i32): void {
    const states = future.stage.states;
    const cut = this.cuts.from(this.depth * (this.mostStates + 2));
    const slope = this.slopeOf(future, node);
    const largest = largestMagnitude(slope, states);
    const size = largest > 0 ? largest : this.solver.value;
    for (let k = 0; k < states; k++) cut[k] = abs(slope[k]) > SOLVE_NOISE * size ? slope[k] / size : 0;
    cut[states] = (this.solver.value - this.doubt) / size - dot(cut, future.point, states);
    if (abs(cut[states]) <= SUM_NOISE * dotMagnitude(cut, future.point, states)) cut[states] = 0;
    cut[states + 1] = 0;
    this.log.add(future, cut);
    this.log.addCause(node, outcome, this.solver.duals);
    future.add(cut);
  }

  private unboundedAt(before: Future, node: Node, outcome: i32): Status {
    this.faultFuture = before.id;
    this.faultNode = node.id;
    this.faultOutcome = outcome;
    return Status.Unbounded;
  }

  private passOn(future: Future, values: F64s): void {
    for (let k = 0; k < future.stage.states; k++) future.point[k] = values[future.stage.outgoing[k]];
  }

  /** Keeps the cut at the future's point if it is higher there than those in hand. `gain` is the share by which. */
  private addCut(future: Future, stride: i32): Status {
    const status = this.expect(future, stride);
    this.gain = Infinity;
    if (status !== Status.Optimal) return status;
    const states = future.stage.states;
    const cut = this.cuts.from(this.depth * (this.mostStates + 2));
    const rise = this.expected - future.heightAt(future.point);
    if (!future.isBlank) this.gain = rise > 0 ? rise / abs(this.expected) : 0;
    if (this.gain <= ACCUMULATED_NOISE) return status;
    const noise = SOLVE_NOISE * largestMagnitude(cut, states);
    for (let k = 0; k < states; k++) if (abs(cut[k] * max(1, abs(future.point[k]) / this.scale)) <= noise) cut[k] = 0;
    cut[states] -= dot(cut, future.point, states);
    cut[states + 1] = 1;
    this.log.add(future, cut);
    future.add(cut);
    return status;
  }

  /**
   * Adds a node's share to the slopes and the value in `sum`. Where its outcomes differ only in right-hand sides, each
   * LP's dual vertex bounds them all, so an outcome may take the best of those vertices in place of an LP.
   */
  private addNode(future: Future, node: Node, chance: f64, wanted: i32, sum: F64s): Status {
    const noise = node.noise;
    const states = future.stage.states;
    const width = states + noise.width + 2;
    let stride = noise.sharesVertices ? max(1, min(wanted, noise.count / LEAST_SOLVED)) : 1;
    if (stride > 1) stride = max(stride, noise.count / MOST_VERTICES + 1);
    const first = stride > 1 ? <i32>(this.random.next() * stride) : 0;
    let stored = 0;
    for (let o = first; o < noise.count; o += stride) {
      const status = this.solveSettled(future, node, o);
      if (status === Status.Infeasible) this.excludePoint(future, node, o);
      if (status !== Status.Optimal) return status;
      const slope = this.slopeOf(future, node);
      const value = this.solver.value - this.doubt;
      addScaled(sum, chance * noise.probabilities[o], slope, states);
      sum[states] += chance * noise.probabilities[o] * value;
      if (stride === 1) continue;
      // Cuts that settle a later stage are made with a stride of 1, so they leave these alone.
      const vertex = this.vertices.from(width * stored++);
      for (let k = 0; k < noise.width; k++) vertex[k] = this.solver.duals[noise.rows[k]];
      vertex[noise.width] = value - dot(vertex, noise.values.from(o * noise.width), noise.width);
      vertex.from(noise.width + 1).copy(slope, states);
    }
    for (let o = 0; o < noise.count && stride > 1; o++) {
      if (o % stride === first) continue;
      let best = this.vertices;
      let highest = -Infinity;
      for (let v = 0; v < stored; v++) {
        const vertex = this.vertices.from(width * v);
        const height = vertex[noise.width] + dot(vertex, noise.values.from(o * noise.width), noise.width);
        if (height <= highest) continue;
        highest = height;
        best = vertex;
      }
      addScaled(sum, chance * noise.probabilities[o], best.from(noise.width + 1), states);
      sum[states] += chance * noise.probabilities[o] * highest;
    }
    return Status.Optimal;
  }

  /** Of the value of the LP just solved, in the incoming states. What is only round-off is 0. */
  private slopeOf(before: Future, node: Node): F64s {
    const link = node.future.stage.link;
    const duals = this.solver.duals;
    this.doubt = 0;
    for (let line = 0; line < link.lines; line++) {
      let sum: f64 = 0;
      let size: f64 = 0;
      for (let k = link.starts[line]; k < link.starts[line + 1]; k++) {
        const term = link.values[k] * duals[link.indices[k]];
        sum -= term;
        size += abs(term);
      }
      this.slope[line] = abs(sum) > SOLVE_NOISE * size ? sum : 0;
      if (abs(before.point[line]) > FAR * this.scale) this.doubt += SOLVE_NOISE * size * abs(before.point[line]);
    }
    return this.slope;
  }

  private pick(weights: F64s, count: i32): i32 {
    if (count === 1) return 0;
    if (this.random.next() < this.exploration) return <i32>(this.random.next() * count);
    let left: f64 = 0;
    for (let k = 0; k < count; k++) left += weights[k];
    left *= this.random.next();
    let k = 0;
    while (k < count - 1 && left >= weights[k]) left -= weights[k++];
    return k;
  }
}
