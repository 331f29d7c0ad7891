// One thread, which runs one task at a time and can be given up in the middle of it.
//
// Threads outlive a run by a few seconds, so that a program that solves many models starts them, and loads HiGHS, once.
// An idle thread does not keep the process alive.
import type { Piscina } from "piscina";
import type { Task } from "../../job/tasks.js";
import type { Model } from "../../model/model.js";
import { errorOf, type SharedStop, type TaskResult } from "../executor.js";
import { flatModel } from "../flat-model.js";
import { addressLimit, hasRoomForThread } from "./address-space.js";
import { limitInWords, machineFault, threadCannotStart } from "./machine-faults.js";
import type { Assignment, Reply } from "./thread-entry.js";
import { wasmModule } from "./wasm-module.js";

const IDLE_MS = 5000;
/** Under a limit on address space. V8 would reserve several times as much for code, and use little of it. */
const CODE_RANGE_MB = 32;
const idle = new Set<Thread>();

export class Thread {
  private model?: Model;
  private offered?: TaskResult;
  private isBroken = false;
  /** What ended the thread outside a task. The pool then rejects a waiting task without that cause. */
  private failure?: unknown;
  private retirement?: NodeJS.Timeout;

  /** A pool of one: a larger pool does not say which thread takes a task, so each task would have to carry the model. */
  private constructor(private readonly pool: Piscina) {
    pool.on("message", ({ result }: { result: TaskResult }) => {
      this.offered = result;
    });
    pool.on("error", (error) => {
      this.failure ??= error;
      this.destroy();
    });
  }

  static get isAnyIdle(): boolean {
    return idle.size > 0;
  }

  /** Resolves once a thread is ready, so that no task waits for one to start. Call `release` when done with it. */
  static async take(): Promise<Thread> {
    const last = [...idle].at(-1);
    if (last) {
      idle.delete(last);
      clearTimeout(last.retirement);
      return last;
    }
    try {
      return await Thread.start();
    } catch (error) {
      throw machineFault(error);
    }
  }

  private static async start(): Promise<Thread> {
    const { Piscina } = await import("piscina");
    const filename = new URL("../../../dist/bundle/node/thread-entry.mjs", import.meta.url).href;
    // A thread that waits on atomics leaves the garbage collector no turn between tasks. Flags that are meant for the
    // main script, such as --input-type, would keep the thread from starting.
    const options = { minThreads: 1, maxThreads: 1, atomics: "disabled", recordTiming: false } as const;
    if (!hasRoomForThread()) throw threadCannotStart(limitInWords());
    const resourceLimits = addressLimit() < Infinity ? { codeRangeSizeMb: CODE_RANGE_MB } : undefined;
    const thread = new Thread(
      new Piscina({ ...options, ...(resourceLimits && { resourceLimits }), filename, execArgv: [] }),
    );
    await thread.ask(null);
    return thread;
  }

  private async ask(assignment: Assignment | null): Promise<Reply> {
    try {
      return await this.pool.run(assignment);
    } catch (error) {
      this.destroy();
      throw machineFault(this.failure ?? error);
    }
  }

  async run(task: Task, model: Model, stop: SharedStop, giveUp: Promise<void>): Promise<TaskResult | undefined> {
    const setup = model === this.model ? undefined : { model: flatModel(model), module: await wasmModule() };
    this.model = model;
    this.offered = undefined;
    const reply = await Promise.race([this.ask({ task, stop, setup }), giveUp]);
    if (reply && "fault" in reply) throw errorOf(reply.fault);
    if (!reply) this.destroy();
    return reply ? reply.result : this.offered;
  }

  release(): void {
    if (this.isBroken) return;
    idle.add(this);
    this.retirement = setTimeout(() => this.destroy(), IDLE_MS).unref();
  }

  private destroy(): void {
    if (this.isBroken) return;
    this.isBroken = true;
    idle.delete(this);
    this.pool.destroy().catch(() => {});
  }
}
