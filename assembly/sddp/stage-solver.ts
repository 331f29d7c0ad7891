// Solves a stage for one state and one outcome: as an LP, within a box, or with its integers whole.
import { F64s, vec } from "../linalg/memory";
import { Status } from "../status";
import { SOLVE_NOISE, WHOLE_TOLERANCE } from "../tolerances";
import { Future } from "./graph";
import { SmallLp } from "./small-lp";
import { StageLp } from "./stage-lp";

/** LPs in one search over integers: once it has a solution, and in any case. */
const MOST_BRANCHES = 2000;
const MOST_BRANCHES_UNSOLVED = 50000;
const MOST_DEPTH = 1500;

@final
export class StageSolver {
  /** After Optimal, the optimum; after Infeasible, by how much the ray proves it. */
  value: f64 = 0;
  /** By row of the stage; after Infeasible, by cut too. */
  duals: F64s = vec<f64>(0);
  /** After `read` or `solveWhole`. */
  values: F64s;
  /** After `solveWhole`: no whole solution is better. */
  bound: f64 = 0;

  private lp: StageLp = new StageLp();
  private small: SmallLp;
  private isSmall: bool = false;
  private lower: F64s;
  private upper: F64s;
  private best: F64s;
  private columns: i32 = 0;
  private bestValue: f64 = 0;
  private branches: i32 = 0;

  constructor(mostColumns: i32) {
    this.small = new SmallLp(mostColumns);
    this.values = vec<f64>(mostColumns);
    this.lower = vec<f64>(mostColumns);
    this.upper = vec<f64>(mostColumns);
    this.best = vec<f64>(mostColumns);
  }

  /** The outgoing states are held within ±box. θ is 0 while the future has no cut on it. */
  solve(future: Future, outcome: F64s, state: F64s, box: f64 = Infinity): Status {
    const stage = future.stage;
    const program = stage.program;
    const theta = program.columns - 1;
    this.columns = program.columns;
    if (stage.take(outcome)) {
      this.lp.close();
      this.small.close();
    }
    this.lower.copy(program.lower, theta);
    this.upper.copy(program.upper, theta);
    const isOpen = future.successorCount > 0 && !future.isBlank;
    this.lower[theta] = isOpen ? future.floor : 0;
    this.upper[theta] = isOpen ? Infinity : 0;
    for (let k = 0; k < stage.states && box < Infinity; k++) {
      const j = stage.outgoing[k];
      this.lower[j] = max(this.lower[j], -box);
      this.upper[j] = min(this.upper[j], box);
    }
    return this.solveWithinBounds(future, state);
  }

  read(): F64s {
    if (this.isSmall) this.values.copy(this.small.values, this.columns);
    else this.lp.values(this.values);
    return this.values;
  }

  /** Follows a `solve` that was Optimal. Depth-first branch and bound; Infeasible if it finds no whole solution. */
  solveWhole(future: Future, state: F64s): Status {
    const relaxed = this.value;
    this.bound = relaxed;
    this.read();
    if (future.stage.integerCount === 0) return Status.Optimal;
    this.bestValue = Infinity;
    this.branches = 0;
    const isComplete = this.branch(future, state, 0);
    if (this.bestValue === Infinity) return isComplete ? Status.Infeasible : Status.Stalled;
    this.values.copy(this.best, future.stage.program.columns);
    this.value = this.bestValue;
    if (isComplete) this.bound = this.bestValue;
    return Status.Optimal;
  }

  private solveWithinBounds(future: Future, state: F64s): Status {
    this.isSmall = this.small.solve(future, state, this.lower, this.upper);
    if (this.isSmall) {
      this.value = this.small.value;
      this.duals = this.small.duals;
      return Status.Optimal;
    }
    const status = this.lp.solve(future, state, this.lower, this.upper);
    this.value = this.lp.value;
    this.duals = this.lp.duals;
    return status;
  }

  /** From the LP just solved. Returns whether everything below it was searched. */
  private branch(future: Future, state: F64s, depth: i32): bool {
    if (this.value >= this.bestValue - SOLVE_NOISE * abs(this.value)) return true;
    const stage = future.stage;
    const values = this.read();
    let column = -1;
    let furthest = WHOLE_TOLERANCE;
    for (let k = 0; k < stage.integerCount; k++) {
      const distance = abs(values[stage.integers[k]] - nearest(values[stage.integers[k]]));
      if (distance <= furthest) continue;
      furthest = distance;
      column = stage.integers[k];
    }
    if (column < 0) {
      for (let k = 0; k < stage.integerCount; k++) values[stage.integers[k]] = nearest(values[stage.integers[k]]);
      this.best.copy(values, stage.program.columns);
      this.bestValue = this.value;
      return true;
    }
    const below = floor(values[column]);
    const isUpFirst = values[column] - below >= 0.5;
    const lower = this.lower[column];
    const upper = this.upper[column];
    let isComplete = true;
    for (let side = 0; side < 2; side++) {
      const most = this.bestValue < Infinity ? MOST_BRANCHES : MOST_BRANCHES_UNSOLVED;
      if (++this.branches > most || depth > MOST_DEPTH) return false;
      if ((side === 0) === isUpFirst) this.lower[column] = below + 1;
      else this.upper[column] = below;
      const status = this.solveWithinBounds(future, state);
      if (status === Status.Optimal ? !this.branch(future, state, depth + 1) : status !== Status.Infeasible)
        isComplete = false;
      this.lower[column] = lower;
      this.upper[column] = upper;
    }
    return isComplete;
  }
}
