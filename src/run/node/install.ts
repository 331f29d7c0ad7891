// Importing this module makes Node the platform.
import paths from "node:path";
import { setImmediate } from "node:timers/promises";
import { usePlatform } from "../platform.js";
import { threadsThatFit } from "./address-space.js";
import { decodeUtf8, readBytes } from "./files/bytes.js";
import * as questions from "./files/paths.js";
import * as writing from "./files/write.js";
import { machineFault } from "./machine-faults.js";
import { Thread } from "./thread.js";
import { wasmModule } from "./wasm-module.js";

usePlatform({
  files: { paths, readBytes, decodeUtf8, ...questions, ...writing },
  wasmModule,
  stopFlag: () => new Int32Array(new SharedArrayBuffer(4)),
  threads: Thread,
  threadsThatFit,
  nextTurn: () => setImmediate(),
  machineFault,
  openCheckpoint: async (...given) => (await import("./checkpoint/checkpoint.js")).Checkpoint.open(...given),
  openQueue: async (...given) => (await import("../queue/client.js")).QueueClient.open(...given),
});
