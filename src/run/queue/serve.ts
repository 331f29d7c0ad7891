import type { BackendOptions, RunOptions } from "../../job/options.js";
import { checkRunOptions, resolveThreads } from "../../methods/settings.js";
import { StodecError } from "../../model/errors.js";
import { checkBackendOptions } from "../backend.js";
import { threadsThatFit } from "../node/address-space.js";

export interface WorkerOptions extends Pick<RunOptions, "threads" | "signal">, Pick<BackendOptions, "onNotice"> {
  /** The URL of the Redis server. */
  redis: string;
}

export interface WorkerResult {
  format: 1;
  /** How many it finished. */
  tasks: number;
}

/** Takes tasks from Redis until `signal` is aborted. Those under way then go back to the queue. */
export async function worker(options: WorkerOptions): Promise<WorkerResult> {
  checkRunOptions(options, ["redis", "threads", "onNotice"], "worker");
  checkBackendOptions(options);
  const { redis: url, signal = new AbortController().signal, onNotice } = options;
  if (url == null) throw new StodecError("--redis is missing. Give the URL of the Redis server.");
  const threads = Math.max(1, threadsThatFit(resolveThreads(options)));
  const { work } = await import("./worker.js");
  return { format: 1, tasks: await work({ url, threads, signal, notify: (text) => onNotice?.(text) }) };
}
