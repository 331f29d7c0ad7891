// Checks for the values of options. Each takes a value as a program passes it or as it is typed on the command line,
// and returns it parsed. Messages name the option by its flag.
import { StodecError } from "../model/errors.js";
import { didYouMean } from "../model/names/suggest.js";

export type Check<T> = (value: unknown, name: string) => T;

/** `evalError` gives `eval-error`. */
export const kebabCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export const flagOf = (name: string): string => `--${kebabCase(name)}`;

function shown(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Array.isArray(value)) return "a list";
  return typeof value === "number" || typeof value === "boolean" ? String(value) : `a value of type ${typeof value}`;
}

function refusal(name: string, wanted: string, value: unknown, hint = ""): StodecError {
  return new StodecError(`${flagOf(name)} must be ${wanted}, not ${shown(value)}.${hint}`);
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** NaN for anything but a number or its decimal text; `Number` alone would take "", "0x10" and `true`. */
function numberOf(value: unknown): number {
  if (typeof value === "number") return value;
  return typeof value === "string" && DECIMAL.test(value.trim()) ? Number(value) : Number.NaN;
}

export function wholeNumber(least: number, most: number): Check<number> {
  return (value, name) => {
    const number = numberOf(value);
    if (Number.isInteger(number) && number >= least && number <= most) return number;
    throw refusal(name, `a whole number from ${least} to ${most}`, value);
  };
}

export function seconds(most: number): Check<number> {
  return (value, name) => {
    const number = numberOf(value);
    if (number > 0 && number <= most) return number;
    throw refusal(name, `a number of seconds above 0 and at most ${most}`, value);
  };
}

/** A share as 0.01 or "1%". A bare number from `hintFrom` to 100 most likely lacks its percent sign. */
export function shareWhere(isAllowed: (share: number) => boolean, wanted: string, hintFrom = 1): Check<number> {
  return (value, name) => {
    const percent = typeof value === "string" && value.trim().endsWith("%");
    // Rounding makes "0.07%" the same number as 0.0007.
    const number = percent ? Number((numberOf(value.trim().slice(0, -1)) / 100).toPrecision(15)) : numberOf(value);
    if (isAllowed(number)) return number;
    const hint = !percent && number >= hintFrom && number < 100 ? ` Did you mean ${number}%?` : "";
    throw refusal(name, `a share ${wanted}`, value, hint);
  };
}

export const share = (least: number): Check<number> =>
  shareWhere(
    (number) => number >= least && number < 1,
    `such as 1% or 0.01, at least ${least.toExponential()} and below 100%`,
  );

export function oneOf<T extends string>(...choices: T[]): Check<T> {
  return (value, name) => {
    const choice = choices.find((candidate) => candidate === value);
    if (choice !== undefined) return choice;
    const hint = typeof value === "string" ? didYouMean(value, choices) : "";
    throw refusal(name, `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}`, value, hint);
  };
}

export const trueOrFalse: Check<boolean> = (value, name) => {
  if (typeof value === "boolean") return value;
  throw refusal(name, "true or false", value);
};

/** A list, one value, or text with commas between the values. */
export function listOf<T>(check: Check<T>, longest: number): Check<T[]> {
  return (value, name) => {
    const items: unknown[] = Array.isArray(value) ? value : typeof value === "string" ? value.split(",") : [value];
    if (items.length < 1 || items.length > longest) {
      throw new StodecError(`${flagOf(name)} takes from 1 to ${longest} values, not ${items.length}.`);
    }
    return items.map((item) => check(item, name));
  };
}

/** Refuses anything but an object whose keys are all `known`, so that a misspelt option is never ignored. */
export function checkOptionNames(options: unknown, known: readonly string[], caller: string): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new StodecError(`The options of ${caller} must be an object, such as { seed: 1 }.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (known.includes(name) || value === undefined) continue;
    const hint = didYouMean(name, known) || ` Its options are ${known.join(", ")}.`;
    throw new StodecError(`${caller} has no option ${JSON.stringify(name)}.${hint}`);
  }
}
