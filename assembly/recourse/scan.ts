// The argmax with no table: scores four outcomes against the whole pool at once, as a small matrix product.
import { F32s, F64s, I32s, vec } from "../linalg/memory";
import { Observations } from "./observations";
import { Intercepts, VertexPool } from "./vertex-pool";

export const SCAN_WIDTH: i32 = 4;
export const LANES: i32 = 4;

@final
export class Scan {
  /** For each of the four outcomes, the best column and its score in each lane: the best of a quarter of the pool. */
  columns: I32s = vec<i32>(SCAN_WIDTH * LANES);
  scores: F32s = vec<f32>(SCAN_WIDTH * LANES);

  private shifts: F32s;

  constructor(private pool: VertexPool) {
    this.shifts = vec<f32>(SCAN_WIDTH, pool.problem.shiftLength);
  }

  /** Scores outcomes `first` to `first + 3`; those at or past `end` are left as they were. */
  run(intercepts: Intercepts, observations: Observations, first: i32, end: i32): void {
    const problem = this.pool.problem;
    const rows = problem.randomRows;
    const costs = problem.costs;
    const shifts = this.shifts;
    for (let k = 0; k < SCAN_WIDTH && first + k < end; k++) {
      const shift: F64s = problem.shift(observations.at(first + k), intercepts.x);
      for (let r = 0; r < problem.shiftLength; r++) shifts[SCAN_WIDTH * r + k] = <f32>shift[r];
    }
    this.scores.fill(-Infinity, SCAN_WIDTH * LANES);
    this.columns.clear(SCAN_WIDTH * LANES);
    const stop = shifts.address(SCAN_WIDTH * rows);
    let p = this.pool.data.address(0);
    for (let column = 0, count = this.pool.count; column < count; column += 8) {
      let a0 = intercepts.base.lanes(column);
      let b0 = intercepts.base.lanes(column + 4);
      let a1 = a0;
      let b1 = b0;
      let a2 = a0;
      let b2 = b0;
      let a3 = a0;
      let b3 = b0;
      for (let z = shifts.address(0); z < stop; z += 16, p += 32) {
        const left = v128.load(p);
        const right = v128.load(p, 16);
        let shift = v128.load32_splat(z);
        a0 = f32x4.add(a0, f32x4.mul(left, shift));
        b0 = f32x4.add(b0, f32x4.mul(right, shift));
        shift = v128.load32_splat(z, 4);
        a1 = f32x4.add(a1, f32x4.mul(left, shift));
        b1 = f32x4.add(b1, f32x4.mul(right, shift));
        shift = v128.load32_splat(z, 8);
        a2 = f32x4.add(a2, f32x4.mul(left, shift));
        b2 = f32x4.add(b2, f32x4.mul(right, shift));
        shift = v128.load32_splat(z, 12);
        a3 = f32x4.add(a3, f32x4.mul(left, shift));
        b3 = f32x4.add(b3, f32x4.mul(right, shift));
      }
      for (let k = 0, z = stop; k < costs.count; k++, z += 16, p += 32) {
        a0 = f32x4.add(a0, costs.lanes(k, v128.load(p), v128.load32_splat(z)));
        b0 = f32x4.add(b0, costs.lanes(k, v128.load(p, 16), v128.load32_splat(z)));
        a1 = f32x4.add(a1, costs.lanes(k, v128.load(p), v128.load32_splat(z, 4)));
        b1 = f32x4.add(b1, costs.lanes(k, v128.load(p, 16), v128.load32_splat(z, 4)));
        a2 = f32x4.add(a2, costs.lanes(k, v128.load(p), v128.load32_splat(z, 8)));
        b2 = f32x4.add(b2, costs.lanes(k, v128.load(p, 16), v128.load32_splat(z, 8)));
        a3 = f32x4.add(a3, costs.lanes(k, v128.load(p), v128.load32_splat(z, 12)));
        b3 = f32x4.add(b3, costs.lanes(k, v128.load(p, 16), v128.load32_splat(z, 12)));
      }
      const here = i32x4.add(i32x4.splat(column), i32x4(0, 1, 2, 3));
      this.keepBest(0, a0, b0, here);
      this.keepBest(LANES, a1, b1, here);
      this.keepBest(2 * LANES, a2, b2, here);
      this.keepBest(3 * LANES, a3, b3, here);
    }
  }

  @inline
  private keepBest(at: i32, left: v128, right: v128, here: v128): void {
    const score = f32x4.pmax(left, right);
    const column = i32x4.add(here, v128.and(f32x4.lt(left, right), i32x4.splat(4)));
    const best = this.scores.lanes(at);
    this.columns.setLanes(at, v128.bitselect(column, this.columns.lanes(at), f32x4.lt(best, score)));
    this.scores.setLanes(at, f32x4.pmax(best, score));
  }

  /** Where in `columns` and `scores` the k-th outcome's best is. */
  @inline
  bestPlace(k: i32): i32 {
    const scores = this.scores;
    const at = k * LANES;
    const low = at + i32(scores[at + 1] > scores[at]);
    const high = at + 2 + i32(scores[at + 3] > scores[at + 2]);
    return select(high, low, scores[high] > scores[low]);
  }

  /** The k-th outcome's best vertex, or −1 if the pool is empty. */
  bestVertex(k: i32): i32 {
    return this.pool.count === 0 ? -1 : this.pool.choose(this.columns[this.bestPlace(k)]);
  }
}
