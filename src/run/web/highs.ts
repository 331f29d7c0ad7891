// Stands in for the `highs` package in the browser's build, and gives it the bytes that it would otherwise fetch.
import highs from "highs";
import { unpacked } from "./assets.js";

let packed = "";

export function useHighsFrom(asset: string): void {
  packed = asset;
}

export default async function load(options: object): Promise<unknown> {
  const module = await WebAssembly.compile(await unpacked(packed));
  return new Promise((resolve, reject) => {
    const instantiateWasm = (imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void) =>
      WebAssembly.instantiate(module, imports).then(done, reject);
    (highs as unknown as (options: object) => Promise<unknown>)({ ...options, instantiateWasm }).then(resolve, reject);
  });
}
