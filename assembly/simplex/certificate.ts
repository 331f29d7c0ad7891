// Checks a verdict against the program's own data, with no trust in the factorisation or the perturbed costs.
//
// For any multipliers π whose reduced costs d = c − Aᵀπ have the signs that the bounds allow,
//   optimum(b) ≥ πᵀb + boundTerm,   boundTerm = Σⱼ min(dⱼ·lowerⱼ, dⱼ·upperⱼ),   for every b.
// With c = 0 the same sum is a Farkas ray: b is infeasible if it is positive.
import { dot, dotMagnitude, largestMagnitude, leastProduct } from "../linalg/dense";
import { F64s, vec } from "../linalg/memory";
import { WorkVector } from "../linalg/work-vector";
import { ACCUMULATED_NOISE, DUAL_TOLERANCE, PRIMAL_TOLERANCE, SMALLEST_PIVOT } from "../tolerances";
import { Basis } from "./basis";
import { RatioTest } from "./ratio-test";

@final
export class Certificate {
  /** By row. */
  multipliers: F64s;
  boundTerm: f64 = 0;
  /** The size of the terms that each right-hand side was summed from, where the caller knows it. */
  rhsSize: F64s;
  /** The size of the terms in the last ray's sum. */
  raySize: f64 = 0;

  private reduced: F64s;
  private residual: F64s;
  private solution: F64s;

  constructor(private basis: Basis) {
    const form = basis.form;
    this.multipliers = vec<f64>(form.rows);
    this.rhsSize = vec<f64>(form.rows);
    this.reduced = vec<f64>(form.variables);
    this.residual = vec<f64>(form.rows);
    this.solution = vec<f64>(form.variables);
  }

  /** Whether A·z = b. */
  primalHolds(): bool {
    const basis = this.basis;
    const form = basis.form;
    const residual = this.residual;
    const basic = basis.lu.variableOfSlot;
    const byColumn = form.byColumn;
    const value = basis.value;
    basis.remainingRhs(residual);
    let checksum: f64 = 0;
    for (let slot = 0, slots = basis.lu.slots; slot < slots; slot++) {
      if (basic[slot] < 0) continue;
      byColumn.addTo(residual, -value[slot], basic[slot]);
      checksum += value[slot];
    }
    if (!isFinite(checksum)) return false;
    if (largestMagnitude(residual, form.rows) <= PRIMAL_TOLERANCE) return true;
    basis.solution(this.solution);
    for (let i = 0; i < form.rows; i++) {
      const size = abs(basis.rhs[i]) + form.byRow.dotMagnitude(i, this.solution);
      if (abs(residual[i]) > 10 * PRIMAL_TOLERANCE + ACCUMULATED_NOISE * size) return false;
    }
    return true;
  }

  /** Whether the basis is dual feasible for the true costs. If so, the multipliers and bound term are set. */
  dualHolds(): bool {
    const basis = this.basis;
    const form = basis.form;
    const bounds = basis.bounds;
    const reduced = this.reduced;
    basis.price(form.cost, this.multipliers, reduced);
    if (leastProduct(reduced, basis.move, form.variables) < -DUAL_TOLERANCE) {
      for (let j = 0; j < form.variables; j++) if (!this.isZero(j, -reduced[j] * basis.move[j])) return false;
    }
    for (let k = 0; k < bounds.freeCount; k++)
      if (!this.isZero(bounds.free[k], abs(reduced[bounds.free[k]]))) return false;
    const basic = basis.lu.variableOfSlot;
    for (let slot = 0, slots = basis.lu.slots; slot < slots; slot++) {
      if (basic[slot] >= 0 && !this.isZero(basic[slot], abs(reduced[basic[slot]]))) return false;
    }
    let sum: f64 = 0;
    for (let k = 0; k < bounds.anchoredCount; k++) {
      const j = bounds.anchored[k];
      // A reduced cost that is only round-off must not meet a huge bound.
      if (basis.isBasic[j] || abs(reduced[j]) <= ACCUMULATED_NOISE) continue;
      sum += reduced[j] * (basis.move[j] < 0 ? form.upper[j] : form.lower[j]);
    }
    this.boundTerm = sum;
    return isFinite(sum);
  }

  /** By column, those of the last optimum or else of the last ray, with 0 for what is only round-off. */
  reducedCosts(isOptimum: bool, target: F64s): void {
    const basis = this.basis;
    const form = basis.form;
    for (let j = 0; j < form.firstSlack; j++) {
      const reduced = isOptimum ? this.reduced[j] : -form.byColumn.dot(j, this.multipliers);
      const isNoise = abs(reduced) <= ACCUMULATED_NOISE || !isFinite(reduced > 0 ? form.lower[j] : form.upper[j]);
      target[j] = isNoise || (isOptimum && (basis.isBasic[j] || reduced * basis.move[j] < 0)) ? 0 : reduced;
    }
  }

  @inline
  private isZero(variable: i32, excess: f64): bool {
    if (excess <= DUAL_TOLERANCE) return true;
    const form = this.basis.form;
    return (
      excess <= ACCUMULATED_NOISE * (abs(form.cost[variable]) + form.byColumn.dotMagnitude(variable, this.multipliers))
    );
  }

  /** Takes sign · ρ as a ray. Returns how far it proves b infeasible, or NaN if it is no ray. */
  rayMargin(rho: WorkVector, test: RatioTest, sign: f64): f64 {
    const form = this.basis.form;
    this.takeMultipliers(rho, sign);
    let sum: f64 = 0;
    let size = dotMagnitude(this.multipliers, this.basis.rhs, form.rows);
    size += dotMagnitude(this.multipliers, this.rhsSize, form.rows);
    for (let k = 0; k < test.touchedCount; k++) {
      const j = test.touched[k];
      const reduced = -sign * test.row[j];
      if (abs(reduced) <= ACCUMULATED_NOISE) continue;
      const bound = reduced > 0 ? form.lower[j] : form.upper[j];
      if (isFinite(bound)) {
        sum += reduced * bound;
        size += abs(reduced * bound);
      } else if (abs(reduced) > SMALLEST_PIVOT) return NaN;
    }
    this.boundTerm = sum;
    this.raySize = size;
    return sum + dot(this.multipliers, this.basis.rhs, form.rows);
  }

  private takeMultipliers(bySlot: WorkVector, sign: f64): void {
    const multipliers = this.multipliers;
    const rowOfSlot = this.basis.lu.rowOfSlot;
    multipliers.clear(this.basis.form.rows);
    for (let k = 0; k < bySlot.count; k++)
      multipliers[rowOfSlot[bySlot.list[k]]] = sign * bySlot.values[bySlot.list[k]];
  }
}
