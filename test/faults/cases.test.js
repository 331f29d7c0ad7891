// Small models on which a solver is apt to give a wrong number. expected.json has each right answer, and how it is known.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import jStat from "jstat";
import { expect, it } from "vitest";
import { evaluate, readSmps, StodecError, solve } from "../../src/index.js";

const folder = join(import.meta.dirname, "cases");
const cases = Object.entries(JSON.parse(readFileSync(join(folder, "expected.json"), "utf8")));
const where = (holds) => cases.filter(([, expected]) => holds(expected));

/** Command-line words as options of the library. */
function optionsOf(words) {
  const camel = (flag) => flag.slice(2).replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  const pairs = words.flatMap((word, k) => (k % 2 ? [] : [[camel(word), Number(words[k + 1]) || words[k + 1]]]));
  return { ...Object.fromEntries(pairs), threads: 1 };
}

async function onSeeds(name, { options }, count) {
  const model = await readSmps(join(folder, name));
  const results = [];
  for (let seed = 1; seed <= count; seed++) results.push(await solve(model, { ...optionsOf(options), seed }));
  return results;
}

it.each(where(({ optimum }) => optimum !== undefined))("%s has its optimum", async (name, expected) => {
  const { optimum, tolerance = 1e-6, refusalWillDo, options } = expected;
  const model = await readSmps(join(folder, name)).catch((error) => error);
  if (refusalWillDo && model instanceof StodecError) return expect(model.line).toBeGreaterThan(0);
  const { status, objective, decision } = await solve(model, optionsOf(options));
  expect(["optimal", "converged"]).toContain(status);
  const priced = await evaluate(model, decision, { threads: 1 });
  for (const { mean } of [objective, priced.objective]) {
    expect(Math.abs(mean - optimum)).toBeLessThanOrEqual(tolerance * Math.abs(optimum));
  }
});

it.each(where(({ refused }) => refused))("%s is refused", (name) =>
  expect(readSmps(join(folder, name))).rejects.toThrow(StodecError),
);

it.each(where(({ honest }) => honest === "decision"))(
  "%s gets a decision that suits every outcome",
  async (name, expected) => {
    for (const { decision } of await onSeeds(name, expected, 2)) {
      for (const [column, least] of Object.entries(expected.least)) {
        expect(decision[column]).toBeGreaterThanOrEqual(least * (1 - 1e-9));
      }
    }
  },
);

it.each(where(({ honest }) => honest === "share"))("%s names the outcomes that fail", async (name, expected) => {
  for (const { decision, warnings } of await onSeeds(name, expected, 3)) {
    for (const [column, near] of Object.entries(expected.near)) expect(decision[column] / near).toBeCloseTo(1, 1);
    expect(warnings.filter((warning) => warning.includes(expected.row) && /\d%/.test(warning))).toHaveLength(1);
  }
});

/** Each case's expected cost at a decision, and its optimum, as its entry in expected.json derives them. */
const TRUTHS = {
  "rare-gain": { costAt: (x) => x - 21.9998 * (x - (x - 50) ** 2 / 200), optimum: -2052.25 },
  "penalised-tail": { costAt: (x) => x + 2e7 * normalLoss((x - 100) / 20), optimum: 198.97 },
  "rounded-strata": { costAt: (x) => (x === 100 ? 81_150 : Number.NaN), optimum: 81_150 },
};
const normalLoss = (z) => jStat.normal.pdf(z, 0, 1) - z * jStat.normal.cdf(-z, 0, 1);

it.each(where(({ honest }) => honest === "intervals"))("%s gets intervals that hold", async (name, expected) => {
  const { costAt, optimum } = TRUTHS[name];
  const holds = ({ decision, objective, gap }) => {
    const cost = costAt(Object.values(decision)[0]);
    return Math.abs(objective.mean - cost) <= objective.halfWidth + 0.01 && cost - optimum <= gap.absolute + 0.01;
  };
  expect((await onSeeds(name, expected, 6)).filter(holds).length).toBeGreaterThanOrEqual(5);
});
