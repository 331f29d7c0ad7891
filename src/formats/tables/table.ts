// Reads the wanted columns of a CSV table as numbers. Other columns may hold anything.
//
// Nothing is guessed and nothing is skipped in silence: a row gives the numbers that its author meant, or a message,
// or a warning that it was left out: as a total of other rows or, when asked for, for want of a number.
import { located, StodecError } from "../../model/errors.js";
import {
  type Cell,
  holdsNumber,
  isNumber,
  LARGEST_NUMBER,
  type Mark,
  Marks,
  placeOf,
  quoted,
  readingsOf,
  readingsOfShare,
} from "./cells.js";
import type { Sheet, TableRequest } from "./request.js";
import { openSheet } from "./sheet.js";
import { describe, Summaries, type Summary } from "./summaries.js";

interface Variable {
  readonly name: string;
  readonly values: Float64Array;
}

export interface DataTable {
  readonly count: number;
  readonly column: (name: string) => Variable;
  /** For each row that was kept, its number among the file's data rows, from 1, and its line. */
  readonly rows: readonly number[];
  readonly lines: readonly number[];
  readonly dropped: number;
  /** Headings of the columns that were not asked for. */
  readonly unused: readonly string[];
  readonly warnings: readonly string[];
}

const MOST_ROWS = 2_000_000;
const ROWS_LISTED = 5;

const width = (cells: readonly string[]): number => cells.findLastIndex(Boolean) + 1;

const listed = (numbers: readonly number[], noun: string): string =>
  `${noun}${numbers.length > 1 ? "s" : ""} ${numbers.slice(0, ROWS_LISTED).join(", ")}${numbers.length > ROWS_LISTED ? ", …" : ""}`;

/** Gathers the rows' numbers under both decimal marks, since only the whole table tells which is meant. */
class Rows {
  readonly numbers: Record<Mark, number[]> = { ".": [], ",": [] };
  readonly marks = new Marks();
  readonly summaries: Summaries;
  readonly lines: number[] = [];
  /** By row, from 0, for those with a cell that holds no number: that cell, if it is yet to be judged. */
  readonly gaps = new Map<number, Cell | undefined>();
  private readonly shortRows: number[] = [];
  private readonly hashedLines: number[] = [];
  private hasRowNames = false;

  constructor(
    private readonly sheet: Sheet,
    private readonly request: TableRequest,
  ) {
    this.summaries = new Summaries(sheet.header.length, sheet.positions);
  }

  add(all: string[], line: number): void {
    const { header, positions } = this.sheet;
    if (/^#(?![A-Z])/.test(all[0])) {
      const isData = positions.every((at) => holdsNumber(all[at] ?? ""));
      if (!isData && width(all) < width(header)) return;
      this.hashedLines.push(line);
    }
    const row = this.lines.push(line);
    if (row > MOST_ROWS)
      this.refuse(line, `the table has more than the limit of ${MOST_ROWS} rows. Use a sample of them.`);
    // R numbers the rows in a column that has no heading, not even an empty one.
    if (row === 1) this.hasRowNames = all[0] === "1" && width(all) === header.length + 1;
    const cells = this.hasRowNames ? all.slice(1) : all;
    if (width(cells) > header.length || (this.hasRowNames && all[0] !== String(row))) {
      const cause = width(all) > header.length ? `row ${row} has` : "row 1 has";
      const remedy = "Give every column a heading, and put quotes around a cell that holds the separator.";
      this.refuse(line, `${cause} more cells than the header's ${header.length}. ${remedy}`);
    }
    if (cells.length < width(header)) this.shortRows.push(row - 1);

    const wanted = this.request.columns.map((column, c) => ({ text: cells[positions[c]] ?? "", row, line, column }));
    const readings = wanted.map(({ text, column }) =>
      column === this.request.percentages ? readingsOfShare(text) : readingsOf(text),
    );
    const gap = wanted.find((_, c) => !isNumber(readings[c]));
    for (const [c, reading] of readings.entries()) {
      if (!gap) this.marks.note(wanted[c], reading);
      this.numbers["."].push(isNumber(reading) ? reading["."] : Number.NaN);
      this.numbers[","].push(isNumber(reading) ? reading[","] : Number.NaN);
    }
    const isLabelled = this.summaries.note(cells);
    if (!gap) return;
    // A row of totals need not fill every column, and only the whole table tells whether this is one.
    if (!isLabelled) this.checkGap(gap);
    this.gaps.set(row - 1, isLabelled ? gap : undefined);
  }

  checkGap(cell: Cell): void {
    const { missing, spell } = this.request;
    if (missing === "drop") return;
    const limit = Math.abs(Number(cell.text)) > 0 ? ` below ${LARGEST_NUMBER.toExponential()}` : "";
    const cause = cell.text === "" ? "the cell is empty" : `${quoted(cell)} is not a number${limit}`;
    this.refuse(
      cell.line,
      `${placeOf(cell)}: ${cause}. Correct it, or leave such rows out with ${spell("missing", "drop")}.`,
    );
  }

  private refuse(line: number, message: string): never {
    throw new StodecError(message, this.sheet.originOf(line));
  }

  /** The rows to leave out as summaries of others. */
  settleSummaries(columns: readonly Float64Array[], warnings: string[]): Set<number> {
    const { file } = this.request;
    const likely = this.summaries.find(columns);
    const found = this.request.review?.(likely, columns) ?? likely;
    const those = (verdict: Summary["verdict"]) =>
      found.filter((one) => one.verdict === verdict && (verdict === "leave out" || !this.gaps.has(one.row)));
    const linesOf = (summaries: readonly Summary[]) => summaries.map(({ row }) => this.lines[row]);
    const about = ([first, ...rest]: readonly Summary[]) =>
      `row ${first.row + 1} ${describe(first)}${rest.length > 0 ? ` See also ${listed(linesOf(rest), "line")}.` : ""}`;
    const [refused, doubted, left] = [those("refuse"), those("warn"), those("leave out")];
    if (refused.length > 0) this.refuse(linesOf(refused)[0], about(refused));
    if (doubted.length > 0) warnings.push(located(about(doubted), { file, line: linesOf(doubted)[0] }));
    if (left.length > 0) {
      const what = left.length > 1 ? `${left.length} rows that sum` : "1 row that sums";
      const message = `left out ${what} up others, such as "${left[0].label?.text}" (${listed(linesOf(left), "line")}).`;
      warnings.push(located(message, { file }));
    }
    return new Set(left.map(({ row }) => row));
  }

  warnings(leftOut: ReadonlySet<number>): string[] {
    const { file } = this.request;
    const { lines, hashedLines } = this;
    const dropped = [...this.gaps.keys()].map((row) => row + 1);
    const count = `${dropped.length} of ${lines.length - leftOut.size} rows`;
    const short = this.shortRows.find((row) => !leftOut.has(row));
    const hashed = "this row starts with #, but is read as an observation. Remove it if it is a comment.";
    return [
      dropped.length > 0 &&
        located(`dropped ${count} for an empty or non-numeric cell (${listed(dropped, "row")}).`, { file }),
      short !== undefined &&
        located("this row has fewer cells than the header. The last ones are taken as empty.", {
          file,
          line: lines[short],
        }),
      hashedLines.length > 0 &&
        hashedLines.length < lines.length - leftOut.size &&
        located(hashed, { file, line: hashedLines[0] }),
    ].filter((warning) => warning !== false);
  }
}

/** How the command line sets an option. */
export const asFlag: TableRequest["spell"] = (option, value) =>
  `--${option} ${value.length > 1 ? value : `"${value}"`}`;

export function readTable(text: string, request: TableRequest): DataTable {
  const { columns: names, file } = request;
  const sheet = openSheet(text, file, names, request.header);
  const read = new Rows(sheet, request);
  sheet.scan((cells, line) => read.add(cells, line));
  const { gaps } = read;
  const doubts: string[] = [];
  const values = read.numbers[read.marks.settle(sheet, request, doubts)];
  const whole = names.map((_, c) =>
    new Float64Array(read.lines.length).map((_, row) => values[row * names.length + c] + 0),
  );
  const leftOut = read.settleSummaries(whole, doubts);
  for (const [row, cell] of gaps) {
    if (leftOut.has(row)) gaps.delete(row);
    else if (cell) read.checkGap(cell);
  }
  const kept = read.lines.map((_, row) => row).filter((row) => !gaps.has(row) && !leftOut.has(row));
  if (kept.length === 0) {
    const cause =
      gaps.size > 0
        ? `all ${gaps.size} rows have an empty or non-numeric cell`
        : "the table has a header and nothing below it";
    throw new StodecError(`too few rows: ${cause}. Add rows of numbers.`, { file });
  }
  const keptOf = (column: Float64Array) => new Float64Array(kept.length).map((_, at) => column[kept[at]]);
  const byName = new Map(names.map((name, c) => [name, { name, values: keptOf(whole[c]) }]));
  const used = new Set(sheet.positions);
  return {
    count: kept.length,
    column: (name) => byName.get(name) as Variable,
    rows: kept.map((row) => row + 1),
    lines: kept.map((row) => read.lines[row]),
    dropped: gaps.size,
    unused: sheet.header.filter((heading, at) => heading !== "" && !used.has(at)),
    warnings: [...read.warnings(leftOut), ...doubts],
  };
}
