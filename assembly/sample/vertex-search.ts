// The pool's best vertex for each outcome of a sample, at one decision.
//
// After SD, its table already holds πᵀz for every pair of vertex and outcome, and is kept up. Otherwise the pool is
// scanned for a few outcomes at a time.
import { F32s, F64s, roundUp, vec } from "../linalg/memory";
import { Observations } from "../recourse/observations";
import { SCAN_WIDTH, Scan } from "../recourse/scan";
import { Intercepts, VertexPool } from "../recourse/vertex-pool";
import { Argmax } from "../sd/argmax";

const GROUP = 16;

@final
export class VertexSearch {
  intercepts: Intercepts;

  private scan: Scan;
  /** The first of the outcomes that were scanned last, or −1. */
  private scanned: i32 = -1;
  private tabulated: Argmax | null = null;
  private terms: F64s = vec<f64>(0);
  /** The outcomes in groups of sixteen, each of which holds its values of a random row side by side. */
  private grouped: F32s = vec<f32>(0);

  constructor(
    private pool: VertexPool,
    private observations: Observations,
  ) {
    this.intercepts = new Intercepts(pool);
    this.scan = new Scan(pool);
  }

  /** Its table must have a row for each of the observations. */
  adopt(argmax: Argmax): void {
    if (!argmax.isTabulated) return;
    this.tabulated = argmax;
    const rows = this.pool.problem.randomRows;
    const count = this.observations.count;
    this.terms = vec<f64>(roundUp(count, GROUP));
    this.grouped = vec<f32>(roundUp(count, GROUP), rows);
    for (let outcome = 0; outcome < count; outcome++) {
      const target = this.grouped.from((outcome & -GROUP) * rows + (outcome % GROUP));
      for (let r = 0; r < rows; r++) target[GROUP * r] = <f32>this.observations.at(outcome)[r];
    }
  }

  /** Makes the next search see every vertex so far. */
  forget(): void {
    this.scanned = -1;
  }

  /** For one of the first `count` outcomes; −1 if the pool is empty. */
  best(outcome: i32, count: i32): i32 {
    const tabulated = this.tabulated;
    if (tabulated) return this.pool.choose(tabulated.bestFor(this.intercepts, outcome));
    const k = outcome % SCAN_WIDTH;
    if (this.scanned !== outcome - k) this.scan.run(this.intercepts, this.observations, outcome - k, count);
    this.scanned = outcome - k;
    return this.scan.bestVertex(k);
  }

  admit(vertex: i32): void {
    const column = this.pool.admit(vertex);
    if (column < 0) return;
    this.intercepts.see(column);
    const tabulated = this.tabulated;
    if (!tabulated) return;
    this.findTerms(vertex);
    tabulated.addColumn(column, this.terms, this.observations.count);
  }

  private findTerms(vertex: i32): void {
    const vertices = this.pool.vertices;
    const problem = this.pool.problem;
    const multipliers = vertices.multipliers(vertex);
    const count = this.observations.count;
    for (let first = 0, p = this.grouped.address(0); first < count; first += GROUP) {
      let a = f32x4.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let r = 0, rows = problem.randomRows; r < rows; r++, p += 4 * GROUP) {
        const multiplier = f32x4.splat(<f32>multipliers[r]);
        a = f32x4.add(a, f32x4.mul(multiplier, v128.load(p)));
        b = f32x4.add(b, f32x4.mul(multiplier, v128.load(p, 16)));
        c = f32x4.add(c, f32x4.mul(multiplier, v128.load(p, 32)));
        d = f32x4.add(d, f32x4.mul(multiplier, v128.load(p, 48)));
      }
      this.putTerms(first, a);
      this.putTerms(first + 4, b);
      this.putTerms(first + 8, c);
      this.putTerms(first + 12, d);
    }
    for (let outcome = 0; problem.costs.count > 0 && outcome < count; outcome++)
      this.terms[outcome] += vertices.costTerm(vertex, this.observations.at(outcome).from(problem.randomRows));
  }

  @inline
  private putTerms(at: i32, four: v128): void {
    this.terms.setLanes(at, f64x2.promote_low_f32x4(four));
    this.terms.setLanes(at + 2, f64x2.promote_low_f32x4(v128.shuffle<f32>(four, four, 2, 3, 2, 3)));
  }
}
