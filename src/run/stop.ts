// When a run must end: at its time limit, or on a signal. Threads see it through shared memory.
import { GRACE } from "../job/job.js";
import type { Task, TaskContext } from "../job/tasks.js";
import type { KeptTime } from "../methods/last-resort.js";
import type { SharedStop } from "./executor.js";
import { platform } from "./platform.js";
import { kindOf } from "./run-task.js";

/** How long a task in a thread may take to end once it must. The core mostly needs milliseconds. */
export const PATIENCE_MS = 1000;
/** HiGHS hears no signal, so time spent waiting for it is better spent on evaluating what it has offered. */
const HIGHS_PATIENCE_MS = 100;

export const patienceWith = (task: Task): number => (kindOf(task).isOneCall?.(task) ? HIGHS_PATIENCE_MS : PATIENCE_MS);

export function stopChecks(current: () => SharedStop): Pick<TaskContext, "shouldStop" | "secondsLeft"> {
  return {
    shouldStop: () => Atomics.load(current().flag, 0) !== 0 || Date.now() >= current().deadline,
    secondsLeft: () => Math.max(0, current().deadline - Date.now()) / 1000,
  };
}

export class Stop {
  readonly shared: SharedStop;
  private interruptedAt = Infinity;

  constructor(
    deadline = Infinity,
    private readonly signal?: AbortSignal,
    private readonly kept: KeptTime = { beforeLimit: 0, afterInterrupt: 0 },
  ) {
    this.shared = { flag: platform.stopFlag(), deadline: deadline - 1000 * kept.beforeLimit };
    if (signal?.aborted) this.interrupt();
    signal?.addEventListener("abort", this.interrupt);
  }

  /** Whether anything could end the run early. */
  get isPossible(): boolean {
    return this.signal !== undefined || this.shared.deadline < Infinity;
  }

  readonly interrupt = (): void => {
    this.interruptedAt = Math.min(this.interruptedAt, Date.now());
    Atomics.store(this.shared.flag, 0, 1);
  };

  /** With `grace`, only once the run has been stopped for that many seconds, and for their share of the kept time. */
  reason(grace = 0): "limit" | "interrupted" | null {
    const after = (moment: number, kept: number) => moment + 1000 * grace * (1 + kept / GRACE);
    const { beforeLimit, afterInterrupt } = this.kept;
    if (Date.now() < Math.min(after(this.interruptedAt, afterInterrupt), after(this.shared.deadline, beforeLimit))) {
      return null;
    }
    return this.interruptedAt < Infinity ? "interrupted" : "limit";
  }

  /** Also ends whatever a thread is still doing. */
  close(): void {
    this.signal?.removeEventListener("abort", this.interrupt);
    Atomics.store(this.shared.flag, 0, 1);
  }
}

export const deadlineAfter = (seconds: number | null | undefined): number => Date.now() + 1000 * (seconds ?? Infinity);

const LOOK_MS = 25;

/** `reached` resolves once `condition` has held for `delay` milliseconds, or on `end`, which must be called. */
export function watch(condition: () => boolean, delay = 0): { reached: Promise<void>; end(): void } {
  let end = () => {};
  const reached = new Promise<void>((resolve) => {
    let due = Infinity;
    const timer = setInterval(() => {
      if (due === Infinity && condition()) due = performance.now() + delay;
      if (performance.now() >= due) end();
    }, LOOK_MS);
    end = () => {
      clearInterval(timer);
      resolve();
    };
  });
  return { reached, end };
}

/** Waits for `work`, but no longer than this. What becomes of it after that is ignored. */
export async function atMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  const timeout = watch(() => true, milliseconds);
  await Promise.race([work.catch(() => {}), timeout.reached]);
  timeout.end();
}
