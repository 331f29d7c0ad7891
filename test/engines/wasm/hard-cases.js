// Models on which a sample can look surer than it is, each with its objective in closed form: a rare gain, a penalised
// tail, and a probability that Latin hypercube blocks round alike. The short test and bench/coverage.js share them.
import jStat from "jstat";

/** The least value of a convex function on an interval. */
function least(f, low, high) {
  for (let step = 0; step < 200; step++) {
    const third = (high - low) / 3;
    if (f(low + third) < f(high - third)) high -= third;
    else low += third;
  }
  return f(low);
}

const inX = (spec, cost, low, high) => ({ spec, truth: ({ X }) => cost(X), optimum: least(cost, low, high) });
const later = (name, cost, more) => ({ name, stage: 1, cost, ...more });
const range = (count) => Array.from({ length: count }, (_, k) => k);

export function maximised({ spec, truth, optimum }) {
  const columns = spec.columns.map((column) => ({ ...column, cost: -(column.cost ?? 0) }));
  const negated = (entry) => (entry.row ? entry : { ...entry, values: entry.values.map((value) => -value) });
  return {
    spec: { ...spec, sense: "max", columns, random: spec.random.map(negated) },
    truth: (x) => -truth(x),
    optimum: -optimum,
  };
}

const UNIFORM = { kind: "uniform", low: 50, high: 150 };
/** E[min(x, D)] for that law. */
const sold = (x) => (x > 150 ? 100 : x - Math.max(x - 50, 0) ** 2 / 200);
const SHOP = {
  columns: [{ name: "X", cost: 1, upper: 200 }, later("Y", -2)],
  rows: [
    { name: "S", coefficients: { Y: 1, X: -1 }, type: "<=" },
    { name: "D", coefficients: { Y: 1 }, type: "<=" },
  ],
  random: [{ row: "D", law: UNIFORM }],
};
const withPrices = (mean, more) => inX({ ...SHOP, ...more }, (x) => x - mean * sold(x), 0, 200);

/** What is bought at 1 sells at 2, and with probability `chance` at `price`. */
export function rareGain(chance, price) {
  const prices = { column: "Y", values: [-2, -price], probabilities: [1 - chance, chance] };
  return withPrices(2 * (1 - chance) + price * chance, { random: [...SHOP.random, prices] });
}

/** One of `count` equally likely scenarios has that price. */
export function rareScenario(count, price) {
  const values = range(count).map((k) => [k === 7 ? -price : -2]);
  return withPrices((2 * (count - 1) + price) / count, { blocks: [{ entries: [{ column: "Y" }], values }] });
}

/** With probability `chance` a side market opens, which pays 1 for each of up to `size` times X. */
export function rareMarket(chance, size) {
  const spec = {
    columns: [...SHOP.columns, later("Z", -1)],
    rows: [
      ...SHOP.rows,
      { name: "REACH", coefficients: { Z: 1, X: -size }, type: "<=" },
      { name: "OPEN", coefficients: { Z: 1 }, type: "<=" },
    ],
    random: [...SHOP.random, { row: "OPEN", values: [0, 120 * size], probabilities: [1 - chance, chance] }],
  };
  return inX(spec, (x) => x - 2 * sold(x) - chance * size * Math.min(x, 120), 0, 200);
}

/** P(Z > z), accurate far out, where it is Laplace's continued fraction. */
function above(z) {
  if (z < 3) return jStat.normal.cdf(-z, 0, 1);
  let fraction = 0;
  for (let k = 100; k >= 1; k--) fraction = k / (z + fraction);
  return jStat.normal.pdf(z, 0, 1) / (z + fraction);
}

function normalExcess(x, mean, deviation) {
  const z = (x - mean) / deviation;
  return deviation * (jStat.normal.pdf(z, 0, 1) - z * above(z));
}

/** Each law with E[max(D − x, 0)]. */
export const DEMANDS = {
  normal: { law: { kind: "normal", mean: 100, variance: 400 }, excess: (x) => normalExcess(x, 100, 20) },
  uniform: { law: UNIFORM, excess: (x) => 100 - sold(x) },
  lognormal: {
    law: { kind: "lognormal", logMean: 4, logVariance: 0.25 },
    excess: (x) => Math.exp(4.125) * above((Math.log(x) - 4.25) / 0.5) - x * above((Math.log(x) - 4) / 0.5),
  },
  gamma: { law: { kind: "gamma", shape: 2, scale: 30 }, excess: (x) => (60 + x) * Math.exp(-x / 30) },
};

/** `count` products, each stocked at 1 a unit and short at `penalty`. */
export function penalisedTail({ law, excess }, penalty, count = 1) {
  const cost = (x) => x + penalty * excess(x);
  const spec = {
    columns: [
      ...range(count).map((k) => ({ name: `X${k}`, cost: 1 })),
      ...range(count).map((k) => later(`U${k}`, penalty)),
    ],
    rows: range(count).map((k) => ({ name: `D${k}`, coefficients: { [`X${k}`]: 1, [`U${k}`]: 1 }, type: ">=" })),
    random: range(count).map((k) => ({ row: `D${k}`, law })),
  };
  return { spec, truth: (x) => jStat.sum(Object.values(x).map(cost)), optimum: count * least(cost, 1, 5000) };
}

/** One stock X serves the sum of `signs` times independent entries with one law, and is short at `penalty`. */
function pooled(signs, entry, penalty, excess) {
  const flows = Object.fromEntries(signs.map((sign, k) => [`Y${k}`, -sign]));
  const spec = {
    columns: [
      { name: "X", cost: 1, lower: -1e4 },
      later("U", penalty),
      ...signs.map((_, k) => later(`Y${k}`, 0, { lower: -Infinity })),
    ],
    rows: [
      { name: "POOL", coefficients: { X: 1, U: 1, ...flows }, type: ">=" },
      ...signs.map((_, k) => ({ name: `D${k}`, coefficients: { [`Y${k}`]: 1 }, type: "=" })),
    ],
    random: signs.map((_, k) => ({ row: `D${k}`, ...entry })),
  };
  return inX(spec, (x) => x + penalty * excess(x), -1e4, 1e4);
}

/** Normal demands, with a sign of 1, and supplies, with −1. */
export const penalisedSum = (signs, penalty) =>
  pooled(signs, { law: DEMANDS.normal.law }, penalty, (x) =>
    normalExcess(x, 100 * jStat.sum(signs), 20 * Math.sqrt(signs.length)),
  );

/** `count` demands of 0 or 10, whose sum is binomial. */
export const penalisedCount = (count, penalty) =>
  pooled(Array(count).fill(1), { values: [0, 10] }, penalty, (x) =>
    jStat.sum(range(count + 1).map((k) => jStat.binomial.pdf(k, count, 0.5) * Math.max(10 * k - x, 0))),
  );

/** With probability `chance` demand is 1,000, far above what X can cover. A cost uniform up to `noise` comes on top. */
export function roundedShare(chance, noise = 100) {
  const spec = {
    columns: [{ name: "X", cost: 1, upper: 100 }, later("U", 1000), later("Z", 1)],
    rows: [
      { name: "D", coefficients: { X: 1, U: 1 }, type: ">=" },
      { name: "E", coefficients: { Z: 1 }, type: ">=" },
    ],
    random: [
      { row: "D", values: [100, 1000], probabilities: [1 - chance, chance] },
      { row: "E", law: { kind: "uniform", low: 0, high: noise } },
    ],
  };
  const cost = (x) => x + 1000 * (100 + 900 * chance - x) + noise / 2;
  return { spec, truth: ({ X }) => cost(X), optimum: cost(100) };
}

/**
 * A demand of 1,000 in place of 100 is just too rare to stock for. Samples that round its share up all agree on
 * stocking for it, so that every pair shows a gap of exactly 0.
 */
export function tippedShare(chance, penalty) {
  const spec = {
    columns: [{ name: "X", cost: 1, upper: 1000 }, later("U", penalty), later("Z", 1)],
    rows: [
      { name: "D", coefficients: { X: 1, U: 1 }, type: ">=" },
      { name: "E", coefficients: { Z: 1 }, type: ">=" },
    ],
    random: [
      { row: "D", values: [100, 1000], probabilities: [1 - chance, chance] },
      { row: "E", law: { kind: "uniform", low: 0, high: 1000 } },
    ],
  };
  const cost = (x) => x + penalty * ((1 - chance) * Math.max(100 - x, 0) + chance * (1000 - x)) + 500;
  return inX(spec, cost, 0, 1000);
}

const SAA = { method: "saa" };
const FEW = { ...SAA, samples: 100, replications: 2 };
const HIGHS = { ...SAA, engine: "highs", samples: 100, replications: 4 };
/** So few outcomes that the first round falls short, and a later one ends on its pairs. */
const PAIRS = { ...SAA, samples: 40, replications: 4, sampling: "iid", evalSamples: 1024 };
const SIGNS = [1, -1, 1, 1, -1, 1, -1, 1, 1, -1];

/** Each case with the options of `solve`. */
export const HARD_CASES = {
  "rare gain": [rareGain(1e-4, 2e5), {}],
  "penalised tail": [penalisedTail(DEMANDS.normal, 1e6), SAA],
  "rounded strata": [roundedShare(0.09), { ...FEW, evalSamples: 2500 }],
  "gain of one in 10 million, maximised, saa": [maximised(rareGain(1e-7, 1e8)), SAA],
  "gain of one in 300, HiGHS": [rareGain(0.003, 1000), HIGHS],
  "gain in a right-hand side": [rareMarket(1e-5, 1e6), {}],
  "gain in one of 20,000 scenarios": [rareScenario(20_000, 2e5), SAA],
  "tail, normal, sd": [penalisedTail(DEMANDS.normal, 1e6), {}],
  "tail, normal, HiGHS": [penalisedTail(DEMANDS.normal, 1e6), HIGHS],
  "tail, normal, 1,000 outcomes": [penalisedTail(DEMANDS.normal, 1e4), { ...SAA, evalSamples: 1000 }],
  "tail, uniform": [penalisedTail(DEMANDS.uniform, 1e6), SAA],
  "tail, lognormal, maximised": [maximised(penalisedTail(DEMANDS.lognormal, 1e5)), SAA],
  "tail, gamma": [penalisedTail(DEMANDS.gamma, 1e6), { ...SAA, evalSamples: 2000 }],
  "tail on the low side": [penalisedSum([-1], 1e6), SAA],
  "tails of 8 products": [penalisedTail(DEMANDS.normal, 1e6, 8), { ...SAA, replications: 3, evalSamples: 4000 }],
  "tail of a sum of 10": [penalisedSum(SIGNS, 1e6), { ...SAA, evalSamples: 2000 }],
  "tail of a sum of 40 discrete laws": [penalisedCount(40, 1e6), { ...SAA, replications: 3, evalSamples: 2000 }],
  "share of 25.1%": [roundedShare(0.251), { ...FEW, evalSamples: 3200 }],
  "share of 9.9%, HiGHS": [roundedShare(0.099), { ...HIGHS, evalSamples: 640 }],
  "share of 50.02%, sd": [roundedShare(0.5002), {}],
  "share of 9% under wide noise": [roundedShare(0.09, 1e6), { ...FEW, evalSamples: 2500 }],
  "pairs, rare gain": [rareGain(1e-4, 2e5), { ...PAIRS, gap: "5%" }],
  "pairs, gain in a right-hand side": [rareMarket(1e-5, 1e6), { ...PAIRS, gap: "5%" }],
  "pairs, penalised tail": [penalisedTail(DEMANDS.normal, 1e3), { ...PAIRS, gap: "10%" }],
  "pairs, rounded strata": [roundedShare(0.09), { ...PAIRS, sampling: "lhs", gap: "10%" }],
  "pairs, all 0": [tippedShare(0.0995, 10.02), { ...PAIRS, sampling: "lhs", gap: "0.5%" }],
  "pairs, mostly 0": [tippedShare(0.1, 9), { ...PAIRS, gap: "3%" }],
};
