// Numbers in the cells of a table, as spreadsheets of any country write them.
//
// A cell is read twice, with the point and with the comma as its decimal mark. Most cells allow one reading only, or
// give the same number both ways. One such as 1,234 gives two, and only the table's other cells can settle it.
import { located, StodecError } from "../../model/errors.js";
import type { Sheet, TableRequest } from "./request.js";

export type Mark = "." | ",";

/** NaN where a reading is impossible. */
export type Readings = Record<Mark, number>;

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** In threes, or as in India; by commas, spaces or apostrophes. */
const GROUPED = /^[+-]?[1-9]\d{0,2}([, '])(\d{3}\1|\d{2}\1)*\d{3}(\.\d*)?$/;
/** The solver takes anything larger as infinite. */
export const LARGEST_NUMBER = 1e20;

function withPoint(text: string): number {
  if (PLAIN.test(text)) return Number(text);
  return GROUPED.test(text) ? Number(text.replace(/[, ']/g, "")) : Number.NaN;
}

/** Without a spreadsheet's mark for text or a currency sign, and with a plain minus. */
function tidied(cell: string): string {
  return cell
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .replace(/^'|^="(.*)"$/, "$1")
    .replace(/\s*\p{Sc}\s*/u, "")
    .replace(/[−–]/g, "-")
    .replaceAll("’", "'")
    .trim()
    .replace(/^\(([\d.,' ]+)\)$|^([\d.,' ]+)-$/, "-$1$2");
}

export function readingsOf(cell: string): Readings {
  const text = /^[-\d.,]*\d$/.test(cell) ? cell : tidied(cell);
  return { ".": withPoint(text), ",": withPoint(text.replace(/[.,]/g, (mark) => (mark === "." ? "," : "."))) };
}

/** Also `25%` and `1/3`. */
export function readingsOfShare(cell: string): Readings {
  const [, part, whole = "100"] = /^(.*?)(?:[%％]|\/ ?([1-9]\d*))$/.exec(cell) ?? [];
  if (part === undefined) return readingsOf(cell);
  const readings = readingsOf(part);
  return { ".": readings["."] / Number(whole), ",": readings[","] / Number(whole) };
}

export const isNumber = (readings: Readings): boolean =>
  Math.abs(readings["."]) < LARGEST_NUMBER || Math.abs(readings[","]) < LARGEST_NUMBER;

export const holdsNumber = (cell: string): boolean => isNumber(readingsOf(cell));

const otherMark = (mark: Mark): Mark => (mark === "." ? "," : ".");

/** The decimal mark that a cell proves, by allowing no other reading. */
function provenMark(readings: Readings): Mark | undefined {
  if (Number.isNaN(readings["."]) === Number.isNaN(readings[","])) return undefined;
  return Number.isNaN(readings["."]) ? "," : ".";
}

/** The mark in a cell that has two readings. */
function doubtfulMark(readings: Readings): Mark | undefined {
  const [point, comma] = [Math.abs(readings["."]), Math.abs(readings[","])];
  return point < comma ? "." : comma < point ? "," : undefined;
}

export interface Cell {
  readonly text: string;
  readonly row: number;
  readonly line: number;
  readonly column: string;
}

export const placeOf = ({ row, column }: Cell): string => `row ${row}, column "${column}"`;
export const quoted = ({ text }: Cell): string => `"${text.slice(0, 40)}"`;

/** The first cells that show, for each mark, that it is the decimal one, that it groups thousands, or that it may do either. */
export class Marks {
  private readonly decimal: Partial<Record<Mark, Cell>> = {};
  private readonly grouping = new Set<Mark>();
  private readonly doubtful: Partial<Record<Mark, Cell>> = {};

  note(cell: Cell, readings: Readings): void {
    const [proven, doubtful] = [provenMark(readings), doubtfulMark(readings)];
    if (doubtful) this.doubtful[doubtful] ??= cell;
    if (!proven) return;
    this.decimal[proven] ??= cell;
    if (cell.text.includes(otherMark(proven))) this.grouping.add(otherMark(proven));
  }

  /** The table's decimal mark. */
  settle(sheet: Sheet, { decimal, spell }: TableRequest, warnings: string[]): Mark {
    const fault = (cell: Cell, cause: string) =>
      new StodecError(`${placeOf(cell)}: ${quoted(cell)} ${cause}`, sheet.originOf(cell.line));
    if (decimal) {
      const against = this.decimal[otherMark(decimal)];
      if (against) throw fault(against, `does not fit ${spell("decimal", decimal)}. Correct the cell or that setting.`);
      return decimal;
    }
    const { ".": point, ",": comma } = this.decimal;
    if (point && comma) {
      const [first, second] = point.row <= comma.row ? [point, comma] : [comma, point];
      throw fault(second, `has another decimal mark than ${quoted(first)} in ${placeOf(first)}. Use one throughout.`);
    }
    const mark = comma ? "," : ".";
    // Semicolons are what a spreadsheet writes where the comma is decimal; elsewhere a lone point is taken as decimal.
    const unproven = !point && !comma ? this.doubtful["."] : undefined;
    const open =
      (this.grouping.has(otherMark(mark)) ? undefined : this.doubtful[otherMark(mark)]) ??
      (sheet.separator === ";" ? unproven : undefined);
    const remedy = `Say which mark is decimal with ${spell("decimal", ".")} or ${spell("decimal", ",")}.`;
    if (open) {
      const readings = readingsOf(open.text);
      throw fault(
        open,
        `is ambiguous: it is ${readings["."]} with a decimal point and ${readings[","]} with a decimal comma. ${remedy}`,
      );
    }
    if (unproven && sheet.separator !== ",") {
      const { file, line } = sheet.originOf(unproven.line);
      warnings.push(
        located(`the point in ${quoted(unproven)} is read as decimal, but could group thousands. ${remedy}`, {
          file,
          line,
        }),
      );
    }
    return mark;
  }
}
