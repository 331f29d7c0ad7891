import { isSolvedByParts } from "../../job/by-parts.js";
import type { TaskKind } from "../../job/tasks.js";
import { profileOf } from "../../model/profile.js";
import { type ReplicationTask, replicationKind, type SampleTask } from "./task.js";

export const sampleKind: TaskKind<ReplicationTask> = {
  ...replicationKind<SampleTask>("sample", async (task, context) => {
    if (!profileOf(context.model).hasIntegers) return (await import("./solve.js")).solveSample(task, context);
    return task.start
      ? (await import("./integer.js")).solveIntegerSample({ ...task, start: task.start }, context)
      : (await import("../integers/solve.js")).solveByScenario(task, context);
  }),
  // A screen calls HiGHS, which must not hold the calling thread.
  leads: ({ start, screen }, model) => start !== null && !screen && isSolvedByParts(model),
};
