// The tokens of an LP file. A statement may run over many lines, so the reader collects them until it ends.
import { INFINITE } from "../../model/building/unchecked.js";
import { LONGEST_RECORD, TOO_LONG } from "../common/limits.js";
import { isBlank, type Line, parseNumber } from "../common/line.js";
import type { Spelling } from "./spelling.js";
import {
  afterBlanks,
  BACKSLASH,
  COLON,
  COMMA,
  EQUALS,
  endOfLimit,
  endOfName,
  endOfNumber,
  endOfWord,
  GREATER,
  isDigit,
  isInfinity,
  isLinopyName,
  isOperator,
  limitAt,
  MINUS,
  PLUS,
  POINT,
  SLASH,
} from "./words.js";

export type Relation = "<=" | ">=" | "=";

/** A token of kind `terms` stands for the plain terms that a statement opened with, which went straight to the reader. */
export interface Token {
  readonly kind: "terms" | "name" | "label" | "number" | "sign" | "relation" | "[" | "]" | "*" | "^" | "/";
  readonly text: string;
  /** Of a number or a sign. */
  readonly value: number;
  readonly line: number;
  /** Where in its piece of the file the next token may start. */
  readonly end: number;
}

export interface TokenReader {
  /** Whether a row or the objective starts here, and has no name yet. */
  wantsLabel(): "row" | "objective" | "none";
  /** Which plain terms, such as `+2 x`, it can take at this point instead of their tokens. */
  wantsTerms(): "any" | "signed" | "none";
  /** Whether a row is open, and holds only such terms. */
  wantsLimit(): boolean;
  hasColumn(name: string): boolean;
  takeTerm(name: string, coefficient: number): void;
  /** Ends the row. */
  takeLimit(relation: Relation, value: number): void;
  take(token: Token): void;
}

export class Tokeniser {
  private previous?: Token["kind"];
  private inQuadratic = false;

  constructor(
    private readonly reader: TokenReader,
    private readonly spelling: Spelling,
  ) {}

  /** Passes on each token of the line from offset `from` up to any comment. */
  read(line: Line, from: number): void {
    const { piece, end } = line;
    const first = afterBlanks(piece, line.start + from, end);
    for (let at = first; at < end; at = afterBlanks(piece, at, end)) {
      const code = piece.charCodeAt(at);
      if (code === BACKSLASH || (isRelational(code) && this.passLimit(line, at))) return;
      const label = at === first ? this.labelAt(line, at) : undefined;
      const afterTerm = label ? at : this.passTerm(line, at);
      if (afterTerm > at) {
        at = afterTerm;
        this.previous = "name";
        continue;
      }
      const token = label ?? this.tokenAt(line, at);
      if (token.text.length > LONGEST_RECORD) line.fail(TOO_LONG);
      if (token.kind === "[" || token.kind === "]") this.inQuadratic = token.kind === "[";
      at = token.end;
      this.previous = token.kind;
      this.reader.take(token);
    }
  }

  /** The first word of a row is its name if a colon follows, whatever else the word holds. */
  private labelAt(line: Line, at: number): Token | undefined {
    const wanted = this.reader.wantsLabel();
    if (wanted === "none") return undefined;
    const { piece, end } = line;
    const word = piece.slice(at, endOfWord(piece, at, end));
    if (!this.spelling.atBlanks && word.includes("\\") && !isLinopyName(word.slice(0, -1))) return undefined;
    if (word.length > 1 && word.endsWith(":")) return tokenOf("label", word.slice(0, -1), 0, line, at + word.length);
    const next = afterBlanks(piece, at + word.length, end);
    if (next < end && piece.charCodeAt(next) === COLON) return tokenOf("label", word, 0, line, next + 1);
    // Gurobi gives the objective no name, so a colon inside its first word belongs to a column.
    if (wanted === "objective" && this.spelling.atBlanks) return undefined;
    const name = /^(?:[^:([]|\([^()]*\)|\[[^[\]]*\])+(?=:)/.exec(word.slice(0, LONGEST_RECORD))?.[0];
    return name === undefined ? undefined : tokenOf("label", name, 0, line, at + name.length + 1);
  }

  /** Nearly all of a large file is plain terms, so they bypass the tokens. Returns where the term ends, or `from`. */
  private passTerm(line: Line, from: number): number {
    const { piece, end } = line;
    const wanted = this.reader.wantsTerms();
    const first = piece.charCodeAt(from);
    const isSigned = first === PLUS || first === MINUS;
    if (wanted === "none" || (wanted === "signed" && !isSigned)) return from;
    let at = isSigned ? afterBlanks(piece, from + 1, end) : from;
    let size = 1;
    if (at < end && isDigit(piece.charCodeAt(at))) {
      const numberEnd = endOfNumber(piece, at);
      size = parseNumber(piece, at, numberEnd);
      at = afterBlanks(piece, numberEnd, end);
      if (at === numberEnd && this.spelling.atBlanks) return from;
    }
    const letter = at < end ? piece.charCodeAt(at) | 32 : 0;
    if (!(size < INFINITE) || letter < 97 || letter > 122) return from;
    const nameEnd = this.endOfColumn(line, at);
    const name = piece.slice(at, nameEnd);
    const next = afterBlanks(piece, nameEnd, end);
    if ((next < end && piece.charCodeAt(next) === COLON) || name.length > LONGEST_RECORD || isInfinity(name))
      return from;
    if (wanted === "signed" && startsWord(line, from)) this.spelling.spacesSigns = true;
    this.spelling.noteName(line, at, nameEnd);
    this.reader.takeTerm(name, first === MINUS ? -size : size);
    return next;
  }

  /** The same for the end of a row, such as `<= 5`, where it ends the line too. */
  private passLimit({ piece, end }: Line, at: number): boolean {
    const first = piece.charCodeAt(at);
    if ((first !== EQUALS && piece.charCodeAt(at + 1) !== EQUALS) || !this.reader.wantsLimit()) return false;
    const from = afterBlanks(piece, at + (first === EQUALS ? 1 : 2), end);
    const value = endOfLimit(piece, from) === end ? limitAt(piece, from, end) : NaN;
    if (Number.isNaN(value)) return false;
    this.reader.takeLimit(first === EQUALS ? "=" : first === GREATER ? ">=" : "<=", value);
    return true;
  }

  private tokenAt(line: Line, at: number): Token {
    const { piece } = line;
    const code = piece.charCodeAt(at);
    if (code === PLUS || code === MINUS) return signAt(line, at);
    if (isDigit(code === POINT ? piece.charCodeAt(at + 1) : code))
      return this.isNameWithDigit(line, at) ? this.nameAt(line, at) : numberAt(line, at);
    const isSymbol = code === SLASH ? this.previous === "]" : isOperator(code) || piece[at] === "[";
    return isSymbol ? symbolAt(line, at) : this.nameAt(line, at);
  }

  /** Whether a word such as `2nd` is a name, and not a number and a name. */
  private isNameWithDigit(line: Line, at: number): boolean {
    const { piece, end } = line;
    const after = endOfNumber(piece, at);
    if (after >= end || isBlank(piece.charCodeAt(after)) || !startsWord(line, at)) return false;
    const word = piece.slice(at, endOfWord(piece, at, end));
    if (this.spelling.atBlanks) return !/^([<>=\]\\]|,\d+$)/.test(word.slice(after - at));
    return this.reader.hasColumn(word) || (this.previous === "number" && isLinopyName(word));
  }

  private nameAt(line: Line, at: number): Token {
    const { piece } = line;
    const nameEnd = this.endOfColumn(line, at);
    const text = piece.slice(at, nameEnd);
    const end = afterBlanks(piece, nameEnd, line.end);
    if (end < line.end && piece.charCodeAt(end) === COLON) return tokenOf("label", text, 0, line, end + 1);
    if (text[0] === "(" && !this.spelling.atBlanks && !/^\([^-+*]*\)/.test(text))
      line.fail("an LP file cannot group terms in round brackets. Multiply them out.");
    this.spelling.noteName(line, at, nameEnd);
    return tokenOf("name", text, 0, line, end);
  }

  private endOfColumn(line: Line, from: number): number {
    const { piece, end } = line;
    let at = endOfName(piece, from, end);
    if (at === end || isBlank(piece.charCodeAt(at))) return at;
    if (!this.spelling.atBlanks) {
      const wordEnd = startsWord(line, from) ? endOfWord(piece, at, end) : at;
      return wordEnd - from <= LONGEST_RECORD && isLinopyName(piece.slice(from, wordEnd)) ? wordEnd : at;
    }
    // Lines that were added by hand may still hold `x<=5` or `[ x^2 ]`.
    for (; at < end && !isBlank(piece.charCodeAt(at)); at = endOfName(piece, at + 1, end)) {
      const next = at + 1 < end ? piece.charCodeAt(at + 1) : 0;
      const endsLabel = piece.charCodeAt(at) === COLON && isBlank(next);
      if (endsLabel || (next === EQUALS && "<>".includes(piece[at]))) break;
      if (this.inQuadratic && "*^]".includes(piece[at])) break;
    }
    return at;
  }
}

const startsWord = (line: Line, at: number) => at === line.start || isBlank(line.piece.charCodeAt(at - 1));

const tokenOf = (kind: Token["kind"], text: string, value: number, line: Line, end: number): Token => ({
  kind,
  text,
  value,
  line: line.number,
  end,
});

function signAt(line: Line, at: number): Token {
  if (line.piece.charCodeAt(at) === PLUS) return tokenOf("sign", "+", 1, line, at + 1);
  if (line.piece.charCodeAt(at + 1) === GREATER)
    line.fail("indicator constraints are not supported. Restate them as rows.");
  return tokenOf("sign", "-", -1, line, at + 1);
}

function numberAt(line: Line, at: number): Token {
  const { piece } = line;
  const end = endOfNumber(piece, at);
  const value = parseNumber(piece, at, end);
  if (Number.isNaN(value) || (end < line.end && piece.charCodeAt(end) === COMMA)) {
    line.fail(
      `"${piece.slice(at, endOfName(piece, end, line.end)).slice(0, 40)}" is not a number. Write one decimal point, and no comma.`,
    );
  }
  return tokenOf("number", piece.slice(at, end), value < INFINITE ? value : Infinity, line, end);
}

const isRelational = (code: number) => code >= 60 && code <= 62;

function symbolAt(line: Line, at: number): Token {
  const { piece } = line;
  const first = piece[at];
  if (first === ":") line.fail("a colon must follow the name of a row. Start the row on a line of its own.");
  if (!isRelational(piece.charCodeAt(at))) return tokenOf(first as Token["kind"], first, 0, line, at + 1);
  const second = isRelational(piece.charCodeAt(at + 1)) ? piece[at + 1] : "";
  if (second !== "" && first !== "=" && second !== "=")
    line.fail(`"${first}${second}" is not a relation. Use <=, >= or =.`);
  const side = first === "=" ? second : first;
  return tokenOf("relation", side === "<" ? "<=" : side === ">" ? ">=" : "=", 0, line, at + 1 + second.length);
}
