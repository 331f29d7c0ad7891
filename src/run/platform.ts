// All that the library asks of the machine it runs on. An entry point chooses the platform before any work starts.
import { type Files, useFiles } from "../formats/text/files.js";
import type { Task } from "../job/tasks.js";
import type { Model } from "../model/model.js";
import type { Delivery, SharedStop, TaskResult } from "./executor.js";
import type { Store, Subject } from "./runner.js";

type Notify = (text: string) => void;

export interface TaskThread {
  /** Once `giveUp` resolves, the thread is ended, and the result is what the task last offered, if anything. */
  run(task: Task, model: Model, stop: SharedStop, giveUp: Promise<void>): Promise<TaskResult | undefined>;
  release(): void;
}

export interface Checkpoint {
  readonly reused: number;
  readonly warnings: Iterable<string>;
  storeFor(model: Model): Store & { toRun(task: Task): Task };
}

export interface Queue {
  readonly warnings: Iterable<string>;
  execute(model: Model, tasks: readonly Task[], delivery: Delivery): Promise<void>;
  close(): Promise<void>;
}

export interface Platform {
  readonly files: Files;
  wasmModule(): Promise<WebAssembly.Module>;
  /** One element, in memory that threads share where they can. */
  stopFlag(): Int32Array;
  /** `take` rejects with a `StodecError` where no thread can start. */
  readonly threads: { readonly isAnyIdle: boolean; take(): Promise<TaskThread> };
  /** How many threads may work at once, where `null` asks for one on each CPU. */
  threadsThatFit(asked: number | null): number;
  /** Lets waiting events, such as a signal, be handled. */
  nextTurn(): Promise<void>;
  /** Puts an error that comes from the machine's limits into words. Any other passes through. */
  machineFault(error: unknown): unknown;
  openCheckpoint(folder: string, subject: Subject, options: object, notify: Notify): Promise<Checkpoint>;
  openQueue(url: string, notify: Notify, signal?: AbortSignal): Promise<Queue | undefined>;
}

export let platform: Platform;

export function usePlatform(chosen: Platform): void {
  platform = chosen;
  useFiles(chosen.files);
}

export function rethrowExplained(error: unknown): never {
  throw platform.machineFault(error);
}
