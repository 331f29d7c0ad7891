// Prices one decision in the core. Values are those of the minimisation, its constant included.
import type { Model, Outcomes } from "../../model/model.js";
import { type Address, verdictOf } from "./exports.generated.js";
import { numericalFailure } from "./instance.js";
import { WasmProblem } from "./problem.js";
import { wasmStages } from "./stages.js";

export interface Prices {
  /** NaN where the recourse is infeasible, and −∞ where it is unbounded. */
  readonly values: Float64Array;
  /** The best stored vertex's value for each outcome. */
  readonly minorants: Float64Array;
  /** Feasibility cuts from the first few infeasible outcomes. */
  readonly cuts: Float64Array;
}

const BATCH = 512;

export class WasmPricer {
  private readonly problem: WasmProblem;
  private readonly pricer: Address;
  private readonly parts: Record<"observations" | "recourse" | "values" | "minorants" | "cuts", Address>;

  constructor(module: WebAssembly.Module, model: Model, decision: Float64Array) {
    const problem = new WasmProblem(module, model, wasmStages(model).scales.first.columns, decision.map(Math.abs));
    const { wasm } = problem;
    problem.useSupport();
    this.problem = problem;
    this.pricer = wasm.call.newPricer(problem.address, problem.putDecision(decision), BATCH);
    wasm.call.pricerParts(this.pricer, wasm.figures);
    const [observations, recourse, values, minorants, cuts] = wasm.integers(wasm.figures, 5);
    this.parts = { observations, recourse, values, minorants, cuts };
  }

  get counts(): ReturnType<WasmProblem["readRecourse"]> {
    return this.problem.readRecourse(this.parts.recourse);
  }

  /** The vertices behind the minorants. With random costs some outcomes have none, so they are of no use as a control. */
  get controlVertices(): number {
    return this.problem.stages.costs.length > 0 ? 0 : this.counts.pooled;
  }

  /** With `learn`, the vertices that it finds are stored. */
  price(outcomes: Outcomes, learn: boolean): Prices {
    const values = new Float64Array(outcomes.count);
    const minorants = new Float64Array(outcomes.count);
    let cuts: Float64Array = new Float64Array(0);
    for (const [from, count] of this.batches(outcomes)) {
      const status = verdictOf(this.problem.wasm.call.pricerPrice(this.pricer, learn));
      if (status === "failed") throw numericalFailure();
      if (status === "unbounded") values.fill(-Infinity, from, from + count);
      else this.copy(this.parts.values, values, from, count);
      this.copy(this.parts.minorants, minorants, from, count);
      if (cuts.length === 0) cuts = this.problem.readCuts(this.parts.cuts);
    }
    return { values, minorants, cuts };
  }

  minorants(outcomes: Outcomes): Float64Array {
    const minorants = new Float64Array(outcomes.count);
    for (const [from, count] of this.batches(outcomes)) {
      this.problem.wasm.call.pricerEstimate(this.pricer);
      this.copy(this.parts.minorants, minorants, from, count);
    }
    return minorants;
  }

  /** Loads each batch, and gives its first outcome and its count. */
  private *batches(outcomes: Outcomes): Iterable<[number, number]> {
    const width = this.problem.stages.means.length;
    for (let from = 0; from < outcomes.count; from += BATCH) {
      const count = Math.min(BATCH, outcomes.count - from);
      this.problem.putOutcomes(this.parts.observations, 0, { count, values: outcomes.values.subarray(from * width) });
      yield [from, count];
    }
  }

  private copy(source: Address, target: Float64Array, from: number, count: number): void {
    const { constant } = this.problem.stages;
    const values = this.problem.wasm.doubles(source, count);
    for (let s = 0; s < count; s++) target[from + s] = values[s] + constant;
  }
}
