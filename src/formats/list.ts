import type { ModelReader, ReaderOptions } from "./reader.js";
import { scenarioFolderReader } from "./scenario-folder/reader.js";
import { scenarioTableReader } from "./scenario-table/reader.js";
import { locate } from "./smps/locate.js";
import { smpsReader } from "./smps/reader.js";
import { sofReader } from "./sof/reader.js";
import { wholeReader } from "./whole/reader.js";

const READERS: readonly ModelReader[] = [
  sofReader,
  scenarioTableReader,
  scenarioFolderReader,
  wholeReader,
  // SMPS comes last, since it takes whatever it can complete from the files nearby.
  smpsReader,
];

/** The first reader that recognises the path. Where none does, SMPS says what is wrong with it. */
export async function readerFor(path: string, options: ReaderOptions): Promise<ModelReader> {
  for (const reader of READERS) if (await reader.recognises(path, options)) return reader;
  await locate(path);
  return smpsReader;
}
