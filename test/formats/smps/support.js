import { join } from "node:path";
import { expect } from "vitest";
import { readSmps } from "../../../src/api/read.js";
import { StodecError } from "../../../src/model/errors.js";
import { scratchFolder } from "../../support/scratch.js";
import { corpus } from "../../support/shared.js";
import { fixtureText, saveTexts } from "./fixtures.js";

export const readTexts = (texts, options) => readSmps(saveTexts(scratchFolder(), texts), options);

/** A model of the corpus, by its entry in one of the lists. */
export const readListed = ({ core, time, stoch }) =>
  readSmps({ core: join(corpus, core), time: join(corpus, time), stoch: join(corpus, stoch) });

/** A fixture after edits, each `[extension, old, new]`. */
export function edited(name, ...edits) {
  const texts = fixtureText(name);
  for (const [extension, old, replacement] of edits) {
    const text = texts[extension].replace(old, replacement);
    expect(text, `${old} is in the fixture`).not.toBe(texts[extension]);
    texts[extension] = text;
  }
  return texts;
}

/** The `StodecError` with which a promise fails. */
export async function refusal(promise) {
  const error = await promise.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(StodecError);
  return error;
}

export const byName = (items) => Object.fromEntries(items.map((item) => [item.name, item]));

/** The matrix as `{row: {column: value}}`. */
export function coefficientsOf({ rows, columns, matrix }) {
  const table = Object.fromEntries(rows.map(({ name }) => [name, {}]));
  columns.forEach(({ name }, j) => {
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++)
      table[rows[matrix.rows[k]].name][name] = matrix.values[k];
  });
  return table;
}

/** Each source with ordinary arrays, and its entries as "kind column row". */
export function sourcesOf({ sources, random, rows, columns }) {
  const describe = ({ kind, row, column }) => [kind, columns[column]?.name, rows[row]?.name].filter(Boolean).join(" ");
  return sources.map((source) => ({
    ...Object.fromEntries(
      Object.entries(source).map(([key, value]) => [key, ArrayBuffer.isView(value) ? [...value] : value]),
    ),
    entries: Array.from(source.entries, (entry) => describe(random[entry])),
  }));
}
