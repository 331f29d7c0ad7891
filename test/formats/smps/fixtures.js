// Our own models as text. Nothing here needs the test runner, so the long fuzzing run shares it.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const FIXTURES = ["plant", "spaced", "pysp", "tree"];
export const fixturePath = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

/** `{cor, tim, sto}`. */
export function fixtureText(name) {
  const files = readdirSync(fixturePath(name)).filter((file) => !file.endsWith(".symbols"));
  return Object.fromEntries(files.map((file) => [file.slice(-3), readFileSync(join(fixturePath(name), file), "utf8")]));
}

/** Saves each text, or buffer, as `m.<its key>`. */
export function saveTexts(folder, texts) {
  for (const [extension, text] of Object.entries(texts)) writeFileSync(join(folder, `m.${extension}`), text);
  return folder;
}

/** The mathematics of a model and its names, without the places in files, the warnings and the sources' names. */
export function essence({ name: _, warnings: __, listedRandomEntries: ___, ...model }) {
  const without = (items, ...keys) =>
    items.map((item) => Object.fromEntries(Object.entries(item).filter(([key]) => !keys.includes(key))));
  const lists = ["columns", "stages", "random", "quadratic"].map((list) => [
    list,
    without(model[list], "origin", "written"),
  ]);
  return { ...model, ...Object.fromEntries(lists), sources: without(model.sources, "name") };
}
