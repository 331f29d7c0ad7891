// The store of dual solutions, without duplicates.
//
// The right-hand side plays no part in dual feasibility, so each solution bounds the recourse from below everywhere:
//   cᵀx + h(x, ω) ≥ base(x) + πᵀz(x, ω),
// with `base` affine and π the multipliers of the random rows. Random costs add a term of their own. A quadratic
// recourse has dual solutions that are no corners, but they take the same form and are called vertices too.
//
// Vertices are numbered as they arrive. The store is a ring: when it is full the oldest gives way, and numbers below
// `oldest` must not be used.
import { addScaled, dot, dotMagnitude, largestMagnitude } from "../linalg/dense";
import { F64s, I32s, vec } from "../linalg/memory";
import { Random } from "../linalg/random";
import { valueAt } from "../master/cuts";
import { ENTRY_NOISE, SAME_VERTEX } from "../tolerances";
import { Problem } from "./problem";

const MOST_BYTES = 448 << 20;
const FEWEST = 4096;
const BUCKETS = 1 << 14;

function areSame(a: F64s, b: F64s, length: i32): bool {
  const noise = ENTRY_NOISE * largestMagnitude(a, length);
  for (let i = 0; i < length; i++) if (abs(a[i] - b[i]) > SAME_VERTEX * abs(a[i]) + noise) return false;
  return true;
}

/** A twin must hold wherever the draft does, which a reduced cost that differs in its last digits might not. */
function areNearlyEqual(a: F64s, b: F64s, length: i32): bool {
  for (let i = 0; i < length; i++) if (abs(a[i] - b[i]) > ENTRY_NOISE * abs(a[i])) return false;
  return true;
}

@final
export class Vertices {
  count: i32 = 0;
  oldest: i32 = 0;
  /** A power of two. */
  capacity: i32;
  /** Where a new vertex is written before `add`: the slopes and constant of its base, then π, then reduced costs. */
  draft: F64s;

  private size: i32;
  private stride: i32;
  private data: F64s;
  private mix: F64s;
  /** Chains of vertices with the same hash, newest first, each link one more than the vertex's number. */
  private heads: I32s = vec<i32>(BUCKETS);
  private links: I32s;
  private hashes: I32s;

  constructor(
    private problem: Problem,
    wanted: i32,
  ) {
    const stride = problem.size + 1 + problem.shiftLength;
    const capacity = 1 << (31 - clz(max(min(2 * wanted - 1, MOST_BYTES / (8 * stride)), FEWEST)));
    this.capacity = capacity;
    this.draft = vec<f64>(stride);
    this.size = problem.size;
    this.stride = stride;
    this.data = vec<f64>(capacity, stride);
    this.mix = vec<f64>(stride);
    this.links = vec<i32>(capacity);
    this.hashes = vec<i32>(capacity);
    const random = new Random(2);
    for (let i = 0; i < stride; i++) this.mix[i] = 1 + random.next();
  }

  @inline
  place(vertex: i32): i32 {
    return vertex & (this.capacity - 1);
  }

  @inline
  base(vertex: i32): F64s {
    return this.data.from(this.place(vertex) * this.stride);
  }

  @inline
  multipliers(vertex: i32): F64s {
    return this.base(vertex).from(this.size + 1);
  }

  @inline
  baseAt(vertex: i32, x: F64s): f64 {
    return valueAt(this.base(vertex), x, this.size);
  }

  /** πᵀz and the term of the random costs: −∞ where the vertex does not hold for the outcome. */
  @inline
  term(vertex: i32, shift: F64s): f64 {
    const rows = this.problem.randomRows;
    const sum = dot(this.multipliers(vertex), shift, rows);
    return this.problem.costs.count === 0 ? sum : sum + this.costTerm(vertex, shift.from(rows));
  }

  @inline
  costTerm(vertex: i32, deviations: F64s): f64 {
    return this.problem.costs.term(this.multipliers(vertex).from(this.problem.randomRows), deviations);
  }

  @inline
  holdsFor(vertex: i32, outcome: F64s): bool {
    return this.problem.costs.count === 0 || this.costTerm(vertex, outcome.from(this.problem.entries)) > -Infinity;
  }

  /** cut += weight · (the vertex's minorant for one outcome) */
  addTo(cut: F64s, weight: f64, vertex: i32, outcome: F64s): void {
    addScaled(cut, weight, this.base(vertex), this.size + 1);
    this.problem.addShift(cut, weight, this.multipliers(vertex), outcome);
    if (this.problem.costs.count > 0)
      cut[this.size] += weight * this.costTerm(vertex, outcome.from(this.problem.entries));
  }

  /** As `addTo`, for a caller that already has the `term`. */
  @inline
  addKnown(cut: F64s, weight: f64, vertex: i32, outcome: F64s, term: f64): void {
    if (this.problem.hasRandomT) this.addTo(cut, weight, vertex, outcome);
    else {
      addScaled(cut, weight, this.base(vertex), this.size + 1);
      cut[this.size] += weight * term;
    }
  }

  /** Stores the draft unless it is here already. Returns its number. */
  add(): i32 {
    const draft = this.draft;
    // The leading 30 bits of a weighted sum. Twins that round apart are merely stored twice.
    const hash = <i32>(reinterpret<u64>(dotMagnitude(draft, this.mix, this.stride)) >> 22);
    const bucket = (hash ^ (hash >> 14)) & (BUCKETS - 1);
    for (let vertex = this.heads[bucket] - 1; vertex >= this.oldest; vertex = this.links[this.place(vertex)] - 1) {
      if (this.hashes[this.place(vertex)] === hash && this.matches(vertex)) return vertex;
    }
    const vertex = this.count++;
    this.oldest = max(0, this.count - this.capacity);
    this.base(vertex).copy(draft, this.stride);
    this.hashes[this.place(vertex)] = hash;
    this.links[this.place(vertex)] = this.heads[bucket];
    this.heads[bucket] = vertex + 1;
    return vertex;
  }

  private matches(vertex: i32): bool {
    const stored = this.base(vertex);
    const draft = this.draft;
    const size = this.size;
    const costs = size + 1 + this.problem.randomRows;
    return (
      areSame(stored.from(size), draft.from(size), 1) &&
      areSame(stored, draft, size) &&
      areSame(stored.from(size + 1), draft.from(size + 1), this.problem.randomRows) &&
      areNearlyEqual(stored.from(costs), draft.from(costs), this.problem.costs.count)
    );
  }
}
