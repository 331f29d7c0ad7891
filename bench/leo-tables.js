// Backtests on real tables, against reference costs, and how their time grows: `node bench/leo-tables.js FOLDER`.
// The folder has restaurant.csv and bikes.csv, which docs/leo-statistics.md describes. Times are CPU seconds on one thread.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { study } from "../dist/index.js";
import { bakeryTable } from "../scripts/leo-examples.js";
import { inProject } from "./support/processes.js";

/** The references are mean costs of a held-out day, from NumPy and scikit-learn. `best` is that of nine learners. */
const TABLES = [
  {
    file: "restaurant.csv",
    keys: { date: "date", validation: { trainRows: 574 } },
    response: {
      column: "steak",
      predictors: ["is_holiday", "is_closed", "rain", "sunshine", "temperature", "weekday", "month"],
    },
    references: { "DF/LP": 22.493, History: 19.613, "EAE/SAA": 12.807, best: 12.61 },
  },
  {
    file: "bikes.csv",
    keys: { date: "dteday", categories: ["season", "weathersit"], validation: { trainRows: 548 } },
    response: {
      column: "cnt",
      predictors: ["workingday", "temp", "hum", "windspeed", "season", "weathersit"],
      lags: [1, 7],
    },
    references: { "DF/LP": 6572.8, History: 5368.1, "EAE/SAA": 2289.7, best: 1634.5 },
  },
];

const scratch = mkdtempSync(join(tmpdir(), "stodec-bench-"));
const bakery = (name) => inProject(`leo-examples/bakery/${name}`);
const program = { core: join(scratch, "newsvendor.lp"), time: bakery("bakery.tim") };

async function timed(source) {
  const before = process.cpuUsage();
  const result = await study({ ...source, ...program }, { threads: 1 });
  const { user, system } = process.cpuUsage(before);
  return { result, seconds: (user + system) / 1e6 };
}

async function compare(folder, { file, keys, response, references }) {
  const { result, seconds } = await timed({
    data: join(folder, file),
    responses: [{ ...response, row: "DEMAND" }],
    ...keys,
  });
  console.log(`\n${file}: ${seconds.toFixed(1)} s\n\n| Candidate | Cost | Reference |\n|---|---|---|`);
  for (const { name, validated } of result.candidates)
    console.log(`| ${name} | ${validated.mean.toFixed(3)} | ${references[name] ?? ""} |`);
  const { validated } = result.candidates.find(({ name }) => name === result.recommended);
  const ratio = validated.mean / references.best;
  const { mean, halfWidth } = result.gain;
  console.log(
    `\n${result.recommended} costs ${ratio.toFixed(3)} of the best reference. Gain ${mean.toFixed(2)} ± ${halfWidth.toFixed(2)}.`,
  );
  if (ratio > 1.1 || seconds > 30) process.exitCode = 1;
}

async function timeOnRows(rows) {
  const data = join(scratch, "sales.csv");
  writeFileSync(data, bakeryTable(rows));
  const example = JSON.parse(readFileSync(bakery("study.json"), "utf8"));
  return (await timed({ ...example, data, validation: { trainRows: 0.75 * rows } })).seconds;
}

try {
  const costs = readFileSync(bakery("bakery.lp"), "utf8").replace("3 SHORT", "9 SHORT");
  writeFileSync(program.core, costs.replace("<= 400", ">= 0"));
  const folder = process.argv[2];
  if (folder) for (const table of TABLES) await compare(folder, table);
  else await timeOnRows(200);
  const [small, large] = [await timeOnRows(760), await timeOnRows(7600)];
  console.log(
    `\nThe bakery: ${small.toFixed(1)} s on 760 rows, ${large.toFixed(1)} s on 7,600: ${(large / small).toFixed(1)} times.`,
  );
  if (large > 15 * small) process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
