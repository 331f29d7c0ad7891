// Every kind of task that this build can run, by name.
import { constantsStep, highsPoint, partsPoint } from "../analysis/tasks.js";
import { withRescue } from "../engines/wasm/rescue.js";
import { EVALUATION_TASKS } from "../evaluation/tasks.js";
import type { Task, TaskContext, TaskKind } from "../job/tasks.js";
import { viewedContext } from "../job/views.js";
import { rowsStep } from "../leo/backtest/task.js";
import { meanByParts, roughStart } from "../methods/benders/start.js";
import { masterLp } from "../methods/benders/vertex.js";
import { relaxationBound } from "../methods/last-resort.js";
import { METHODS } from "../methods/list.js";
import { compromiseStep } from "../methods/replications/compromise.js";
import { meanLp } from "../methods/sample/start.js";
import type { TaskResult } from "./executor.js";

const ALL: readonly TaskKind[] = [
  ...METHODS.flatMap(({ tasks }) => tasks),
  ...EVALUATION_TASKS,
  roughStart,
  meanByParts,
  masterLp,
  meanLp,
  compromiseStep,
  relaxationBound,
  constantsStep,
  rowsStep,
  highsPoint,
  partsPoint,
];
const KINDS = new Map(ALL.map((kind) => [kind.name, kind]));

export function kindOf(task: Task): TaskKind {
  const kind = KINDS.get(task.kind);
  if (!kind) throw new Error("The task is of no known kind");
  return kind;
}

export const runTask = (task: Task, context: TaskContext): Promise<TaskResult> =>
  withRescue(() => kindOf(task).run(task, viewedContext(context, task.view)));
