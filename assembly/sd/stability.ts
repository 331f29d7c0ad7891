// The first half of the stopping rule: new vertices no longer matter.
//
// The ratio is 1 − (what the argmax sum loses without the vertices of the last tenth of the outcomes) / (its size),
// where the size is that of the recourse terms. Over the scan window it must be high and steady.
import { dot } from "../linalg/dense";
import { F32s, F64s, I32s, vec } from "../linalg/memory";
import { Observations } from "../recourse/observations";
import { POOL_COLUMNS, VertexPool } from "../recourse/vertex-pool";
import { Argmax } from "./argmax";
import { Assignment } from "./assignment";

const LEAST_RATIO: f64 = 0.95;
const MOST_VARIANCE: f64 = 2e-6;
/** The ratio is measured at most once in this many outcomes, and judged on at least this many measurements. */
const SPACING = 4;
const FEWEST_RATIOS = 16;

@final
export class Stability {
  private verticesAfter: I32s;
  private ratios: F64s;
  private length: i32;
  private measured: i32 = 0;
  private wholeBase: F32s = vec<f32>(POOL_COLUMNS);

  constructor(
    private pool: VertexPool,
    private observations: Observations,
    private argmax: Argmax,
    window: i32,
  ) {
    this.verticesAfter = vec<i32>(observations.capacity + 1);
    this.length = window / SPACING;
    this.ratios = vec<f64>(window / SPACING);
  }

  countVertices(samples: i32): void {
    this.verticesAfter[samples] = this.pool.vertices.count;
  }

  observe(assignment: Assignment): void {
    const count = assignment.count;
    if (count % SPACING !== 0) return;
    this.ratios[this.measured++ % this.length] = this.ratio(assignment, this.verticesAfter[count - count / 10]);
  }

  /** `batch` is the number of outcomes in an iteration. */
  holds(batch: i32): bool {
    const count = max((this.length * SPACING) / max(batch, SPACING), FEWEST_RATIOS);
    if (this.measured < count) return false;
    let mean: f64 = 0;
    for (let k = 0; k < count; k++) mean += this.recent(k) / count;
    let variance: f64 = 0;
    for (let k = 0; k < count; k++) variance += ((this.recent(k) - mean) * (this.recent(k) - mean)) / (count - 1);
    return min(mean, this.recent(0)) >= LEAST_RATIO && variance <= MOST_VARIANCE;
  }

  private recent(age: i32): f64 {
    return this.ratios[(this.measured - 1 - age) % this.length];
  }

  private ratio(assignment: Assignment, firstNew: i32): f64 {
    const pool = this.pool;
    const problem = pool.problem;
    const intercepts = assignment.intercepts;
    const firstCost = dot(problem.first.cost, intercepts.x, problem.size);
    this.wholeBase.copy(intercepts.base, pool.count);
    for (let column = 0; column < pool.count; column++)
      if (pool.vertexOf[column] >= firstNew) intercepts.base[column] = -Infinity;
    let size: f64 = 0;
    let loss: f64 = 0;
    for (let outcome = 0; outcome < assignment.count; outcome++) {
      size += abs(assignment.score[outcome] - firstCost);
      if (assignment.vertexOf[outcome] < firstNew) continue;
      const column = min(this.argmax.bestFor(intercepts, outcome), pool.count - 1);
      const shift = problem.shift(this.observations.at(outcome), intercepts.x);
      const older = intercepts.exactBase[column] + pool.vertices.term(pool.vertexOf[column], shift);
      loss += isFinite(older) ? assignment.score[outcome] - older : abs(assignment.score[outcome] - firstCost);
    }
    intercepts.base.copy(this.wholeBase, pool.count);
    return loss > 0 ? 1 - loss / max(size, loss) : 1;
  }
}
