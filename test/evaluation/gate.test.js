// The gate is given findings that a faulty solver might bring.
import { describe, expect, it } from "vitest";
import { runJob } from "../../src/api/job.js";
import { gated } from "../../src/evaluation/gate.js";
import { EXACT, gapOf } from "../../src/evaluation/method-result.js";
import { resolveSettings } from "../../src/methods/settings.js";
import { buildModel } from "../../src/model/building/build.js";
import { Backend } from "../../src/run/backend.js";

/** Shut, it costs 45. Open, with a size of 20, it costs 25, which is the optimum. */
const plant = buildModel({
  columns: [
    { name: "open", cost: 5, upper: 1, integer: true },
    { name: "size", cost: 1 },
    { name: "short", stage: 1, cost: 3 },
  ],
  rows: [
    { name: "on", coefficients: { size: 1, open: -1e6 }, type: "<=" },
    { name: "demand", coefficients: { size: 1, short: 1 }, type: ">=" },
  ],
  random: [{ row: "demand", values: [10, 20] }],
});

async function through(finding) {
  const parts = { model: plant, settings: resolveSettings({ optimality: 1e-7 }), engine: "core", warnings: [] };
  const result = await runJob(Backend.plain, parts, { threads: 1 }, (job) =>
    gated(job, { replications: [], ...finding }),
  );
  return { ...result, decision: result.decision && [...result.decision], warnings: parts.warnings };
}

const claimed = (decision, claim, bound = claim) =>
  through({
    status: "optimal",
    decision: Float64Array.from(decision),
    objective: null,
    claim,
    bound: { mean: bound, ...EXACT },
  });

describe("a claim to be optimal", () => {
  it("stands if it is true, with the integers rounded", async () => {
    expect(await claimed([1 - 1e-8, 20], 25)).toMatchObject({
      status: "optimal",
      decision: [1, 20],
      objective: { mean: 25 },
    });
  });

  it("falls if the decision costs more than the solver says", async () => {
    const result = await claimed([1, 10], 25);
    expect(result).toMatchObject({ status: "limit", isInDoubt: true, objective: { mean: 30 } });
    expect(gapOf(result).absolute).toBe(5);
  });

  it("falls if the decision leaks through a big-M, and the decision is mended", async () => {
    const result = await claimed([2e-5, 20], 20.0001);
    expect(result.status).toBe("limit");
    expect([
      [0, 0, 45],
      [1, 20, 25],
    ]).toContainEqual([...result.decision, result.objective.mean]);
  });

  it("loses a bound that the decision beats", async () => {
    expect(await claimed([1, 20], 26)).toMatchObject({ status: "limit", objective: { mean: 25 }, bound: null });
  });

  it("loses a decision that is not a number", async () => {
    expect(await claimed([1, Number.NaN], 25)).toMatchObject({ status: "limit", decision: null, bound: null });
  });
});

describe("a sampled bound beyond the objective", () => {
  const beyond = (excess) =>
    through({
      status: "converged",
      decision: Float64Array.of(1, 20),
      objective: { mean: 25, ...EXACT, samples: 2, infeasibleShare: 0 },
      bound: { mean: 25 + excess, standardError: 1, degrees: 9 },
    });

  // Student's t with 9 degrees of freedom: 2.26 at 2.5%, and 4.30 at 0.1%.
  it("stays while their intervals meet", async () => expect((await beyond(2)).bound.mean).toBe(27));

  it("is taken back where chance explains it", async () => expect((await beyond(4)).bound.mean).toBe(25));

  it("is otherwise withdrawn, with the gap", async () => {
    const result = await beyond(4.5);
    expect([result.bound, gapOf(result)]).toEqual([null, null]);
    expect(result.warnings).toEqual([expect.stringMatching(/no bound or gap is given/)]);
  });
});
