// The iterations of the bounded dual simplex, with dual steepest edge: from a dual feasible basis to a primal
// feasible one, or to a ray.
import { F64s, vec } from "../linalg/memory";
import { WorkVector } from "../linalg/work-vector";
import { Status } from "../status";
import {
  DOUBTFUL_PIVOT,
  DROP_TOLERANCE,
  FRESH_PIVOT_ERROR,
  PRIMAL_TOLERANCE,
  RELATIVE_INFEASIBILITY,
  UPDATED_PIVOT_ERROR,
} from "../tolerances";
import { Basis } from "./basis";
import { Certificate } from "./certificate";
import { Infeasibilities } from "./infeasibilities";
import { RatioTest } from "./ratio-test";

/** A vector is well filled with more than one nonzero in this many. */
const FILLED = 12;
const LEAST_WEIGHT: f64 = 1e-6;
const MOST_WEIGHT: f64 = 1e30;

@final
export class Pivoting {
  pivots: i32 = 0;
  /** Of the last run: whether it failed only for want of steps, and its pivots that left the duals where they were. */
  isOutOfSteps: bool = false;
  degenerate: i32 = 0;

  private test: RatioTest;
  private infeasibilities: Infeasibilities;
  private tolerance: f64 = 0;
  /** The leaving slot's row of B⁻¹, the entering column, and a spare. */
  private rho: WorkVector;
  private column: WorkVector;
  private spare: WorkVector;
  private dense: F64s;

  constructor(
    private basis: Basis,
    private certificate: Certificate,
  ) {
    const slots = basis.lu.mostSlots;
    this.infeasibilities = new Infeasibilities(basis);
    this.test = new RatioTest(basis);
    this.rho = new WorkVector(slots);
    this.column = new WorkVector(slots);
    this.spare = new WorkVector(slots);
    this.dense = vec<f64>(slots);
  }

  /** Optimal (not yet certified), Infeasible (certified) or Failed. */
  run(mostSteps: i32, tolerance: f64 = PRIMAL_TOLERANCE): Status {
    const basis = this.basis;
    this.tolerance = tolerance;
    this.isOutOfSteps = false;
    this.degenerate = 0;
    this.computePrimal();
    for (let step = 0; step < mostSteps; step++) {
      const slot = this.infeasibilities.worst();
      if (slot < 0) return Status.Optimal;
      const status = basis.lu.isWorn ? Status.Failed : this.pivot(slot);
      if (status === Status.Infeasible) return status;
      if (status === Status.Failed) {
        if (basis.lu.updates === 0 || !basis.refactor()) return Status.Failed;
        basis.computeDual();
        this.computePrimal();
      }
    }
    this.isOutOfSteps = true;
    return Status.Failed;
  }

  private computePrimal(): void {
    this.basis.computePrimal();
    this.infeasibilities.survey(this.tolerance);
  }

  /** Whether no basic variable is further than `allowed` outside its bounds. */
  isWithin(allowed: f64): bool {
    this.infeasibilities.survey(allowed);
    return this.infeasibilities.worst() < 0;
  }

  /** Running after a step, Infeasible with a ray, or Failed if the factorisation is in doubt. */
  private pivot(slot: i32): Status {
    const basis = this.basis;
    const lu = basis.lu;
    const test = this.test;
    const sign: f64 = basis.value[slot] > basis.ceiling[slot] ? 1 : -1;
    const target = sign > 0 ? basis.ceiling[slot] : basis.floor[slot];
    this.rho.clear();
    this.rho.add(slot, 1);
    lu.solveTransposed(this.rho, slot);
    test.computeRow(this.rho);
    const entering = test.choose(sign, abs(basis.value[slot] - target));
    if (entering < 0) return this.judgeRay(slot, sign);

    const column = this.column;
    column.clear();
    column.addPermuted(basis.form.byColumn, entering, 1, lu.slotOfRow);
    lu.solve(column, true);
    const pivot = column.values[slot];
    const disagreement = abs(pivot - test.row[entering]);
    if (lu.updates > 0 && (abs(pivot) < DOUBTFUL_PIVOT || disagreement > UPDATED_PIVOT_ERROR * abs(pivot)))
      return Status.Failed;
    if (!(disagreement <= FRESH_PIVOT_ERROR * abs(pivot))) return Status.Failed;

    const leaving = lu.variableOfSlot[slot];
    this.updateDual(entering, leaving);
    if (test.flips > 0) this.flip();
    const step = (basis.value[slot] - target) / pivot;
    const weight = this.updatePrimal(step, pivot);
    const opened = lu.update(slot, pivot, entering);
    basis.value[opened] = basis.resting[entering] + step;
    basis.floor[opened] = basis.bounds.lower[entering];
    basis.ceiling[opened] = basis.bounds.upper[entering];
    basis.weight[opened] = weight;
    basis.isBasic[entering] = true;
    basis.move[entering] = 0;
    basis.resting[entering] = 0;
    basis.isBasic[leaving] = false;
    basis.atUpper[leaving] = sign > 0;
    basis.move[leaving] = basis.floor[slot] === basis.ceiling[slot] ? 0 : -sign;
    basis.resting[leaving] = target;
    basis.floor[slot] = -Infinity;
    basis.ceiling[slot] = Infinity;
    this.infeasibilities.rescore(slot);
    this.infeasibilities.rescore(opened);
    this.pivots++;
    return Status.Running;
  }

  private updateDual(entering: i32, leaving: i32): void {
    const reduced = this.basis.reduced;
    const row = this.test.row;
    const touched = this.test.touched;
    const isDegenerate = reduced[entering] * this.basis.move[entering] <= DROP_TOLERANCE;
    const step = isDegenerate ? 0.0 : reduced[entering] / row[entering];
    for (let k = 0, count = isDegenerate ? 0 : this.test.touchedCount; k < count; k++)
      reduced[touched[k]] -= step * row[touched[k]];
    this.degenerate += i32(isDegenerate);
    reduced[entering] = 0;
    reduced[leaving] = -step;
  }

  private flip(): void {
    const basis = this.basis;
    const change = this.spare;
    change.clear();
    for (let k = 0; k < this.test.flips; k++) {
      const j = this.test.candidates[k];
      const other = basis.move[j] > 0 ? basis.bounds.upper[j] : basis.bounds.lower[j];
      change.addPermuted(basis.form.byColumn, j, other - basis.resting[j], basis.lu.slotOfRow);
      basis.resting[j] = other;
      basis.atUpper[j] = basis.move[j] > 0;
      basis.move[j] = -basis.move[j];
    }
    basis.lu.solve(change);
    for (let k = 0; k < change.count; k++) {
      const slot = change.list[k];
      basis.value[slot] -= change.values[slot];
      this.infeasibilities.rescore(slot);
    }
  }

  /** Moves the basic values and their weights (Forrest and Goldfarb). Returns the entering variable's weight. */
  private updatePrimal(step: f64, pivot: f64): f64 {
    const rho = this.rho;
    let norm: f64 = 0;
    for (let k = 0; k < rho.count; k++) norm += rho.values[rho.list[k]] * rho.values[rho.list[k]];
    const own = norm / (pivot * pivot);
    const cross = -2 / pivot;
    const value = this.basis.value;
    const weight = this.basis.weight;
    const column = this.column.values;
    const list = this.column.list;
    const overlap = this.overlaps();
    for (let k = 0, count = this.column.count; k < count; k++) {
      const slot = list[k];
      const entry = column[slot];
      value[slot] -= step * entry;
      const updated = weight[slot] + entry * (entry * own + cross * overlap[slot]);
      weight[slot] = updated > LEAST_WEIGHT && updated < MOST_WEIGHT ? updated : 1;
      this.infeasibilities.rescore(slot);
    }
    return min(max(own, LEAST_WEIGHT), MOST_WEIGHT);
  }

  /** B⁻¹ρ. Where ρ is well filled, visiting every entry of the factors beats looking for the nonzeros. */
  private overlaps(): F64s {
    const rho = this.rho;
    const lu = this.basis.lu;
    if (FILLED * rho.count > lu.slots) {
      this.dense.copy(rho.values, lu.slots);
      lu.solveDense(this.dense);
      return this.dense;
    }
    const tau = this.spare;
    tau.clear();
    for (let k = 0; k < rho.count; k++) tau.add(rho.list[k], rho.values[rho.list[k]]);
    lu.solve(tau);
    return tau.values;
  }

  /** Nothing can enter: the program is infeasible, unless by no more than round-off. */
  private judgeRay(slot: i32, sign: f64): Status {
    const basis = this.basis;
    const margin = this.certificate.rayMargin(this.rho, this.test, sign);
    const allowed = PRIMAL_TOLERANCE + RELATIVE_INFEASIBILITY * this.certificate.raySize;
    if (margin > allowed) return Status.Infeasible;
    if (basis.lu.updates > 0 || isNaN(margin) || this.test.remaining > 2 * allowed) return Status.Failed;
    const variable = basis.lu.variableOfSlot[slot];
    basis.bounds.widen(variable, sign < 0, 2 * this.test.remaining);
    basis.computeDual();
    this.computePrimal();
    return Status.Running;
  }
}
