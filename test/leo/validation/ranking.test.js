import { expect, it } from "vitest";
import { rank, summarize, testFidelity } from "../../../src/leo/validation/ranking.js";

const wave = (shift, phase = 0) => Float64Array.from({ length: 60 }, (_, i) => 10 + shift + Math.sin(i * i + phase));
const failing = (objectives, count) => objectives.fill(Number.NaN, 0, count);

function ranked(sense, samples, rejections = {}) {
  const entrants = Object.entries(samples).map(([name, objectives]) => {
    const tests = Object.fromEntries(
      ["t", "f", "chiSquare"].map((test) => [test, { rejected: rejections[name] === test }]),
    );
    return { candidate: { name, tests, validated: summarize(objectives, sense) }, objectives };
  });
  return rank(entrants, sense);
}

it("recommends the best mean in the model's own sense", () => {
  const samples = { low: wave(0), high: wave(2), middle: wave(0.5) };
  expect(ranked("min", samples)).toMatchObject({
    recommended: "low",
    ranking: ["low", "middle", "high"],
    warnings: [],
  });
  const { recommended, candidates } = ranked("max", samples);
  expect(recommended).toBe("high");
  expect(candidates.map(({ optimizationError }) => optimizationError)).toEqual([
    expect.closeTo(2),
    0,
    expect.closeTo(1.5),
  ]);
});

it("passes over what t or χ² rejects, but not what F rejects", () => {
  const samples = { a: wave(0), b: wave(1), c: wave(2), d: wave(3) };
  expect(ranked("min", samples, { a: "t", b: "chiSquare", c: "f" })).toMatchObject({ recommended: "c", warnings: [] });
});

it("falls back on all candidates, with a warning, when every one is rejected", () => {
  const result = ranked("min", { a: wave(1), b: wave(0) }, { a: "t", b: "t" });
  expect(result).toMatchObject({ recommended: "b", warnings: [expect.stringContaining("rejects every candidate:")] });
});

it("tells a small, steady advantage by the paired test, and not noise or round-off", () => {
  const result = ranked("min", { best: wave(0), same: wave(-1e-12), steady: wave(0.01), noisy: wave(0.25, Math.PI) });
  expect(result.recommended).toBe("best");
  expect(result.indistinguishable).toEqual(["same", "noisy"]);
  expect(result.kruskalWallis.find(({ a, b }) => a === "best" && b === "steady").rejected).toBe(false);
});

it("puts a decision with one infeasible outcome behind any that has none", () => {
  const result = ranked(
    "min",
    { cheap: failing(wave(0), 1), worse: failing(wave(-1), 9), safe: wave(5) },
    { safe: "t" },
  );
  expect(result).toMatchObject({
    recommended: "safe",
    ranking: ["safe", "cheap", "worse"],
    paired: [],
    indistinguishable: [],
  });
  expect(result.candidates[0].validated).toMatchObject({ mean: null, samples: 60, infeasible: 1 });
  expect(result.warnings).toContainEqual(expect.stringContaining("cheap has no feasible recourse in 1 of 60"));
});

it("counts infeasible outcomes as the worst values", () => {
  const values = Float64Array.of(1, Number.NaN, 3);
  expect(summarize(values, "min")).toMatchObject({
    quantiles: [1, 3, null],
    predictionInterval: null,
    whereFeasible: { mean: 2 },
  });
  expect(summarize(values, "max").quantiles).toEqual([null, 1, 3]);
  expect(testFidelity(wave(0), failing(wave(0), 30), "min")).toMatchObject({
    t: null,
    f: null,
    chiSquare: { rejected: true },
  });
});
