// The task that solves a batch of a pass: some instances at one decision, each from the basis that comes with it.
import type { Run, RunResult } from "../../engines/wasm/parts.js";
import type { Task, TaskKind } from "../../job/tasks.js";

export interface PassResult {
  readonly status: "done" | "stopped";
  readonly runs: RunResult[];
}

export interface PassTask extends Task<PassResult> {
  readonly kind: "pass";
  readonly x: Float64Array;
  readonly runs: readonly Run[];
  readonly withDuals: boolean;
}

const SLICE_MILLISECONDS = 10;

export const passKind: TaskKind<PassTask> = {
  name: "pass",
  async run({ x, runs, withDuals }, context) {
    const parts = (await import("../../engines/wasm/parts.js")).wasmParts(context.module, context.model);
    const results: RunResult[] = [];
    let resumed = performance.now();
    for (const run of runs) {
      if (performance.now() - resumed >= SLICE_MILLISECONDS) {
        await context.pause();
        resumed = performance.now();
      }
      if (context.shouldStop()) return { status: "stopped", runs: [] };
      results.push(parts.solve(x, run, withDuals));
    }
    return { status: "done", runs: results };
  },
};
