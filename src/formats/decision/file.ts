// A first-stage decision from a file: a result of `solve`, a JSON object, or lines of name and value.
import { StodecError } from "../../model/errors.js";
import type { Origin } from "../../model/model.js";
import { readText } from "../text/index.js";
import { rootOfTree } from "./xhat.js";

type Values = Record<string, number>;

const LARGEST_DECISION = 32 * 2 ** 20;

/**
 * Reads first-stage values by name from a result of `solve`, a JSON object, or `name,value` lines with or without a
 * header. Whether they fit a model is checked when they are used.
 */
export async function readDecision(path: string): Promise<Values> {
  if (typeof path !== "string" || path === "") throw new StodecError("readDecision takes the path of a file.");
  const text = await readText(path, { limit: LARGEST_DECISION });
  const isJson = /^\s*(\{\s*["'}]|\[\s*[[{\]"\d-])/.test(text) || (/\.json$/i.test(path) && /^\s*[[{]/m.test(text));
  const pairs = isJson ? pairsOfJson(text, path) : (await import("./table.js")).pairsOfTable(rootOfTree(text), path);
  if (pairs.length > 0) return Object.fromEntries(pairs);
  throw new StodecError("the file holds no decision. Give a line of name,value for each first-stage column.", {
    file: path,
  });
}

function originAt(text: string, offset: number, file: string): Origin {
  const line = text.slice(0, offset).split("\n").length;
  return { file, line, text: text.split("\n", line)[line - 1] };
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = /position (\d+)/.exec(message);
    const cause = message.replace(/ in JSON at position.*|, (\.\.\.)?".*is not valid JSON/s, "");
    const origin = position ? originAt(text, Number(position[1]), file) : { file };
    throw new StodecError(`this is not valid JSON: ${cause}. Write it as {"X1": 2.5, "X2": 0}.`, origin);
  }
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function pairsOfJson(text: string, file: string): [string, number][] {
  const document = parseJson(text, file);
  if (!isObject(document)) throw new StodecError('a decision is an object by name. Write it as {"X1": 2.5}.', { file });
  const values = isObject(document.decision) ? document.decision : document;
  const pairs = Object.entries(values);
  if (pairs.length === 0 && typeof document.status === "string") {
    throw new StodecError(`this result holds no decision: its status is "${document.status}". Use another.`, { file });
  }
  for (const [name, value] of pairs) {
    if (typeof value === "number" && Number.isFinite(value)) continue;
    const at = text.indexOf(JSON.stringify(name));
    const message = `the value of "${name}" is not a finite number. Give each column a number, without quotes.`;
    throw new StodecError(message, at < 0 ? { file } : originAt(text, at, file));
  }
  if (values === document) checkNoRepeats(text, file);
  return pairs as [string, number][];
}

/** `JSON.parse` keeps the last of two equal keys without a word. In an object of numbers, every string is a key. */
function checkNoRepeats(text: string, file: string): void {
  const seen = new Set<string>();
  for (const match of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"/g)) {
    const name = JSON.parse(match[0]);
    if (seen.has(name)) throw new StodecError(`"${name}" is given twice. Keep one.`, originAt(text, match.index, file));
    seen.add(name);
  }
}
