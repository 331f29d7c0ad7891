// The units of work. Each is a pure function of the model and its own fields, so it gives the same result wherever and
// whenever it runs, unless it is stopped. Tasks and results are plain data that survive structuredClone.
//
// Every value in a result is that of the minimisation: a maximisation's objective is negated.
import type { Model, Outcomes } from "../model/model.js";
import type { Tilt } from "../sampling/tilt.js";
import type { Engine, Sampling, Tolerance } from "./options.js";
import type { View } from "./views.js";

/** Where the core starts: a decision, the unit of each first-stage column, and feasibility cuts that are known. */
export interface Start {
  readonly decision: Float64Array;
  readonly units: Float64Array;
  readonly feasibilityCuts: Float64Array;
}

/** Names one stream of outcomes. */
export interface Draw {
  readonly seed: number;
  readonly sampling: Sampling;
  readonly purpose: string;
  readonly index: number;
}

/** What is done to a replication's outcomes where the recourse is incomplete: see servable.ts. */
export interface Screen {
  readonly skipsHopeless: boolean;
  /** Outcomes that must have a recourse, but count for nothing in the objective. */
  readonly guards: readonly Float64Array[];
}

/** One replication of SD, with its closing passes. */
export interface SdTask {
  readonly kind: "sd";
  readonly draw: Draw;
  readonly tolerance: Tolerance;
  readonly optimality: number;
  readonly start: Start;
  readonly screen?: Screen;
}

/** Solves `samples` outcomes, or with no draw the whole tree. With no start, HiGHS solves the extensive form. */
export interface SampleTask {
  readonly kind: "sample";
  readonly draw: Draw | null;
  readonly samples: number;
  readonly optimality: number;
  readonly start: Start | null;
  /** Whether a feasibility cut is made for the worst possible outcome, not only for the worst in the sample. */
  readonly guardsSupport: boolean;
  readonly screen?: Screen;
  /** Set where the task calls HiGHS although it has a start, as it does with integers. */
  readonly engine?: Engine;
}

export interface ReplicationResult {
  /** `stalled`: round-off, or the cap on a search over integers, kept the gap from closing. `stopped`: the run was told to end. What is reported still holds. */
  readonly status: "optimal" | "stalled" | "stopped" | "infeasible" | "unbounded";
  readonly decision: Float64Array | null;
  /** Not finite where there is none yet. */
  readonly estimate: number;
  readonly bound: number;
  readonly samples: number;
  readonly vertices: number;
  readonly seconds: number;
  /** From the core: the final cuts and proximal weight, for the compromise. */
  readonly model?: { readonly cuts: Float64Array; readonly feasibilityCuts: Float64Array; readonly weight: number };
  /** From SD. */
  readonly trace?: { samples: number; estimate: number }[];
  readonly reachedSampleCap?: boolean;
}

/** Prices a decision on independent blocks, numbered from `draw.index`, with these many outcomes in each. */
export interface BlocksTask {
  readonly kind: "blocks";
  readonly engine: Engine;
  readonly decision: Float64Array;
  readonly draw: Draw;
  readonly sizes: readonly number[];
  /** Outcomes, apart from every block, on which the core first gathers vertices. */
  readonly pilot: number;
  /** Whether each block is joined by a larger one on which only those vertices are scored. */
  readonly usesControl: boolean;
  /** Tails that are drawn more often than they occur. */
  readonly tilt?: Tilt;
  readonly keepsValues?: boolean;
}

/** Prices a decision on scenarios `from ≤ s < to`, as one block. */
export interface ScenariosTask {
  readonly kind: "scenarios";
  readonly engine: Engine;
  readonly decision: Float64Array;
  readonly from: number;
  readonly to: number;
  readonly keepsValues?: boolean;
}

/** The objective in each outcome of a block; NaN where the recourse is infeasible. Without weights they count alike. */
export interface KeptValues {
  readonly values: Float64Array;
  readonly weights?: Float64Array;
}

/** Weighted sums over one block. */
export interface BlockSums {
  readonly count: number;
  /** The weight of the outcomes with and without a feasible recourse. */
  readonly feasible: number;
  readonly lost: number;
  /** Of the objective, over the feasible outcomes. */
  readonly value: number;
  /** Of its squared distance from the block's own mean. */
  readonly squares: number;
  /** How far one outcome moves the block's mean by crossing a jump of the objective; and the same with the control. */
  readonly step?: number;
  readonly controlledStep?: number;
  /** In a block of scenarios: the widest jump. */
  readonly jump?: number;
  /** Of the vertices' minorant over the same outcomes; and over the larger block, with that block's weight. */
  readonly control?: { readonly here: number; readonly elsewhere: number; readonly weight: number };
  /** With `keepsValues`. */
  readonly kept?: KeptValues;
}

export interface PricingResult {
  readonly blocks: BlockSums[];
  readonly feasibilityCuts: Float64Array;
}

/** One of the steps in steps.ts. */
export interface StepTask {
  readonly kind: "step";
  readonly engine: Engine;
  readonly name: string;
  readonly inputs: readonly unknown[];
}

export interface StepResult<Value = unknown> {
  readonly status: "done" | "stopped";
  readonly value: Value;
}

export type ReplicationTask = SdTask | SampleTask;
export type PricingTask = BlocksTask | ScenariosTask;
/** With a `view`, the task works on that model, which is derived from the user's. */
export type Task = (StepTask | ReplicationTask | PricingTask) & { readonly view?: View };
export type ResultOf<T extends Task> = T extends StepTask
  ? StepResult
  : T extends ReplicationTask
    ? ReplicationResult
    : PricingResult;

/** What a task is given by the place where it runs. */
export interface TaskContext {
  readonly model: Model;
  /** The user's model, where `model` is a view of it. */
  readonly plain?: Model;
  readonly module: WebAssembly.Module;
  /** From the task's `screen`. Every block that a replication draws goes through it. */
  screen?(drawn: Outcomes): Outcomes;
  readonly skipsHopeless?: boolean;
  shouldStop(): boolean;
  secondsLeft(): number;
  /** Lets the thread do other things for a moment. */
  pause(): Promise<void>;
  /** Gives the result, with the status `stopped`, that stands if the task has to be given up. */
  offer(result: ResultOf<Task>): void;
}

export interface Batch {
  /** Once this is true, no further task is begun. */
  until(): boolean;
  onDone(finished: number): void;
}

export interface Runner {
  /** For the small steps between tasks. */
  readonly here: TaskContext;
  /** The results, in order, of the tasks that were begun, which are a prefix of those given. */
  run<T extends Task>(tasks: readonly T[], batch: Batch): Promise<ResultOf<T>[]>;
}
