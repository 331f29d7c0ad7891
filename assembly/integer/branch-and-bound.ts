// A small program with integer columns, solved by depth-first branch and bound on one warm simplex.
//
// It has no cuts and no presolve, and so costs microseconds where the search is short. Where the search is long, or a
// verdict hangs on a tolerance, it ends as Stalled, and the host turns to a full solver.
import { dot, dotMagnitude } from "../linalg/dense";
import { F64s, I32s, vec } from "../linalg/memory";
import { Simplex } from "../simplex/simplex";
import { Status } from "../status";
import { ACCUMULATED_NOISE, INTEGER_GAP, WHOLE_GRAIN } from "../tolerances";

const MOST_DEPTH = 400;

@final
export class BranchAndBound {
  /** The best point and its objective, which is infinite without one. */
  best: F64s;
  objective: f64 = Infinity;
  /** The relaxation's bound and reduced costs. */
  rootBound: f64 = -Infinity;
  rootReduced: F64s;
  /** Only a node whose bound is at most this can hold a better point. */
  cutoff: f64 = Infinity;
  nodes: i32 = 0;

  private values: F64s;
  private reduced: F64s;
  /** The bounds to put back, newest last. */
  private trailColumn: I32s;
  private trailLower: F64s;
  private trailUpper: F64s;
  private trailed: i32 = 0;
  private trailRoom: i32;

  private rhs: F64s;
  private mostNodes: i32 = 0;
  private grain: f64 = 0;
  private doubt: f64 = 0;

  /** The bounds of the `integer` columns must be whole. */
  constructor(
    public simplex: Simplex,
    private integer: I32s,
  ) {
    const columns = simplex.program.columns;
    const room = 2 * columns;
    this.best = vec<f64>(columns);
    this.values = vec<f64>(columns);
    this.rootReduced = vec<f64>(columns);
    this.reduced = vec<f64>(columns);
    this.rhs = vec<f64>(simplex.program.rows);
    this.trailRoom = room;
    this.trailColumn = vec<i32>(room + MOST_DEPTH);
    this.trailLower = vec<f64>(room + MOST_DEPTH);
    this.trailUpper = vec<f64>(room + MOST_DEPTH);
  }

  /**
   * Optimal, Infeasible or Stalled, among points up to `cutoff`. The optimum is a multiple of `grain`, unless that is 0. A column or a row that
   * misses by no more than the share `doubt` stalls the search, since another solver would let it pass.
   */
  solve(rhs: F64s, mostNodes: i32, cutoff: f64, grain: f64, doubt: f64): Status {
    this.rhs = rhs;
    this.mostNodes = mostNodes;
    this.grain = grain;
    this.doubt = doubt;
    this.nodes = 0;
    this.objective = Infinity;
    this.cutoff = cutoff;
    this.rootBound = -Infinity;
    const isFinished = this.visit(0);
    this.undoTo(0);
    if (!isFinished) return Status.Stalled;
    return isFinite(this.objective) ? Status.Optimal : Status.Infeasible;
  }

  /** Whether the node was searched to its end. */
  private visit(depth: i32): bool {
    if (this.nodes++ >= this.mostNodes || depth === MOST_DEPTH) return false;
    const simplex = this.simplex;
    const status = simplex.solve(this.rhs);
    if (status === Status.Infeasible) return simplex.objective >= this.doubt * this.termsOfBound();
    if (status !== Status.Optimal) return false;
    const bound = simplex.objective - ACCUMULATED_NOISE * this.termsOfBound();
    if (depth === 0) {
      this.rootBound = bound;
      simplex.reducedCosts(this.rootReduced);
    }
    if (bound > this.cutoff) return true;

    simplex.values(this.values);
    const column = this.chooseColumn();
    if (column < 0) return this.keep();
    const value = this.values[column];
    if (abs(value - nearest(value)) <= this.doubt) return false;
    if (isFinite(this.cutoff)) this.tightenByReducedCosts(this.cutoff - bound);
    const mark = this.trailed;
    const lower = simplex.program.lower[column];
    const upper = simplex.program.upper[column];
    for (let side = 0; side < 2 && bound <= this.cutoff; side++) {
      if (side === 0) this.narrow(column, ceil(value), upper);
      else this.narrow(column, lower, floor(value));
      if (!this.visit(depth + 1)) return false;
      this.undoTo(mark);
    }
    return true;
  }

  private termsOfBound(): f64 {
    const simplex = this.simplex;
    return dotMagnitude(simplex.duals, this.rhs, simplex.program.rows) + abs(simplex.boundTerm);
  }

  /** The dearest fractional column, since it moves the bound most. −1 if the values are whole. */
  private chooseColumn(): i32 {
    let chosen = -1;
    let most: f64 = -1;
    const cost = this.simplex.program.cost;
    for (let j = 0, columns = this.simplex.program.columns; j < columns; j++) {
      const distance = abs(this.values[j] - nearest(this.values[j]));
      if (distance <= ACCUMULATED_NOISE || !this.integer[j]) continue;
      const score = abs(cost[j]) + ACCUMULATED_NOISE * distance;
      if (score <= most) continue;
      most = score;
      chosen = j;
    }
    return chosen;
  }

  /** Takes the values as the best point, if they are better. */
  private keep(): bool {
    const program = this.simplex.program;
    const values = this.values;
    for (let j = 0; j < program.columns; j++) if (this.integer[j]) values[j] = nearest(values[j]);
    const objective = dot(program.cost, values, program.columns);
    const slack = INTEGER_GAP * dotMagnitude(program.cost, values, program.columns);
    if (objective >= this.objective) return true;
    this.objective = objective;
    this.best.copy(values, program.columns);
    // The second case lets a tie be dropped even where everything costs nothing.
    this.cutoff = objective - max(this.grain * (1 - WHOLE_GRAIN) - slack, max(slack, f64.MIN_NORMAL_VALUE));
    return true;
  }

  /** No better point lies further from a column's bound than its reduced cost allows within `room`. */
  private tightenByReducedCosts(room: f64): void {
    const program = this.simplex.program;
    this.simplex.reducedCosts(this.reduced);
    for (let j = 0; j < program.columns && this.trailed < this.trailRoom; j++) {
      const reduced = this.reduced[j];
      if (reduced === 0 || !this.integer[j]) continue;
      const lower = program.lower[j];
      const upper = program.upper[j];
      const steps = floor(room / abs(reduced) + WHOLE_GRAIN);
      if (steps >= upper - lower) continue;
      if (reduced > 0 && this.values[j] === lower) this.narrow(j, lower, lower + steps);
      else if (reduced < 0 && this.values[j] === upper) this.narrow(j, upper - steps, upper);
    }
  }

  private narrow(column: i32, lower: f64, upper: f64): void {
    const program = this.simplex.program;
    this.trailColumn[this.trailed] = column;
    this.trailLower[this.trailed] = program.lower[column];
    this.trailUpper[this.trailed++] = program.upper[column];
    this.simplex.setBounds(column, lower, upper);
  }

  private undoTo(mark: i32): void {
    while (this.trailed > mark) {
      const at = --this.trailed;
      this.simplex.setBounds(this.trailColumn[at], this.trailLower[at], this.trailUpper[at]);
    }
  }
}
