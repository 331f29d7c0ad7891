// Plain data as one line of JSON, bit for bit. Checkpoints hold this text, so its meaning must never change.
//
// What JSON lacks is a string that starts with "~": "~NaN", "~Infinity", "~-Infinity", "~-0", or a typed array's name,
// a colon and its little-endian bytes in base64. A string's own leading "~" is doubled. Unpacking only ever builds data.
import { createHash } from "node:crypto";

const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8Array };
const NUMBERS = new Map([
  ["~NaN", Number.NaN],
  ["~Infinity", Infinity],
  ["~-Infinity", -Infinity],
  ["~-0", -0],
]);

function packed(value: unknown): unknown {
  if (typeof value === "string") return value.startsWith("~") ? `~${value}` : value;
  if (typeof value === "number") return Object.is(value, -0) ? "~-0" : Number.isFinite(value) ? value : `~${value}`;
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (kind === "Object") return value;
  if (!ArrayBuffer.isView(value) || !Object.hasOwn(ARRAYS, kind)) throw new TypeError(`A ${kind} is not plain data`);
  return `~${kind}:${Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64")}`;
}

function unpacked(value: unknown): unknown {
  if (typeof value !== "string" || !value.startsWith("~")) return value;
  if (value.startsWith("~~")) return value.slice(1);
  const colon = value.indexOf(":");
  if (colon < 0 && NUMBERS.has(value)) return NUMBERS.get(value);
  const kind = value.slice(1, colon);
  if (!Object.hasOwn(ARRAYS, kind)) throw new SyntaxError("The data holds a value of an unknown type");
  const { buffer } = new Uint8Array(Buffer.from(value.slice(colon + 1), "base64"));
  return new ARRAYS[kind as keyof typeof ARRAYS](buffer);
}

export const pack = (data: unknown): string => JSON.stringify(data, (_, value) => packed(value));

export const unpack = (text: string): unknown => JSON.parse(text, (_, value) => unpacked(value));

export const digest = (content: string | Uint8Array): string => createHash("sha256").update(content).digest("hex");
