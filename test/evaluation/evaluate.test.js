import { describe, expect, it } from "vitest";
import { evaluate } from "../../src/api/solve.js";
import { buildModel } from "../../src/model/building/build.js";
import { meanInterval } from "../../src/stats/intervals.js";
import { times } from "../engines/wasm/cases.js";
import { later, row, vendor } from "../support/textbook.js";

const withDemand = (law, changes) => vendor({ random: [{ row: "DEMAND", law }], ...changes });
const uniform = { kind: "uniform", low: 10, high: 30 };

/** X covers each of `count` independent demands, and a shortfall costs 1 a unit. */
function shortfalls(count, demand, more = {}) {
  const names = times(count, (k) => `D${k}`);
  return buildModel({
    columns: [{ name: "X" }, ...names.map((name) => later(`SHORT_${name}`, 1, more))],
    rows: names.map((name) => row(name, { X: 1, [`SHORT_${name}`]: 1 }, ">=")),
    random: names.map((name) => ({ row: name, ...demand })),
  });
}

describe("evaluate", () => {
  it("prices few scenarios exactly", async () => {
    const { status, objective } = await evaluate(vendor({ constant: 1 }), { BUY: 25 }, { threads: 1 });
    expect([status, objective]).toEqual(["optimal", { mean: expect.closeTo(44.75, 10), halfWidth: 0, samples: 3 }]);
  });

  // Each value is 5·E[min(20, demand)] − 40.
  it.each([
    [uniform, 47.5],
    [{ kind: "normal", mean: 20, variance: 4 }, 60 - 10 / Math.sqrt(2 * Math.PI)],
    [{ kind: "gamma", shape: 1, scale: 20 }, 60 - 100 / Math.E],
  ])("meets the closed form for a $kind law, to the precision asked", async (law, value) => {
    const { objective } = await evaluate(withDemand(law), { BUY: 20 }, { evalError: "0.01%", threads: 1 });
    expect(objective.halfWidth).toBeLessThanOrEqual(1e-4 * objective.mean);
    expect(Math.abs(objective.mean - value)).toBeLessThan(2 * objective.halfWidth);
  });

  it("uses as many outcomes as it is told to", async () => {
    const { objective } = await evaluate(withDemand(uniform), { BUY: 20 }, { samples: 777, threads: 1 });
    expect(objective.samples).toBe(777);
  });

  it("ends, and says why, where the objective is 0", async () => {
    const options = { sampling: "iid", threads: 1 };
    const { objective, warnings } = await evaluate(withDemand(uniform, { constant: -47.5 }), { BUY: 20 }, options);
    expect(Math.abs(objective.mean)).toBeLessThan(2 * objective.halfWidth);
    expect(warnings).toEqual([expect.stringMatching(/cap/)]);
  });

  it("says how often the recourse is infeasible", async () => {
    const { status, objective } = await evaluate(
      shortfalls(1, { law: uniform }, { upper: 5 }),
      { X: 20 },
      { threads: 1 },
    );
    expect(status).toBe("infeasible");
    expect(objective.infeasibleShare).toBeCloseTo(0.25, 2);
    expect(objective.mean).toBeCloseTo(12.5 / 15, 2);
  });
});

describe("the control variate", () => {
  // With 2¹² vertices, the stored few lie well below the recourse, so any bias would show.
  it.each([
    ["uniform demands", { law: uniform }, 12 * 2.5],
    ["rare and costly demands", { values: [10, 25, 5020], probabilities: [0.5, 0.4999, 0.0001] }, 12 * (2.4995 + 0.5)],
  ])("has no bias, and honest intervals, with %s", async (_, demand, value) => {
    const model = shortfalls(12, demand);
    const found = [];
    for (let seed = 1; seed <= 24; seed++) {
      found.push((await evaluate(model, { X: 20 }, { seed, evalError: "5%", threads: 1 })).objective);
    }
    const { mean, standardError } = meanInterval(found.map((each) => each.mean));
    expect(Math.abs(mean - value)).toBeLessThan(3.5 * standardError);
    expect(found.filter((each) => Math.abs(each.mean - value) <= each.halfWidth).length).toBeGreaterThanOrEqual(20);
  });
});
