// The objective of one decision in each outcome, where the second stage has integers. The core's branch and bound takes
// the outcome block by block, and HiGHS takes it whole if the core cannot settle it.
import { dot } from "../../model/algebra.js";
import { type Model, type Outcomes, signOf } from "../../model/model.js";
import { fixOutcome, outcomeAt } from "../../model/scenarios.js";
import { FEASIBILITY } from "../../model/tolerances.js";
import { openRecourse, type Recourse } from "../highs/recourse.js";
import { problemOf } from "../problem.js";
import { WasmInstance } from "../wasm/instance.js";
import { WasmMip } from "../wasm/mip.js";
import { laterParts, partOf, sidesAfter } from "./parts.js";
import { solveWithRestarts } from "./restarts.js";

/** The core frees nothing, so an instance that has grown to this many bytes makes way for a new one. */
const FULL = 2 ** 25;

/** Values are those of the minimisation, first stage and constant included. They are NaN where there is no recourse. */
export class IntegerRecourse {
  private wasm?: WasmInstance;
  private highs?: Recourse;

  /** Call `dispose` when done. */
  constructor(
    private readonly module: WebAssembly.Module,
    private readonly model: Model,
    private readonly decision: Float64Array,
    private readonly outcomes: Outcomes,
  ) {}

  dispose(): void {
    this.highs?.dispose();
  }

  /** A quick bound on the value in outcome s, which may be −∞. */
  bound(s: number): { value: number; isExact: boolean } {
    return this.inCore(s, (wasm, problem) => new WasmMip(wasm, problem).solve(problem, FEASIBILITY, 1));
  }

  async value(s: number): Promise<number> {
    const { model, outcomes } = this;
    const { value, isExact } = this.inCore(s, solveWithRestarts);
    if (isExact) return value;
    this.highs ??= await openRecourse(model, this.decision, outcomes);
    return signOf(model) * this.highs.solve(outcomeAt(model, outcomes, s), false).objective;
  }

  private inCore(s: number, solve: typeof solveWithRestarts): { value: number; isExact: boolean } {
    const { model, decision } = this;
    if (model.quadratic.length > 0) return { value: -Infinity, isExact: false };
    if (!this.wasm || this.wasm.call.memory.buffer.byteLength > FULL) this.wasm = new WasmInstance(this.module);
    const whole = problemOf(fixOutcome(model, outcomeAt(model, this.outcomes, s)));
    const later = { ...whole, ...sidesAfter(whole, decision) };
    const sum = { value: dot(decision, whole.cost) + (whole.constant ?? 0), isExact: true };
    for (const part of laterParts(model)) {
      const { status, bound } = solve(this.wasm, partOf(later, part));
      // Whether a decision that only just fails has failed depends on tolerances, and HiGHS's are the ones that count.
      if (status === "infeasible" || bound === -Infinity) return { value: -Infinity, isExact: false };
      sum.value += bound;
      sum.isExact &&= status === "optimal";
    }
    return sum;
  }
}

export async function priceIntegerRecourse(...given: ConstructorParameters<typeof IntegerRecourse>) {
  const recourse = new IntegerRecourse(...given);
  try {
    const values = new Float64Array(given[3].count);
    for (const s of values.keys()) values[s] = await recourse.value(s);
    return values;
  } finally {
    recourse.dispose();
  }
}
