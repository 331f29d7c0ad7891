// Second-stage columns whose cost is random.
//
// Row multipliers π bound the recourse from below in every outcome, whatever its costs, by Lagrangian duality: a column
// with reduced cost d adds the least of d·y over its bounds. So a vertex keeps the reduced cost that it gives each such
// column at the mean cost. In an outcome where π is not dual feasible the sum is −∞, and the vertex is not used there.
import { F64s, I32s, vec } from "../linalg/memory";
import { leastOver } from "../simplex/bound-term";
import { LinearProgram } from "../simplex/linear-program";
import { SUM_NOISE } from "../tolerances";

/** Stands for an infinite bound in f32, where 0 times it must be 0. */
const FAR: f64 = 1e25;

@final
export class RandomCosts {
  lower: F64s;
  upper: F64s;

  constructor(
    second: LinearProgram,
    public count: i32,
    public columns: I32s,
    public means: F64s,
  ) {
    this.lower = vec<f64>(count);
    this.upper = vec<f64>(count);
    for (let k = 0; k < count; k++) {
      this.lower[k] = second.lower[columns[k]];
      this.upper[k] = second.upper[columns[k]];
    }
  }

  /** For reduced costs at the mean, and an outcome's deviations from it. */
  term(reduced: F64s, deviations: F64s): f64 {
    let sum: f64 = 0;
    for (let k = 0; k < this.count && sum > -Infinity; k++) {
      const cost = reduced[k] + deviations[k];
      if (abs(cost) > SUM_NOISE * abs(deviations[k])) sum += leastOver(cost, 0, this.lower[k], this.upper[k]);
    }
    return sum;
  }

  /** The k-th column's part of `term` in f32, for four vertices. */
  @inline
  lanes(k: i32, reduced: v128, deviation: v128): v128 {
    const cost = f32x4.add(reduced, deviation);
    const lower = f32x4.splat(<f32>max(this.lower[k], -FAR));
    return f32x4.pmin(f32x4.mul(cost, lower), f32x4.mul(cost, f32x4.splat(<f32>min(this.upper[k], FAR))));
  }
}
