// The task that solves a batch of a pass: some instances at one decision, each from the basis that comes with it.
import type { Run, RunResult } from "../../engines/wasm/parts.js";
import { withRescue } from "../../engines/wasm/rescue.js";
import { hasShortParts } from "../../job/by-parts.js";
import type { Task, TaskContext, TaskKind } from "../../job/tasks.js";

export interface PassResult {
  readonly status: "done" | "stopped";
  readonly runs: RunResult[];
}

export interface PassTask extends Task<PassResult> {
  readonly kind: "pass";
  readonly x: Float64Array;
  readonly runs: readonly Run[];
  readonly withDuals: boolean;
  /** Whether only the first basis of each run comes back. */
  readonly sharesBases: boolean;
  /** Set where a decision is priced, which a stopped run still has some time for. */
  readonly outlastsStop?: boolean;
}

const SLICE_MILLISECONDS = 10;

export const passKind: TaskKind<PassTask> = {
  name: "pass",
  pauses: (_, model) => hasShortParts(model),
  async run({ x, runs, withDuals, sharesBases, outlastsStop }, context) {
    const parts = (await import("../../engines/wasm/parts.js")).wasmParts(context.module, context.model);
    const results: RunResult[] = [];
    let resumed = performance.now();
    for (const run of runs) {
      if (performance.now() - resumed >= SLICE_MILLISECONDS) {
        await context.pause();
        resumed = performance.now();
      }
      if (!outlastsStop && context.shouldStop()) return { status: "stopped", runs: [] };
      const result = parts.solve(x, run, withDuals);
      results.push(sharesBases ? { ...result, bases: result.bases.slice(0, result.bases.length / run.count) } : result);
    }
    return { status: "done", runs: results };
  },
};

/** By the context's crew if it has one, and otherwise one after another. */
export async function runBatches(context: TaskContext, tasks: readonly PassTask[]): Promise<PassResult[]> {
  if (context.crew) return context.crew.run(tasks);
  const results: PassResult[] = [];
  for (const task of tasks) results.push(await withRescue(() => passKind.run(task, context)));
  return results;
}
