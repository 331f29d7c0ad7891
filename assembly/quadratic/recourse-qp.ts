// The recourse problem with a convex quadratic objective.
//
// Q₂₂ may be singular, so each solve takes proximal steps: it minimises the objective plus ½·(y − y₀)ᵀE(y − y₀) for a
// small diagonal E. With Q₂₂ + E = L·Lᵀ and u = Lᵀy that is a projection on a polyhedron whose normals never change,
// so the active set and its factorisation carry over from one solve to the next. Each step is measured from the last
// point, so its round-off shrinks with it, and a large penalty cannot hide a broken row.
//
// The steps end when the duals π are certified. Convexity puts the objective above its tangent at the solution, and π
// is dual feasible for that tangent's LP, so  h(x, ω) ≥ πᵀb + boundTerm + tangent(x)  for every x and right-hand side.
import { Cholesky } from "../linalg/cholesky";
import { dot, dotMagnitude, norm } from "../linalg/dense";
import { F64s, vec } from "../linalg/memory";
import { Sparse } from "../linalg/sparse";
import { Cuts, valueAt } from "../master/cuts";
import { Master } from "../master/master";
import { Region } from "../master/region";
import { boundTermOf, clampDuals } from "../simplex/bound-term";
import { LinearProgram } from "../simplex/linear-program";
import { StandardForm } from "../simplex/standard-form";
import { Status } from "../status";
import { QP_TOLERANCE, SUM_NOISE } from "../tolerances";
import { addTangent, Curvature, halfSquare } from "./curvature";

/** A linear column's first step is this many times the typical quantity. */
const STEP_LENGTH: f64 = 1e3;
const WIDEST_COSTS: f64 = 1e9;
const SHORT: f64 = 0.01;
/** A curved column's damping is at least this share of its curvature, which keeps the factorisation sound. */
const LEAST_DAMPING: f64 = 1e-10;
const MOST_STEPS = 500;

/** Of the entries of a ∘ b that are not 0; 1 if there is none. */
function geometricMean(a: F64s, b: F64s, length: i32): f64 {
  let sum: f64 = 0;
  let count = 0;
  for (let i = 0; i < length; i++) {
    if (a[i] === 0) continue;
    sum += Math.log(abs(a[i] * b[i]));
    count++;
  }
  return count > 0 ? Math.exp(sum / count) : 1;
}

/** The least of the entries of a ∘ b that are not 0, but no further than `WIDEST_COSTS` below the largest. */
function smallEnd(a: F64s, b: F64s, length: i32): f64 {
  let least = Infinity;
  let most: f64 = 0;
  for (let i = 0; i < length; i++) {
    if (a[i] !== 0) least = min(least, abs(a[i] * b[i]));
    most = max(most, abs(a[i] * b[i]));
  }
  return most > 0 ? max(least, most / WIDEST_COSTS) : 0;
}

/** The rows and then the bounds of `program`, as rows in u, which is free. */
function inWhitenedSpace(program: LinearProgram, factor: Cholesky): Region {
  const size = program.columns;
  const count = program.rows + size;
  const rows = program.matrix.transposed(program.rows);
  const lines = new Sparse(count, rows.size + size);
  const line = vec<f64>(size);
  for (let i = 0; i < count; i++) {
    line.clear(size);
    if (i < program.rows) rows.addTo(line, 1, i);
    else line[i - program.rows] = 1;
    factor.solve(line);
    lines.reserve(size);
    for (let j = 0; j < size; j++) if (line[j] !== 0) lines.push(j, line[j]);
    lines.endLine();
  }
  const zeros = vec<f64>(count);
  const lower = vec<f64>(size).fill(-Infinity, size);
  const upper = vec<f64>(size).fill(Infinity, size);
  const region = new Region(
    new LinearProgram(count, lines.transposed(size), zeros, lower, upper, zeros, zeros),
    zeros,
    0,
  );
  region.low.from(size + program.rows).copy(program.lower, size);
  region.high.from(size + program.rows).copy(program.upper, size);
  return region;
}

@final
export class RecourseQp {
  /** After Optimal. The tangent is affine in x, and `gradient` is its slope in y. */
  duals: F64s;
  boundTerm: f64 = 0;
  tangent: F64s;
  gradient: F64s;
  objective: f64 = 0;

  private y: F64s;
  private linear: F64s;
  /** How far each row is widened. */
  private extra: F64s;
  /** u at y, and the objective's slope in u there. */
  private centre: F64s;
  private slope: F64s;
  /** For each column, a slope that is small but not negligible; and the like for the objective. */
  private slopes: F64s;
  private money: f64;
  /** Whether the last step was so short that the tolerance it gave the rows is round-off. */
  private wasShort: bool = false;
  private factor: Cholesky;
  private region: Region;
  private master: Master;

  constructor(
    private program: LinearProgram,
    private curvature: Curvature,
    form: StandardForm,
    typicalRhs: F64s,
  ) {
    const size = program.columns;
    const units = form.columnFactor;
    const quantity = max(geometricMean(typicalRhs, form.rowFactor, program.rows), 1);
    const slopes = vec<f64>(size);
    const damping = vec<f64>(size);
    let low = smallEnd(program.cost, units, size);
    for (let j = 0; j < size; j++) slopes[j] = quantity * curvature.second.dotMagnitude(j, units);
    if (low === 0) low = smallEnd(slopes, units, size);
    for (let j = 0; j < size; j++) {
      // A penalised column must still move where two penalties cancel and only a small cost is left.
      const slope = sqrt(low * max(low, abs(program.cost[j]) * units[j])) / units[j];
      damping[j] = max(slope / STEP_LENGTH, LEAST_DAMPING * slopes[j]) / (quantity * units[j]);
      slopes[j] = low / units[j];
    }
    const factor = new Cholesky(curvature.second, damping, size);
    const region = inWhitenedSpace(program, factor);
    this.duals = vec<f64>(program.rows);
    this.tangent = vec<f64>(curvature.first.lines + 1);
    this.gradient = vec<f64>(size);
    this.y = vec<f64>(size);
    this.linear = vec<f64>(size);
    this.extra = vec<f64>(program.rows);
    this.centre = vec<f64>(size);
    this.slopes = slopes;
    this.slope = vec<f64>(size);
    this.money = low * quantity;
    this.factor = factor;
    this.region = region;
    this.master = new Master(region, new Cuts(size, 0));
  }

  /** Makes the next solve independent of those before it. */
  forget(): void {
    this.y.clear(this.program.columns);
    this.centre.clear(this.program.columns);
    this.master.forget();
  }

  /** Each row is widened by `allowance` times its `rhsSize`. Infeasible is not certified, and gives no ray. */
  solve(cost: F64s, x: F64s, rhs: F64s, rhsSize: F64s, allowance: f64): Status {
    const program = this.program;
    const size = program.columns;
    const cross = this.curvature.cross;
    for (let i = 0; i < program.rows; i++) {
      const extra = allowance * (abs(rhs[i]) + rhsSize[i]);
      this.extra[i] = extra;
      this.region.low[size + i] = rhs[i] - program.below[i] - extra;
      this.region.high[size + i] = rhs[i] + program.above[i] + extra;
    }
    this.linear.copy(cost, size);
    for (let j = 0; j < cross.lines; j++) cross.addTo(this.linear, x[j], j);
    let fall: f64 = 0;
    let lastFall: f64 = 0;
    for (let step = 0; step < MOST_STEPS; step++) {
      const before = this.objective;
      const status = this.takeStep();
      if (status !== Status.Optimal) return status;
      if (this.isCertified(cost, x, rhs) && this.wasShort) return Status.Optimal;
      lastFall = fall;
      fall = before - this.objective;
    }
    // Steps that keep their gain, with nothing in their way, run down a ray.
    const noise = SUM_NOISE * abs(this.objective);
    const keepsGain = fall > 1e3 * noise && abs(fall - lastFall) <= QP_TOLERANCE * fall + noise;
    return keepsGain && this.region.recedesAlong(this.master.step) ? Status.Unbounded : Status.Failed;
  }

  private takeStep(): Status {
    const program = this.program;
    const size = program.columns;
    const y = this.y;
    for (let j = 0; j < size; j++) this.slope[j] = this.linear[j] + this.curvature.second.dot(j, y);
    this.factor.solve(this.slope);
    const status = this.master.descend(this.centre, this.slope);
    if (status !== Status.Optimal) return status;
    this.wasShort = norm(this.master.step, size) <= SHORT * (norm(this.centre, size) + sqrt(this.money / STEP_LENGTH));
    this.centre.copy(this.master.x, size);
    y.copy(this.master.x, size);
    this.factor.solveTransposed(y);
    this.duals.copy(this.master.lineMultipliers.from(size), program.rows);
    clampDuals(program, this.duals);
    return status;
  }

  private isCertified(cost: F64s, x: F64s, rhs: F64s): bool {
    const program = this.program;
    const curvature = this.curvature;
    const size = program.columns;
    const first = curvature.first.lines;
    const y = this.y;
    const tangent = this.tangent;
    for (let j = 0; j < size; j++) this.gradient[j] = this.linear[j] + curvature.second.dot(j, y);
    for (let j = 0; j < first; j++) tangent[j] = curvature.cross.dot(j, y);
    tangent[first] = -halfSquare(curvature.second, y) - dot(tangent, x, first);
    if (curvature.isCoupled) addTangent(curvature.first, tangent, 1, x);
    const rest = valueAt(tangent, x, first);
    this.objective = dot(this.gradient, y, size) + rest;
    this.boundTerm = boundTermOf(program, this.gradient, this.duals, this.slopes, QP_TOLERANCE);
    const dual = dot(this.duals, rhs, program.rows) + this.boundTerm + rest;
    if (!isFinite(dual)) return false;
    const magnitude = dotMagnitude(cost, y, size) + abs(tangent[first]) + this.money;
    const noise = SUM_NOISE * (dotMagnitude(this.duals, rhs, program.rows) + abs(this.boundTerm));
    if (!(abs(this.objective - dual) <= QP_TOLERANCE * magnitude + noise + this.widening())) return false;
    this.objective = dual;
    return true;
  }

  /** What the rows' widening is worth at these duals. */
  private widening(): f64 {
    return dotMagnitude(this.duals, this.extra, this.program.rows);
  }
}
