// A model of many stages as a graph without cycles.
//
// A node is a stage's LP with a law for its random entries. Each node has a future: the nodes that may follow it, and
// cuts on their expected value as a function of the states that it passes on. Nodes with the same successors share one.
// The host balances the units, so that 1 is a small quantity in every row and column.
import { dot } from "../linalg/dense";
import { F64s, I32s, Vec, vec } from "../linalg/memory";
import { Sparse } from "../linalg/sparse";
import { LinearProgram } from "../simplex/linear-program";

/** minimise constant + costᵀy  so that  Wy is in range of rhs − link·state. The last column is θ, the cost to go. */
@final
export class Stage {
  /** Random entry e is written to `targets[e]`. The first `matrixEntries` of them lie in W. */
  entries: i32 = 0;
  matrixEntries: i32 = 0;
  targets: Vec<usize> = vec<usize>(0);
  /** The values of the outcome in hand. */
  outcome: F64s = vec<f64>(0);
  integerCount: i32 = 0;
  integers: I32s = vec<i32>(0);

  constructor(
    /** From 0. */
    public number: i32,
    public program: LinearProgram,
    /** By row, and then the constant. */
    public rhs: F64s,
    /** A line for each incoming state. */
    public link: Sparse,
    public states: i32,
    /** The column of each outgoing state. */
    public outgoing: I32s,
  ) {}

  /** Returns whether W changed. */
  take(values: F64s): bool {
    let changed = false;
    for (let e = 0; e < this.entries; e++) {
      if (e < this.matrixEntries && load<f64>(this.targets[e]) !== values[e]) changed = true;
      store<f64>(this.targets[e], values[e]);
    }
    return changed;
  }

  /** Writes rhs − link·state, and the size of the terms in it. A state near 0 has round-off too, so no size is below 1. */
  sidesAt(state: F64s, sides: F64s, sizes: F64s): void {
    const link = this.link;
    for (let i = 0; i < this.program.rows; i++) {
      sides[i] = this.rhs[i];
      sizes[i] = max(1, abs(this.rhs[i]));
    }
    for (let k = 0; k < link.size; k++) {
      const term = link.values[k] * state[link.owners[k]];
      sides[link.indices[k]] -= term;
      sizes[link.indices[k]] += abs(term);
    }
  }
}

/** Outcome o gives the stage's entry `places[k]` the value `values[o * width + k]`. */
@final
export class Noise {
  constructor(
    public count: i32,
    public width: i32,
    public places: I32s,
    public values: F64s,
    public probabilities: F64s,
    /** Whether every place is a right-hand side, so that all outcomes share their dual vertices. Then `rows` has them. */
    public sharesVertices: bool,
    public rows: I32s,
  ) {}
}

@final
export class Node {
  constructor(
    public id: i32,
    /** A value for each of the stage's entries, which the noise may replace. */
    public fixed: F64s,
    public noise: Noise,
    public future: Future,
  ) {}

  outcome(o: i32): F64s {
    const stage = this.future.stage;
    const noise = this.noise;
    for (let e = 0; e < stage.entries; e++) stage.outcome[e] = this.fixed[e];
    for (let k = 0; k < noise.width; k++) stage.outcome[noise.places[k]] = noise.values[o * noise.width + k];
    return stage.outcome;
  }
}

/** A cut is its slopes g, a constant c and a weight w, and says w·θ ≥ c + gᵀx. With w = 0 it is a feasibility cut. */
@final
export class Future {
  successorCount: i32 = 0;
  successors: Vec<usize> = vec<usize>(0);
  /** They may sum to less than 1, which is a discount. */
  chances: F64s = vec<f64>(0);
  count: i32 = 0;
  cuts: F64s = vec<f64>(0);
  /** The states at which the next cut is made. */
  point: F64s;
  /** The last basis of the simplex, with the number of cuts that it covers; −1 without one. */
  statuses: I32s = vec<i32>(0);
  statusCuts: i32 = -1;
  /** The last basis of the solver for small stages. */
  smallBasis: I32s = vec<i32>(0);
  hasSmallBasis: bool = false;
  capacity: i32 = 0;
  private bounding: i32 = 0;

  constructor(
    public id: i32,
    public stage: Stage,
    /** No state has a lower cost to go. May be −∞. */
    public floor: f64,
  ) {
    this.point = vec<f64>(stage.states);
    this.statuses = vec<i32>(stage.program.columns + stage.program.rows);
  }

  /** Whether it has successors, but no cut on their value yet. */
  get isBlank(): bool {
    return this.successorCount > 0 && this.bounding === 0;
  }

  get hasFeasibilityCuts(): bool {
    return this.bounding < this.count;
  }

  @inline
  successor(s: i32): Node {
    return changetype<Node>(this.successors[s]);
  }

  @inline
  cut(k: i32): F64s {
    return this.cuts.from(k * (this.stage.states + 2));
  }

  add(cut: F64s): void {
    const width = this.stage.states + 2;
    if (this.count === this.capacity) this.reserve(2 * this.capacity + 4);
    this.cut(this.count++).copy(cut, width);
    if (cut[width - 1] !== 0) this.bounding++;
  }

  reserve(capacity: i32): void {
    const variables = this.stage.program.columns + this.stage.program.rows;
    const cuts = vec<f64>(capacity, this.stage.states + 2);
    const statuses = vec<i32>(variables + capacity);
    cuts.copy(this.cuts, this.count * (this.stage.states + 2));
    statuses.copy(this.statuses, variables + this.count);
    this.cuts = cuts;
    this.statuses = statuses;
    this.capacity = capacity;
  }

  /** The cost to go that the cuts give these states. */
  heightAt(states: F64s): f64 {
    const size = this.stage.states;
    let height = this.floor;
    for (let k = 0; k < this.count; k++) {
      const cut = this.cut(k);
      if (cut[size + 1] !== 0) height = max(height, cut[size] + dot(cut, states, size));
    }
    return height;
  }
}
