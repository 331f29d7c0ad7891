// What threads and the queue have in common: each takes tasks, and delivers their results in any order.
import type { ResultOf, Task } from "../job/tasks.js";
import { StodecError } from "../model/errors.js";

export type TaskResult = ResultOf<Task>;

/** Such a result depends on when the stop came, so it is never kept. */
export const isStopped = (result: TaskResult): boolean => "status" in result && result.status === "stopped";

export interface SharedStop {
  /** Element 0 becomes 1 on a signal. */
  readonly flag: Int32Array;
  /** On the clock of `Date.now()`. */
  readonly deadline: number;
}

export interface Delivery {
  /** Once this is true, no further task is begun, and those under way are given up unless they end soon. */
  until(): boolean;
  /** Called at most once for each task. Resolves when the result is safely kept, and never rejects. */
  deliver(at: number, result: TaskResult): Promise<void>;
}

export type Executor = (tasks: readonly Task[], delivery: Delivery) => Promise<void>;

/** An error loses its class between threads and machines, so a user's fault travels as data. */
export type Fault = Pick<StodecError, "message" | "kind" | "file" | "line">;

export const faultOf = ({ message, kind, file, line }: StodecError): Fault => ({ message, kind, file, line });

export function errorOf({ message, kind, file, line }: Fault): StodecError {
  const known = kind === "infeasible" || kind === "unbounded" ? kind : "input";
  return Object.assign(new StodecError(message, undefined, known), { file, line });
}
