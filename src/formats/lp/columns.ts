// The BOUNDS, GENERAL and BINARY sections of an LP file.
import { LONGEST_RECORD, TOO_LONG } from "../common/limits.js";
import type { Line } from "../common/line.js";
import type { Core } from "../common/program-file.js";
import { Bounds, makeInteger } from "../mps/limits.js";
import { Statement, sides } from "./expression.js";
import type { Headings } from "./headings.js";
import type { Spelling } from "./spelling.js";
import type { Relation, Token } from "./tokens.js";
import { afterBlanks, BACKSLASH, endOfLimit, endOfName, endOfWord, isLinopyName, limitAt } from "./words.js";

export class LpColumns {
  private readonly bounds: Bounds;
  private readonly binaries: number[] = [];

  constructor(
    private readonly core: Core,
    private readonly headings: Headings,
    private readonly spelling: Spelling,
  ) {
    this.bounds = new Bounds(core);
  }

  /** Some tools write `0 <= x <= 9` for every column, so that form bypasses the tokens. False for any other. */
  readPlainBounds(line: Line, from: number): boolean {
    const { piece, end } = line;
    const lowerAt = afterBlanks(piece, line.start + from, end);
    const lowerEnd = endOfLimit(piece, lowerAt);
    if (!piece.startsWith(" <= ", lowerEnd)) return false;
    const nameAt = afterBlanks(piece, lowerEnd + 4, end);
    const nameEnd = endOfWord(piece, nameAt, end);
    if (!piece.startsWith(" <= ", nameEnd) || endOfLimit(piece, nameEnd + 4) !== end) return false;
    const j = this.core.draft.columnIndex.get(piece.slice(nameAt, nameEnd));
    const lower = limitAt(piece, lowerAt, lowerEnd);
    const upper = limitAt(piece, nameEnd + 4, end);
    if (j === undefined || Number.isNaN(lower) || Number.isNaN(upper)) return false;
    this.bounds.set(line, j, "lower", lower);
    this.bounds.set(line, j, "upper", upper);
    return true;
  }

  addBound(line: Line, tokens: readonly Token[]): void {
    if (tokens.length === 2 && tokens[0].kind === "name" && tokens[1].text.toLowerCase() === "free") {
      const j = this.column(line, tokens[0].text);
      this.limit(line, j, ">=", -Infinity);
      this.limit(line, j, "<=", Infinity);
    } else {
      const { sum, limits } = sides(new Statement(tokens, this.core.file), tokens[0]);
      if (sum.names.length !== 1 || sum.coefficients[0] !== 1 || sum.constant !== 0 || sum.products.length > 0)
        line.fail("a bound holds one column and no coefficient. Put anything else under SUBJECT TO.");
      const j = this.column(line, sum.names[0].text);
      for (const [relation, value] of limits) this.limit(line, j, relation, value);
    }
  }

  /** The names on a line, from offset `from`. */
  readList(line: Line, from: number, isBinary: boolean): void {
    const { piece, end } = line;
    for (let at = afterBlanks(piece, line.start + from, end); at < end && piece.charCodeAt(at) !== BACKSLASH; ) {
      const word = piece.slice(at, endOfWord(piece, at, end));
      const name = this.core.hasColumn(word) ? word : this.checkedName(line, word);
      this.addInteger(line, name, isBinary);
      at = afterBlanks(piece, at + name.length, end);
    }
  }

  addInteger(line: Line, name: string, isBinary: boolean): void {
    const j = this.column(line, name);
    makeInteger(this.core.draft.columns[j], line);
    if (isBinary) this.binaries.push(j);
  }

  finish(): void {
    for (const j of this.binaries) {
      const column = this.core.draft.columns[j];
      column.lower = Math.max(column.lower, 0);
      column.upper = Math.min(column.upper, 1);
    }
  }

  private limit(line: Line, j: number, relation: Relation, value: number): void {
    if (relation !== "<=") this.bounds.set(line, j, "lower", value);
    if (relation !== ">=") this.bounds.set(line, j, "upper", value);
  }

  /** A word of a list that is not yet a column, without any comment at its end. */
  private checkedName(line: Line, word: string): string {
    if (word.length > LONGEST_RECORD) line.fail(TOO_LONG);
    const [name] = word.split("\\");
    if (this.core.hasColumn(name)) return name;
    this.headings.checkNotMisspelt(line, name);
    const isPlain = endOfName(name, 0, name.length) === name.length && /^[^\d.[,;]/.test(name) && !/[,;]$/.test(name);
    if (isPlain || isLinopyName(name) || (this.spelling.atBlanks && /^\w.*[^:]$/.test(name))) return name;
    return line.fail(`"${name.slice(0, 255)}" is not a column. List only columns here, with blanks between them.`);
  }

  private column(line: Line, name: string): number {
    return this.core.draft.columnIndex.get(name) ?? this.core.addUnusedColumn(line, name);
  }
}
