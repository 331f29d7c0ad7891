import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/shared.js";

const here = join(root, "test", "released");

/** Each folder here holds what one release wrote. */
export const RELEASES = readdirSync(here, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => ({ name, folder: join(here, name) }));

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

export function copied(from, to) {
  cpSync(from, to, { recursive: true });
  return to;
}
