// Where one command's work is done and kept: this machine or a queue, and perhaps a checkpoint. A command may run any
// number of jobs there, on any models.
import { StodecError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { SiteOptions } from "../solve/options.js";
import type { Runner } from "../solve/tasks.js";
import type { Checkpoint } from "./checkpoint.js";
import type { Executor } from "./executor.js";
import type { QueueClient } from "./queue-client.js";
import { TaskRunner } from "./runner.js";
import { type ThreadSetup, Threads } from "./threads.js";

/** What a checkpoint belongs to. The functions are called only where there is one. */
export interface Subject {
  readonly command: string;
  models(): readonly Model[];
  settings(): object;
}

export function checkSiteOptions({ checkpoint, redis, onNotice }: SiteOptions): void {
  if (checkpoint != null && (typeof checkpoint !== "string" || checkpoint === "")) {
    throw new StodecError("--checkpoint must be the path of a folder.");
  }
  if (redis != null && typeof redis !== "string") throw new StodecError("--redis must be a URL, as text.");
  if (onNotice != null && typeof onNotice !== "function") throw new StodecError("onNotice must be a function.");
}

export class Site {
  /** This machine's threads, and no checkpoint. */
  static readonly plain = new Site();

  private constructor(
    private readonly checkpoint?: Checkpoint,
    private readonly queue?: QueueClient,
  ) {}

  /** Fails before any work if the checkpoint or the server cannot be used. Call `close` when done. */
  static async open(options: SiteOptions & { signal?: AbortSignal }, subject: Subject): Promise<Site> {
    checkSiteOptions(options);
    const { checkpoint: folder, redis, signal } = options;
    const notify = (text: string) => options.onNotice?.(text);
    const checkpoint =
      folder == null
        ? undefined
        : await (await import("./checkpoint.js")).Checkpoint.open(folder, subject, options, notify);
    const queue =
      redis == null ? undefined : await (await import("./queue-client.js")).QueueClient.open(redis, notify, signal);
    return new Site(checkpoint, queue);
  }

  runnerFor(setup: ThreadSetup): Runner {
    const { model, stop } = setup;
    const threads = new Threads(setup);
    // Steps come one at a time, so workers could not share them. Nor can a stopped run's last look wait for a worker.
    const execute: Executor = (tasks, delivery) =>
      this.queue && tasks[0].kind !== "step" && !stop.reason()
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
