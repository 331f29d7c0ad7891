// The units of work. Each is a pure function of the model and its own fields, so it gives the same result wherever and
// whenever it runs, unless it is stopped. Tasks and results are plain data that survive structuredClone.
//
// Every value in a result is that of the minimisation: a maximisation's objective is negated.
import type { Model, Outcomes } from "../model/model.js";
import type { Aversion } from "../model/rewriting/cvar.js";
import type { Engine, Sampling } from "./options.js";

/** Names one stream of outcomes. */
export interface Draw {
  readonly seed: number;
  readonly sampling: Sampling;
  readonly purpose: string;
  readonly index: number;
}

/** A model derived from the user's: see views.ts. */
export type View =
  /** Its expected objective is the weighted measure. */
  | ({ readonly kind: "cvar" } & Aversion)
  /** Nothing is decided before the whole outcome is known. */
  | { readonly kind: "foresight" };

declare const gives: unique symbol;

export interface Task<Result extends object = object> {
  /** The name of its `TaskKind`. */
  readonly kind: string;
  /** With one, the task works on that model, which is derived from the user's. */
  readonly view?: View;
  /** A task that calls HiGHS may hold its thread for long. */
  readonly engine?: Engine;
  /** Never set: it only ties the type of the result to that of the task. */
  readonly [gives]?: Result;
}

export type ResultOf<T extends Task> = NonNullable<T[typeof gives]>;

/** Declared beside whatever runs such tasks. Threads, checkpoints and workers know tasks through this alone. */
export interface TaskKind<T extends Task = Task> {
  readonly name: T["kind"];
  run(task: T, context: TaskContext): Promise<ResultOf<T>>;
  /** Whether the task is one long call to HiGHS, which hears no signal. */
  isOneCall?(task: T): boolean;
  /** Whether the task pauses often enough for the calling thread, although the model is large. */
  pauses?(task: T, model: Model): boolean;
  /** Holds the place of a task that was given up, so that the results of those after it are not lost. */
  readonly placeholder?: ResultOf<T>;
  /** Such tasks come one at a time, so workers could not share them. */
  readonly staysLocal?: boolean;
  /** Whether the task, if it is the only one to run, should lead from the calling thread and be given a `Crew`. */
  leads?(task: T, model: Model): boolean;
}

/** What a leading task has beyond others. Its result must be the same as without. */
export interface Crew {
  /** Spreads tasks over threads or workers, as `Runner.run` does. Their results are not kept in a checkpoint. */
  run<T extends Task>(tasks: readonly T[]): Promise<ResultOf<T>[]>;
  /** With a checkpoint: the one state that is kept of the task's progress. Each `save` replaces it. */
  readonly progress?: { load(): Promise<object | undefined>; save(state: object): Promise<void> };
  /** Tells the user the relative gap so far. */
  reportGap(gap: number): void;
}

/** What a task is given by the place where it runs. */
export interface TaskContext {
  readonly model: Model;
  /** The user's model, where `model` is a view of it. */
  readonly plain?: Model;
  readonly module: WebAssembly.Module;
  /** From the task's `screen`. Every block that a replication draws goes through it. */
  screen?(drawn: Outcomes): Outcomes;
  readonly skipsHopeless?: boolean;
  readonly crew?: Crew;
  shouldStop(): boolean;
  secondsLeft(): number;
  /** Lets the thread do other things for a moment. */
  pause(): Promise<void>;
  /** Gives the result, with the status `stopped`, that stands if the task has to be given up. */
  offer(result: object): void;
}

export interface Batch {
  /** Once this is true, no further task is begun. */
  until(): boolean;
  onDone(finished: number): void;
  onGap?(gap: number): void;
}

export interface Runner {
  /** For the small steps between tasks. */
  readonly here: TaskContext;
  /** The results, in order, of the tasks that were begun, which are a prefix of those given. */
  run<T extends Task>(tasks: readonly T[], batch: Batch): Promise<ResultOf<T>[]>;
}
