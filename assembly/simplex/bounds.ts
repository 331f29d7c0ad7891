// The bounds that the simplex works with, sorted by kind so that its passes skip the common case, [0, ∞).
import { F64s, I32s, Vec, vec } from "../linalg/memory";
import { StandardForm } from "./standard-form";

@final
export class Bounds {
  lower: F64s;
  upper: F64s;
  /** +1 with only a lower bound, −1 with only an upper bound, else 0. */
  side: F64s;
  /** Variables with a finite bound other than 0. */
  anchored: I32s;
  anchoredCount: i32 = 0;
  isFree: Vec<bool>;
  free: I32s;
  freeCount: i32 = 0;
  /** Whether these differ from the program's own. */
  altered: bool = true;

  constructor(private form: StandardForm) {
    this.lower = vec<f64>(form.variables);
    this.upper = vec<f64>(form.variables);
    this.side = vec<f64>(form.variables);
    this.anchored = vec<i32>(form.variables);
    this.isFree = vec<bool>(form.variables);
    this.free = vec<i32>(form.variables);
  }

  restore(): void {
    this.lower.copy(this.form.lower, this.form.variables);
    this.upper.copy(this.form.upper, this.form.variables);
    this.classify();
    this.altered = false;
  }

  /** With these and b = 0, the optimum is minus the least sum of dual infeasibilities. */
  boxRecessionCone(): void {
    for (let j = 0; j < this.form.variables; j++) {
      this.lower[j] = isFinite(this.form.lower[j]) ? 0 : -1;
      this.upper[j] = isFinite(this.form.upper[j]) ? 0 : 1;
    }
    this.classify();
  }

  /** Moves one bound outwards, to let round-off in the right-hand side pass. */
  widen(variable: i32, downwards: bool, amount: f64): void {
    if (downwards) this.lower[variable] -= amount;
    else this.upper[variable] += amount;
    this.classify();
  }

  private classify(): void {
    this.altered = true;
    this.anchoredCount = 0;
    this.freeCount = 0;
    for (let j = 0; j < this.form.variables; j++) {
      const hasLower = isFinite(this.lower[j]);
      const hasUpper = isFinite(this.upper[j]);
      this.side[j] = f64(hasLower) - f64(hasUpper);
      this.isFree[j] = !hasLower && !hasUpper;
      if (this.isFree[j]) this.free[this.freeCount++] = j;
      if ((hasLower && this.lower[j] !== 0) || (hasUpper && this.upper[j] !== 0))
        this.anchored[this.anchoredCount++] = j;
    }
  }
}
