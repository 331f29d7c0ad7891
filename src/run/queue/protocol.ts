// What runs and workers put in Redis. Versions must agree on this much, so that one can refuse another's task.
//
//   stodec:tasks:…          the BullMQ queue that all runs share; a job's data is a `Ticket`
//   stodec:run:ID           a hash: `state` is "go" or "stop", and each model lies, gzipped, under its SHA-256
//   stodec:run:ID:replies   a list of packed `Reply`s
//   stodec:workers:BUILD    there while any worker of that build is
//
// A run keeps its keys alive and deletes them at its end. Those of a run that was killed expire, and workers then drop
// its tasks. Tasks are pure, so one that may have been lost is simply sent again, and its first result counts.
import type { Fault, TaskResult } from "../executor.js";

export const PREFIX = "stodec";
export const QUEUE = "tasks";
export const RUN_LIFE_MS = 60_000;

export const runKey = (run: string): string => `${PREFIX}:run:${run}`;
export const repliesKey = (run: string): string => `${runKey(run)}:replies`;
export const presenceKey = (build: string): string => `${PREFIX}:workers:${build}`;

export interface Ticket {
  readonly run: string;
  readonly build: string;
  /** The hash of the model. */
  readonly model: string;
  /** Packed. */
  readonly task: string;
}

/** With none of these, the task was not done, because its run is stopping. */
export interface Answer {
  readonly result?: TaskResult;
  readonly fault?: Fault;
  /** An error that is not the user's. */
  readonly crash?: string;
  /** The build of a worker that would not take the task. */
  readonly refusedBy?: string;
}

export interface Reply extends Answer {
  /** The job's. */
  readonly id: string;
}
