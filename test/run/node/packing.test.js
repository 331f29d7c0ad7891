import fc from "fast-check";
import { expect, it } from "vitest";
import { entryText, parseEntry } from "../../../src/run/node/checkpoint/entry.js";
import { pack, unpack } from "../../../src/run/node/packing.js";

const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.double(),
    fc.constantFrom(null, true, -0, Number.NaN, Infinity, -Infinity, "~", "~NaN", "~~", "~Float64Array:", "a\nb\u2028"),
    fc.string({ unit: "binary" }),
    fc.float64Array(),
    fc.int32Array(),
    fc.array(tie("data")),
    fc.dictionary(fc.string(), tie("data"), { noNullPrototype: true }),
  ),
}));

it("gives back any plain data exactly, on one line", () => {
  const survives = (value) => {
    expect(pack(value)).not.toMatch(/[\r\n]/);
    expect(unpack(pack(value))).toEqual(value);
  };
  fc.assert(fc.property(data, survives), { seed: 1, numRuns: 300 });
});

it("packs only the part of a buffer that a view covers", () => {
  expect(unpack(pack(new Float64Array([1, 2, 3]).subarray(1)))).toEqual(new Float64Array([2, 3]));
});

it("refuses what it could not give back", () => {
  expect(() => pack({ cuts: new Map() })).toThrow(/Map is not plain data/);
});

it("builds nothing but data", () => {
  for (const text of ['"~Function:YQ=="', '"~constructor:"', '"~__proto__:"', '"~undefined"']) {
    expect(() => unpack(text)).toThrow(/unknown type/);
  }
  expect(Object.getPrototypeOf(unpack('{"__proto__":{"status":"optimal"}}'))).toBe(Object.prototype);
});

// 1.5 is 3FF8000000000000, and the checksum is from sha256sum.
const HEADER = '{"format":1,"fingerprint":{"settings":{"seed":1}},"key":"k"}';
const RESULT = '{"bound":"~-Infinity","decision":"~Float64Array:AAAAAAAA+D8="}';
const ENTRY = `${HEADER}\n${RESULT}\n3ee88d4d26d987f0fbd1b76f8ab512359eb63f034104f5d87e3a2ffd0fc544dd\n`;
const result = { bound: -Infinity, decision: new Float64Array([1.5]) };

it("writes and reads format 1 as it was first defined", () => {
  expect(entryText({ fingerprint: { settings: { seed: 1 } }, key: "k" }, result)).toBe(ENTRY);
  expect(parseEntry(ENTRY).result).toEqual(result);
  expect(parseEntry(`\ufeff${ENTRY.replaceAll("\n", "\r\n")}`).result).toEqual(result);
});

it("takes no entry that is cut short or has one character changed", () => {
  for (let at = 0; at < ENTRY.length - 1; at++) {
    expect(parseEntry(ENTRY.slice(0, at))).toBeUndefined();
    expect(parseEntry(`${ENTRY.slice(0, at)}${ENTRY[at] === "2" ? "3" : "2"}${ENTRY.slice(at + 1)}`)).toBeUndefined();
  }
});
