import { describe, expect, it } from "vitest";
import { decisionVector, labelsOf, namedDecision } from "../../src/evaluation/decision.js";
import { buildModel } from "../../src/model/building/build.js";

/** x1 + x2 ≤ 10 and x2 ≤ 6, in the given unit. */
function plan(unit = 1, integer = false) {
  return buildModel({
    columns: [
      { name: "x1", label: "Acres[corn]", integer },
      { name: "x2", upper: 6 * unit },
      { name: "buy", stage: 1, cost: 1 },
    ],
    rows: [
      { name: "LAND", coefficients: { x1: 1, x2: 1 }, type: "<=", rhs: 10 * unit },
      { name: "NEED", coefficients: { x1: 1, buy: 1 }, type: ">=" },
    ],
    random: [{ row: "NEED", values: [unit, 20 * unit] }],
  });
}

const infeasible = (culprit) =>
  expect.objectContaining({ kind: "infeasible", message: expect.stringMatching(culprit) });

it("lends no tolerance from a huge value to another column's row", () => {
  const model = buildModel({
    columns: [{ name: "free" }, { name: "x" }],
    rows: [{ name: "least", coefficients: { x: 1 }, type: ">=", rhs: 9 }],
  });
  expect(() => decisionVector(model, { free: 1e12, x: 0 })).toThrow(/row "least"/);
});

describe("names", () => {
  it("takes columns in any order, by name or by label", () => {
    expect([...decisionVector(plan(), { x2: 2, "Acres[corn]": 1 })]).toEqual([1, 2]);
    expect(labelsOf(plan())).toEqual({ x1: "Acres[corn]" });
  });

  it("keeps names that every object inherits", () => {
    const model = buildModel({ columns: [{ name: "__proto__" }, { name: "constructor" }, { name: "y", stage: 1 }] });
    const decision = namedDecision(model, Float64Array.of(1, -0));
    expect(JSON.stringify(decision)).toBe('{"__proto__":1,"constructor":0}');
    expect([...decisionVector(model, decision)]).toEqual([1, 0]);
    expect(() => decisionVector(model, {})).toThrow(/no value for "__proto__", "constructor"/);
    expect(labelsOf(model)).toBeUndefined();
  });

  it.each([
    [{ x1: 1, x22: 2 }, /"x22", which is not a column.*Did you mean "x2"/],
    [{ x1: 1, x2: 2, buy: 0 }, /"buy", a column of stage 2/],
    [{ x1: 1 }, /no value for "x2"/],
    [{ x1: 1, x2: Number.NaN }, /"x2" is NaN/],
    [{ x1: 1, x2: "2" }, /"x2" is the text "2"/],
    [{ x1: 1, x2: 2, "Acres[corn]": 1 }, /both of its names/],
    [[1, 2], /must be an object/],
  ])("refuses %o", (decision, message) => {
    expect(() => decisionVector(plan(), decision)).toThrow(message);
  });
});

describe.each([1e-8, 1, 1e9])("feasibility in units of %d", (unit) => {
  const check = (x1, x2) => [...decisionVector(plan(unit), { x1: x1 * unit, x2: x2 * unit })];

  it("forgives rounding, and moves a value onto its bound", () => {
    expect(check(-1e-8, 6.000001)).toEqual([0, 6 * unit]);
    expect(check(-1e-15, 0)).toEqual([0, 0]);
    expect(check(4.000001, 6)[0]).toBe(4.000001 * unit);
  });

  it("names the bound or row that is broken", () => {
    expect(() => check(-0.001, 1)).toThrow(infeasible(/"x1" \(Acres\[corn\]\).*below its lower bound/));
    expect(() => check(1, 6.001)).toThrow(infeasible(/"x2".*above its upper bound/));
    expect(() => check(4.001, 6)).toThrow(infeasible(/row "LAND".*at most/));
  });
});

it("holds an integer column to whole numbers", () => {
  expect(decisionVector(plan(1, true), { x1: 2.9999999, x2: 0 })[0]).toBe(3);
  expect(() => decisionVector(plan(1, true), { x1: 2.5, x2: 0 })).toThrow(infeasible(/integer column "x1".*--relax/));
});
