// What a web worker runs. A page from file:// cannot share memory, so a stop arrives as a message, between two pauses.
import type { Task, TaskContext } from "../../job/tasks.js";
import { StodecError } from "../../model/errors.js";
import { type Fault, faultOf, type SharedStop, type TaskResult } from "../executor.js";
import { type FlatModel, unflattened } from "../flat-model.js";
import { runTask } from "../run-task.js";
import { stopChecks } from "../stop.js";
import { useHighsFrom } from "./highs.js";
import { memoryFault } from "./memory.js";
import { nextTurn } from "./turn.js";

export type Order =
  | { readonly highs: string }
  | "stop"
  /** `setup` is left out while it stays the same. */
  | {
      readonly task: Task;
      readonly stop: SharedStop;
      readonly setup?: { readonly model: FlatModel; readonly module: WebAssembly.Module };
    };

export type Report = "ready" | { offered: TaskResult } | { result: TaskResult } | { fault: Fault } | { bug: Error };

const tell = (report: Report) => postMessage(report);
let stop: SharedStop | undefined;
let context: TaskContext;

self.onmessage = async ({ data: order }: MessageEvent<Order>) => {
  if (order === "stop") return stop?.flag.fill(1);
  if ("highs" in order) return [useHighsFrom(order.highs), tell("ready")];
  stop = order.stop;
  if (order.setup) {
    const checks = stopChecks(() => stop ?? order.stop);
    context = {
      ...order.setup,
      model: unflattened(order.setup.model),
      ...checks,
      pause: nextTurn,
      offer: (offered) => tell({ offered }),
    };
  }
  try {
    tell({ result: await runTask(order.task, context) });
  } catch (thrown) {
    const error = memoryFault(thrown);
    tell(error instanceof StodecError ? { fault: faultOf(error) } : { bug: error as Error });
  }
};
