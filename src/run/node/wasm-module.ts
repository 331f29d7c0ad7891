import { readFile } from "node:fs/promises";

let compiling: Promise<WebAssembly.Module> | undefined;

/** The compiled core, once for each process. The path holds from src/ and from dist/. */
export function wasmModule(): Promise<WebAssembly.Module> {
  compiling ??= readFile(new URL("../../../dist/core.wasm", import.meta.url)).then(
    (bytes) => new WebAssembly.Module(bytes),
  );
  return compiling;
}
