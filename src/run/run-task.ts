import { withRescue } from "../engines/wasm/rescue.js";
import { priceBlocks, priceScenarios } from "../evaluation/pricing.js";
import { takeStep } from "../job/steps.js";
import type { ResultOf, Task, TaskContext } from "../job/tasks.js";
import { viewedContext } from "../job/views.js";
import { replicateSd, solveSample } from "../methods/sample/solve.js";
import { hasIntegers } from "../model/integers.js";

async function dispatch(task: Task, context: TaskContext): Promise<ResultOf<Task>> {
  switch (task.kind) {
    case "step":
      return takeStep(task, context);
    case "sd":
      return replicateSd(task, context);
    case "sample":
      if (!task.start || !hasIntegers(context.model)) return solveSample(task, context);
      return (await import("../methods/sample/integer.js")).solveIntegerSample({ ...task, start: task.start }, context);
    case "blocks":
      return priceBlocks(task, context);
    case "scenarios":
      return priceScenarios(task, context);
  }
}

async function screened(task: Task, context: TaskContext): Promise<ResultOf<Task>> {
  if (!("screen" in task) || !task.screen) return dispatch(task, context);
  return (await import("../evaluation/feasibility/servable.js")).screening(task.screen, context, (within) =>
    dispatch(task, within),
  );
}

export function runTask<T extends Task>(task: T, context: TaskContext): Promise<ResultOf<T>> {
  return withRescue(() => screened(task, viewedContext(context, task.view))) as Promise<ResultOf<T>>;
}
