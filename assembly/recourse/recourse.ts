// The recourse problem at one decision, solved outcome by outcome, and the vertices that it has given.
import { addScaled, dot } from "../linalg/dense";
import { copyOf, F64s, vec } from "../linalg/memory";
import { RecourseQp } from "../quadratic/recourse-qp";
import { BasisCache } from "../simplex/basis-cache";
import { leastOver } from "../simplex/bound-term";
import { Simplex } from "../simplex/simplex";
import { Status } from "../status";
import { QP_WIDENING, SOLVE_NOISE } from "../tolerances";
import { Problem } from "./problem";
import { VertexPool } from "./vertex-pool";
import { Vertices } from "./vertices";

const BASIS_BYTES = 32 << 20;
/** What an exact term counts for in the size of a right-hand side: enough to cover the round-off of the sum. */
const EXACT_TERM: f64 = 1e-4;

@final
export class Recourse {
  /** With a quadratic recourse it has no costs, and only decides feasibility. */
  simplex: Simplex;
  vertices: Vertices;
  pool: VertexPool;
  x: F64s;
  /** cᵀx + h(x, ω) after an optimal solve. */
  value: f64 = 0;
  solves: i32 = 0;

  private qp: RecourseQp | null = null;
  private bases: BasisCache;
  private firstCost: f64 = 0;
  private cost: F64s;
  private costShift: F64s;
  private meanRhs: F64s;
  private rhs: F64s;
  private rhsSize: F64s;
  /** The vertex whose basis the simplex holds, or −1. */
  private held: i32 = -1;

  /** The store holds `vertexCount` vertices, if they fit in its budget of memory. */
  constructor(
    public problem: Problem,
    vertexCount: i32,
  ) {
    const second = problem.second;
    const simplex = new Simplex(second, problem.typicalRhs);
    const vertices = new Vertices(problem, vertexCount);
    this.simplex = simplex;
    this.vertices = vertices;
    this.pool = new VertexPool(problem, vertices);
    this.x = vec<f64>(problem.size);
    this.bases = new BasisCache(simplex, vertices.capacity, BASIS_BYTES);
    this.cost = copyOf(second.cost, second.columns);
    this.costShift = vec<f64>(problem.costs.count);
    this.meanRhs = vec<f64>(second.rows);
    this.rhs = vec<f64>(second.rows);
    this.rhsSize = vec<f64>(second.rows);
    const curvature = problem.curvature;
    if (curvature && curvature.second.size > 0) {
      this.qp = new RecourseQp(second, curvature, simplex.form, problem.typicalRhs);
      for (let j = 0; j < second.columns; j++) simplex.setCost(j, 0);
    }
  }

  /** Whether solves start from a basis of the simplex. */
  get usesBases(): bool {
    return this.qp === null;
  }

  moveTo(x: F64s): void {
    const problem = this.problem;
    const rows = problem.second.rows;
    this.x.copy(x, problem.size);
    this.firstCost = dot(problem.first.cost, x, problem.size);
    this.meanRhs.copy(problem.meanRhs, rows);
    // A column at exactly 1 was not rounded. Its term may be a big-M that cancels another, and must earn no tolerance.
    this.rhsSize.clear(rows);
    for (let j = 0; j < problem.size; j++) if (x[j] === 1) this.subtractColumn(j, EXACT_TERM);
    for (let i = 0; i < rows; i++) this.rhsSize[i] += abs(this.meanRhs[i]);
    for (let j = 0; j < problem.size; j++) if (x[j] !== 1) this.subtractColumn(j, 1);
    this.rhs.copy(this.meanRhs, rows);
    this.simplex.setRhsSize(this.rhsSize);
  }

  private subtractColumn(j: i32, doubt: f64): void {
    const technology = this.problem.technology;
    for (let k = technology.starts[j]; k < technology.starts[j + 1]; k++) {
      const term = technology.values[k] * this.x[j];
      this.meanRhs[technology.indices[k]] -= term;
      this.rhsSize[technology.indices[k]] += doubt * abs(term);
    }
  }

  /** Starts the next solve from a vertex's basis, if that is still kept. */
  startFrom(vertex: i32): void {
    if (vertex === this.held || !this.bases.has(vertex)) return;
    this.bases.load(vertex);
    this.held = vertex;
  }

  /** Says that the simplex was given a basis from elsewhere. */
  forgetVertex(): void {
    this.held = -1;
  }

  /** Makes the solves to come independent of those before, but for the vertices that those have stored. */
  forget(): void {
    const qp = this.qp;
    if (qp) qp.forget();
    this.held = -1;
    this.simplex.isWarm = false;
  }

  solve(outcome: F64s): Status {
    const problem = this.problem;
    const costs = problem.costs;
    const qp = this.qp;
    const shift = problem.shift(outcome, this.x);
    for (let r = 0; r < problem.randomRows; r++) {
      const row = problem.rowOfRandomRow[r];
      this.rhs[row] = this.meanRhs[row] + shift[r];
    }
    for (let k = 0; k < costs.count; k++) {
      this.costShift[k] = shift[problem.randomRows + k];
      this.cost[costs.columns[k]] = costs.means[k] + this.costShift[k];
      if (!qp) this.simplex.setCost(costs.columns[k], this.cost[costs.columns[k]]);
    }
    this.solves++;
    if (qp) return this.solveQuadratic(qp);
    const pivots = this.simplex.pivots;
    const status = this.simplex.solve(this.rhs);
    if (this.simplex.pivots !== pivots || status !== Status.Optimal) this.held = -1;
    this.value = this.firstCost + this.simplex.objective;
    return status;
  }

  private solveQuadratic(qp: RecourseQp): Status {
    let status = qp.solve(this.cost, this.x, this.rhs, this.rhsSize, 0);
    if (status === Status.Infeasible || status === Status.Failed) {
      if (this.simplex.solve(this.rhs) === Status.Infeasible) return Status.Infeasible;
      qp.forget();
      status = qp.solve(this.cost, this.x, this.rhs, this.rhsSize, QP_WIDENING);
    }
    this.value = this.firstCost + qp.objective;
    return status === Status.Infeasible ? Status.Failed : status;
  }

  /** Stores the vertex of the last optimal solve, with its basis. Returns its number. */
  keepVertex(): i32 {
    const problem = this.problem;
    const draft = this.vertices.draft;
    const before = this.vertices.count;
    const qp = this.qp;
    const duals = qp ? qp.duals : this.simplex.duals;
    this.describe(draft, duals, qp ? qp.boundTerm : this.simplex.boundTerm);
    addScaled(draft, 1, problem.first.cost, problem.size);
    if (qp) addScaled(draft, 1, qp.tangent, problem.size + 1);
    if (problem.costs.count > 0) this.separateRandomCosts(draft, duals, qp ? qp.gradient : this.cost);
    const vertex = this.vertices.add();
    if (!qp && (vertex === before || !this.bases.has(vertex))) this.bases.save(vertex);
    this.held = vertex;
    return vertex;
  }

  /** Writes multipliers of the rows in the layout of a vertex, with no costs. */
  describe(target: F64s, duals: F64s, boundTerm: f64): void {
    const problem = this.problem;
    const size = problem.size;
    const technology = problem.technology;
    for (let j = 0; j < size; j++) target[j] = -technology.dot(j, duals);
    target[size] = dot(duals, problem.meanRhs, problem.second.rows) + boundTerm;
    for (let r = 0; r < problem.randomRows; r++) target[size + 1 + r] = duals[problem.rowOfRandomRow[r]];
  }

  /** Takes the columns with random costs out of the vertex's constant, and writes their reduced costs at the mean. */
  private separateRandomCosts(vertex: F64s, duals: F64s, gradient: F64s): void {
    const problem = this.problem;
    const costs = problem.costs;
    const matrix = problem.second.matrix;
    for (let k = 0; k < costs.count; k++) {
      const j = costs.columns[k];
      let reduced = gradient[j] - matrix.dot(j, duals);
      const term = leastOver(reduced, 0, costs.lower[k], costs.upper[k]);
      // The solve was certified, so a sign that a bound does not allow is within its tolerance.
      if (!isFinite(term) || abs(reduced) <= SOLVE_NOISE * (abs(gradient[j]) + matrix.dotMagnitude(j, duals)))
        reduced = 0;
      else vertex[problem.size] -= term;
      vertex[problem.size + 1 + problem.randomRows + k] = reduced - this.costShift[k];
    }
  }
}
