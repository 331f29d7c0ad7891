// SDDP's known optima, the coverage of its gap, and its race against a plain SDDP on CLP.
//
//   node bench/multistage.js FOLDER [optima] [hydro] [stock] [coverage] [race]
//
// FOLDER holds hydro.py, dump.py, baseline.cpp, posts/ and stochoptformat/. The race needs g++ and CLP's headers.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { buildModel, readModel, simulate, solve } from "../dist/index.js";
import { baseStock } from "./support/base-stock.js";
import { policyCost } from "./support/policy-cost.js";

const [folder, ...asked] = process.argv.slice(2);
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "stodec-multistage-"));
const run = (command, ...words) => execFileSync(command, words.map(String), { encoding: "utf8", maxBuffer: 1e9 });
const sddp = (model, options) => solve(model, { method: "sddp", threads: 1, ...options });
const BASELINE_SECONDS = 60;
/** By stages: more than the race takes. */
const RACE_ITERATIONS = { 12: 1500, 120: 300 };
const policy = path.join(scratch, "policy.json");

function cpuSince(started) {
  const { user, system } = process.cpuUsage(started);
  return (user + system) / 1e6;
}

function hydro(...sizes) {
  const place = path.join(scratch, `hydro-${sizes.join("-")}`);
  run("python3", path.join(folder, "hydro.py"), place, ...sizes);
  return place;
}

async function optima() {
  const cases = [
    [hydro(2), 490099.327862],
    [hydro(3), 782309.058193],
    [hydro(4, 10), 1203585.613685],
    ["posts/fxm4_6", 18615.429],
    ["posts/pltexpA5_6", -23.2140713],
    ["posts/pltexpA7_16", Number.NaN],
    ["stochoptformat/news_vendor.sof.json", 5],
    ["stochoptformat/news_vendor-0.1.sof.json", 5],
    ["stochoptformat/electric.sof.json", 381.853333],
    ["stochoptformat/generation_expansion.sof.json.gz", 2078860.436, { relax: true }],
  ];
  const rows = [];
  for (const [place, optimum, options] of cases) {
    const { bound, objective, gap, seconds } = await sddp(await readModel(path.resolve(folder, place)), options);
    const short = (optimum - bound.mean) / Math.abs(optimum);
    rows.push({
      model: path.basename(place),
      optimum,
      bound: bound.mean,
      short,
      policy: objective.mean,
      gap: gap.relative,
      seconds,
    });
  }
  console.table(rows);
}

/** Twelve months to the usual gap on two threads, and the saved policy on fresh paths. */
async function year() {
  const model = await readModel(hydro(12));
  const started = process.cpuUsage();
  const { iterations, bound, objective, gap, seconds } = await sddp(model, { threads: 2, policy });
  console.log({ iterations, bound, objective, gap, seconds, cpuSeconds: cpuSince(started) });
  console.log({ simulated: (await simulate(model, { policy, samples: 20_000 })).objective });
}

async function stock() {
  for (const periods of [3, 6, 12]) {
    const { spec, optimum, costOf } = baseStock(periods);
    const { bound, objective, gap, outcomesPerStage, seconds } = await sddp(buildModel(spec), { policy });
    const trueCost = costOf(JSON.parse(fs.readFileSync(policy, "utf8")));
    console.log({ periods, optimum, trueCost, bound, objective, gap, outcomesPerStage, seconds });
  }
}

/** Each run's policy is priced exactly. Where the optimum is not known, the gap must reach down to the proven bound. */
async function coverage(seeds = Number(process.env.SEEDS ?? 200)) {
  const { spec, optimum, costOf } = baseStock(3);
  const reservoir = await readModel(new URL("../smps-examples/reservoir", import.meta.url).pathname);
  const cases = [
    ["reservoir", reservoir, 0.01, (text) => policyCost(reservoir, text)],
    ["reservoir", reservoir, 0.001, (text) => policyCost(reservoir, text)],
    ["stock", buildModel(spec), 0.01, (text) => costOf(JSON.parse(text)), optimum],
  ];
  for (const [name, model, wanted, price, best] of cases) {
    const held = { gap: 0, objective: 0, bound: 0 };
    for (let seed = 1; seed <= seeds; seed++) {
      const { objective, bound, gap } = await sddp(model, { seed, gap: wanted, policy });
      const cost = await price(fs.readFileSync(policy, "utf8"));
      const noise = 1e-9 * cost;
      held.gap += Number(cost - (best ?? bound.mean) <= gap.absolute + noise);
      held.objective += Number(Math.abs(cost - objective.mean) <= objective.halfWidth + noise);
      held.bound += Number(bound.mean - bound.halfWidth <= (best ?? cost) + noise);
    }
    console.log({ name, wanted, seeds, held });
  }
}

async function race() {
  const baseline = path.join(scratch, "baseline");
  const flags = run("pkg-config", "--cflags", "--libs", "clp").trim().split(/\s+/);
  run("g++", "-O2", "-o", baseline, path.join(folder, "baseline.cpp"), ...flags);
  for (const stages of [12, 120]) {
    const dump = path.join(scratch, `dump-${stages}`);
    fs.writeFileSync(dump, run("python3", path.join(folder, "dump.py"), stages));
    const lines = run(baseline, dump, BASELINE_SECONDS, 0).trim().split("\n");
    const target = Number(lines.findLast((line) => !line.startsWith("#")).split(" ")[2]);
    const model = await readModel(hydro(stages));
    const started = process.cpuUsage();
    const seconds = new Map();
    const onProgress = ({ phase, done }) => {
      if (phase === "iterations") seconds.set(done, cpuSince(started));
    };
    const iterations = RACE_ITERATIONS[stages];
    const { convergence } = await sddp(model, { gap: 0.001, iterations, evalSamples: 2, onProgress });
    const taken = seconds.get(convergence.find(({ bound }) => bound >= target)?.iterations);
    console.log({
      stages,
      target,
      cpuSeconds: taken ?? "not reached",
      megabytes: process.resourceUsage().maxRSS >> 10,
    });
  }
}

try {
  for (const [name, section] of Object.entries({ optima, hydro: year, stock, coverage, race }))
    if (asked.length === 0 || asked.includes(name)) await section();
} finally {
  fs.rmSync(scratch, { recursive: true });
}
