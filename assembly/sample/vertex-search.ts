// The pool's best vertex for each outcome of a sample, at one decision.
//
// After SD, its table already holds πᵀz for every pair of vertex and outcome, and is kept up. Otherwise the pool is
// scanned for a few outcomes at a time.
import { F64s, vec } from "../linalg/memory";
import { Observations } from "../recourse/observations";
import { SCAN_WIDTH, Scan } from "../recourse/scan";
import { Intercepts, VertexPool } from "../recourse/vertex-pool";
import { Argmax } from "../sd/argmax";

@final
export class VertexSearch {
  intercepts: Intercepts;

  private scan: Scan;
  /** The first of the outcomes that were scanned last, or −1. */
  private scanned: i32 = -1;
  private tabulated: Argmax | null = null;
  private terms: F64s = vec<f64>(0);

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
    this.terms = vec<f64>(this.observations.count);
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
    const observations = this.observations;
    for (let outcome = 0; outcome < observations.count; outcome++)
      this.terms[outcome] = this.pool.vertices.term(vertex, observations.at(outcome));
    tabulated.addColumn(column, this.terms, observations.count);
  }
}
