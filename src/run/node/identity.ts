// What decides a task's result, apart from the task: the model, and the code that does the arithmetic.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { StodecError } from "../../model/errors.js";
import { digest, pack } from "./packing.js";

const require = createRequire(import.meta.url);
let build: string | undefined;

/** The version, and a hash of all the code: two checkouts of one version may give other numbers. */
export function buildName(): string {
  if (build) return build;
  const dist = new URL("../../../dist/", import.meta.url);
  const code = readdirSync(dist, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.(c?js|wasm)$/.test(name))
    .map((name) => name.replaceAll("\\", "/"));
  const files = [...code.sort().map((name) => new URL(name, dist)), require.resolve("highs/runtime")];
  const hash = digest(files.map((file) => digest(readFileSync(file))).join());
  build = `${require("../../../package.json").version}+${hash.slice(0, 12)}`;
  return build;
}

/** The engine's strings hold 512 MB, as Redis's do. */
export function packModel(model: unknown): string {
  try {
    return pack(model);
  } catch (error) {
    if (!(error instanceof RangeError || (error as NodeJS.ErrnoException).code === "ERR_STRING_TOO_LONG")) throw error;
    throw new StodecError(
      "This model takes over 512 MB as text, too much for --checkpoint or --redis. Run it without.",
    );
  }
}
