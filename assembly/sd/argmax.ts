// For each outcome, the column of the pool with the highest score, base(x) + πᵀz(x, ω).
//
// With a fixed T, πᵀz is the same at every x. A table then holds it for every pair of vertex and outcome, and the
// argmax is one pass along the outcome's row. With a random T the scores are computed afresh by `Scan`.
import { F32s, F64s, I32s } from "../linalg/memory";
import { Observations } from "../recourse/observations";
import { SCAN_WIDTH, Scan } from "../recourse/scan";
import { Intercepts, POOL_STEP, VertexPool } from "../recourse/vertex-pool";
import { Table } from "./table";

/** The i below `count`, a positive multiple of 32, with the highest a[i] + b[i]. */
export function highestSum(a: F32s, b: F32s, count: i32): i32 {
  let best = f32x4.splat(-Infinity);
  let bestStart = i32x4.splat(0);
  for (let i = 0; i < count; i += POOL_STEP) {
    const p = a.address(i);
    const q = b.address(i);
    const first = f32x4.pmax(
      f32x4.pmax(f32x4.add(v128.load(p), v128.load(q)), f32x4.add(v128.load(p, 16), v128.load(q, 16))),
      f32x4.pmax(f32x4.add(v128.load(p, 32), v128.load(q, 32)), f32x4.add(v128.load(p, 48), v128.load(q, 48))),
    );
    const second = f32x4.pmax(
      f32x4.pmax(f32x4.add(v128.load(p, 64), v128.load(q, 64)), f32x4.add(v128.load(p, 80), v128.load(q, 80))),
      f32x4.pmax(f32x4.add(v128.load(p, 96), v128.load(q, 96)), f32x4.add(v128.load(p, 112), v128.load(q, 112))),
    );
    const highest = f32x4.pmax(first, second);
    bestStart = i32x4.max_s(bestStart, v128.and(i32x4.splat(i), f32x4.lt(best, highest)));
    best = f32x4.pmax(best, highest);
  }
  let top = f32x4.pmax(best, v128.shuffle<f32>(best, best, 2, 3, 0, 1));
  top = f32x4.pmax(top, v128.shuffle<f32>(top, top, 1, 0, 3, 2));
  let starts = v128.and(bestStart, f32x4.eq(best, top));
  starts = i32x4.max_s(starts, v128.shuffle<i32>(starts, starts, 2, 3, 0, 1));
  const start = max(i32x4.extract_lane(starts, 0), i32x4.extract_lane(starts, 1));
  let hits = 0;
  for (let k = 0; k < POOL_STEP; k += 4) {
    hits |= i32x4.bitmask(f32x4.eq(f32x4.add(a.lanes(start + k), b.lanes(start + k)), top)) << k;
  }
  return start + (ctz(hits) & 31);
}

@final
export class Argmax {
  isTabulated: bool;

  private table: Table;
  private scan: Scan;

  constructor(
    private pool: VertexPool,
    private observations: Observations,
  ) {
    this.isTabulated = !pool.problem.hasRandomT;
    this.table = new Table(observations.capacity);
    this.scan = new Scan(pool);
  }

  addOutcome(outcome: i32): void {
    if (!this.isTabulated) return;
    const rows = this.pool.problem.randomRows;
    const shift = this.observations.at(outcome);
    this.table.reserve(outcome + 1, this.pool.count);
    const row = this.table.row(outcome);
    const costs = this.pool.problem.costs;
    const group = <usize>(32 * (rows + costs.count));
    for (let column = 0, count = this.pool.count; column < count; column += 16) {
      let a = f32x4.splat(0);
      let b = a;
      let c = a;
      let d = a;
      let p = this.pool.data.address(column * (rows + costs.count));
      for (let r = 0; r < rows; r++, p += 32) {
        const z = f32x4.splat(<f32>shift[r]);
        a = f32x4.add(a, f32x4.mul(z, v128.load(p)));
        b = f32x4.add(b, f32x4.mul(z, v128.load(p, 16)));
        c = f32x4.add(c, f32x4.mul(z, v128.load(p + group)));
        d = f32x4.add(d, f32x4.mul(z, v128.load(p + group, 16)));
      }
      for (let k = 0; k < costs.count; k++, p += 32) {
        const z = f32x4.splat(<f32>shift[rows + k]);
        a = f32x4.add(a, costs.lanes(k, v128.load(p), z));
        b = f32x4.add(b, costs.lanes(k, v128.load(p, 16), z));
        c = f32x4.add(c, costs.lanes(k, v128.load(p + group), z));
        d = f32x4.add(d, costs.lanes(k, v128.load(p + group, 16), z));
      }
      row.setLanes(column, a);
      row.setLanes(column + 4, b);
      row.setLanes(column + 8, c);
      row.setLanes(column + 12, d);
    }
  }

  /** `terms` holds πᵀz of the column's new vertex for the first `count` outcomes. */
  addColumn(column: i32, terms: F64s, count: i32): void {
    if (!this.isTabulated) return;
    this.table.reserve(count, this.pool.count);
    for (let outcome = 0; outcome < count; outcome++) this.table.row(outcome)[column] = <f32>terms[outcome];
  }

  /** The pool must not be empty. */
  bestFor(intercepts: Intercepts, outcome: i32): i32 {
    if (this.isTabulated) return highestSum(intercepts.base, this.table.row(outcome), this.pool.paddedCount);
    this.scan.run(intercepts, this.observations, outcome, outcome + 1);
    return this.scan.columns[this.scan.bestPlace(0)];
  }

  bestForAll(intercepts: Intercepts, count: i32, columns: I32s): void {
    for (let outcome = 0; outcome < count; outcome++) {
      const k = outcome % SCAN_WIDTH;
      if (this.isTabulated) columns[outcome] = this.bestFor(intercepts, outcome);
      else {
        if (k === 0) this.scan.run(intercepts, this.observations, outcome, count);
        columns[outcome] = this.scan.columns[this.scan.bestPlace(k)];
      }
    }
  }
}
