import { createHash } from "node:crypto";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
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

export const sha256 = (text) => createHash("sha256").update(text).digest("hex");

/** A checkpoint's entries, read as docs/long-runs.md describes them. */
export function entriesOf(checkpoint) {
  return readdirSync(checkpoint).map((name) => {
    const [header, result] = readFileSync(join(checkpoint, name), "utf8").split("\n");
    return { path: join(checkpoint, name), header: JSON.parse(header), result };
  });
}

export function rewriteEntries(checkpoint, edit) {
  for (const { path, header, result } of entriesOf(checkpoint)) {
    const edited = edit(header);
    const body = `${JSON.stringify(edited)}\n${result}`;
    rmSync(path);
    writeFileSync(join(checkpoint, `${edited.key}.task`), `${body}\n${sha256(body)}\n`);
  }
}
