import { expect, it } from "vitest";
import { buildModel, compare, readSmps } from "../../dist/index.js";
import { comparisonText } from "../../src/report/comparison.js";
import { example } from "../support/cli.js";

const newsvendor = await readSmps(example("newsvendor"));
const profit = ({ ORDER }) => 6 * ORDER - (ORDER - 50) ** 2 / 25;

it("prices every decision, and its difference from SD's, as the closed form does", async () => {
  const { status, runs, theory, settings } = await compare(newsvendor, { samples: [200, 1], sampling: "iid" });
  expect([status, settings.samples]).toEqual(["converged", [1, 200]]);
  expect(runs.map(({ name }) => name)).toEqual(["sd", "saa 1", "saa 200"]);
  for (const { decision, objective, difference } of runs) {
    expect(objective.samples).toBe(4000);
    expect(Math.abs(objective.mean - profit(decision))).toBeLessThanOrEqual(2 * objective.halfWidth);
    const truth = profit(decision) - profit(runs[0].decision);
    expect(Math.abs(difference.mean - truth)).toBeLessThanOrEqual(2 * difference.halfWidth);
  }
  // The shelf holds 200, and one more paper changes the profit by at most 10 − 4.
  expect(theory).toMatchObject({ columns: 1, diameter: expect.closeTo(200), lipschitz: expect.closeTo(6) });
  const reach = (6 * 200) / runs[0].gap.absolute;
  expect(theory.samples / (32 * reach ** 2 * Math.log(8 * reach * 20))).toBeCloseTo(1, 4);
});

it.each([
  ["min", 2, "is better than"],
  ["max", 2, "is worse than"],
  ["max", -2, "is better than"],
  ["min", 0.5, "cannot be told from"],
])("in a %s problem, reads a difference of %d ± 1 as: SD's %s it", (sense, mean, verdict) => {
  const run = { samples: 50, seconds: 1, objective: { mean: 10, halfWidth: 3, samples: 100 } };
  const runs = [
    { ...run, method: "sd" },
    { ...run, method: "saa", difference: { mean, halfWidth: 1 } },
  ];
  expect(comparisonText({ sense, runs, settings: { replications: 2 } })).toContain(`${verdict} SAA's with 50`);
});

it("calls no decision better for less than the precision to which samples are solved", () => {
  const run = { samples: 50, seconds: 1, objective: { mean: 525, halfWidth: 0.04, samples: 4000 } };
  const runs = [
    { ...run, method: "sd" },
    { ...run, method: "saa", difference: { mean: -0.0025, halfWidth: 0.0024 } },
  ];
  expect(comparisonText({ sense: "max", runs, settings: { replications: 2 } })).toContain("is as good as SAA's");
});

it("keeps the finished runs when it is interrupted", async () => {
  const controller = new AbortController();
  const onProgress = ({ phase }) => phase.startsWith("saa 50:") && controller.abort();
  const { status, runs } = await compare(newsvendor, { signal: controller.signal, onProgress });
  expect(status).toBe("interrupted");
  expect(runs[0]).toMatchObject({ name: "sd", status: "converged", objective: { mean: expect.closeTo(525, -1) } });
  expect(runs.map(({ name }) => name)).not.toContain("saa 200");
});

const shortfall = (first) =>
  buildModel({
    columns: [
      { name: "x", cost: 1, ...first },
      { name: "y", stage: 1, cost: 3, upper: 1 },
    ],
    rows: [{ name: "D", coefficients: { x: 1, y: 1 }, type: ">=" }],
    random: [{ row: "D", values: [4, 5] }],
  });

it("has no theoretical sample size for a first stage without bounds", async () => {
  const { runs, theory } = await compare(shortfall({}), { samples: 10 });
  expect(runs[0].objective).toMatchObject({ mean: expect.closeTo(5), halfWidth: 0 });
  expect(theory).toMatchObject({ samples: null, diameter: null });
});

it("reports an infeasible model, and refuses one that SD cannot take", async () => {
  expect(await compare(shortfall({ upper: 1 }))).toMatchObject({ status: "infeasible", runs: [], theory: null });
  await expect(compare(shortfall({ integer: true }))).rejects.toThrow(/"x" is integer/);
});
