// For each outcome, the few vertices that have lately been best for it, most recent first.
//
// Their maximum is a minorant of the outcome's objective that costs a few additions to evaluate, so the sample's
// model can be minimised with no LP and no search of the pool.
import { F64s, I32s, vec } from "../linalg/memory";
import { Observations } from "../recourse/observations";
import { Problem } from "../recourse/problem";
import { Vertices } from "../recourse/vertices";

const LONGEST = 16;
const SHORTEST = 4;
const BYTES: f64 = 128e6;

@final
export class Shortlists {
  private length: i32;
  /** One more than each vertex's number, so that 0 is an empty place; and its πᵀz, where T is fixed. */
  private entries: I32s;
  private terms: F64s;
  private bases: F64s;

  constructor(
    private problem: Problem,
    private vertices: Vertices,
    private observations: Observations,
  ) {
    const length = <i32>max<f64>(SHORTEST, min<f64>(LONGEST, BYTES / (12.0 * observations.count)));
    this.length = length;
    this.entries = vec<i32>(observations.count, length);
    this.terms = vec<f64>(observations.count, length);
    this.bases = vec<f64>(vertices.capacity);
  }

  /** The vertex that was best last, or −1. */
  @inline
  first(outcome: i32): i32 {
    return this.entries[outcome * this.length] - 1;
  }

  /** Puts a vertex at the front. */
  insert(outcome: i32, vertex: i32): void {
    if (vertex < this.vertices.oldest || !this.vertices.holdsFor(vertex, this.observations.at(outcome))) return;
    const start = outcome * this.length;
    let at = start;
    while (at < start + this.length - 1 && this.entries[at] !== vertex + 1) at++;
    if (this.entries[at] !== vertex + 1) {
      this.entries[at] = vertex + 1;
      if (!this.problem.hasRandomT) this.terms[at] = this.vertices.term(vertex, this.observations.at(outcome));
    }
    this.promote(start, at);
  }

  @inline
  private promote(start: i32, from: i32): void {
    const entries = this.entries;
    const terms = this.terms;
    const entry = entries[from];
    const term = terms[from];
    for (let at = from; at > start; at--) {
      entries[at] = entries[at - 1];
      terms[at] = terms[at - 1];
    }
    entries[start] = entry;
    terms[start] = term;
  }

  /**
   * Adds to `cut` the weighted best minorant at x of each of the first `count` outcomes. The store must not be empty.
   * False if an outcome has no vertex that holds for it, as random costs can bring about.
   */
  addBest(cut: F64s, x: F64s, count: i32): bool {
    const vertices = this.vertices;
    const entries = this.entries;
    const terms = this.terms;
    const bases = this.bases;
    const oldest = vertices.oldest;
    const mask = vertices.capacity - 1;
    for (let vertex = oldest; vertex < vertices.count; vertex++) bases[vertex & mask] = vertices.baseAt(vertex, x);
    for (let outcome = 0; outcome < count; outcome++) {
      const start = outcome * this.length;
      const deviations = this.observations.at(outcome);
      if (entries[start] <= oldest) this.insert(outcome, vertices.count - 1);
      if (this.problem.hasRandomT) this.recomputeTerms(start, this.problem.shift(deviations, x));
      let best = start;
      let highest = -Infinity;
      for (let at = start, end = start + this.length; at < end; at++) {
        if (entries[at] <= oldest) continue;
        const score = bases[(entries[at] - 1) & mask] + terms[at];
        best = select(at, best, score > highest);
        highest = f64x2.extract_lane(f64x2.pmax(f64x2.splat(highest), f64x2.splat(score)), 0);
      }
      if (highest === -Infinity) return false;
      vertices.addKnown(cut, this.observations.weights[outcome], entries[best] - 1, deviations, terms[best]);
      this.promote(start, best);
    }
    return true;
  }

  private recomputeTerms(start: i32, shift: F64s): void {
    for (let at = start; at < start + this.length; at++) {
      if (this.entries[at] > this.vertices.oldest) this.terms[at] = this.vertices.term(this.entries[at] - 1, shift);
    }
  }
}
