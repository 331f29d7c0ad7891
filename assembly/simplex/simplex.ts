// A linear program that is solved again and again for new right-hand sides, each time from a dual feasible basis.
//
// No verdict is given until it is certified on the true data. The first attempt starts with the true costs, since
// breaking ties by perturbation makes a short solve work for an optimum that nobody asked for. If it stalls or cannot be
// certified, the solve is tried with perturbed costs, then with less perturbation, then all that from the slack basis,
// and at last it is handed to the host.
//
// Between solves, `setCost`, `setBounds` and `setSides` change the program (they write to its arrays) and keep the
// basis. A bound that switches between finite and infinite may cost a phase one. The scaling is chosen once, so give
// the constructor `typicalBounds` for bounds that will move. With π = `duals` and d from `reducedCosts`,
//   optimum ≥ πᵀb + Σⱼ dⱼ·(dⱼ > 0 ? lowerⱼ : upperⱼ) + Σᵢ πᵢ·(πᵢ > 0 ? −belowᵢ : aboveᵢ)
// for every b and all bounds, and the two sums are `boundTerm` for the bounds in force. After Infeasible, the program
// is infeasible wherever the right side is positive. So a cut's slope in a bound is dⱼ, on the side that its sign names.
//
// `saveBasis` and `loadBasis` serve one Simplex, or two of one program. `saveStatuses` and `loadStatuses` carry a
// basis to a program with other rows: give a new row's slack Basic, and remove only rows whose slack is Basic.
import { dot, largestMagnitude, setProduct } from "../linalg/dense";
import { F64s, I32s, vec } from "../linalg/memory";
import { Random } from "../linalg/random";
import { Status } from "../status";
import { ACCUMULATED_NOISE, DUAL_TOLERANCE, FINEST_PRIMAL_TOLERANCE, PRIMAL_TOLERANCE } from "../tolerances";
import { Basis } from "./basis";
import { rescuedReducedCosts } from "./bound-term";
import { Certificate } from "./certificate";
import { LinearProgram } from "./linear-program";
import { Pivoting } from "./pivoting";
import { rescue, rescuedBoundTerm } from "./rescue";
import { StandardForm } from "./standard-form";

const PERTURBATION: f64 = 2e-7;
/** A saved basis that is dual infeasible by more than this was optimal for other costs. */
const LARGEST_SHIFT: f64 = 1e-7;
/** The multiple of the perturbation in each attempt. */
const ATTEMPTS: StaticArray<f64> = [0, 1, 1e-3, 0, 1, 1e-3, 0];
const COLD_ATTEMPT = 4;
/** In pivots; a large program is given more. */
const SHORT_SOLVE = 128;

@final
export class Simplex {
  /** After Optimal: optimum(b) ≥ dualsᵀb + boundTerm for every b, with equality here. After Infeasible: a ray. */
  duals: F64s;
  boundTerm: f64 = 0;
  objective: f64 = 0;
  /** Whether the basis is dual feasible, and so worth saving or starting from. */
  isWarm: bool = false;
  mostSteps: i32;
  form: StandardForm;

  private basis: Basis;
  private certificate: Certificate;
  private pivoting: Pivoting;
  private perturbation: F64s;

  private spareCost: F64s;
  private spareRhs: F64s;
  private dualFactor: F64s;
  private solution: F64s;
  private steps: i32 = 0;
  /** The largest scaled cost that the program began with. */
  private dearest: f64 = 0;
  private dualIsCurrent: bool = false;
  private wasRescued: bool = false;
  private status: Status = Status.Failed;
  /** Variables whose lower bound lies above their upper. */
  private crossed: i32 = 0;

  /** `typicalBounds` has, by column, the size of a bound that will move, or else 0. */
  constructor(
    public program: LinearProgram,
    typicalRhs: F64s,
    typicalBounds: F64s | null = null,
  ) {
    const form = new StandardForm(program, typicalRhs, typicalBounds);
    const basis = new Basis(form);
    const certificate = new Certificate(basis);
    this.duals = vec<f64>(form.rows);
    this.mostSteps = 1000 + 20 * form.variables;
    this.form = form;
    this.basis = basis;
    this.certificate = certificate;
    this.pivoting = new Pivoting(basis, certificate);
    this.perturbation = vec<f64>(form.variables);

    this.spareCost = vec<f64>(form.variables);
    this.spareRhs = vec<f64>(form.rows);
    this.dualFactor = vec<f64>(form.rows);
    this.solution = vec<f64>(form.variables);
    for (let i = 0; i < form.rows; i++) this.dualFactor[i] = form.rowFactor[i] * form.objectiveFactor;
    this.dearest = largestMagnitude(form.cost, form.variables);
    const random = new Random(1);
    for (let j = 0; j < form.variables; j++) {
      this.crossed += i32(form.lower[j] > form.upper[j]);
      this.perturbation[j] = PERTURBATION * (1 + random.next()) * (1 + 0.1 * min(abs(form.cost[j]), 100));
    }
  }

  get pivots(): i32 {
    return this.pivoting.pivots;
  }

  /** Says how large the terms are that the next right-hand sides are summed from. */
  setRhsSize(size: F64s): void {
    setProduct(this.certificate.rhsSize, size, this.form.rowFactor, this.form.rows);
  }

  setCost(column: i32, cost: f64): void {
    const form = this.form;
    if (this.program.cost[column] === cost) return;
    const scaled = (cost * form.columnFactor[column]) / form.objectiveFactor;
    this.program.cost[column] = cost;
    form.cost[column] = scaled;

    this.dualIsCurrent = false;
  }

  /** The two may be equal. Crossed bounds have no ray, so the caller must look for them: `solve` gives Failed. */
  setBounds(column: i32, lower: f64, upper: f64): void {
    this.program.lower[column] = lower;
    this.program.upper[column] = upper;
    const factor = this.form.columnFactor[column];
    this.setScaledBounds(column, lower / factor, upper / factor);
  }

  setSides(row: i32, below: f64, above: f64): void {
    this.program.below[row] = below;
    this.program.above[row] = above;
    const factor = this.form.rowFactor[row];
    this.setScaledBounds(this.form.firstSlack + row, -above * factor, below * factor);
  }

  private setScaledBounds(variable: i32, lower: f64, upper: f64): void {
    const form = this.form;
    if (form.lower[variable] === lower && form.upper[variable] === upper) return;
    this.crossed += i32(lower > upper) - i32(form.lower[variable] > form.upper[variable]);
    form.lower[variable] = lower;
    form.upper[variable] = upper;
    this.basis.bounds.altered = true;
  }

  /** Of a saved basis; a multiple of 4. */
  get basisBytes(): i32 {
    return this.basis.savedBytes;
  }

  saveBasis(target: usize): void {
    this.basis.save(target);
  }

  loadBasis(source: usize): void {
    this.isWarm = this.basis.load(source);
    this.dualIsCurrent = false;
  }

  /** Writes a `Standing` for each column, and then for each row's slack. Of use while `isWarm`. */
  saveStatuses(target: I32s): void {
    this.basis.saveStatuses(target);
  }

  /** Statuses that are no basis give a cold start. */
  loadStatuses(source: I32s): void {
    this.isWarm = this.basis.loadStatuses(source);
    this.dualIsCurrent = false;
  }

  /** Optimal, Infeasible, Unbounded or Failed. */
  solve(rhs: F64s): Status {
    if (this.crossed > 0) return Status.Failed;
    const form = this.form;
    setProduct(this.basis.rhs, rhs, form.rowFactor, form.rows);
    let status = Status.Failed;
    for (let attempt = 0; attempt < ATTEMPTS.length && status === Status.Failed; attempt++)
      status = this.attempt(attempt);
    this.wasRescued = status === Status.Failed;
    if (this.wasRescued) {
      this.isWarm = false;
      status = rescue(this.program, rhs, this.solution, this.duals);
      if (status === Status.Optimal || status === Status.Infeasible) {
        this.boundTerm = rescuedBoundTerm(this.program, this.duals, status);
        if (!isFinite(this.boundTerm)) status = Status.Failed;
      }
    } else {
      setProduct(this.duals, this.certificate.multipliers, this.dualFactor, form.rows);
      this.boundTerm = this.certificate.boundTerm * form.objectiveFactor;
    }
    this.objective = dot(this.duals, rhs, form.rows) + this.boundTerm;
    this.status = status;
    return status;
  }

  /**
   * By column: cost − Wᵀ·duals after Optimal, and −Wᵀ·duals after Infeasible. What is only round-off is exactly 0, so
   * none points at an infinite bound. Read them before the program or the basis changes.
   */
  reducedCosts(target: F64s): void {
    const form = this.form;
    if (this.wasRescued) {
      rescuedReducedCosts(this.program, this.duals, this.status === Status.Optimal, target);
      return;
    }
    this.certificate.reducedCosts(this.status === Status.Optimal, target);
    for (let j = 0; j < form.firstSlack; j++) target[j] *= form.objectiveFactor / form.columnFactor[j];
  }

  /** The solution after Optimal; a feasible point after Unbounded. */
  values(target: F64s): void {
    const program = this.program;
    if (this.wasRescued) target.copy(this.solution, program.columns);
    else {
      this.basis.solution(this.solution);
      setProduct(target, this.solution, this.form.columnFactor, program.columns);
    }
    for (let j = 0; j < program.columns; j++) target[j] = min(max(target[j], program.lower[j]), program.upper[j]);
  }

  private attempt(attempt: i32): Status {
    const basis = this.basis;
    if (basis.bounds.altered) {
      basis.bounds.restore();
      this.dualIsCurrent = false;
    }
    basis.cost = this.form.cost;
    this.steps = attempt > 0 ? this.mostSteps : min(this.mostSteps, 200 + 4 * this.form.rows);
    let start = Status.Running;
    if (attempt > 0 || !this.isWarm) start = this.restart(attempt);
    else if (!this.dualIsCurrent && basis.computeDual() > LARGEST_SHIFT) start = this.findDualFeasible();
    if (start !== Status.Running) return start;
    this.dualIsCurrent = attempt === 0;
    const status = this.certified(attempt === 0 ? this.runBreakingTies() : this.pivoting.run(this.steps));
    return status === Status.Optimal && attempt < COLD_ATTEMPT ? this.polish() : status;
  }

  /** Uses the true costs for as long as a short solve takes. If most pivots until then were ties, they are broken. */
  private runBreakingTies(): Status {
    const pivoting = this.pivoting;
    const patience = min(this.steps, SHORT_SOLVE + (this.form.rows >> 5));
    const status = pivoting.run(patience);
    if (!pivoting.isOutOfSteps) return status;
    if (2 * pivoting.degenerate > patience) this.perturbNonbasic();
    return pivoting.run(this.steps - patience + 1);
  }

  /** Pushes each nonbasic variable towards the bound that it rests on, which leaves the basis dual feasible. */
  private perturbNonbasic(): void {
    const basis = this.basis;
    for (let j = 0; j < this.form.variables; j++) {
      const shift = basis.bounds.isFree[j] ? 0.0 : basis.move[j] * this.perturbation[j];
      this.spareCost[j] = this.form.cost[j] + shift;
      basis.reduced[j] += shift;
    }
    basis.cost = this.spareCost;
    this.dualIsCurrent = false;
  }

  private certified(status: Status): Status {
    this.isWarm = status !== Status.Failed;
    if (status !== Status.Optimal) return status;
    return this.certificate.primalHolds() && this.certificate.dualHolds() ? Status.Optimal : Status.Failed;
  }

  /**
   * A row that is short by less than the tolerance may cost a penalty times as much to mend. So the pivots go on until
   * what is left cannot show in the objective. Where round-off defeats that, the usual tolerance stands.
   */
  private polish(): Status {
    const certificate = this.certificate;
    const objective = abs(dot(certificate.multipliers, this.basis.rhs, this.form.rows) + certificate.boundTerm);
    if (objective >= this.dearest) return Status.Optimal;
    const tolerance = max((PRIMAL_TOLERANCE * objective) / this.dearest, FINEST_PRIMAL_TOLERANCE);
    if (this.pivoting.isWithin(tolerance)) return Status.Optimal;
    const status = this.pivoting.run(20 + this.form.rows, tolerance);
    return this.certified(status === Status.Failed ? this.pivoting.run(this.steps) : status);
  }

  /** Factors afresh and finds a dual feasible basis. Running if there is one. */
  private restart(attempt: i32): Status {
    const basis = this.basis;
    this.useCosts(1, ATTEMPTS[attempt]);
    if (attempt === COLD_ATTEMPT || !this.isWarm || !basis.refactor()) basis.loadSlacks();
    return basis.computeDual() <= 0.5 * DUAL_TOLERANCE ? Status.Running : this.findDualFeasible();
  }

  /** Phase one, from the basis in hand. */
  private findDualFeasible(): Status {
    const basis = this.basis;
    const rhs = basis.rhs;
    this.isWarm = false;
    basis.rhs = this.spareRhs;
    basis.atUpper.clear(this.form.variables);
    basis.bounds.boxRecessionCone();
    basis.computeDual();
    const solved = this.pivoting.run(this.steps) === Status.Optimal && this.certificate.primalHolds();
    const descends = solved && this.foundDescentRay();
    basis.rhs = rhs;
    basis.bounds.restore();
    if (!solved) return Status.Failed;
    if (descends) return this.unboundedIfFeasible();
    basis.computeDual();
    return Status.Running;
  }

  /** Whether the solution over the boxed recession cone lowers the true cost by more than round-off. */
  private foundDescentRay(): bool {
    const form = this.form;
    const ray = this.solution;
    this.basis.solution(ray);
    let change: f64 = 0;
    let size: f64 = 0;
    for (let j = 0; j < form.variables; j++) {
      change += form.cost[j] * ray[j];
      if (ray[j] !== 0) size += abs(form.cost[j]);
    }
    return change < -10 * DUAL_TOLERANCE - ACCUMULATED_NOISE * size;
  }

  private unboundedIfFeasible(): Status {
    const basis = this.basis;
    this.useCosts(0, 1 / PERTURBATION);
    basis.loadSlacks();
    basis.computeDual();
    const status = this.pivoting.run(this.steps);
    if (status !== Status.Optimal) return status;
    return this.certificate.primalHolds() ? Status.Unbounded : Status.Failed;
  }

  /** These multiples of the true costs and of the perturbation. */
  private useCosts(truth: f64, perturbation: f64): void {
    const form = this.form;
    for (let j = 0; j < form.variables; j++) {
      // Each cost moves the way that keeps a dual feasible point feasible.
      const direction = isFinite(form.lower[j]) ? 1.0 : isFinite(form.upper[j]) ? -1.0 : 0.0;
      this.spareCost[j] = truth * form.cost[j] + perturbation * direction * this.perturbation[j];
    }
    this.basis.cost = this.spareCost;
  }
}
