// The core's simplex as the core's own methods use it: no units of the host's, and bounds and bases that change.
import { verdictOf } from "../../../src/engines/wasm/exports.generated.js";
import { WasmInstance } from "../../../src/engines/wasm/instance.js";

export class BareSimplex {
  constructor(module, program) {
    this.wasm = new WasmInstance(module);
    this.rows = program.rhs.length;
    this.columns = program.cost.length;
    this.simplex = this.wasm.call.newSimplex(this.wasm.putProgram(program), this.wasm.put(program.rhs));
  }

  /** Takes the bounds, sides and right-hand side of `program`. */
  solve({ lower, upper, below, above, rhs }) {
    const { wasm, simplex, rows, columns } = this;
    wasm.call.simplexSetBounds(simplex, ...[lower, upper, below, above].map((array) => wasm.put(array)));
    const status = verdictOf(wasm.call.simplexSolve(simplex, wasm.put(rhs)));
    const [values, reduced, factors, duals] = [columns, columns, columns, rows].map((length) => wasm.reserve(length));
    wasm.call.simplexRead(simplex, wasm.figures, values, duals, factors);
    wasm.call.simplexReducedCosts(simplex, reduced);
    const [objective, boundTerm, pivots] = wasm.readFigures();
    const arrays = { values: wasm.read(values, columns), reduced: wasm.read(reduced, columns) };
    return { status, objective, boundTerm, pivots, duals: wasm.read(duals, rows), ...arrays };
  }

  get statuses() {
    const at = this.wasm.reserve(this.rows + this.columns);
    this.wasm.call.simplexSaveStatuses(this.simplex, at);
    return [...this.wasm.integers(at, this.rows + this.columns)];
  }

  set statuses(statuses) {
    this.wasm.call.simplexLoadStatuses(this.simplex, this.wasm.put(Int32Array.from(statuses)));
  }
}
