// Models that are solved by parts without being forced: many newsvendors, whose optimum has a closed form.
import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { buildModel, solve } from "../../../src/index.js";
import { scratchFolder } from "../../support/scratch.js";

const VENDORS = 200;
const demandsOf = (v) => Array.from({ length: 20 }, (_, r) => 10 + (v % 7) + r * (1 + (v % 3)));
const vendors = Array.from({ length: VENDORS }, (_, v) => v);

/** Each buys at 1 and pays 3.2 for a shortfall, so buys its 14th of 20 demands. With `cap`, no more may be short. */
function newsvendors({ cap = () => Infinity, most = Infinity } = {}) {
  return buildModel({
    columns: [
      ...vendors.map((v) => ({ name: `buy${v}`, cost: 1, upper: most })),
      ...vendors.flatMap((v) => [
        { name: `sell${v}`, stage: 1 },
        { name: `short${v}`, stage: 1, cost: 3.2, upper: cap(v) },
      ]),
    ],
    rows: vendors.flatMap((v) => [
      { name: `stock${v}`, coefficients: { [`sell${v}`]: 1, [`buy${v}`]: -1 }, type: "<=" },
      { name: `demand${v}`, coefficients: { [`sell${v}`]: 1, [`short${v}`]: 1 }, type: ">=" },
    ]),
    random: vendors.map((v) => ({ row: `demand${v}`, values: demandsOf(v) })),
  });
}

const costAt = (v, bought) => bought + (3.2 * demandsOf(v).reduce((sum, d) => sum + Math.max(d - bought, 0), 0)) / 20;
const optimumWith = (cap) =>
  vendors.reduce((sum, v) => sum + costAt(v, Math.max(demandsOf(v)[13], demandsOf(v)[19] - cap(v))), 0);
const OPTIMUM = optimumWith(() => Infinity);
const figures = ({ status, decision, objective, bound }) => ({ status, decision, objective, bound });
const model = newsvendors();

describe("a wide model in many blocks", () => {
  it("is solved exactly in all of its 20^200 scenarios, to the same digits on any threads", async () => {
    const gaps = [];
    const one = await solve(model, { threads: 1, onProgress: ({ gap }) => gap !== undefined && gaps.push(gap) });
    expect([one.method, one.status, one.objective.halfWidth]).toEqual(["exact", "optimal", 0]);
    expect(one.objective.mean / OPTIMUM).toBeCloseTo(1, 6);
    expect(one.bound.mean).toBeLessThanOrEqual(OPTIMUM * (1 + 1e-12));
    expect(gaps.at(-1)).toBeLessThan(gaps[0]);
    expect(figures(await solve(model, { threads: 2 }))).toEqual(figures(one));
  });

  it("has a decision and a bound when it is stopped, and resumes from one saved state", async () => {
    const checkpoint = scratchFolder();
    const [stop, gaps] = [new AbortController(), []];
    const onProgress = ({ gap }) => gap < 0.01 && stop.abort();
    const stopped = await solve(model, { threads: 1, checkpoint, signal: stop.signal, onProgress });
    expect(stopped.status).toBe("interrupted");
    expect(stopped.bound.mean).toBeLessThanOrEqual(OPTIMUM);
    expect(stopped.bound.mean).toBeGreaterThan(0.98 * OPTIMUM);
    expect(stopped.objective.mean).toBeLessThan(1.02 * OPTIMUM);
    const cost = vendors.reduce((sum, v) => sum + costAt(v, stopped.decision[`buy${v}`]), 0);
    expect(stopped.objective.mean / cost).toBeCloseTo(1, 9);

    const resumed = await solve(model, { threads: 1, checkpoint, onProgress: ({ gap }) => gap && gaps.push(gap) });
    expect(gaps[0]).toBeLessThan(0.01);
    expect(figures(resumed)).toEqual(figures(await solve(model, { threads: 1 })));
    expect(readdirSync(checkpoint).length).toBeLessThan(12);
  });

  it("finds a decision that suits outcomes which its samples lack", async () => {
    const cap = (v) => (v % 50 === 0 ? 1 : Infinity);
    const options = { method: "saa", samples: 10, replications: 2, evalSamples: 64, threads: 1 };
    const { decision, objective } = await solve(newsvendors({ cap }), options);
    expect(objective.infeasibleShare ?? 0).toBe(0);
    for (const v of [0, 50, 100]) expect(decision[`buy${v}`]).toBeGreaterThan(demandsOf(v)[19] - 1 - 1e-6);
    expect(objective.mean).toBeGreaterThanOrEqual(optimumWith(cap) * (1 - 1e-9));
  });

  it("names the rows of a block that no decision can serve", async () => {
    const infeasible = newsvendors({ cap: (v) => (v === 101 ? 0 : Infinity), most: 60 });
    const { status, message } = await solve(infeasible, { threads: 1 });
    expect(status).toBe("infeasible");
    expect(message).toMatch(/demand101/);
  });
});
