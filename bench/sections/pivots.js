// What five times the rows cost the simplex: from no basis, and after bounds and right-hand sides have moved.
import { WasmInstance } from "../../dist/engines/wasm/instance.js";
import { wasmModule } from "../../dist/run/node/wasm-module.js";
import { dispatch, master } from "../support/large-programs.js";
import { duration, whole } from "../support/table.js";

const OPTIMAL = 0;

/** The CPU time of the first solve, and of all later ones. */
function timed(module, programs) {
  const wasm = new WasmInstance(module);
  const simplex = wasm.call.newSimplex(wasm.putProgram(programs[0]), wasm.put(programs[0].rhs));
  const [cold, ...warm] = programs.map(({ lower, upper, below, above, rhs }) => {
    const before = process.cpuUsage();
    wasm.call.simplexSetBounds(simplex, ...[lower, upper, below, above].map((array) => wasm.put(array)));
    if (wasm.call.simplexSolve(simplex, wasm.put(rhs)) !== OPTIMAL) throw new Error("a program has no optimum");
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6;
  });
  return { rows: whole(programs[0].rhs.length), cold, warm: warm.reduce((sum, seconds) => sum + seconds) };
}

export async function pivots() {
  const module = await wasmModule();
  // This run lets the core be optimised before anything is timed.
  timed(module, dispatch(10, 168));
  const families = { Dispatch: (size) => dispatch(10, 168 * size), "A master": (size) => master(20 * size) };
  return Object.entries(families).flatMap(([name, programsOf]) => {
    const [small, large] = [1, 5].map((size) => timed(module, programsOf(size)));
    return ["cold", "warm"].map((start) => ({
      work: `${name} of ${large.rows} rows, ${start} (${duration(large[start])})`,
      against: `${small.rows} rows (${duration(small[start])})`,
      ratio: large[start] / small[start],
    }));
  });
}
