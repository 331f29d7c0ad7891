// Where one command's work is done and kept: this machine or a queue, and perhaps a checkpoint. A command may run any
// number of jobs there, on any models.
import type { BackendOptions } from "../job/options.js";
import type { Runner } from "../job/tasks.js";
import { StodecError } from "../model/errors.js";
import type { Executor } from "./executor.js";
import { type Checkpoint, platform, type Queue } from "./platform.js";
import { kindOf } from "./run-task.js";
import { type Subject, TaskRunner } from "./runner.js";
import { type ThreadSetup, Threads } from "./threads.js";

export function checkBackendOptions({ checkpoint, redis, onNotice }: BackendOptions): void {
  if (checkpoint != null && (typeof checkpoint !== "string" || checkpoint === "")) {
    throw new StodecError("--checkpoint must be the path of a folder.");
  }
  if (redis != null && typeof redis !== "string") throw new StodecError("--redis must be a URL, as text.");
  if (onNotice != null && typeof onNotice !== "function") throw new StodecError("onNotice must be a function.");
}

export class Backend {
  /** This machine's threads, and no checkpoint. */
  static readonly plain = new Backend();

  private constructor(
    private readonly checkpoint?: Checkpoint,
    private readonly queue?: Queue,
  ) {}

  /** Fails before any work if the checkpoint or the server cannot be used. Call `close` when done. */
  static async open(options: BackendOptions & { signal?: AbortSignal }, subject: Subject): Promise<Backend> {
    checkBackendOptions(options);
    const { checkpoint: folder, redis, signal } = options;
    const notify = (text: string) => options.onNotice?.(text);
    const checkpoint = folder == null ? undefined : await platform.openCheckpoint(folder, subject, options, notify);
    const queue = redis == null ? undefined : await platform.openQueue(redis, notify, signal);
    return new Backend(checkpoint, queue);
  }

  runnerFor(setup: ThreadSetup): Runner {
    const { model, stop } = setup;
    const threads = new Threads(setup);
    // A stopped run's last look cannot wait for a worker.
    const execute: Executor = (tasks, delivery) =>
      this.queue && !kindOf(tasks[0]).staysLocal && !stop.reason()
        ? this.queue.execute(model, tasks, { ...delivery, until: () => stop.reason() !== null || delivery.until() })
        : threads.execute(tasks, delivery);
    const store = this.checkpoint?.storeFor(model);
    if (!store) return new TaskRunner(threads.here, execute);
    return new TaskRunner(threads.here, (tasks, delivery) => execute(tasks.map(store.toRun), delivery), store);
  }

  get hasResumed(): boolean {
    return (this.checkpoint?.reused ?? 0) > 0;
  }

  get warnings(): string[] {
    return [...(this.checkpoint?.warnings ?? []), ...(this.queue?.warnings ?? [])];
  }

  async close(): Promise<void> {
    await this.queue?.close();
  }
}
