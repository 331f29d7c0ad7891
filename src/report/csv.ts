// CSV files. Numbers keep all their digits. Text that a spreadsheet would run as a formula gets a leading apostrophe.
import { stringify } from "csv-stringify/sync";
import type { Decision } from "../job/result.js";

type Cell = string | number;

const ROWS_PER_CHUNK = 2000;

export const csvText = (rows: readonly (readonly Cell[])[]): string => stringify([...rows], { escape_formulas: true });

export const decisionCsv = (decision: Decision): string => csvText([["name", "value"], ...Object.entries(decision)]);

/** A header and the records' fields, in chunks, so that a long file is never held whole. */
export async function* csvChunks<Field extends string>(
  fields: readonly Field[],
  records: AsyncIterable<Record<Field, Cell>>,
): AsyncIterable<string> {
  let rows: Cell[][] = [[...fields]];
  for await (const record of records) {
    rows.push(fields.map((field) => record[field]));
    if (rows.length < ROWS_PER_CHUNK) continue;
    yield csvText(rows);
    rows = [];
  }
  yield csvText(rows);
}
