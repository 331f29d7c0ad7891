import { expect, it } from "vitest";
import { dispatch, master } from "../../../bench/support/large-programs.js";
import { wasmModule } from "../../../src/run/node/wasm-module.js";
import { BareSimplex } from "./bare-simplex.js";

/** The cost of the solution, how far it breaks a row, and the bound that its duals prove, all from the program alone. */
function judged({ matrix, cost, lower, upper, rhs, below, above }, { values, duals }) {
  const least = (factor, low, high) => (Math.abs(factor) < 1e-8 ? 0 : factor * (factor > 0 ? low : high));
  const excess = rhs.map((value) => -value);
  let [paid, proven] = [0, 0];
  for (const [j, value] of values.entries()) {
    let reduced = cost[j];
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
      excess[matrix.rows[k]] += matrix.values[k] * value;
      reduced -= matrix.values[k] * duals[matrix.rows[k]];
    }
    paid += cost[j] * value;
    proven += least(reduced, lower[j], upper[j]);
  }
  for (const [i, dual] of duals.entries()) proven += least(dual, rhs[i] - below[i], rhs[i] + above[i]);
  return { paid, proven, breach: Math.max(...excess.map((value, i) => Math.max(value - above[i], -value - below[i]))) };
}

// These are large enough for linked updates, for Markowitz's rule, and for a choice of row over several groups.
it.each([
  ["dispatch with cyclic storage", () => dispatch(6, 72)],
  ["a master with long rows", () => master(30)],
])("proves each optimum of %s, unaided", async (_, programsOf) => {
  const programs = programsOf();
  const simplex = new BareSimplex(await wasmModule(), programs[0]);
  for (const program of programs) {
    const answer = simplex.solve(program);
    const { paid, proven, breach } = judged(program, answer);
    expect(answer.status).toBe("optimal");
    expect(breach).toBeLessThan(1e-6);
    expect([proven / paid, answer.objective / paid]).toEqual([expect.closeTo(1, 8), expect.closeTo(1, 8)]);
  }
});
