// Where the names and numbers of an LP file end. Tools disagree: CPLEX ends a name at any operator, whereas Gurobi and
// PuLP end it only at a blank, and write whatever name the modeller chose.
import { INFINITE } from "../../model/building/unchecked.js";
import { isBlank, parseNumber } from "../common/line.js";

const codes = (characters: string) => Array.from(characters, (character) => character.charCodeAt(0));
export const [PLUS, COMMA, MINUS, POINT, SLASH, COLON, EQUALS, GREATER, BACKSLASH] = codes("+,-./:=>\\");

const [OPERATOR, OPENS, CLOSES] = [1, 2, 4];
const ROLES = new Uint8Array(128);
for (const code of codes("+-*^<>=:]\\")) ROLES[code] |= OPERATOR;
for (const code of codes("([{")) ROLES[code] |= OPENS;
for (const code of codes(")]}")) ROLES[code] |= CLOSES;

export const isOperator = (code: number) => code < 128 && (ROLES[code] & OPERATOR) !== 0;
export const isDigit = (code: number) => code >= 48 && code <= 57;
export const isInfinity = (word: string) =>
  word === "inf" || ((word.charCodeAt(0) | 32) === 105 && /^inf(inity)?$/i.test(word));

/** linopy's readable names: a variable, perhaps its coordinates, and a serial number. */
export const isLinopyName = (word: string) => /^[^-+*^(]+(\(.*\))?#\d+$/.test(word);

/** Whether a file with this comment at its head, and this heading of the objective, is Gurobi's or PuLP's. */
export const endsNamesAtBlanks = (comment: string, heading: string) =>
  /^\\\sLP\sformat\s\S\sfor\smodel\sbrowsing/m.test(comment) ||
  (/^\\\*\s\S*\s\*\\$/m.test(comment) && /^M(in|ax)imize$/.test(heading));

export function afterBlanks(piece: string, from: number, end: number): number {
  let at = from;
  while (at < end && isBlank(piece.charCodeAt(at))) at++;
  return at;
}

export function endOfWord(piece: string, from: number, end: number): number {
  let at = from;
  while (at < end && !isBlank(piece.charCodeAt(at))) at++;
  return at;
}

export function endOfNumber(piece: string, from: number): number {
  let at = from;
  let code = piece.charCodeAt(at);
  while (isDigit(code) || code === POINT) code = piece.charCodeAt(++at);
  if ((code | 32) !== 101) return at;
  let exponent = piece[at + 1] === "+" || piece[at + 1] === "-" ? at + 2 : at + 1;
  if (!isDigit(piece.charCodeAt(exponent))) return at;
  while (isDigit(piece.charCodeAt(exponent))) exponent++;
  return exponent;
}

/** After a number that may have a sign, or be `inf`. It is `from` if there is none. */
export function endOfLimit(piece: string, from: number): number {
  const first = piece.charCodeAt(from);
  const at = first === PLUS || first === MINUS ? from + 1 : from;
  if (isDigit(piece.charCodeAt(at))) return endOfNumber(piece, at);
  return at > from && piece.startsWith("inf", at) ? at + 3 : from;
}

/** The value of such a number, which is infinite from 1e20 up, or NaN. */
export function limitAt(piece: string, from: number, to: number): number {
  if (to === from) return NaN;
  const first = piece.charCodeAt(from);
  const at = first === PLUS || first === MINUS ? from + 1 : from;
  const size = isDigit(piece.charCodeAt(at)) ? parseNumber(piece, at, to) : Infinity;
  const value = size >= INFINITE ? Infinity : size;
  return first === MINUS ? 0 - value : value;
}

/** The first blank or operator. Brackets that open inside a name belong to it, with all that they hold. */
export function endOfName(piece: string, from: number, end: number): number {
  let depth = 0;
  for (let at = from; at < end; at++) {
    const code = piece.charCodeAt(at);
    if (isBlank(code)) return at;
    const role = code < 128 ? ROLES[code] : 0;
    if (role === 0) continue;
    if (depth === 0 && role & OPERATOR) return at;
    if (role & OPENS) depth++;
    else if (role & CLOSES && depth > 0) depth--;
  }
  return end;
}
