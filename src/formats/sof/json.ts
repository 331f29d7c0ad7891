// A value of a JSON file that knows its place there, so that every fault can name it.
import { StodecError } from "../../model/errors.js";
import { didYouMean } from "../../model/names/suggest.js";

export class Json {
  constructor(
    readonly value: unknown,
    private readonly file: string,
    private readonly path = "",
  ) {}

  static parse(text: string, file: string): Json {
    try {
      return new Json(JSON.parse(text), file);
    } catch (error) {
      const message = (error as Error).message.replace(/\s+/g, " ");
      const position = /position (\d+)/.exec(message)?.[1];
      const line = position === undefined ? undefined : text.slice(0, Number(position)).split("\n").length;
      throw new StodecError(`this is not valid JSON: ${message.replace(/ is not valid JSON$/, "")}.`, { file, line });
    }
  }

  get isAbsent(): boolean {
    return this.value === undefined || this.value === null;
  }

  fail(fault: string): never {
    throw new StodecError(`${this.path || "the file"} ${fault}${/[.?]$/.test(fault) ? "" : "."}`, { file: this.file });
  }

  /** The first of these keys that is there. */
  at(...keys: string[]): Json {
    const fields = this.fields();
    const key = keys.find((each) => Object.hasOwn(fields, each)) ?? keys[0];
    const path = /^[A-Za-z_]\w*$/.test(key) ? `${this.path}.${key}` : `${this.path}[${JSON.stringify(key)}]`;
    return new Json(Object.hasOwn(fields, key) ? fields[key] : undefined, this.file, path.replace(/^\./, ""));
  }

  required(key: string): Json {
    return this.at(key).isAbsent ? this.at(key).fail("is missing") : this.at(key);
  }

  /** None where the object is absent. */
  entries(): [string, Json][] {
    return this.isAbsent ? [] : Object.keys(this.fields()).map((key) => [key, this.at(key)]);
  }

  /** None where the list is absent. */
  items(): Json[] {
    if (this.isAbsent) return [];
    if (!Array.isArray(this.value)) return this.wanted("a list");
    return this.value.map((item, k) => new Json(item, this.file, `${this.path}[${k}]`));
  }

  number(): number {
    return typeof this.value === "number" && Number.isFinite(this.value) ? this.value : this.wanted("a number");
  }

  probability(): number {
    return this.number() >= 0 && this.number() <= 1 ? this.number() : this.wanted("a probability from 0 to 1");
  }

  text(): string {
    return typeof this.value === "string" ? this.value : this.wanted("text");
  }

  /** `name` is this value, unless given. */
  among(known: ReadonlySet<string> | ReadonlyMap<string, unknown>, what: string, name = this.text()): string {
    if (known.has(name)) return name;
    return this.fail(`names "${name}", which is not ${what}.${didYouMean(name, [...known.keys()])}`);
  }

  private fields(): Record<string, unknown> {
    const { value } = this;
    const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
    return isObject ? (value as Record<string, unknown>) : this.wanted("an object");
  }

  private wanted(kind: string): never {
    return this.fail(this.isAbsent ? "is missing" : `must be ${kind}, not ${JSON.stringify(this.value).slice(0, 40)}`);
  }
}
