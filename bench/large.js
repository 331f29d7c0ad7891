// Models of the size that planners bring, against native HiGHS and CLP on the whole LP.
//
//   node bench/large.js FOLDER [--only PATTERN] [--python PYTHON] [--peer-limit 600] [--peer-ratio N] [--alone]
//
// FOLDER holds generate.py, native-highs.py, reference.json, and the models in pypsa/ and siplib/. PYTHON needs highspy.
// With --peer-ratio a peer is cut off once it has taken that many times as long. With --alone no peer runs.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { raceNative } from "./support/native-highs.js";
import { mustRun, stodec } from "./support/processes.js";
import { Session } from "./support/session.js";
import { duration, figure, markdownRow, megabytes, printTable } from "./support/table.js";

const text = (value) => ({ type: "string", default: value });
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: text(""),
    python: text("python3"),
    "peer-limit": text("600"),
    "peer-ratio": text("Infinity"),
    alone: { type: "boolean" },
  },
});
if (positionals.length !== 1) throw new Error("Name the folder that holds generate.py.");
const options = { folder: resolve(positionals[0]), python: flags.python, repeats: 1 };
const session = new Session(options);
const references = JSON.parse(readFileSync(join(options.folder, "reference.json"), "utf8"));

/** `name` is a key of reference.json, or the words that generate.py takes. */
const pathOf = (name) =>
  session.once(name, async () => {
    if (references[name]) return join(options.folder, references[name].file);
    const [[family, ...sizes], path] = [name.split(" "), session.temporary(name.replaceAll(" ", "-"))];
    await mustRun(options.python, [join(options.folder, "generate.py"), family, path, ...sizes]);
    return path;
  });

async function againstNative(work, ours, file, ends, target) {
  const timed = `${work} (${duration(ours.cpu)}, ${megabytes(ours.peak)})`;
  if (flags.alone) return void session.note(`${timed}: between ${ends.join(" and ")}`);
  const limit = Math.min(Number(flags["peer-limit"]), Number(flags["peer-ratio"]) * ours.cpu);
  const { title, seconds, isCutOff, note } = await raceNative(options, await file(), ends, limit);
  session.note(`${work}: ${note}.`);
  const against = isCutOff ? `HiGHS (over ${duration(seconds)})` : `${title} (${duration(seconds)})`;
  return { work: timed, against, ratio: seconds / ours.cpu, target, faster: true, cutOff: isCutOff && "at least" };
}

const sample = (name, samples, target) => async () => {
  const path = await pathOf(name);
  const ours = await session.saa(path, samples);
  const [{ estimate, bound }] = ours.result.replications;
  const written = async () => {
    const file = session.temporary("extensive.mps");
    await stodec(["convert", path, "--extensive", file, "--samples", samples]);
    return file;
  };
  return againstNative(`\`${name}\`, ${samples} outcomes`, ours, written, [estimate, bound], target);
};

/** With `asMps` the peer gets the same problem as an MPS file, where its LP reader rejects the names. */
const wholeFile =
  (name, { target, asMps } = {}) =>
  async () => {
    const path = await pathOf(name);
    const ours = await stodec(["solve", path, "--optimality", 1e-4, "--threads", 1]);
    const { objective, bound } = ours.result;
    const file = async () => {
      if (!asMps) return path;
      const written = session.temporary("whole.mps");
      await stodec(["convert", path, "--extensive", written]);
      return written;
    };
    return againstNative(`\`${name}\``, ours, file, [objective.mean, bound.mean], target);
  };

async function growth() {
  const [small, large] = [
    await session.saa(await pathOf("stock 100 10"), 100),
    await session.saa(await pathOf("stock 1000 10"), 100),
  ];
  const work = `\`stock 1000 10\`, 100 outcomes (${duration(large.cpu)}, ${megabytes(large.peak)})`;
  return { work, against: `\`stock 100 10\` (${duration(small.cpu)})`, ratio: large.cpu / small.cpu, target: 15 };
}

async function threads() {
  const path = await pathOf("grid 10 168");
  const one = await session.saa(path, 10);
  const two = await session.saa(path, 10, 2);
  if (two.result.bound.mean !== one.result.bound.mean) throw new Error("two threads give other digits than one");
  const [alone, shared] = [one, two].map(({ result }) => duration(result.replications[0].seconds));
  session.note(`The sample itself takes ${alone} on one thread, and ${shared} on two.`);
  const work = `\`grid 10 168\`, 10 outcomes on two threads, by the clock (${duration(two.seconds)})`;
  return {
    work,
    against: `One thread (${duration(one.seconds)})`,
    ratio: one.seconds / two.seconds,
    target: 1.6,
    faster: true,
  };
}

/** The gap that a whole run on two threads has reached by its time limit, as a multiple of the one that is wanted. */
const gapWithin =
  (name, seconds, wanted, ...words) =>
  async () => {
    const all = [...words, "--time-limit", seconds, "--threads", 2];
    const { result, seconds: taken } = await stodec(["solve", await pathOf(name), ...all], [0, 4]);
    const gap = result.gap?.relative ?? Infinity;
    const published = references[name] ? `, where ${references[name].optimum} is published` : "";
    const reached = `${result.objective?.mean.toPrecision(7)}${published}; a gap of ${figure(100 * gap)}% after ${duration(taken)}`;
    return {
      work: `\`${name} ${all.join(" ")}\` (${reached})`,
      against: `A gap of ${100 * wanted}%`,
      ratio: gap / wanted,
      target: 1,
    };
  };

const EXACTLY = ["--method", "exact", "--optimality", 0.001];
const CASES = {
  "sample grid 10 48": sample("grid 10 48", 20),
  "sample grid 10 168": sample("grid 10 168", 10, 10),
  "sample stock 200 10": sample("stock 200 10", 100, 10),
  growth,
  threads,
  "file gas-prices": wholeFile("gas-prices"),
  "file weeks": wholeFile("weeks"),
  "file weeks-cvar": wholeFile("weeks-cvar", { asMps: true }),
  "file years": wholeFile("years", { target: 8 }),
  "file germany": wholeFile("germany", { target: 0.5 }),
  "gap grid 6 24": gapWithin("grid 6 24", 60, 0.03),
  "gap grid 10 168": gapWithin("grid 10 168", 60, 0.25),
  "gap stock 1000 10": gapWithin("stock 1000 10", 60, 0.005),
  "gap commit 40 24": gapWithin("commit 40 24", 60, 0.02),
  "exact sslp_10_50_500": gapWithin("sslp_10_50_500", 45, 0.001, ...EXACTLY),
  "exact dcap332_200": gapWithin("dcap332_200", 60, 0.001, ...EXACTLY),
};

const table = [];
for (const [name, measure] of Object.entries(CASES).filter(([name]) => new RegExp(flags.only).test(name))) {
  try {
    const row = await measure();
    if (row && table.push(row)) console.error(markdownRow(row));
  } catch (error) {
    session.note(`Failed: ${name}: ${error.message}`);
    process.exitCode = 1;
  }
}
printTable(table);
for (const note of session.notes) console.log(`- ${note}`);
