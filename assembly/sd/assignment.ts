// A decision, the best known vertex there for each outcome so far, and the cut that they sum to.
import { setScaled } from "../linalg/dense";
import { F64s, I32s, vec } from "../linalg/memory";
import { Observations } from "../recourse/observations";
import { Intercepts, VertexPool } from "../recourse/vertex-pool";
import { Argmax } from "./argmax";

@final
export class Assignment {
  intercepts: Intercepts;
  count: i32 = 0;
  /** By outcome: the vertex, and its minorant's value here. */
  vertexOf: I32s;
  score: F64s;

  /** πᵀz of each outcome's vertex. Where T is fixed it holds for as long as the vertex does. */
  private term: F64s;
  private columns: I32s;
  private sum: F64s;

  constructor(
    private pool: VertexPool,
    private observations: Observations,
    private argmax: Argmax,
    /** Each outcome's own vertex, which holds for it even where random costs leave the pool with none that does. */
    private own: I32s,
  ) {
    this.intercepts = new Intercepts(pool);
    this.vertexOf = vec<i32>(observations.capacity);
    this.score = vec<f64>(observations.capacity);
    this.term = vec<f64>(observations.capacity);
    this.columns = vec<i32>(observations.capacity);
    this.sum = vec<f64>(pool.problem.size + 1);
  }

  @inline
  get x(): F64s {
    return this.intercepts.x;
  }

  /** Runs the argmax for the first `count` outcomes. */
  chooseAll(count: i32): void {
    const known = this.pool.problem.hasRandomT ? 0 : this.count;
    this.argmax.bestForAll(this.intercepts, count, this.columns);
    this.sum.clear(this.pool.problem.size + 1);
    for (let outcome = 0; outcome < count; outcome++) this.assign(outcome, this.columns[outcome], outcome < known);
    this.count = count;
  }

  /** Runs the argmax for one more outcome. */
  chooseNext(): void {
    this.assign(this.count, this.argmax.bestFor(this.intercepts, this.count), false);
    this.count++;
  }

  @inline
  private assign(outcome: i32, column: i32, isKnown: bool): void {
    const vertices = this.pool.vertices;
    const deviations = this.observations.at(outcome);
    const chosen = this.pool.choose(column);
    const vertex = vertices.holdsFor(chosen, deviations) ? chosen : this.own[outcome];
    if (!isKnown || this.vertexOf[outcome] !== vertex) {
      this.term[outcome] = vertices.term(vertex, this.pool.problem.shift(deviations, this.x));
    }
    this.vertexOf[outcome] = vertex;
    this.score[outcome] =
      this.term[outcome] + (vertex === chosen ? this.intercepts.exactBase[column] : vertices.baseAt(vertex, this.x));
    vertices.addKnown(this.sum, 1, vertex, deviations, this.term[outcome]);
  }

  /** Gives a column's new vertex every outcome for which it is better. `terms` holds its πᵀz here. */
  offer(column: i32, terms: F64s): void {
    const vertices = this.pool.vertices;
    const vertex = this.pool.vertexOf[column];
    const base = this.intercepts.exactBase[column];
    const score = this.score;
    for (let outcome = 0, count = this.count; outcome < count; outcome++) {
      if (base + terms[outcome] <= score[outcome]) continue;
      const deviations = this.observations.at(outcome);
      vertices.addKnown(this.sum, -1, this.vertexOf[outcome], deviations, this.term[outcome]);
      vertices.addKnown(this.sum, 1, vertex, deviations, terms[outcome]);
      this.vertexOf[outcome] = vertex;
      this.term[outcome] = terms[outcome];
      score[outcome] = base + terms[outcome];
    }
  }

  writeCut(cut: F64s): void {
    setScaled(cut, 1.0 / this.count, this.sum, this.pool.problem.size + 1);
    this.pool.problem.addOwnTangent(cut, 1, this.x);
  }
}
