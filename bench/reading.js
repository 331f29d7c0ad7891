// How fast models are read, and how time and memory grow with the file: `node bench/reading.js`.
// Each reading has a fresh process, so compilation is counted and the peak of memory is its own.
import "../dist/run/node/install.js";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeWhole } from "../dist/formats/text/index.js";

const REPEATS = 3;
const PER_ROW = 5;
const value = (k) => (1 + ((k * 7919) % 10007) / 101).toFixed(6);
const field = (name) => name.padEnd(10);

function* times(count, line) {
  for (let k = 0; k < count; k++) yield line(k);
}

const band = (k, size) => Array.from({ length: PER_ROW }, (_, step) => (k + 17 * step) % size);

function* mpsCore(size) {
  yield "NAME BAND\nROWS\n N  COST\n";
  yield* times(size, (i) => ` G  R${i}\n`);
  yield "COLUMNS\n    FIRST     COST      1\n";
  const entry = (j, row, k) => `    ${field(`C${j}`)}${field(row)}${value(k)}\n`;
  yield* times(
    size,
    (j) =>
      entry(j, "COST", j) +
      band(j, size)
        .map((i) => entry(j, `R${i}`, i + j))
        .join(""),
  );
  yield "RHS\n";
  yield* times(size, (i) => `    RHS       ${field(`R${i}`)}${value(i)}\n`);
  yield "ENDATA\n";
}

function* lpCore(size) {
  yield "min\nCOST:\n+1 FIRST\n";
  yield* times(size, (j) => `+${value(j)} C${j}\n`);
  yield "s.t.\n";
  yield* times(
    size,
    (i) =>
      `\nR${i}:\n${band(i, size)
        .map((j) => `+${value(i + j)} C${j}\n`)
        .join("")}>= ${value(i)}\n`,
  );
  yield "end\n";
}

function* scenarios(count) {
  yield "STOCH BAND\nSCENARIOS DISCRETE\n";
  for (let s = 0; s < count; s++) {
    yield ` SC S${s} ROOT ${1 / count} T2\n`;
    yield* times(100, (i) => `    RHS       ${field(`R${i}`)}${value(s * i + s)}\n`);
  }
  yield "ENDATA\n";
}

/** Twenty scenarios of a store that two capacities limit, with rows in order of kind. */
function* wholeProblem(hours) {
  const each = (line) => times(20 * hours, (k) => line(k, k - (k % hours) + ((k + 1) % hours)));
  yield "min\nCOST:\n+1 PLANT\n+1 STORE\n";
  yield* each((k) => `+${value(k)} B${k}\n`);
  yield "s.t.\n";
  yield* each((k) => `\nP${k}:\n+1 G${k}\n-${value(k)} PLANT\n<= 0\n`);
  yield* each((k) => `\nS${k}:\n+1 E${k}\n-1 STORE\n<= 0\n`);
  yield* each((k, next) => `\nD${k}:\n+1 G${k}\n+1 B${k}\n+0.99 E${k}\n-1 E${next}\n= ${value(k)}\n`);
  yield "end\n";
}

/** At scale 1, each is about 5 MB. */
const MODELS = {
  "an MPS core": (scale) => ({ cor: mpsCore(20_000 * scale), sto: scenarios(1) }),
  "an LP core": (scale) => ({ cor: lpCore(35_000 * scale), sto: scenarios(1) }),
  scenarios: (scale) => ({ cor: mpsCore(100), sto: scenarios(1500 * scale) }),
  "a whole problem, with its structure": (scale) => ({ lp: wholeProblem(1500 * scale) }),
};

const READ_ONCE = `
  const { readModel } = await import(${JSON.stringify(new URL("../dist/index.js", import.meta.url))});
  const [before, started] = [process.memoryUsage.rss(), performance.now()];
  await readModel(process.argv[1]);
  const seconds = (performance.now() - started) / 1000;
  console.log(JSON.stringify({ seconds, memory: (process.resourceUsage().maxRSS * 1024 - before) / 1e6 }));`;

async function measure(files) {
  const folder = mkdtempSync(join(tmpdir(), "stodec-bench-"));
  try {
    const tim = "TIME BAND\nPERIODS\n FIRST COST T1\n C0 R0 T2\nENDATA\n";
    for (const [extension, content] of Object.entries(files.lp ? files : { ...files, tim }))
      await writeWhole(join(folder, `m.${extension}`), content);
    const megabytes = readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0) / 1e6;
    const source = files.lp ? join(folder, "m.lp") : folder;
    const run = () => JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", READ_ONCE, source]));
    const runs = Array.from({ length: REPEATS }, run);
    const least = (key) => Math.min(...runs.map((measured) => measured[key]));
    return { megabytes, seconds: least("seconds"), memory: least("memory") };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export async function benchReading() {
  const rows = [];
  for (const [name, files] of Object.entries(MODELS)) {
    const [small, large] = [await measure(files(1)), await measure(files(10))];
    const speed = large.megabytes / large.seconds;
    const reading = `Reading ${large.megabytes.toFixed(0)} MB of ${name}`;
    rows.push({ work: `${reading} (${speed.toFixed(0)} MB/s)`, against: "20 MB/s", ratio: 20 / speed, target: 1 });
    for (const [key, what, unit] of [
      ["seconds", "time", "s"],
      ["memory", "memory", "MB"],
    ]) {
      const shown = (measured) => `${what} ${measured[key].toPrecision(3)} ${unit}`;
      rows.push({
        work: `${reading} (${shown(large)})`,
        against: `a tenth of it (${shown(small)})`,
        ratio: large[key] / small[key],
        target: 12,
      });
    }
  }
  return rows;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.table(await benchReading());
