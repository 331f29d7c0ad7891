// The task that solves one sample, or the whole tree, and what every replication has in common.
import type { Screen } from "../../evaluation/feasibility/servable.js";
import type { ReplicationResult } from "../../evaluation/method-result.js";
import type { Job } from "../../job/job.js";
import type { Draw, Task, TaskContext, TaskKind } from "../../job/tasks.js";
import { profileOf } from "../../model/profile.js";
/** Where the core starts: a decision, the unit of each first-stage column, and feasibility cuts that are known. */
export interface Start {
  readonly decision: Float64Array;
  readonly units: Float64Array;
  readonly feasibilityCuts: Float64Array;
}

export interface ReplicationTask extends Task<ReplicationResult> {
  /** Without one, the whole tree is solved. */
  readonly draw: Draw | null;
  readonly optimality: number;
  /** Without one, HiGHS solves the extensive form. */
  readonly start: Start | null;
  readonly screen?: Screen;
  /** The decision that is priced on the same sample. It keeps a checkpoint from putting another sample in its place. */
  readonly pairedWith?: Float64Array;
}

export interface SampleTask extends ReplicationTask {
  readonly kind: "sample";
  readonly samples: number;
  /** Whether a feasibility cut is made for the worst possible outcome, not only for the worst in the sample. */
  readonly guardsSupport: boolean;
  /** Makes HiGHS's interior-point method go on to a vertex. */
  readonly wantsVertex?: boolean;
}

/** Any other replication finds its own sample size. */
export const isSample = (task: Task): task is SampleTask => task.kind === "sample";

export function sampleTask({ model, wantsVertex }: Job, fields: Omit<SampleTask, "kind">): SampleTask {
  return {
    kind: "sample",
    ...fields,
    ...(wantsVertex && { wantsVertex }),
    ...(profileOf(model).hasIntegers && { engine: "highs" }),
  };
}

export function replicationKind<T extends ReplicationTask>(
  name: T["kind"],
  solve: (task: T, context: TaskContext) => Promise<ReplicationResult>,
): TaskKind<ReplicationTask> {
  return {
    name,
    async run(task: T, context) {
      if (!task.screen) return solve(task, context);
      const { screening } = await import("../../evaluation/feasibility/servable.js");
      return screening(task.screen, context, (within) => solve(task, within));
    },
    isOneCall: ({ start }) => !start,
    placeholder: {
      status: "stopped",
      decision: null,
      estimate: Number.NaN,
      bound: -Infinity,
      samples: 0,
      vertices: 0,
      seconds: 0,
    },
  };
}
