// The task that prices a decision on the very sample that a replication solved.
import { priceEach, sumsOf } from "../../evaluation/pricing.js";
import type { Engine } from "../../job/options.js";
import type { Draw, Task, TaskKind } from "../../job/tasks.js";
import type { SampleTask } from "../sample/task.js";

export interface PairTask extends Task<{ readonly price: number }> {
  readonly kind: "pair";
  readonly engine: Engine;
  readonly decision: Float64Array;
  readonly draw: Draw;
  readonly sample: Omit<SampleTask, "start">;
}

/** The price is NaN if the decision fails in some outcome of the sample. */
export const pairKind: TaskKind<PairTask> = {
  name: "pair",
  async run({ engine, decision, draw, sample }, context) {
    const { sampleOf } = await import("../sample/solve.js");
    const outcomes = sampleOf(context.model, draw, { ...sample, start: null });
    const { values } = await priceEach(context, engine, decision, outcomes);
    const { value, feasible } = sumsOf(values, outcomes);
    return { price: values.some(Number.isNaN) ? Number.NaN : value / feasible };
  },
};
