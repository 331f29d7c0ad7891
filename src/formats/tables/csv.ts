// Splits text into rows of cells. Every reader of tables gets its rows here.
//
// A quoted cell may hold line breaks, so two stray quotes can swallow the rows between them and leave valid CSV. Only
// the reader knows what a row looks like, so it is asked about each line of such a cell.
import { CsvError, parse } from "csv-parse/sync";
import { StodecError } from "../../model/errors.js";
import type { Origin } from "../../model/model.js";

/** Gets a row's trimmed cells, and the line on which it ends. */
export type Visit = (cells: string[], line: number) => void;

export interface Scan {
  readonly separator: string;
  /** Whether these cells would pass for a row of data. */
  readonly isData: (cells: string[]) => boolean;
}

/** Around a table that was copied from Markdown. */
const FENCE = /^```\w*$/;

/** The parser leaves the quotes on a cell that has blanks after its closing quote. */
function cleaned(cell: string): string {
  const text = cell.trim();
  return text !== cell && /^".*"$/s.test(text) ? text.slice(1, -1).trim() : text;
}

export class CsvText {
  private lines?: string[];

  /** Lines of `text` end in "\n". */
  constructor(
    private readonly text: string,
    readonly file: string,
  ) {}

  /** As a spreadsheet's first line `sep=;` gives it. */
  get declaredSeparator(): string | undefined {
    return /^"?sep=(.)"?[,;\t ]*\n/i.exec(this.text)?.[1];
  }

  originOf(line: number): Origin {
    return { file: this.file, line, text: this.text.split("\n", line)[line - 1] };
  }

  /** Visits up to `count` rows from the top, to try a separator. A wrong one can leave a quote open, which is no fault. */
  peek(separator: string, count: number, visit: Visit): void {
    this.split(separator, visit, count);
  }

  /** Visits each row that holds something. */
  scan(scan: Scan, visit: Visit): void {
    let reached = 0;
    const isWhole = this.split(scan.separator, (cells, line, breaks) => {
      if (breaks > 0) this.checkSpan(cells, line - breaks, line, scan);
      reached = line;
      if (!FENCE.test(cells[0])) visit(cells, line);
    });
    if (isWhole) return;
    const opening = this.linesFrom(reached + 1).findIndex((line) => line.includes('"'));
    throw new StodecError(
      "a quotation mark opens a cell that is never closed. Close it, or remove the mark.",
      this.originOf(reached + 1 + opening),
    );
  }

  private linesFrom(first: number, last?: number): string[] {
    this.lines ??= this.text.split("\n");
    return this.lines.slice(first - 1, last);
  }

  /** False if a quote is left open. */
  private split(
    delimiter: string,
    visit: (cells: string[], line: number, breaks: number) => void,
    count?: number,
  ): boolean {
    try {
      parse(this.text, {
        delimiter,
        to: count,
        record_delimiter: "\n",
        relax_column_count: true,
        relax_quotes: true,
        ltrim: true,
        skip_empty_lines: true,
        on_record: (record: string[], { lines }) => {
          const cells = record.map(cleaned);
          const breaks = record.reduce((sum, cell) => sum + (cell.includes("\n") ? cell.split("\n").length - 1 : 0), 0);
          if (cells.some(Boolean)) visit(cells, lines, breaks);
          // `to` counts only the records that are handed back, which a whole table's should not be.
          return count === undefined ? null : record;
        },
      });
      return true;
    } catch (error) {
      if (error instanceof CsvError) return false;
      throw error;
    }
  }

  /** Refuses a row of several lines if those lines, each read alone, hold more rows of data than it does. */
  private checkSpan(cells: string[], first: number, last: number, { separator, isData }: Scan): void {
    const lines = this.linesFrom(first, last);
    const alone = lines.filter((line) => isData(cellsOfLine(line, separator))).length;
    // The parser keeps the opening quote of a cell whose closing one stands in the middle of it.
    const endsBadly = cells.some((cell) => /^".*\n/.test(cell)) && !lines.some((line) => line.includes('"""'));
    if (!endsBadly && alone <= (isData(cells) ? 1 : 0)) return;
    throw new StodecError(
      `a quotation mark opens a cell that runs on to line ${last}, and would swallow the rows up to there. ` +
        "Remove the mark or close it on this line. If the cell is meant to be that long, remove its line breaks.",
      this.originOf(first),
    );
  }
}

/** With any quote that does not enclose a cell taken as stray. */
function cellsOfLine(line: string, separator: string): string[] {
  const cells: string[] = [];
  const pieces = line.split(separator);
  const hasOddQuotes = (piece: string) => piece.split('"').length % 2 === 0;
  for (let at = 0; at < pieces.length; at++) {
    let end = at;
    if (/^\s*"/.test(pieces[at]) && hasOddQuotes(pieces[at])) {
      do end++;
      while (end < pieces.length && !hasOddQuotes(pieces[end]));
      if (!/^\s*(?!")\S.*"\s*$|^\s*"\s*$/.test(pieces[end] ?? "")) end = at;
    }
    const cell = pieces.slice(at, end + 1).join(separator);
    cells.push(cell.replaceAll('"', "").trim());
    at = end;
  }
  return cells;
}
