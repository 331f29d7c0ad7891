import { withRescue } from "../engines/core-rescue.js";
import { hasIntegers } from "../model/integers.js";
import { priceBlocks, priceScenarios } from "./pricing.js";
import { replicateSd, solveSample } from "./replication.js";
import { takeStep } from "./steps.js";
import type { ResultOf, Task, Workplace } from "./tasks.js";
import { viewedPlace } from "./views.js";

async function dispatch(task: Task, place: Workplace): Promise<ResultOf<Task>> {
  switch (task.kind) {
    case "step":
      return takeStep(task, place);
    case "sd":
      return replicateSd(task, place);
    case "sample":
      if (!task.start || !hasIntegers(place.model)) return solveSample(task, place);
      return (await import("./integer-sample.js")).solveIntegerSample({ ...task, start: task.start }, place);
    case "blocks":
      return priceBlocks(task, place);
    case "scenarios":
      return priceScenarios(task, place);
  }
}

async function screened(task: Task, place: Workplace): Promise<ResultOf<Task>> {
  if (!("screen" in task) || !task.screen) return dispatch(task, place);
  return (await import("./servable.js")).screening(task.screen, place, (within) => dispatch(task, within));
}

export function runTask<T extends Task>(task: T, place: Workplace): Promise<ResultOf<T>> {
  return withRescue(() => screened(task, viewedPlace(place, task.view))) as Promise<ResultOf<T>>;
}
