// Runs tasks on this machine: on the calling thread and, once there is enough work to repay their start, on others.
//
// The calling thread must stay free to hear a signal and to hand out tasks. So it takes only tasks that pause or are
// short, and leaves to others those that may block, which are given up if they outstay a stop. Where the machine
// lets no thread start, it does all the work itself.
import type { Engine } from "../job/options.js";
import { mayHoldCore } from "../job/steps.js";
import type { Task, TaskContext } from "../job/tasks.js";
import { viewedModel } from "../job/views.js";
import { StodecError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Delivery } from "./executor.js";
import { platform } from "./platform.js";
import { kindOf, runTask } from "./run-task.js";
import { patienceWith, type Stop, stopChecks, watch } from "./stop.js";

/** Milliseconds of waiting work for which it pays to start threads, and the least that must be seen to judge that. */
const WORTH_THREADS = 150;
const FIRST_LOOK = 15;

export interface ThreadSetup {
  readonly model: Model;
  readonly module: WebAssembly.Module;
  readonly engine: Engine;
  readonly stop: Stop;
  /** `null` is "all CPUs". */
  readonly threads: number | null;
}

const isForHighs = (task: Task): boolean => task.engine === "highs" || kindOf(task).isOneCall?.(task) === true;

export class Threads {
  readonly here: TaskContext;
  /** Called while the calling thread is busy with a task, and between its tasks. */
  private onPause = () => {};

  constructor(private readonly setup: ThreadSetup) {
    const { model, module, stop } = setup;
    const pause = () => {
      this.onPause();
      return platform.nextTurn();
    };
    this.here = { model, module, ...stopChecks(() => stop.shared), pause, offer() {} };
  }

  /** With several lanes, even short waits for the calling thread would leave the others idle. */
  private mayBlock(tasks: readonly Task[], lanes: number): boolean {
    const { model, engine } = this.setup;
    if (engine === "highs" || tasks.some(isForHighs)) return true;
    const pauses = (task: Task) => kindOf(task).pauses?.(task, viewedModel(model, task.view));
    return mayHoldCore(model) && !(lanes === 1 && tasks.every(pauses));
  }

  async execute(tasks: readonly Task[], { until, deliver }: Delivery): Promise<void> {
    const { model, stop, threads } = this.setup;
    const lanes = Math.min(platform.threadsThatFit(threads), tasks.length);
    const started = performance.now();
    const overdue = watch(until, patienceWith(tasks[0]));
    let begun = 0;
    let ended = 0;
    let hasFailed = false;
    let lanesLeft = 0;
    const isMoreToDo = () => !hasFailed && begun < tasks.length && !until();

    const workHere = async () => {
      while (isMoreToDo()) {
        const at = begun++;
        await deliver(at, await runTask(tasks[at], this.here));
        ended++;
        await this.here.pause();
      }
    };
    const workInThread = async () => {
      const thread = await platform.threads.take().catch((error) => {
        if (!(error instanceof StodecError)) throw error;
      });
      if (!thread) return --lanesLeft === 0 ? workHere() : undefined;
      try {
        while (isMoreToDo()) {
          const at = begun++;
          const result = await thread.run(tasks[at], model, stop.shared, overdue.reached);
          if (result && !hasFailed) deliver(at, result);
          ended++;
        }
      } finally {
        thread.release();
      }
    };

    try {
      // A thread that is still starting when the work runs out is not waited for.
      await new Promise<void>((resolve, reject) => {
        const open = (lane: () => Promise<void>) => {
          lanesLeft++;
          lane().then(() => ended === begun && !isMoreToDo() && resolve(), reject);
        };
        const openThreads = (count: number) => Array.from({ length: count }, () => open(workInThread));
        if (!isMoreToDo()) return resolve();
        if (lanes > 0 && this.mayBlock(tasks, lanes) && (lanes > 1 || stop.isPossible)) return openThreads(lanes);
        this.onPause = () => {
          const elapsed = performance.now() - started;
          const waiting = ((tasks.length - begun) * elapsed) / (ended + 1);
          if (!platform.threads.isAnyIdle && (elapsed < FIRST_LOOK || waiting < WORTH_THREADS)) return;
          this.onPause = () => {};
          openThreads(Math.min(lanes - 1, tasks.length - Math.max(begun, 1)));
        };
        this.onPause();
        open(workHere);
      });
    } catch (error) {
      hasFailed = true;
      throw error;
    } finally {
      this.onPause = () => {};
      overdue.end();
    }
  }
}
