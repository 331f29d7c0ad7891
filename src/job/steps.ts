// The steps between a method's main tasks that can hold a thread for long, as HiGHS does. Each is a task of its own, so
// that a run which must end can give it up, and a checkpoint can keep it. Nothing else may call HiGHS outside a task.
import { withRescue } from "../engines/wasm/rescue.js";
import type { Model } from "../model/model.js";
import { GRACE, type Job } from "./job.js";
import type { Engine } from "./options.js";
import type { Task, TaskContext, TaskKind } from "./tasks.js";
export interface StepResult<Value> {
  readonly status: "done" | "stopped";
  readonly value: Value;
}

export interface StepTask<Inputs, Value> extends Task<StepResult<Value>> {
  readonly inputs: Inputs;
}

export type Step<Inputs, Value> = TaskKind<StepTask<Inputs, Value>> & { engineOf(inputs: Inputs): Engine };

/** Its inputs and its value are plain data. A value that `isCutShort` depends on when a stop came, and is never kept. */
export function step<Inputs extends unknown[], Value>(
  name: string,
  take: (context: TaskContext, ...inputs: Inputs) => Promise<Value>,
  traits: {
    engineOf?(inputs: Inputs): Engine;
    isCutShort?(value: Value): boolean;
    pausesOn?(model: Model): boolean;
  } = {},
): Step<Inputs, Value> {
  const run = async ({ inputs }: { inputs: Inputs }, context: TaskContext): Promise<StepResult<Value>> => {
    const value = await take(context, ...inputs);
    return { status: traits.isCutShort?.(value) ? "stopped" : "done", value };
  };
  const pauses = (_: Task, model: Model) => traits.pausesOn?.(model) === true;
  return { name, run, pauses, staysLocal: true, engineOf: traits.engineOf ?? (() => "highs") };
}

/** `null` if the job had been stopped for `grace` seconds before the step had anything to show. */
const stepWithin =
  (grace: number) =>
  async <Inputs extends unknown[], Value>(
    job: Job,
    kind: Step<Inputs, Value>,
    ...inputs: NoInfer<Inputs>
  ): Promise<Value | null> => {
    const task: StepTask<Inputs, Value> = { kind: kind.name, inputs, engine: kind.engineOf(inputs) };
    const [result] = await job.runner.run([task], { until: () => job.stopped(grace) !== null, onDone() {} });
    return result ? result.value : null;
  };

export const runStep = stepWithin(GRACE);
/** For a short step that follows the pricing of a stopped run's decision. */
export const runLateStep = stepWithin(GRACE + 0.5);

/** Past this many nonzeros, the core too can be busy for seconds between two pauses. */
const LARGE_MODEL = 10_000;

export const mayHoldCore = ({ matrix }: Model): boolean => matrix.values.length > LARGE_MODEL;

/** For a step in the core that on a small model is over at once, and is then simply taken. */
export async function runIfLarge<Inputs extends unknown[], Value>(
  job: Job,
  kind: Step<Inputs, Value>,
  ...inputs: NoInfer<Inputs>
): Promise<Value | null> {
  if (mayHoldCore(job.model)) return runStep(job, kind, ...inputs);
  return (await withRescue(() => kind.run({ kind: kind.name, inputs }, job.runner.here))).value;
}
