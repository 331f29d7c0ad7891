// The patterns of --first-stage. `*` matches any run of characters, and nothing else is special.
import { StodecError } from "../../model/errors.js";
import { didYouMean } from "../../model/names/suggest.js";
import { firstFew, quoted } from "../../model/words.js";
import { readText } from "../text/index.js";

const LARGEST_LIST = 1 << 26;

/** The files that are named as `@FILE`. */
export const listsIn = (patterns: readonly string[]): string[] =>
  patterns.filter((pattern) => pattern.startsWith("@")).map((pattern) => pattern.slice(1));

/** Replaces each `@FILE` by its lines, less blank ones and those that start with `#`. */
export async function withListsRead(patterns: readonly string[]): Promise<string[]> {
  const parts: string[][] = [];
  for (const pattern of patterns) parts.push(pattern.startsWith("@") ? await namesIn(pattern.slice(1)) : [pattern]);
  return parts.flat();
}

async function namesIn(file: string): Promise<string[]> {
  if (file === "") throw new StodecError("--first-stage has an @ with no file after it. Write it as @names.txt.");
  const names = (await readText(file, { limit: LARGEST_LIST }))
    .split("\n")
    .map((line) => line.trim().replace(/^"(.*)"$/, "$1"))
    .filter((line) => line !== "" && !line.startsWith("#"));
  if (names.length > 0) return names;
  throw new StodecError("this file names no column. Put each first-stage column on a line of its own.", { file });
}

/** Takes each piece at its first place, which never needs undoing, so no pattern is slow. */
function matches(pieces: readonly string[], name: string): boolean {
  const last = pieces[pieces.length - 1];
  if (!name.startsWith(pieces[0]) || !name.endsWith(last)) return false;
  let at = pieces[0].length;
  for (let k = 1; k < pieces.length - 1; k++) {
    const found = name.indexOf(pieces[k], at);
    if (found < 0) return false;
    at = found + pieces[k].length;
  }
  return at <= name.length - last.length;
}

/** The positions, ascending, of the names that match any of the patterns. Each pattern must match one. */
export function columnsMatching(patterns: readonly string[], names: readonly string[], file: string): number[] {
  const unmet = new Set(patterns);
  const plain = new Set(patterns.filter((pattern) => !pattern.includes("*")));
  const starred = [...unmet]
    .filter((pattern) => !plain.has(pattern))
    .map((text) => ({ text, pieces: text.split("*") }));
  const found: number[] = [];
  names.forEach((name, j) => {
    let isMatch = plain.has(name);
    if (isMatch) unmet.delete(name);
    for (const { text, pieces } of starred) {
      if (!matches(pieces, name)) continue;
      isMatch = true;
      unmet.delete(text);
    }
    if (isMatch) found.push(j);
  });
  for (const pattern of unmet) {
    throw new StodecError(`--first-stage ${quoted(pattern)} matches no column.${remedy(pattern, names)}`, { file });
  }
  return found;
}

function remedy(pattern: string, names: readonly string[]): string {
  const pieces = pattern.split("*");
  const words = pattern.split(/[\s,]+/).filter((word) => word !== "");
  if (
    words.length > 1 &&
    words.every((word) => names.some((name) => matches(`${word}*`.split("*"), name) && !/[,\s]/.test(name)))
  )
    return " Give each name or pattern as a word of its own, or on a line of its own.";
  if (pieces.length === 1 && names.some((name) => name.startsWith(pattern))) return ` Did you mean "${pattern}*"?`;
  const near = didYouMean(pattern, pieces.length === 1 ? names : []) || nearestPattern(pieces, names);
  return near || ` The columns are ${firstFew(names.slice(0, 6).map(quoted), " and others")}.`;
}

/** Mends the longest piece of the pattern, from the starts or the ends of the names. */
function nearestPattern(pieces: readonly string[], names: readonly string[]): string {
  const longest = pieces.reduce((best, piece) => (piece.length > best.length ? piece : best));
  const isEnd = pieces.length > 1 && pieces[0] !== longest;
  const examples = new Map<string, string>();
  for (const name of names) {
    for (const length of [longest.length, longest.length + 1, longest.length - 1]) {
      const part = isEnd ? name.slice(-length) : name.slice(0, length);
      const candidate = isEnd ? `*${part}` : `${part}*`;
      if (!examples.has(candidate)) examples.set(candidate, name);
    }
  }
  const near = didYouMean(isEnd ? `*${longest}` : `${longest}*`, examples.keys());
  const example = examples.get(/"(.*)"/s.exec(near)?.[1] ?? "");
  return example === undefined ? "" : `${near} It matches ${quoted(example)}.`;
}
