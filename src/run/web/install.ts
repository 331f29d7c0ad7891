// Importing this module makes the browser the platform.
import { StodecError } from "../../model/errors.js";
import { usePlatform } from "../platform.js";
import { assets, unpacked } from "./assets.js";
import { filesInMemory } from "./files.js";
import { useHighsFrom } from "./highs.js";
import { memoryFault } from "./memory.js";
import { WebThread } from "./thread.js";
import { nextTurn } from "./turn.js";

/** Each thread holds the model, the core and perhaps HiGHS, and all share one tab's memory. */
const MOST_THREADS = 8;

let compiling: Promise<WebAssembly.Module> | undefined;

const needsNode = (option: string) => async (): Promise<never> => {
  throw new StodecError(`${option} needs Node, and cannot be used in a browser.`);
};

useHighsFrom(assets().highs);
usePlatform({
  files: filesInMemory,
  wasmModule() {
    compiling ??= unpacked(assets().core).then((bytes) => WebAssembly.compile(bytes));
    return compiling;
  },
  stopFlag: () => new Int32Array(1),
  threads: WebThread,
  threadsThatFit: (asked) => asked ?? Math.min(globalThis.navigator?.hardwareConcurrency ?? 1, MOST_THREADS),
  nextTurn,
  machineFault: memoryFault,
  openCheckpoint: needsNode("A checkpoint"),
  openQueue: needsNode("Redis"),
});
