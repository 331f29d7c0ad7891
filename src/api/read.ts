import { filesOf, noteFiles } from "../formats/common/input-files.js";
import { listsIn, withListsRead } from "../formats/common/patterns.js";
import { readerFor } from "../formats/list.js";
import type { ReaderOptions } from "../formats/reader.js";
import { locate, ROLES, type SmpsFiles } from "../formats/smps/locate.js";
import { readModel as readFiles } from "../formats/smps/read.js";
import { smpsReader } from "../formats/smps/reader.js";
import { checkOptionNames, flagOf, oneOf, trueOrFalse } from "../job/checks.js";
import { Unchecked } from "../model/building/unchecked.js";
import { StodecError } from "../model/errors.js";
import type { Model, Sense } from "../model/model.js";
import { noteStddev, withoutNulls } from "./arguments.js";

export { readDecision } from "../formats/decision/file.js";
export type { SmpsFiles };
export { filesOf };

export interface ReadOptions {
  /** Take the second number of each NORMAL law as a standard deviation, not a variance. */
  normalStddev?: boolean | null;
}

/**
 * Reads a model in SMPS format. `source` gives the three paths by name, or is one path from which they can be found:
 * their folder, their common stem, one of them, or a `.smps` list.
 */
export async function readSmps(source: string | SmpsFiles, options: ReadOptions = {}): Promise<Model> {
  const given = new Unchecked(withoutNulls(options), "options").fields("normalStddev");
  const normalStddev = given.normalStddev.oneOf([true, false], false);
  const model = await readFiles(await filesAt(source), normalStddev);
  if (normalStddev) noteStddev(model);
  return model;
}

export interface ReadModelOptions extends ReadOptions {
  /** The first stage's columns, by name. `*` matches any run of characters, and `@FILE` reads names from a file. */
  firstStage?: string | readonly string[] | null;
  /** The path of a table with a row of data for each scenario. */
  scenarios?: string | null;
  /** What to do with a row of that table that has an empty or non-numeric cell. */
  missing?: "error" | "drop" | null;
  /** That table's decimal mark, where its numbers leave it open. */
  decimal?: "." | "," | null;
  /** Overrides the file's own sense. */
  sense?: Sense | null;
}

/** Reads a model in whichever format it has. An option that the format has no use for is refused. */
export async function readModel(source: string | SmpsFiles, options: ReadModelOptions = {}): Promise<Model> {
  const given = checkedOptions(withoutNulls(options));
  const place = typeof source === "object" ? await filesAt(source) : new Unchecked(source, "source").path();
  const reader = typeof place === "object" ? smpsReader : await readerFor(place, given);
  const useless = READER_OPTIONS.find((name) => given[name] && !reader.options.includes(name));
  if (useless) {
    const file = typeof place === "object" ? place.core : place;
    throw new StodecError(`${flagOf(useless)} does not apply, as this model is ${reader.name}. Leave it out.`, {
      file,
    });
  }
  const firstStage = given.firstStage && (await withListsRead(given.firstStage));
  const model = await (typeof place === "object"
    ? readFiles(place, given.normalStddev, given.sense)
    : reader.read(place, { ...given, firstStage }));
  if (given.firstStage) noteFiles(model, [...filesOf(model), ...listsIn(given.firstStage)]);
  if (given.normalStddev) noteStddev(model);
  return model;
}

const READER_OPTIONS = ["firstStage", "scenarios", "missing", "decimal", "sense", "normalStddev"] as const;

function checkedOptions(options: ReadModelOptions): ReaderOptions {
  checkOptionNames(options, READER_OPTIONS, "readModel");
  const { firstStage, scenarios, missing, decimal, sense, normalStddev } = options;
  const patterns: unknown[] | undefined = firstStage === undefined ? undefined : [firstStage].flat();
  if (patterns && (patterns.length === 0 || patterns.some((pattern) => typeof pattern !== "string" || pattern === "")))
    throw new StodecError('--first-stage must be one or more names or patterns, such as "build*".');
  if (decimal !== undefined && decimal !== "." && decimal !== ",")
    throw new StodecError('--decimal must be "." or ",".');
  return {
    missing: missing === undefined ? undefined : oneOf("error", "drop")(missing, "missing"),
    decimal,
    firstStage: patterns as string[] | undefined,
    scenarios: scenarios === undefined ? undefined : new Unchecked(scenarios, "options.scenarios").path(),
    sense: sense === undefined ? undefined : oneOf("min", "max")(sense, "sense"),
    normalStddev: trueOrFalse(normalStddev ?? false, "normalStddev"),
  };
}

async function filesAt(source: string | SmpsFiles): Promise<SmpsFiles> {
  if (typeof source !== "object") return locate(new Unchecked(source, "source").path());
  const [core, time, stoch] = ROLES.map((role) => new Unchecked(source?.[role], `source.${role}`).path());
  return { core, time, stoch };
}
