// Gives a method its results in the order of its tasks, whoever computed them and whenever.
import type { Batch, Crew, ResultOf, Runner, Task, TaskContext } from "../job/tasks.js";
import { viewedModel } from "../job/views.js";
import type { Model } from "../model/model.js";
import { type Executor, isStopped, type TaskResult } from "./executor.js";
import { kindOf, runTask } from "./run-task.js";

/** What a checkpoint belongs to. The functions are called only where there is one. */
export interface Subject {
  readonly command: string;
  models(): readonly Model[];
  settings(): object;
}

/** Finished work on one model. Neither call rejects. */
export interface Store {
  find(task: Task): Promise<TaskResult | undefined>;
  keep(task: Task, result: TaskResult): Promise<void>;
  /** The task to run for one that was not found. */
  toRun?(task: Task): Task;
}

function prefixOf(tasks: readonly Task[], results: readonly (TaskResult | undefined)[]): TaskResult[] {
  const prefix: TaskResult[] = [];
  for (let at = 0; at < results.length; at++) {
    const result = results[at] ?? kindOf(tasks[at]).placeholder;
    if (!result) break;
    prefix.push(result);
  }
  return prefix;
}

export class TaskRunner implements Runner {
  constructor(
    readonly here: TaskContext,
    private readonly execute: Executor,
    private readonly store?: Store,
  ) {}

  async run<T extends Task>(tasks: readonly T[], { until, onDone, onGap }: Batch): Promise<ResultOf<T>[]> {
    const { store } = this;
    const results: (TaskResult | undefined)[] = [];
    const missing: number[] = [];
    for (const [at, task] of tasks.entries()) {
      const found = store && (await store.find(task));
      if (found) results[at] = found;
      else missing.push(at);
    }
    let finished = tasks.length - missing.length;
    if (finished > 0) onDone(finished);

    // One result is kept at a time, and only then reported as done. A progress callback that throws ends the run.
    let keeping = Promise.resolve();
    const failures: unknown[] = [];
    const keep = async (at: number, result: TaskResult) => {
      if (!isStopped(result)) await store?.keep(tasks[at], result);
      if (failures.length === 0) onDone(++finished);
    };
    const deliver = (place: number, result: TaskResult) => {
      results[missing[place]] = result;
      keeping = keeping.then(() => keep(missing[place], result)).catch((error) => void failures.push(error));
      return keeping;
    };
    try {
      const left = missing.map((at) => tasks[at]);
      const mustEnd = () => failures.length > 0 || until();
      const [first] = left;
      if (left.length === 1 && !mustEnd() && kindOf(first).leads?.(first, viewedModel(this.here.model, first.view))) {
        await deliver(0, await this.lead(first, { until: mustEnd, onGap }));
      } else if (left.length > 0) await this.execute(left, { until: mustEnd, deliver });
    } finally {
      await keeping;
    }
    if (failures.length > 0) throw failures[0];
    return prefixOf(tasks, results) as ResultOf<T>[];
  }

  /** Runs a task here, with the threads or workers as its crew. */
  private async lead(asked: Task, { until, onGap }: Omit<Batch, "onDone">): Promise<TaskResult> {
    const { store, here } = this;
    const task = store?.toRun?.(asked) ?? asked;
    const unkept = new TaskRunner(here, this.execute);
    const note = { kind: "progress", task };
    const crew: Crew = {
      run: (tasks) =>
        unkept.run(task.view ? tasks.map((each) => ({ ...each, view: task.view })) : tasks, { until, onDone() {} }),
      progress: store && { load: () => store.find(note), save: (state) => store.keep(note, state) },
      reportGap: (gap) => onGap?.(gap),
    };
    return runTask(task, {
      ...here,
      crew,
      shouldStop: () => here.shouldStop() || until(),
    });
  }
}
