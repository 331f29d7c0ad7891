import { readerFor } from "../formats/list.js";
import { locate, ROLES, type SmpsFiles } from "../formats/smps/locate.js";
import { readModel } from "../formats/smps/read.js";
import { Unchecked } from "../model/building/unchecked.js";
import type { Model } from "../model/model.js";
import { noteStddev, withoutNulls } from "./arguments.js";

export { readDecision } from "../formats/decision/file.js";
export { filesOf } from "../formats/smps/read.js";
export type { SmpsFiles };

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
  const model = await readModel(await filesAt(source), normalStddev);
  if (normalStddev) noteStddev(model);
  return model;
}

/** Reads a model in whichever format it has. */
export async function readAnyFormat(source: string | SmpsFiles, options: { normalStddev: boolean }): Promise<Model> {
  if (typeof source === "object") return readSmps(source, options);
  const path = new Unchecked(source, "source").path();
  const model = await (await readerFor(path)).read(path, options);
  if (options.normalStddev) noteStddev(model);
  return model;
}

async function filesAt(source: string | SmpsFiles): Promise<SmpsFiles> {
  if (typeof source !== "object") return locate(new Unchecked(source, "source").path());
  const [core, time, stoch] = ROLES.map((role) => new Unchecked(source?.[role], `source.${role}`).path());
  return { core, time, stoch };
}
