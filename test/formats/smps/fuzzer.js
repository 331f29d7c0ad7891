// Mutates the fixtures at random. Each input must give a sound model that survives being written, or a located error.
import { deepStrictEqual, ok } from "node:assert";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { essence, FIXTURES, fixtureText, saveTexts } from "./fixtures.js";

const ODD_WORDS =
  `0 -0 -1 1e19 1e30 -1e30 1e-320 1e999 NaN inf 0x1 1,5 . - + * ' " [ ] / ^ : = <= >= \\ , ; { } __proto__ constructor é
  ENDATA ROWS RHS RANGES BOUNDS QMATRIX OBJNAME MI PL BV LI FX N BL SC RV ROOT ADD GAMMA BETA LOGNORM free end st bin`.split(
    /\s+/,
  );
const DECISIONS = [
  'name;value\n"A;1";1,5\nB;-2.000,5\n',
  "x[1,2],3\nB,4e1\n",
  '{"decision": {"A": 1, "B": 2.5}}',
  '{"A": 1,\n "B": 2}',
];

export function mutate(text, below, words) {
  const pick = (items) => items[below(items.length)];
  const word = () => pick(below(2) ? ODD_WORDS : words);
  const inParts = (separator, change) => {
    const parts = text.split(separator);
    change(parts, below(parts.length));
    return parts.join("");
  };
  const [line, field] = [/(?<=\n)/, /(?<=\s)(?=\S)/];
  return pick([
    () => inParts(line, (lines, at) => lines.splice(at, 1 + below(3))),
    () => inParts(line, (lines, at) => lines.splice(at, 0, pick(lines))),
    () => inParts(line, (lines, at) => lines.splice(below(lines.length), 0, ...lines.splice(at, 1))),
    () => inParts(field, (fields, at) => fields.splice(at, 1)),
    () => inParts(field, (fields, at) => fields.splice(at, 0, `${word()} `)),
    () => inParts(field, (fields, at) => fields.splice(at, 1, (fields[at] ?? "").replace(/\S+/, word))),
    () => inParts("", (characters, at) => characters.splice(at, below(2), String.fromCharCode(below(256)))),
    () => text.replaceAll(pick(words), word()),
    () => text.replace(/(?<=\s)-?[\d.]+(?=\s)/g, (number) => (below(8) ? number : pick(ODD_WORDS.slice(0, 8)))),
    () => text.slice(0, below(text.length + 1)),
  ])();
}

export function checkSound({ constant, columns, rows, matrix, random, sources, stages }) {
  const numbers = [constant, ...matrix.values, ...columns.map(({ cost }) => cost), ...rows.map(({ rhs }) => rhs)];
  ok(numbers.every(Number.isFinite), "numbers are finite");
  ok(
    columns.every(({ lower, upper }) => lower < Infinity && upper > -Infinity),
    "bounds are numbers",
  );
  ok(
    rows.every(({ below, above }) => below >= 0 && above >= 0),
    "ranges are numbers",
  );
  for (const items of [rows, columns]) {
    ok(
      items.every(({ stage }, k) => stage < stages.length && stage >= (items[k - 1]?.stage ?? 0)),
      "stages are in order",
    );
  }
  deepStrictEqual(
    sources.flatMap(({ entries }) => [...entries]),
    [...random.keys()],
  );
  for (const { probabilities = [1], values, coefficients, stage } of sources) {
    ok(stage >= 1 && !(values ?? coefficients).some(Number.isNaN), "outcomes are numbers of a later stage");
    ok(
      probabilities.every((p) => p > 0) && Math.abs(probabilities.reduce((a, b) => a + b) - 1) < 1e-12,
      "probabilities sum to 1",
    );
  }
}

/** `api` holds `readSmps`, `readDecision` and `convert`. Throws at the first input that breaks the rule. */
export async function fuzz(api, folder, { seed, count }) {
  const generator = xoroshiro128plus(seed);
  const below = (limit) => uniformInt(generator, 0, Math.max(0, limit - 1));
  const seeds = [...FIXTURES.map(fixtureText), ...FIXTURES.map(fixtureText), ...DECISIONS.map((csv) => ({ csv }))];
  const tally = { read: 0, refused: 0, slowestMs: 0 };
  const to = join(folder, "copy");
  for (let run = 0; run < count; run++) {
    const texts = { ...seeds[below(seeds.length)] };
    const words = Object.values(texts).join(" ").split(/\s+/);
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const key = Object.keys(texts)[below(Object.keys(texts).length)];
      texts[key] = mutate(texts[key], below, words);
    }
    const encoding = below(4) ? "utf8" : "latin1";
    saveTexts(
      folder,
      Object.fromEntries(Object.entries(texts).map(([key, text]) => [key, Buffer.from(text, encoding)])),
    );
    const started = performance.now();
    try {
      const reading = "csv" in texts ? api.readDecision(join(folder, "m.csv")) : api.readSmps(folder);
      const result = await reading.catch((error) =>
        error.name === "StodecError" && error.file ? undefined : Promise.reject(error),
      );
      tally[result ? "read" : "refused"]++;
      tally.slowestMs = Math.max(tally.slowestMs, performance.now() - started);
      if (result && "csv" in texts) ok(Object.values(result).every(Number.isFinite), "values are finite");
      else if (result) {
        checkSound(result);
        rmSync(to, { recursive: true, force: true });
        const { warnings } = await api.convert(result, { to });
        const copy = await api.readSmps(to);
        if (!warnings.some((warning) => warning.includes("is written as")))
          deepStrictEqual(essence(copy), essence(result));
      }
    } catch (cause) {
      throw new Error(`input ${run} of seed ${seed}:\n${Object.values(texts).join("\n")}`, { cause });
    }
  }
  return tally;
}
