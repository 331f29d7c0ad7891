import { describe, expect, it } from "vitest";
import { methodNamed } from "../../src/methods/list.js";
import { obstaclesOf } from "../../src/methods/plan.js";
import { relaxed } from "../../src/model/rewriting/relax.js";
import {
  allScenarios,
  fixOutcome,
  log10Scenarios,
  meanOutcome,
  scenarioCount,
  scenarioRange,
  supportOf,
} from "../../src/model/scenarios.js";
import { farmer, later, randomRows, savings, vendor } from "../support/textbook.js";

describe("scenarios", () => {
  const model = randomRows([
    { values: [1, 2], probabilities: [0.25, 0.75] },
    { values: [10, 20, 30], probabilities: [0.5, 0.25, 0.25] },
  ]);

  it("lists every combination with its probability, whole or in parts", () => {
    const all = allScenarios(model);
    expect([...all.values]).toEqual([1, 10, 1, 20, 1, 30, 2, 10, 2, 20, 2, 30]);
    expect([...all.weights].map((weight) => 16 * weight)).toEqual([2, 1, 1, 6, 3, 3]);
    expect(scenarioRange(model, 2, 99)).toEqual({
      count: 4,
      values: all.values.slice(4),
      weights: all.weights.slice(2),
    });
    expect([...meanOutcome(model)]).toEqual([1.75, 17.5]);
  });

  it("counts them, and refuses to list too many", () => {
    const huge = randomRows(Array(70).fill({ values: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] }));
    const continuous = randomRows([{ law: { kind: "uniform", low: 0, high: 1 } }]);
    expect([model, continuous, vendor({ random: [] })].map(scenarioCount)).toEqual([6, Infinity, 1]);
    expect([huge, continuous].map(log10Scenarios)).toEqual([70, null]);
    expect([...scenarioRange(huge, 123, 124).values.slice(-4)]).toEqual([0, 1, 2, 3]);
    expect(() => allScenarios(huge)).toThrow(/too many/);
    expect(() => allScenarios(continuous)).toThrow(/continuous law/);
  });

  it("gives the support of discrete and linear sources", () => {
    const drivers = [
      { law: { kind: "uniform", low: 1, high: 3 }, coefficients: [-2, 1] },
      { law: { kind: "gamma", scale: 1, shape: 2 }, coefficients: [0, -1] },
    ];
    const { low, high } = supportOf(randomRows([{ values: [5, -1] }], { drivers, offsets: [10, 0] }));
    expect([[...low], [...high]]).toEqual([
      [-1, 4, -Infinity],
      [5, 8, 3],
    ]);
  });

  it("fixes every kind of entry, coefficients that the core lacks included", () => {
    const places = [
      { row: "DEMAND" },
      { row: "DEMAND", column: "BUY" },
      { column: "SELL" },
      { column: "SELL", bound: "upper" },
      { row: "STOCK", column: "SELL" },
    ];
    const random = vendor({ random: places.map((place) => ({ ...place, values: [1, 2] })) });
    const { rows, columns, matrix } = fixOutcome(random, Float64Array.of(7, 8, 9, 10, 0));
    expect([rows[1].rhs, columns[1].cost, columns[1].upper]).toEqual([7, 9, 10]);
    expect(Object.values(matrix).map((array) => [...array])).toEqual([
      [0, 2, 3],
      [0, 1, 1],
      [-1, 8, 1],
    ]);
  });
});

describe("obstacles", () => {
  const obstacles = (model, name) => obstaclesOf(model, methodNamed(name));
  const features = (model, method) => obstacles(model, method).map(({ feature }) => feature);

  it("leaves random right-hand sides, technology and bounds to every method", () => {
    expect(obstacles(farmer(), "sd")).toEqual([]);
    expect(obstacles(vendor({ random: [{ column: "SELL", bound: "upper", values: [1, 2] }] }), "sd")).toEqual([]);
  });

  it("keeps from the core a realisation that stands for no limit, but not a zero that is only round-off", () => {
    const capped = (values) => vendor({ random: [{ column: "SELL", bound: "upper", values }] });
    expect(features(capped([10, 1e15]), "sd")).toEqual(["range"]);
    expect(features(capped([1e-16, 10]), "sd")).toEqual([]);
  });

  it("names what decomposition cannot take", () => {
    const hard = vendor({
      columns: [{ name: "BUY" }, later("SELL", 1, { integer: true })],
      quadratic: [{ columns: ["BUY", "BUY"], value: -1 }],
      random: [
        { column: "SELL", values: [1, 2] },
        { row: "STOCK", column: "SELL", values: [1, 2] },
      ],
    });
    expect(obstacles(hard, "sd")[0].text).toBe('column "SELL" is integer');
    expect(features(relaxed(hard), "sd")).toEqual(["recourse"]);
    expect([features(hard, "saa"), features(savings(), "saa")]).toEqual([[], ["stages"]]);
  });
});
