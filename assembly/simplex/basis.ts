// A factored basis with its primal and dual solution.
//
// Invariant: `move[j] · reduced[j] ≥ 0` up to the dual tolerance. Where round-off breaks it, the reduced cost is set
// to 0, which shifts a cost unseen; the certificate that ends each solve uses the true costs and so exposes any harm.
import { leastProduct } from "../linalg/dense";
import { Lu } from "../linalg/lu";
import { allocate, F32s, F64s, I32s, roundUp, Vec, vec } from "../linalg/memory";
import { BOUND_TIE, DROP_TOLERANCE } from "../tolerances";
import { Bounds } from "./bounds";
import { StandardForm } from "./standard-form";

/** Where a variable stands. A slack is b − (Wy), so a row at its upper side has its slack AtLower. */
export enum Standing {
  Basic,
  AtLower,
  AtUpper,
}

@final
export class Basis {
  lu: Lu;
  bounds: Bounds;
  /** The right-hand side and the costs in force. */
  rhs: F64s;
  cost: F64s;

  // By variable.
  /** The direction in which a nonbasic variable may leave its bound; 0 if it is basic, fixed or free. */
  move: F64s;
  reduced: F64s;
  /** The value of a nonbasic variable; 0 for a basic one. */
  resting: F64s;
  isBasic: Vec<bool>;
  /** Where a boxed variable rests when its reduced cost does not say. */
  atUpper: Vec<bool>;

  // By slot. A retired slot has no bounds.
  value: F64s;
  floor: F64s;
  ceiling: F64s;
  /** The squared norm of the slot's row of B⁻¹. */
  weight: F64s;

  private work: F64s;
  private dense: F64s;
  /** A saved basis is its variables, their weights in f32, and `atUpper` if any variable is boxed. */
  private sideBytes: i32 = 0;
  private spare: usize;
  private weightOfVariable: F32s;

  constructor(public form: StandardForm) {
    const lu = new Lu(form.byColumn, form.rows, form.firstSlack);
    const slots = lu.mostSlots;
    this.lu = lu;
    this.bounds = new Bounds(form);
    this.rhs = vec<f64>(form.rows);
    this.cost = form.cost;
    this.move = vec<f64>(form.variables);
    this.reduced = vec<f64>(form.variables);
    this.resting = vec<f64>(form.variables);
    this.isBasic = vec<bool>(form.variables);
    this.atUpper = vec<bool>(form.variables);
    this.value = vec<f64>(slots);
    this.floor = vec<f64>(slots);
    this.ceiling = vec<f64>(slots);
    this.weight = vec<f64>(slots);
    this.work = vec<f64>(slots);
    this.dense = vec<f64>(form.rows);
    this.spare = allocate(8 * form.rows + form.variables + 4);
    this.weightOfVariable = vec<f32>(form.variables);
    for (let j = 0; j < form.variables; j++) {
      const mayBeBoxed = j < form.firstSlack || form.lower[j] < form.upper[j];
      if (mayBeBoxed && isFinite(form.upper[j] - form.lower[j])) this.sideBytes = roundUp(j + 1, 4);
    }
  }

  get savedBytes(): i32 {
    return 8 * this.form.rows + this.sideBytes;
  }

  save(target: usize): void {
    const variables = changetype<I32s>(target);
    const weights = changetype<F32s>(variables.address(this.form.rows));
    memory.copy(weights.address(this.form.rows), this.atUpper.address(0), this.sideBytes);
    const basic = this.lu.variableOfSlot;
    const weight = this.weight;
    for (let slot = 0, count = 0, rows = this.form.rows; count < rows; slot++) {
      variables[count] = basic[slot];
      weights[count] = <f32>weight[slot];
      count += i32(basic[slot] >= 0);
    }
  }

  /** False if the basis is singular. Neither solution is computed yet. */
  load(source: usize): bool {
    const rows = this.form.rows;
    const variables = changetype<I32s>(source);
    const weights = changetype<F32s>(variables.address(rows));
    this.atUpper.clear(this.form.variables);
    memory.copy(this.atUpper.address(0), weights.address(rows), this.sideBytes);
    const weightOfVariable = this.weightOfVariable;
    const isBasic = this.isBasic;
    isBasic.clear(this.form.variables);
    for (let k = 0; k < rows; k++) {
      weightOfVariable[variables[k]] = weights[k];
      isBasic[variables[k]] = true;
    }
    if (!this.lu.factor(variables)) return false;
    const basic = this.lu.variableOfSlot;
    const weight = this.weight;
    for (let slot = 0; slot < rows; slot++) weight[slot] = weightOfVariable[basic[slot]];
    return true;
  }

  loadSlacks(): void {
    const rows = this.form.rows;
    const variables = changetype<I32s>(this.spare);
    memory.fill(this.spare, 0, this.savedBytes);
    for (let i = 0; i < rows; i++) variables[i] = this.form.firstSlack + i;
    changetype<F32s>(variables.address(rows)).fill(1, rows);
    this.load(this.spare);
  }

  saveStatuses(target: I32s): void {
    for (let j = 0; j < this.form.variables; j++)
      target[j] = this.isBasic[j] ? Standing.Basic : this.atUpper[j] ? Standing.AtUpper : Standing.AtLower;
  }

  /** False if they are no basis. */
  loadStatuses(source: I32s): bool {
    const rows = this.form.rows;
    const variables = changetype<I32s>(this.spare);
    let count = 0;
    for (let j = 0; j < this.form.variables && count <= rows; j++)
      if (source[j] === Standing.Basic) variables[count++] = j;
    if (count !== rows) return false;
    changetype<F32s>(variables.address(rows)).fill(1, rows);
    const isRegular = this.load(this.spare);
    for (let j = 0; j < this.form.variables; j++) this.atUpper[j] = source[j] === Standing.AtUpper;
    return isRegular;
  }

  refactor(): bool {
    this.save(this.spare);
    return this.load(this.spare);
  }

  /** Sets `multipliers` to π = B⁻ᵀ·cost_B, by row, and `reduced` to cost − Aᵀπ. */
  price(cost: F64s, multipliers: F64s, reduced: F64s): void {
    const work = this.work;
    const basic = this.lu.variableOfSlot;
    const slotOfRow = this.lu.slotOfRow;
    // What a retired slot is given here, the solve wipes.
    for (let slot = 0, slots = this.lu.slots; slot < slots; slot++) work[slot] = cost[max(basic[slot], 0)];
    this.lu.solveTransposedDense(work);
    for (let i = 0, rows = this.form.rows; i < rows; i++) {
      const value = work[slotOfRow[i]];
      multipliers[i] = reinterpret<f64>(reinterpret<i64>(value) & -i64(abs(value) > DROP_TOLERANCE));
    }
    reduced.copy(cost, this.form.variables);
    this.form.byRow.subtractAll(reduced, multipliers);
  }

  /** Puts each nonbasic variable on the bound that its reduced cost asks for. Returns the worst dual infeasibility. */
  computeDual(): f64 {
    const bounds = this.bounds;
    const reduced = this.reduced;
    const move = this.move;
    const count = this.form.variables;
    this.price(this.cost, this.dense, reduced);
    move.copy(bounds.side, count);
    this.resting.clear(count);
    for (let k = 0; k < bounds.anchoredCount; k++) {
      const j = bounds.anchored[k];
      if (this.isBasic[j]) continue;
      if (move[j] === 0 && bounds.lower[j] < bounds.upper[j]) {
        if (abs(reduced[j]) > BOUND_TIE) this.atUpper[j] = reduced[j] < 0;
        move[j] = this.atUpper[j] ? -1 : 1;
      }
      this.resting[j] = move[j] < 0 ? bounds.upper[j] : bounds.lower[j];
    }
    const basic = this.lu.variableOfSlot;
    for (let slot = 0, slots = this.lu.slots; slot < slots; slot++) {
      const j = basic[slot];
      if (j < 0) continue;
      move[j] = 0;
      reduced[j] = 0;
      this.floor[slot] = bounds.lower[j];
      this.ceiling[slot] = bounds.upper[j];
    }
    let worst = -leastProduct(reduced, move, count);
    if (worst > 0) {
      for (let j = 0; j < count; j += 2) {
        const wrong = f64x2.lt(f64x2.mul(reduced.lanes(j), move.lanes(j)), f64x2.splat(0));
        reduced.setLanes(j, v128.andnot(reduced.lanes(j), wrong));
      }
    }
    for (let k = 0; k < bounds.freeCount; k++) {
      worst = max(worst, abs(reduced[bounds.free[k]]));
      reduced[bounds.free[k]] = 0;
    }
    return worst;
  }

  /** Sets `target` = b − N·z_N. */
  remainingRhs(target: F64s): void {
    const bounds = this.bounds;
    const byColumn = this.form.byColumn;
    target.copy(this.rhs, this.form.rows);
    for (let k = 0; k < bounds.anchoredCount; k++) {
      const j = bounds.anchored[k];
      if (this.resting[j] !== 0) byColumn.addTo(target, -this.resting[j], j);
    }
  }

  computePrimal(): void {
    const value = this.value;
    const dense = this.dense;
    const rowOfSlot = this.lu.rowOfSlot;
    this.remainingRhs(dense);
    for (let slot = 0, rows = this.form.rows; slot < rows; slot++) value[slot] = dense[rowOfSlot[slot]];
    this.lu.solveDense(value);
  }

  /** Writes the value of every variable. */
  solution(target: F64s): void {
    target.copy(this.resting, this.form.variables);
    const basic = this.lu.variableOfSlot;
    for (let slot = 0; slot < this.lu.slots; slot++) if (basic[slot] >= 0) target[basic[slot]] = this.value[slot];
  }
}
