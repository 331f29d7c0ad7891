import type { ModelReader } from "./reader.js";
import { smpsReader } from "./smps/reader.js";

const READERS: readonly ModelReader[] = [smpsReader];

/** The first reader that recognises the path. Where none does, the first of all says what is wrong with it. */
export async function readerFor(path: string): Promise<ModelReader> {
  for (const reader of READERS) if (await reader.recognises(path)) return reader;
  return READERS[0];
}
