import { StodecError } from "../errors.js";
import { didYouMean } from "../names/suggest.js";
import type { NameIndex } from "./name-index.js";

/** Numbers of this size and above stand for infinity, in files and in plain objects alike. */
export const INFINITE = 1e20;

/** A value from a caller, with the path that leads to it. Each method returns it as one type, or says what is wrong. */
export class Unchecked {
  constructor(
    readonly value: unknown,
    private readonly where: string,
  ) {}

  get present(): boolean {
    return this.value !== undefined;
  }

  fail(message: string): never {
    throw new StodecError(`${this.where}: ${message}`);
  }

  expected(what: string): never {
    const { value } = this;
    const plain = typeof value === "object" && value !== null ? (Array.isArray(value) ? "a list" : "an object") : value;
    return this.fail(`expected ${what}, but got ${typeof value === "string" ? JSON.stringify(value) : String(plain)}.`);
  }

  /** The fields of an object that may have no others. */
  fields<Key extends string>(...keys: readonly Key[]): Record<Key, Unchecked> {
    const fields = new Map(this.pairs());
    for (const [key, field] of fields) {
      if (!field.present || (keys as readonly string[]).includes(key)) continue;
      this.fail(`there is no field "${key}".${didYouMean(key, keys) || ` The fields are ${keys.join(", ")}.`}`);
    }
    const all = keys.map((key) => [key, fields.get(key) ?? new Unchecked(undefined, `${this.where}.${key}`)]);
    return Object.fromEntries(all);
  }

  pairs(): [string, Unchecked][] {
    const { value } = this;
    if (typeof value !== "object" || value === null || Array.isArray(value)) this.expected("an object");
    const pairs = value instanceof Map ? [...value] : Object.entries(value);
    return pairs.map(([key, field]) => [key, new Unchecked(field, `${this.where}.${key}`)]);
  }

  /** An absent list is empty. */
  list(length?: number): Unchecked[] {
    const value = this.value ?? [];
    if (!Array.isArray(value) && !ArrayBuffer.isView(value)) this.expected("a list");
    const items = Array.from(value as ArrayLike<unknown>, (item, k) => new Unchecked(item, `${this.where}[${k}]`));
    if (length !== undefined && items.length !== length)
      this.fail(`expected ${length} items, but got ${items.length}.`);
    return items;
  }

  /** `infinity` is the one infinite value that is allowed, if any. */
  number(fallback?: number, infinity?: number): number {
    const value = this.present ? this.value : fallback;
    if (typeof value !== "number" || Number.isNaN(value)) this.expected("a number");
    if (Math.abs(value) < INFINITE) return value + 0;
    return value * Infinity === infinity ? infinity : this.expected("a number below 1e20 in size");
  }

  nonNegative(): number {
    return this.number() >= 0 ? this.number() : this.expected("0 or more");
  }

  name(fallback?: string): string {
    const value = this.present ? this.value : fallback;
    if (typeof value === "string" && value.trim() !== "" && !/\p{Cc}/u.test(value)) return value;
    return this.expected("a name without control characters");
  }

  path(): string {
    return typeof this.value === "string" && this.value !== "" ? this.value : this.expected("a path");
  }

  oneOf<const Choice>(choices: readonly Choice[], fallback?: Choice): Choice {
    const value = (this.present ? this.value : fallback) as Choice;
    return choices.includes(value) ? value : this.expected(choices.map((c) => JSON.stringify(c)).join(" or "));
  }

  /** The index of the thing that this value names. */
  lookUp(index: Pick<NameIndex, "get" | "keys">, what: string, name = this.name()): number {
    return index.get(name) ?? this.fail(`there is no ${what} "${name}".${didYouMean(name, index.keys())}`);
  }
}
