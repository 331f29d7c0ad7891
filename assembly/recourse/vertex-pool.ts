// The vertices that the argmax searches, in f32 and laid out for SIMD. f32 only chooses; cuts are built in f64.
//
// Eight columns form a group, which holds their multipliers of each random row side by side, then their reduced
// costs likewise. When the pool is full, a column that has not been chosen lately gives way (the clock rule).
import { F32s, F64s, I32s, roundUp, vec } from "../linalg/memory";
import { Problem } from "./problem";
import { Vertices } from "./vertices";

export const POOL_COLUMNS: i32 = 2048;
/** Kernels read this many columns at a time. */
export const POOL_STEP: i32 = 32;

@final
export class VertexPool {
  count: i32 = 0;
  vertexOf: I32s = vec<i32>(POOL_COLUMNS);
  data: F32s;

  private columnOf: I32s;
  private wasChosen: I32s = vec<i32>(POOL_COLUMNS);
  private hand: i32 = 0;

  constructor(
    public problem: Problem,
    public vertices: Vertices,
  ) {
    this.data = vec<f32>(POOL_COLUMNS, problem.shiftLength);
    this.columnOf = vec<i32>(vertices.capacity);
  }

  @inline
  get paddedCount(): i32 {
    return roundUp(this.count, POOL_STEP);
  }

  /** Returns the column's vertex, and spares the column for a round of the clock. */
  @inline
  choose(column: i32): i32 {
    this.wasChosen[column] = 1;
    return this.vertexOf[column];
  }

  /** The vertex's new column, or −1 if it has one already. */
  admit(vertex: i32): i32 {
    const known = this.columnOf[this.vertices.place(vertex)];
    if (known < this.count && this.vertexOf[known] === vertex) {
      this.wasChosen[known] = 1;
      return -1;
    }
    const column = this.count < POOL_COLUMNS ? this.count++ : this.idleColumn();
    const rows = this.problem.shiftLength;
    const multipliers = this.vertices.multipliers(vertex);
    const target = this.data.from((column & ~7) * rows + (column & 7));
    for (let r = 0; r < rows; r++) target[8 * r] = <f32>multipliers[r];
    this.vertexOf[column] = vertex;
    this.wasChosen[column] = 0;
    this.columnOf[this.vertices.place(vertex)] = column;
    return column;
  }

  private idleColumn(): i32 {
    do {
      this.wasChosen[this.hand] = 0;
      this.hand = (this.hand + 1) % POOL_COLUMNS;
    } while (this.wasChosen[this.hand] && this.vertexOf[this.hand] >= this.vertices.oldest);
    return this.hand;
  }
}

/**
 * At one decision, the intercept (`base`) of each of the pool's columns: the part of its value that is the same in
 * every outcome, less a common offset that keeps f32 precise.
 */
@final
export class Intercepts {
  x: F64s;
  offset: f64 = 0;
  /** −∞ where a column holds no vertex. */
  base: F32s = vec<f32>(POOL_COLUMNS).fill(-Infinity, POOL_COLUMNS);
  exactBase: F64s = vec<f64>(POOL_COLUMNS);

  private hasOffset: bool = false;

  constructor(private pool: VertexPool) {
    this.x = vec<f64>(pool.problem.size);
  }

  moveTo(x: F64s): void {
    const pool = this.pool;
    const vertices = pool.vertices;
    const exactBase = this.exactBase;
    this.x.copy(x, pool.problem.size);
    let highest = -Infinity;
    for (let column = 0; column < pool.count; column++) {
      const vertex = pool.vertexOf[column];
      const value = vertex < vertices.oldest ? -Infinity : vertices.baseAt(vertex, x);
      exactBase[column] = value;
      if (value > highest) highest = value;
    }
    this.hasOffset = isFinite(highest);
    this.offset = this.hasOffset ? highest : 0;
    for (let column = 0; column < pool.count; column++) this.base[column] = <f32>(exactBase[column] - this.offset);
  }

  /** Takes note of a column's new vertex. */
  see(column: i32): void {
    const value = this.pool.vertices.baseAt(this.pool.vertexOf[column], this.x);
    if (!this.hasOffset) this.offset = value;
    this.hasOffset = true;
    this.exactBase[column] = value;
    this.base[column] = <f32>(value - this.offset);
  }
}
