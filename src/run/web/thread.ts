// One web worker, which runs one task at a time and can be given up in the middle of it.
import type { Task } from "../../job/tasks.js";
import { StodecError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { errorOf, type SharedStop, type TaskResult } from "../executor.js";
import { flatModel } from "../flat-model.js";
import { platform, type TaskThread } from "../platform.js";
import { watch } from "../stop.js";
import { assets } from "./assets.js";
import type { Order, Report } from "./thread-entry.js";

const IDLE_MS = 5000;
const idle = new Map<WebThread, ReturnType<typeof setTimeout>>();
let script: string | undefined;

export class WebThread implements TaskThread {
  private model?: Model;
  private offered?: TaskResult;
  private isEnded = false;

  private constructor(private readonly worker: Worker) {}

  static get isAnyIdle(): boolean {
    return idle.size > 0;
  }

  static async take(): Promise<WebThread> {
    for (const [thread, retirement] of idle) {
      clearTimeout(retirement);
      idle.delete(thread);
      return thread;
    }
    try {
      script ??= URL.createObjectURL(new Blob([assets().thread], { type: "text/javascript" }));
      const thread = new WebThread(new Worker(script));
      await thread.ask({ highs: assets().highs });
      return thread;
    } catch {
      throw new StodecError("A web worker could not start. Allow `worker-src blob:` in the page's security policy.");
    }
  }

  private ask(order: Order): Promise<TaskResult | undefined> {
    return new Promise((resolve, reject) => {
      this.worker.onerror = ({ message }) => reject(new Error(message));
      this.worker.onmessage = ({ data }: MessageEvent<Report>) => {
        if (data === "ready") resolve(undefined);
        else if ("offered" in data) this.offered = data.offered;
        else if ("result" in data) resolve(data.result);
        else reject("fault" in data ? errorOf(data.fault) : data.bug);
      };
      this.worker.postMessage(order);
    });
  }

  async run(task: Task, model: Model, stop: SharedStop, giveUp: Promise<void>): Promise<TaskResult | undefined> {
    const setup = model === this.model ? undefined : { model: flatModel(model), module: await platform.wasmModule() };
    this.model = model;
    this.offered = undefined;
    const signal = watch(() => stop.flag[0] !== 0);
    signal.reached.then(() => stop.flag[0] !== 0 && this.worker.postMessage("stop" satisfies Order));
    const result = await Promise.race([this.ask({ task, stop, setup }), giveUp]).finally(signal.end);
    if (!result) this.end();
    return result ?? this.offered;
  }

  release(): void {
    if (this.isEnded) return;
    const retirement = setTimeout(() => this.end(), IDLE_MS);
    idle.set(this, retirement);
  }

  private end(): void {
    this.isEnded = true;
    idle.delete(this);
    this.worker.terminate();
  }
}
