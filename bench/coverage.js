// How often the 95% intervals hold, over many seeds, on models whose optimum is known.
//
//   node bench/coverage.js [CORPUS] [--seeds 200] [--only PATTERN]
//
// CORPUS is a folder with a reference.json. The run fails if `objective`, `bound` or `gap` holds in under 90% of seeds.
// A figure that is withheld counts as false. The half-width and the size of the gap are medians.
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { buildModel, evaluate, readSmps, solve } from "../dist/index.js";
import { median } from "../dist/stats/order.js";
import { coverage, LEAST_COVERAGE, minimised, NEWSVENDOR, VARIANTS } from "../test/engines/wasm/coverage.js";
import { HARD_CASES } from "../test/engines/wasm/hard-cases.js";
import { references } from "./references.js";

const FROM_CORPUS = ["baa99", "pgp2"];
const RUNS = {
  sd: { method: "sd" },
  saa: { method: "saa" },
  "sd --gap 1%": { method: "sd", gap: "1%" },
  "saa --samples 50 --gap 1%": { method: "saa", samples: 50, gap: "1%" },
  "sd --sampling iid": { method: "sd", sampling: "iid" },
};

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { seeds: { type: "string", default: "200" }, only: { type: "string", default: "" } },
});

/** A case is a model, its optimum, and the true objective of any decision. */
async function* cases(corpus) {
  const model = await readSmps(fileURLToPath(new URL("../smps-examples/newsvendor", import.meta.url)));
  yield { name: "newsvendor, maximised", model, ...NEWSVENDOR };
  yield { name: "newsvendor, minimised", ...minimised({ model, ...NEWSVENDOR }) };
  for (const [name, { spec, ...known }] of Object.entries(VARIANTS)) yield { name, model: buildModel(spec), ...known };
  for (const { name, optimum, read } of corpus ? references(corpus) : []) {
    if (!FROM_CORPUS.includes(name)) continue;
    const model = await read();
    yield { name, model, optimum, truth: async (x) => (await evaluate(model, x, { threads: 1 })).objective.mean };
  }
}

/** Each line of the table: its name, its case and the options of `solve`. */
async function* runs(corpus) {
  for (const [name, [{ spec, ...known }, options]] of Object.entries(HARD_CASES))
    yield [name, { model: buildModel(spec), ...known }, options];
  for await (const known of cases(corpus))
    for (const [run, options] of Object.entries(RUNS)) yield [`${known.name}: ${run}`, known, options];
}

const percent = (share) => `${(100 * share).toFixed(1)}%`;
const line = (name, cells) => name.padEnd(52) + cells.map((cell) => cell.padStart(11)).join("");
console.log(line("case", ["objective", "bound", "gap", "withheld", "half-width", "gap size", "CPU s"]));
for await (const [name, known, options] of runs(positionals[0])) {
  if (!new RegExp(flags.only).test(name)) continue;
  const started = process.cpuUsage();
  const results = [];
  const solveWith = (seed) => solve(known.model, { ...options, seed, threads: 1 });
  const shares = Object.values(await coverage(known, Number(flags.seeds), solveWith, (result) => results.push(result)));
  const withheld = results.filter(({ objective, gap }) => !gap || !Number.isFinite(objective?.halfWidth)).length;
  const typical = (sizeOf) => median(results.map((result) => sizeOf(result) ?? Infinity)).toPrecision(3);
  const sizes = [typical(({ objective }) => objective?.halfWidth), typical(({ gap }) => gap?.absolute)];
  const seconds = (process.cpuUsage(started).user / 1e6).toFixed(1);
  const holds = shares.every((share) => share >= LEAST_COVERAGE);
  console.log(line(name, [...shares.map(percent), String(withheld), ...sizes, seconds]) + (holds ? "" : "  TOO LOW"));
  if (!holds) process.exitCode = 1;
}
