// Under a limit on address space, runs the command again in a Node whose WASM memories fit. The flags for that can only
// be given at the start, and they slow the core down, so other runs go without them.
import { availableParallelism, constants } from "node:os";
import { COLLECTOR } from "../engines/wasm/collector.js";
import { StodecError } from "../model/errors.js";
import { addressLimit, FRUGAL_FLAG, memoryShare } from "../run/node/address-space.js";
import { limitInWords } from "../run/node/machine-faults.js";

const WASM_PAGE = 65_536;
const PASSED_ON = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** How V8 and the C++ library end a process whose allocation failed. */
const CRASHES = ["SIGABRT", "SIGTRAP", "SIGILL", "SIGSEGV"];

export const needsRelaunch = (): boolean =>
  addressLimit() < Infinity && !(COLLECTOR in globalThis) && process.allowedNodeEnvironmentFlags.has(FRUGAL_FLAG);

/** In a relaunched process, sees to it that the work ends if the first process is killed. */
export function followLauncher(): void {
  if (!(COLLECTOR in globalThis) || !process.channel) return;
  process.once("disconnect", () => process.kill(process.pid, "SIGKILL"));
  process.channel.unref();
}

/** The standard streams, and those that a shell's `<(…)` names. */
function streamsFor(words: readonly string[]): (number | "ignore")[] {
  const named = words.flatMap((word) => /\/(?:dev|proc\/self)\/fd\/(\d{1,3})$/.exec(word)?.[1] ?? []).map(Number);
  return Array.from({ length: Math.max(2, ...named) + 1 }, (_, fd) => (fd <= 2 || named.includes(fd) ? fd : "ignore"));
}

/** Gives the exit code. */
export async function relaunch(words: readonly string[], threads = availableParallelism()): Promise<number> {
  const { spawn } = await import("node:child_process");
  const flags = [
    FRUGAL_FLAG,
    `--wasm-max-mem-pages=${Math.floor(memoryShare(threads) / WASM_PAGE)}`,
    `--expose-gc-as=${COLLECTOR}`,
    "--no-concurrent-array-buffer-sweeping",
  ];
  const child = spawn(process.execPath, [...flags, ...process.execArgv, process.argv[1], ...words], {
    stdio: [...streamsFor(words), "ipc"],
    // glibc would reserve 64 MiB for each thread that allocates.
    env: { MALLOC_ARENA_MAX: "2", ...process.env },
  });
  for (const name of PASSED_ON) process.on(name, () => child.kill(name));
  const [code, signal] = await new Promise<[number | null, NodeJS.Signals | null]>((resolve, reject) => {
    child.on("exit", (...ending) => resolve(ending));
    child.on("error", ({ message }) => {
      const remedy = "Lift that limit, or raise the one on processes (ulimit -u).";
      reject(new StodecError(`A second process is needed, as ${limitInWords()}, but: ${message}. ${remedy}`));
    });
  });
  if (!signal) return code ?? 0;
  if (!CRASHES.includes(signal)) return 128 + constants.signals[signal];
  throw new StodecError(
    `Node ended with ${signal}, most likely for want of memory: ${limitInWords()}. Raise that limit, or use fewer --threads.`,
  );
}
