import { profileOf } from "../../model/profile.js";
import { replicationKind, type SampleTask } from "./task.js";
export const sampleKind = replicationKind<SampleTask>("sample", async (task, context) =>
  task.start && profileOf(context.model).hasIntegers
    ? (await import("./integer.js")).solveIntegerSample({ ...task, start: task.start }, context)
    : (await import("./solve.js")).solveSample(task, context),
);
