// How often a backtest's tests reject, and how often the gain's interval holds: `node bench/leo-backtests.js [STUDIES] [CASE]`.
// Demand is linear in one predictor, with skewed errors, so without a planted change every rejection is a false alarm.
// A study takes about half a second.
import "../dist/run/node/install.js";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { studyWithBacktest } from "../dist/api/study.js";
import { choices } from "../dist/leo/validation/gain.js";
import { Stream } from "../dist/sampling/stream.js";
import { mean } from "../dist/stats/intervals.js";
import { evenQuantiles } from "../dist/stats/order.js";
import { skewed } from "../scripts/leo-examples.js";
import { inProject } from "./support/processes.js";

const [ROWS, TRAINING, DEVIATION] = [160, 80, 10];
const NAMES = ["EAE/SAA", "DF/LP", "History"];
const same = (error) => error;

/** `memory` is the share of a day's error that lasts into the next, and `later` changes the held-out errors. */
const CASES = [
  { name: "Nothing is wrong", memory: 0, later: same },
  { name: "Half of an error lasts a day", memory: 0.5, later: same },
  { name: "Errors shift by 0.5σ", memory: 0, later: (error) => error + 0.5 },
  { name: "Errors double", memory: 0, later: (error) => 2 * error },
];

function errorsOf(count, memory, stream) {
  let error = skewed(stream);
  return Array.from({ length: count }, () => {
    error = memory * error + Math.sqrt(1 - memory ** 2) * skewed(stream);
    return error;
  });
}

/** What each test said, and whether the interval holds the saving that the study's own decisions have under the true law. */
async function simulate(data, { memory, later }, law, seed) {
  const stream = new Stream(seed, "backtests", 0);
  const centres = Array.from({ length: ROWS }, () => 100 + 30 * stream.uniform());
  const errors = errorsOf(ROWS, memory, stream).map((error, t) => (t < TRAINING ? error : later(error)));
  const days = centres.map((centre, t) => [t + 1, centre, centre + DEVIATION * errors[t]]);
  writeFileSync(data, ["day,signal,demand", ...days].join("\n"));
  const source = {
    data,
    core: inProject("leo-examples/bakery/bakery.lp"),
    time: inProject("leo-examples/bakery/bakery.tim"),
    date: "day",
    responses: [{ column: "demand", row: "DEMAND", predictors: ["signal"] }],
    validation: { trainRows: TRAINING },
    candidates: NAMES,
  };
  const { result, backtest } = await studyWithBacktest(source, { seed, threads: 1 });
  const lines = NAMES.map((name) => [...backtest.lines()].filter(({ candidate }) => candidate === name));
  const trueCost = ({ row, decision }) =>
    mean(
      law
        .map((error) => centres[row - 1] + DEVIATION * later(error) - decision.BAKE)
        .map((short) => Math.max(3 * short, -short)),
    );
  const costs = lines.map((own) => Float64Array.from(own, ({ objective }) => objective));
  const truth = mean(choices(costs, { delay: 1 }).map((k, at) => trueCost(lines[1][at]) - trueCost(lines[k][at])));
  const { cusum, cusumOfSize, brownForsythe } = result.stability.demand;
  const { t, chiSquare, f } = result.candidates.find(({ name }) => name === NAMES[0]).tests;
  const verdicts = [cusum, cusumOfSize, brownForsythe, t, chiSquare, f].map((test) => Boolean(test?.rejected));
  return [...verdicts, Math.abs(result.gain.mean - truth) <= result.gain.halfWidth];
}

const studies = Number(process.argv[2] ?? 500);
const folder = mkdtempSync(join(tmpdir(), "stodec-bench-"));
try {
  console.log("| Data | CUSUM | CUSUM of size | Brown–Forsythe | t | χ² | F | The gain's interval holds |");
  console.log(`${"|---".repeat(8)}|`);
  for (const planted of CASES.filter(({ name }) => name.includes(process.argv[3] ?? ""))) {
    const law = evenQuantiles(errorsOf(200_000, planted.memory, new Stream(0, "law", 0)), 500);
    const found = [];
    for (let seed = 1; seed <= studies; seed++)
      found.push(await simulate(join(folder, "days.csv"), planted, law, seed));
    const shares = found[0].map((_, k) => `${((100 * found.filter((one) => one[k]).length) / studies).toFixed(1)}%`);
    console.log(`| ${[planted.name, ...shares].join(" | ")} |`);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
