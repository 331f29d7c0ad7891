// A limit on the process's address space (`ulimit -v`), and how to share it among threads. Only Linux enforces one.
//
// V8 reserves 10 GiB of addresses for each WASM memory, so that the processor checks its bounds for free. With
// --disable-wasm-trap-handler it checks them itself, and reserves only what the memory may grow to.
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";

export const MIB = 2 ** 20;
/** No run reserves this much. */
const AMPLE = 2 ** 41;
/** What Node needs beside WASM memories: for itself and a model, and for each further thread. */
const FOR_PROCESS = 1024 * MIB;
const FOR_THREAD = 256 * MIB;
/** A thread has a memory for the core and one for HiGHS. Fewer threads are used before these get less than their due. */
const MEMORIES = 2;
const DUE_MEMORY = 512 * MIB;
const [LEAST_MEMORY, MOST_MEMORY] = [96 * MIB, 4096 * MIB];

function figureIn(file: string, pattern: RegExp): number | undefined {
  try {
    const figure = pattern.exec(readFileSync(`/proc/self/${file}`, "latin1"))?.[1];
    return figure === undefined ? undefined : Number(figure);
  } catch {
    return undefined;
  }
}

let limit: number | undefined;

/** In bytes; infinite if there is none that matters. */
export function addressLimit(): number {
  limit ??= figureIn("limits", /^Max address space +(\d+)/m) ?? Infinity;
  return limit < AMPLE ? limit : Infinity;
}

/** How many threads the limit has room for. With none, the calling thread still works. */
export const mostThreads = (): number =>
  Math.max(0, Math.floor((addressLimit() - FOR_PROCESS) / (FOR_THREAD + MEMORIES * DUE_MEMORY)));

export const threadsThatFit = (asked: number | null): number =>
  Math.min(asked ?? availableParallelism(), mostThreads());

/** V8 ends the whole process if a thread's addresses cannot be reserved, so this is asked first. */
export const hasRoomForThread = (): boolean =>
  addressLimit() === Infinity || addressLimit() - 1024 * (figureIn("status", /^VmSize:\s*(\d+)/m) ?? 0) > FOR_THREAD;

/** The bytes that each WASM memory may grow to, so that those of all threads and one of the caller's fit. */
export function memoryShare(threads: number): number {
  const count = Math.min(threads, mostThreads());
  const share = (addressLimit() - FOR_PROCESS - count * FOR_THREAD) / (MEMORIES * Math.max(count, 1) + 1);
  return Math.min(MOST_MEMORY, Math.max(LEAST_MEMORY, share));
}

export const FRUGAL_FLAG = "--disable-wasm-trap-handler";

/** Whether WASM memories reserve no more than they may use. */
export const isFrugal = (): boolean =>
  [...process.execArgv, process.env.NODE_OPTIONS ?? ""].some((words) => words.includes(FRUGAL_FLAG));
