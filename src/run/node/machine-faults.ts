// Errors that come from the machine's limits, and not from a bug, put into words with their remedy.
import { StodecError } from "../../model/errors.js";
import { addressLimit, FRUGAL_FLAG, isFrugal, MIB } from "./address-space.js";

const SMALLER = "fewer --threads or a smaller --samples";
/** As V8 and the core's allocator say that a WASM memory could not be made or grown. */
const NO_WASM_MEMORY = /WebAssembly\.\w+\(\): (Out of memory|could not allocate)|rt\/stub\/__alloc/i;
/** HiGHS knows only its own limit of 2 GB, and aborts when it meets a lower one. */
const HIGHS_FULL = /^HiGHS (ran out of memory|could not solve .*Aborted)/;
const NO_ARRAY = /Array buffer allocation failed|Failed to allocate memory|cannot be cloned, out of memory/i;

export function limitInWords(): string {
  const limit = addressLimit();
  return `this process may use only ${Math.round(limit / MIB)} MiB of address space (ulimit -v ${limit / 1024})`;
}

function outOfMemory(): StodecError {
  if (addressLimit() === Infinity) {
    return new StodecError(
      `The machine ran out of memory. Use ${SMALLER}, or give the process more memory (see ulimit -a and any job's limits).`,
    );
  }
  return new StodecError(`Memory ran out: ${limitInWords()}. Raise that limit, or use ${SMALLER}.`);
}

export function threadCannotStart(cause: string): StodecError {
  return new StodecError(
    `A thread could not start (${cause}). Use fewer --threads, or raise the limit on processes (ulimit -u), ` +
      "open files (ulimit -n) or address space (ulimit -v).",
  );
}

/** Any other error passes through. */
export function machineFault(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const { code, message, stack } = error as NodeJS.ErrnoException;
  const isLimited = addressLimit() < Infinity;
  if (error instanceof StodecError) return isLimited && HIGHS_FULL.test(message) ? outOfMemory() : error;
  if (code === "EMFILE" || code === "ENFILE")
    return new StodecError("Too many files are open. Raise the limit on them (ulimit -n), or use fewer --threads.");
  if (code === "ERR_WORKER_INIT_FAILED") return threadCannotStart(message);
  if (code === "ERR_WORKER_OUT_OF_MEMORY") {
    return new StodecError(
      "A thread ran out of JavaScript heap. Give Node more, as with NODE_OPTIONS=--max-old-space-size=8192 (in MiB), " +
        "or use a smaller --samples.",
    );
  }
  if (NO_WASM_MEMORY.test(`${message}\n${stack}`)) {
    if (!isLimited || isFrugal()) return outOfMemory();
    return new StodecError(
      `WebAssembly could not get its memory: Node reserves 10 GiB of addresses for each instance, and ${limitInWords()}. ` +
        `Start Node (20.15 or later) with ${FRUGAL_FLAG} and use one thread, or lift that limit.`,
    );
  }
  return code === "ENOMEM" || NO_ARRAY.test(message) ? outOfMemory() : error;
}
