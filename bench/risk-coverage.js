// How often the 95% intervals hold with CVaR, and those of VSS and EVPI, on the newsvendor, where all have closed forms.
//
//   node bench/risk-coverage.js [SEEDS] [PATTERN]
//
// The run fails if any statement holds in under 90% of seeds.
import { readSmps, solve } from "../dist/index.js";
import { coverage, LEAST_COVERAGE, minimised, NEWSVENDOR } from "../test/engines/wasm/coverage.js";
import { inProject } from "./support/processes.js";

const [seeds, pattern] = [Number(process.argv[2] ?? 200), new RegExp(process.argv[3] ?? "")];
const model = await readSmps(inProject("smps-examples/newsvendor"));

/**
 * The profit is 6·ORDER less 8 on each paper left over, and the worst fifth of demands is uniform on [50, 70]. Past 70,
 * CVaR is 480 − 2·ORDER, so half of it and half of the mean have the slope 2 − 0.04·(ORDER − 50), which is 0 at 100.
 */
function measure({ ORDER }) {
  const leftOver = ORDER > 70 ? ORDER - 60 : Math.max(ORDER - 50, 0) ** 2 / 40;
  return (NEWSVENDOR.truth({ ORDER }) + 6 * ORDER - 8 * leftOver) / 2;
}
const AVERSE = { model, optimum: measure({ ORDER: 100 }), truth: measure };

/** Ordering the mean demand earns 500, and knowing the demand earns 600. */
async function worth(method) {
  const truths = { vss: NEWSVENDOR.optimum - 500, evpi: 600 - NEWSVENDOR.optimum };
  const held = { vss: 0, evpi: 0 };
  for (let seed = 1; seed <= seeds; seed++) {
    const result = await solve(model, { ...method, seed, vss: true });
    for (const name of Object.keys(held)) {
      if (Math.abs(result[name].mean - truths[name]) <= result[name].halfWidth) held[name] += 1 / seeds;
    }
  }
  return held;
}

const METHODS = {
  sd: { method: "sd" },
  saa: { method: "saa" },
  "saa, 100 iid": { method: "saa", samples: 100, sampling: "iid" },
};
const averse = (known) => (method) =>
  coverage(known, seeds, (seed) => solve(known.model, { ...method, seed, cvar: 0.8, riskWeight: 0.5 }));
const CHECKS = { "CVaR, maximised": averse(AVERSE), "CVaR, minimised": averse(minimised(AVERSE)), "--vss": worth };

for (const [check, run] of Object.entries(CHECKS)) {
  for (const [name, method] of Object.entries(METHODS)) {
    if (!pattern.test(`${check}: ${name}`)) continue;
    const shares = Object.entries(await run(method));
    const holds = shares.every(([, share]) => share >= LEAST_COVERAGE - 1e-9);
    const figures = shares.map(([statement, share]) => `${statement} ${(100 * share).toFixed(1)}%`).join("  ");
    console.log(`${check}: ${name}`.padEnd(34) + figures + (holds ? "" : "  TOO LOW"));
    if (!holds) process.exitCode = 1;
  }
}
