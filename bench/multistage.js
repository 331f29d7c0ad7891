// SDDP's known optima, the coverage of its gap, and its race against a plain SDDP on CLP.
//
//   node bench/multistage.js FOLDER [optima] [coverage] [race]
//
// FOLDER holds hydro.py, dump.py, baseline.cpp, posts/ and stochoptformat/. The race needs g++ and CLP's headers.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { buildModel, readModel, solve } from "../dist/index.js";
import { baseStock } from "./support/base-stock.js";

const [folder, ...asked] = process.argv.slice(2);
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "stodec-multistage-"));
const run = (command, ...words) => execFileSync(command, words.map(String), { encoding: "utf8", maxBuffer: 1e9 });
const sddp = (model, options) => solve(model, { method: "sddp", threads: 1, ...options });
const BASELINE_SECONDS = 60;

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

/** The gap must reach from the stated objective to the optimum. `seeds` runs of each model. */
async function coverage(seeds = Number(process.env.SEEDS ?? 200)) {
  const stock = baseStock(3);
  const reservoir = await readModel(new URL("../smps-examples/reservoir", import.meta.url).pathname);
  const { bound } = await sddp(reservoir, { gap: 1e-6, iterations: 3000 });
  const cases = [
    ["stock, normal demand", buildModel(stock.spec), stock.optimum, 0.03],
    ["reservoir", reservoir, bound.mean, 0.01],
  ];
  for (const [name, model, optimum, wanted] of cases) {
    let [held, above] = [0, 0];
    for (let seed = 1; seed <= seeds; seed++) {
      const { objective, gap } = await sddp(model, { seed, gap: wanted });
      held += Number(objective.mean - gap.absolute <= optimum);
      above += Number(objective.mean + objective.halfWidth >= optimum);
    }
    console.log(
      `${name}: the gap reaches the optimum in ${held} of ${seeds}; the policy's interval does not beat it in ${above}`,
    );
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
      const { user, system } = process.cpuUsage(started);
      if (phase === "iterations") seconds.set(done, (user + system) / 1e6);
    };
    const { convergence } = await sddp(model, { gap: 0.001, timeLimit: BASELINE_SECONDS / 3, onProgress });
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
  for (const [name, section] of Object.entries({ optima, coverage, race }))
    if (asked.length === 0 || asked.includes(name)) await section();
} finally {
  fs.rmSync(scratch, { recursive: true });
}
