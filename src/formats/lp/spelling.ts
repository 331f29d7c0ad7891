// Whether `stock_t-1` is a name or a difference. Gurobi reads a name, and CPLEX a difference. A file that says which
// tool wrote it is read as that tool reads it. In any other, signs end names, unless the file itself casts doubt on that.
import type { Draft } from "../../model/building/draft.js";
import { StodecError } from "../../model/errors.js";
import type { Origin } from "../../model/model.js";
import { detached, isBlank, type Line } from "../common/line.js";
import { endOfName, endOfWord, isDigit, MINUS, PLUS } from "./words.js";

const COEFFICIENT = /^[\d.]+(e\d+)?/i;
const MOST_DOUBTS = 10_000;

export class Spelling {
  /** Only a blank ends a name. */
  atBlanks = false;
  /** Some sign between two terms has a blank before it. */
  spacesSigns = false;
  /** Words that were read one way, and might have been read the other. */
  private readonly doubts = new Map<string, { origin: Origin; count: number }>();

  constructor(private readonly draft: Draft) {}

  /** Is told of each name in an expression. */
  noteName(line: Line, from: number, to: number): void {
    const { piece, end } = line;
    if (this.atBlanks) {
      if (isDigit(piece.charCodeAt(from)) || endOfName(piece, from, to) < to) this.doubt(line, piece.slice(from, to));
      return;
    }
    const next = piece.charCodeAt(to);
    if ((next !== MINUS && next !== PLUS) || (from > line.start && !isBlank(piece.charCodeAt(from - 1)))) return;
    const wordEnd = endOfWord(piece, to, end);
    const word = piece.slice(from, wordEnd);
    const endsTerm = /^\s*($|[-+<>=\\])/.test(piece.slice(wordEnd, Math.min(end, wordEnd + 80)));
    if (endsTerm && word.length <= 255 && !/[*^<>=:\\]|[-+]$/.test(word)) this.doubt(line, word);
  }

  /** Once the rows have been read. */
  check(): void {
    if (this.doubts.size === 0) return;
    if (this.atBlanks) this.checkNames();
    else if (this.spacesSigns) this.checkSums();
    this.doubts.clear();
  }

  private doubt(line: Line, word: string): void {
    const known = this.doubts.get(word);
    if (known) known.count++;
    else if (this.doubts.size < MOST_DOUBTS) this.doubts.set(detached(word), { origin: line.origin(), count: 1 });
  }

  /** A name that is made of other columns may be a sum that someone added by hand. */
  private checkNames(): void {
    for (const [word, { origin }] of this.doubts) {
      const columns = partsOf(word.slice(word.indexOf(":") + 1)).filter((part) => part !== "");
      if (columns.length === 0 || columns[0] === word || !columns.every((part) => this.draft.columnIndex.has(part)))
        continue;
      const message = `"${word}" is read as one name, as the tool that wrote this file means it. If it is not one, put blanks in it.`;
      this.draft.warnings.add("names with signs", message, origin);
    }
  }

  /** A sum may be a name if it holds a bare number, or if its columns appear nowhere else. */
  private checkSums(): void {
    const { columns, columnIndex, matrix, warnings } = this.draft;
    const elsewhere = Int32Array.from(columns, ({ cost }) => (cost === 0 ? 0 : 1));
    for (const j of matrix.columns.subarray(0, matrix.count)) elsewhere[j]++;
    const columnsOf = (word: string) => partsOf(word).flatMap((part) => columnIndex.get(part) ?? []);
    for (const [word, { count }] of this.doubts) for (const j of columnsOf(word)) elsewhere[j] -= count;
    for (const [word, { origin }] of this.doubts) {
      const isUnknown = columnsOf(word).every((j) => elsewhere[j] <= 0);
      const hasHyphen = word.includes("-");
      const remedy = "Put blanks around a sign, or write _ for it in a name.";
      if (partsOf(word).includes("") || (isUnknown && hasHyphen)) {
        const cause = `"${word}" may be one name or a sum, since other signs in this file have blanks before them.`;
        throw new StodecError(`${cause} ${remedy}`, origin);
      }
      if (isUnknown || hasHyphen) warnings.add("names with signs", `"${word}" is read as a sum. ${remedy}`, origin);
    }
  }
}

/** The columns of a word that is read as a sum, with "" for a constant. */
const partsOf = (word: string) => word.split(/[-+*]/).map((part) => part.replace(COEFFICIENT, ""));
