// The columns of a table that hold no numbers: dates and categories.
import type { Origin } from "../../model/model.js";
import { holdsNumber } from "./cells.js";
import { CsvText } from "./csv.js";
import type { Header } from "./request.js";
import { folded, headerWith, openSheet } from "./sheet.js";

export interface Texts {
  /** The cell of a wanted column, in the row that ends on this line. */
  at(column: string, line: number): string;
  /** Whether the column has more words than numbers. One stray word among numbers is a fault, not a category. */
  isText(column: string): boolean;
  originOf(line: number): Origin;
}

/** What stands in a column of numbers for one that is missing. */
const NO_VALUE = /^(|-+|\?|\.|#?n\/?a|nan|null|none)$/i;

/** One spelling for a category, whatever its letter case and spaces, and for a numeric code however it is written. */
export function levelOf(cell: string): string {
  const text = folded(cell);
  return /^[+-]?\d{1,15}([.,]0+)?$/.test(text) ? String(Number.parseInt(text, 10)) : text;
}

/** The header of a table that may have any of these columns, and those that it has. */
export function findColumns(
  text: string,
  file: string,
  columns: readonly string[],
): { header: Header; found: string[] } {
  const names = new Set(columns.map(folded));
  const header = headerWith(new CsvText(text, file), (cell) => names.has(folded(cell)), names.size);
  return { header, found: columns.filter((name) => header.cells.some((cell) => folded(cell) === folded(name))) };
}

export function readTexts(text: string, file: string, columns: readonly string[], known?: Header): Texts {
  const { header, positions, scan, originOf } = openSheet(text, file, columns, known);
  const byLine = new Map<number, string[]>();
  let shift: number | undefined;
  scan((cells, line) => {
    // R numbers the rows in a column that has no heading.
    shift ??= Number(cells[0] === "1" && cells.findLastIndex(Boolean) === header.length);
    byLine.set(
      line,
      positions.map((at) => cells[at + (shift ?? 0)]?.trim() ?? ""),
    );
  });
  return {
    at: (column, line) => byLine.get(line)?.[columns.indexOf(column)] ?? "",
    isText(column) {
      const at = columns.indexOf(column);
      let lead = 0;
      for (const cells of byLine.values()) {
        if (!NO_VALUE.test(cells[at])) lead += holdsNumber(cells[at].replace(/%$/, "")) ? -1 : 1;
      }
      return lead > 0;
    },
    originOf,
  };
}
