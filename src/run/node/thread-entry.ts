// What a thread runs.
import { parentPort } from "node:worker_threads";
import type { Task, TaskContext } from "../../job/tasks.js";
import { StodecError } from "../../model/errors.js";
import { type Fault, faultOf, type SharedStop, type TaskResult } from "../executor.js";
import { type FlatModel, unflattened } from "../flat-model.js";
import { runTask } from "../run-task.js";
import { stopChecks } from "../stop.js";

export interface Assignment {
  readonly task: Task;
  readonly stop: SharedStop;
  /** Left out while it stays the same. */
  readonly setup?: { readonly model: FlatModel; readonly module: WebAssembly.Module };
}

export type Reply = { readonly result: TaskResult } | { readonly fault: Fault };

let stop: SharedStop;
let context: TaskContext;

/** `null` only asks whether the thread is ready. */
export default async function work(assignment: Assignment | null): Promise<Reply | null> {
  if (!assignment) return null;
  stop = assignment.stop;
  if (assignment.setup) {
    const offer = (result: TaskResult) => parentPort?.postMessage({ result });
    context = {
      ...assignment.setup,
      model: unflattened(assignment.setup.model),
      ...stopChecks(() => stop),
      offer,
      pause: async () => {},
    };
  }
  try {
    return { result: await runTask(assignment.task, context) };
  } catch (error) {
    if (!(error instanceof StodecError)) throw error;
    return { fault: faultOf(error) };
  }
}
