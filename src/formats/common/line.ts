// The lines of a model file, one at a time, and their fields.
import { INFINITE } from "../../model/building/unchecked.js";
import { StodecError } from "../../model/errors.js";
import type { Origin } from "../../model/model.js";
import type { Warnings } from "../../model/warnings.js";
import { readPieces } from "../text/index.js";
import { LONGEST_RECORD, TOO_LONG } from "./limits.js";

const ASTERISK = 42;
/** Fixed format's three name fields, and the gaps between its fields, counted from 0. */
const NAME_FIELDS = [4, 14, 39];
const NAME_WIDTH = 8;
const GAPS = [0, 3, 12, 13, 22, 23];

export const isBlank = (code: number) => code <= 32 || code === 0xa0 || code === 0xfeff;

/** A copy that does not keep the whole piece of the file alive, as a long slice would. */
export const detached = (text: string) => (text.length < 13 ? text : ` ${text}`.slice(1));

const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, k) => Number(`1e${k}`));

/**
 * The value of at most 15 digits with a minus sign and a point, or else NaN. The digits and the power of ten are both
 * exact doubles, so their quotient is correctly rounded.
 */
function shortDecimal(text: string, from: number, to: number): number {
  const negative = text.charCodeAt(from) === 45;
  const first = negative ? from + 1 : from;
  if (to - first > 16) return NaN;
  let digits = 0;
  let point = -1;
  for (let at = first; at < to; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
    else if (digit === -2 && point < 0) point = at;
    else return NaN;
  }
  const count = point < 0 ? to - first : to - first - 1;
  if (count < 1 || count > 15) return NaN;
  const size = point < 0 ? digits : digits / POWERS_OF_TEN[to - point - 1];
  return negative ? 0 - size : size;
}

/** NaN unless `piece[from … to)` is a decimal number, perhaps with Fortran's D for its exponent, or an infinity. */
export function parseNumber(piece: string, from = 0, to = piece.length): number {
  const short = shortDecimal(piece, from, to);
  if (!Number.isNaN(short)) return short;
  const text = piece.slice(from, to);
  const value = +text;
  if (!Number.isNaN(value)) {
    const hasRadix = text.charCodeAt(0) === 48 && text.charCodeAt(1) > 57 && (text.charCodeAt(1) | 32) !== 101;
    return hasRadix || (value === 0 && !text.includes("0")) ? NaN : value + 0;
  }
  if (/^[+-]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  return /^[+-]?[\d.]+d[+-]?\d+$/i.test(text) ? +text.replace(/d/i, "e") + 0 : NaN;
}

/** One object stands for each line in turn, so nothing may hold on to it or to `fields`. */
export class Line {
  number = 0;
  /** The line is `piece[start … end)`. */
  piece = "";
  start = 0;
  end = 0;
  /** After `split`, the first `count` are this line's. */
  readonly fields: string[] = [];
  count = 0;
  /** Whether a $ stands anywhere in the piece. */
  holdsDollar = false;
  private readonly offsets: number[] = [];

  constructor(readonly file: string) {}

  get text(): string {
    return this.piece.slice(this.start, this.end);
  }

  get isComment(): boolean {
    return this.piece.charCodeAt(this.start) === ASTERISK;
  }

  get isIndented(): boolean {
    return isBlank(this.piece.charCodeAt(this.start));
  }

  /** The file ends in this line, with no line end. */
  get isUnfinished(): boolean {
    return this.end === this.piece.length;
  }

  /** The first field in capitals. */
  get keyword(): string {
    return this.fields[0].toUpperCase();
  }

  origin(): Origin {
    return { file: this.file, line: this.number, text: detached(this.text.slice(0, 200).trimEnd()) };
  }

  fail(message: string): never {
    throw new StodecError(message, this.origin());
  }

  /** Cuts the line at blanks. */
  split(): void {
    const { piece, end, fields, offsets } = this;
    if (end - this.start > LONGEST_RECORD) this.fail(TOO_LONG);
    let count = 0;
    for (let at = this.start; at < end; at++) {
      if (isBlank(piece.charCodeAt(at))) continue;
      const from = at;
      while (++at < end && !isBlank(piece.charCodeAt(at)));
      offsets[count] = from - this.start;
      fields[count++] = piece.slice(from, at);
    }
    this.count = count;
  }

  /** Drops the fields from the first that starts with $ and opens a comment. */
  dropComment(opensComment: (line: Line, k: number) => boolean): void {
    if (!this.holdsDollar) return;
    for (let k = 0; k < this.count; k++) if (this.fields[k][0] === "$" && opensComment(this, k)) this.count = k;
  }

  /** Fields `from` up to `to`, with the blanks between them. */
  span(from: number, to = this.count): string {
    if (to - from <= 1) return to > from ? this.fields[from] : "";
    return this.piece.slice(this.start + this.offsets[from], this.start + this.endOf(to - 1));
  }

  /** Joins the fields that share a name field of fixed format. False, with no change, if the line is not laid out so. */
  joinFixed(): boolean {
    const text = this.piece.slice(this.start, this.start + this.endOf(this.count - 1));
    if (text.includes("\t") || GAPS.some((at) => at < text.length && text[at] !== " ")) return false;
    for (let k = this.count - 1; k > 0; k--) if (this.isInsideName(k)) this.join(k - 1, k + 1);
    return true;
  }

  /** Joins the fields that together spell one of the names, blanks included. */
  joinKnown(names: ReadonlySet<string>): void {
    for (let from = 0; from < this.count - 1 && from < 8; from++) {
      for (let to = Math.min(this.count, from + 4); to > from + 1; to--) {
        if (!names.has(this.span(from, to))) continue;
        this.join(from, to);
        break;
      }
    }
  }

  /** Whether field k lies in one of fixed format's name fields, after the start of the name. */
  isInsideName(k: number): boolean {
    return k > 0 && NAME_FIELDS.some((at) => this.offsets[k - 1] >= at && this.endOf(k) <= at + NAME_WIDTH);
  }

  isNumber(k: number): boolean {
    return k < this.count && !Number.isNaN(parseNumber(this.fields[k]));
  }

  /** Field k as a number, which is infinite from 1e20 up. */
  limit(k: number): number {
    if (k >= this.count) this.fail("a number is missing at the end of the line. Add it.");
    const text = this.fields[k];
    const value = parseNumber(text);
    if (Math.abs(value) < INFINITE) return value;
    if (!Number.isNaN(value)) return value * Infinity;
    const remedy = /^[+-]?[\d.]*,[\d,.]+/.test(text)
      ? "Write a decimal point, and no thousands separator."
      : "Correct it, or look for a missing field.";
    return this.fail(`"${text}" is not a number. ${remedy}`);
  }

  finite(k: number): number {
    const value = this.limit(k);
    if (Number.isFinite(value)) return value;
    return this.fail(`${this.fields[k]} counts as infinite, which this number cannot be. Keep it below 1e20.`);
  }

  private endOf(k: number): number {
    return this.offsets[k] + this.fields[k].length;
  }

  private join(from: number, to: number): void {
    this.fields.splice(from, to - from, this.span(from, to));
    this.offsets.splice(from + 1, to - from - 1);
    this.count -= to - from - 1;
  }
}

/** Calls `read` for each line that is not empty, without holding the file in memory. */
export async function scanLines(
  file: string,
  warnings: Warnings,
  read: (line: Line) => void,
  betweenPieces?: () => Promise<void>,
): Promise<void> {
  const line = new Line(file);
  let guessed: string | undefined;
  const onLegacyLine = (text: string) => {
    if (!/^(\*|\s*\\)/.test(text)) guessed ??= text.trim().slice(0, 60);
  };
  for await (const piece of readPieces(file, { onLegacyLine })) {
    scanPiece(piece, line, read);
    await betweenPieces?.();
  }
  if (guessed === undefined) return;
  const message = `the file is not UTF-8, so it was read as Windows-1252: "${guessed}". If that looks wrong, save it as UTF-8.`;
  warnings.add("code pages", message, { file });
}

function scanPiece(piece: string, line: Line, read: (line: Line) => void): void {
  line.piece = piece;
  line.holdsDollar = piece.includes("$");
  for (let start = 0; start < piece.length; start = line.end + 1) {
    const end = piece.charCodeAt(start) === 10 ? start : piece.indexOf("\n", start);
    line.number++;
    line.start = start;
    line.end = end < 0 ? piece.length : end;
    if (line.end > start) read(line);
  }
}
