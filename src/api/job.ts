import type { Job } from "../job/job.js";
import type { RunOptions } from "../job/options.js";
import type { KeptTime } from "../methods/last-resort.js";
import { resolveThreads } from "../methods/settings.js";
import type { Backend } from "../run/backend.js";
import { platform } from "../run/platform.js";
import { deadlineAfter, Stop } from "../run/stop.js";

/** Does one job on a backend. A command may do several there, on any models. */
export async function runJob<Result>(
  backend: Backend,
  parts: Pick<Job, "model" | "settings" | "engine" | "warnings" | "keepPolicy">,
  options: RunOptions,
  work: (job: Job) => Promise<Result>,
  kept?: KeptTime,
): Promise<Result & { seconds: number }> {
  const started = performance.now();
  const { model, engine, settings } = parts;
  const threads = resolveThreads(options);
  const module = await platform.wasmModule();
  const stop = new Stop(deadlineAfter(settings.timeLimit), options.signal, kept);
  try {
    const runner = backend.runnerFor({ model, module, engine, stop, threads });
    const report: Job["report"] = (progress) => options.onProgress?.(progress);
    const result = await work({ ...parts, runner, report, stopped: (grace) => stop.reason(grace) });
    return { ...result, seconds: (performance.now() - started) / 1000 };
  } finally {
    stop.close();
  }
}
