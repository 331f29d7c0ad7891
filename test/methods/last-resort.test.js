import { expect, it } from "vitest";
import { buildModel, solve } from "../../src/index.js";
import { mixedSpec, referenceOptimum } from "../support/mixed-models.js";

it.each([
  ["at the mean", []],
  ["on samples, where costs are random", ["cost"]],
])(
  "gives an integer run that is stopped before its first sample a cost and a gap, from the relaxation %s",
  async (_, random) => {
    const spec = mixedSpec(3, { first: "integer", integerRecourse: true, random });
    const stop = new AbortController();
    const onProgress = () => stop.abort();
    const result = await solve(buildModel(spec), { method: "saa", threads: 1, signal: stop.signal, onProgress });
    expect(result).toMatchObject({ status: "interrupted", replications: [] });
    const cost = referenceOptimum(spec, { decision: result.decision });
    expect(result.objective.mean).toBeCloseTo(cost, 6);
    expect(result.gap.absolute).toBeGreaterThanOrEqual(Math.abs(cost - referenceOptimum(spec)) - 1e-6);
  },
);
