import { describe, expect, it } from "vitest";
import { priceTree, priceWithHighs, solveExtensive } from "../../src/evaluation/extensive.js";
import { diagnose } from "../../src/evaluation/feasibility/diagnose.js";
import { buildModel } from "../../src/model/building/build.js";
import { allScenarios, meanOutcome } from "../../src/model/scenarios.js";
import { farmer, later, row, savings, vendor, vendorSpec } from "../support/textbook.js";

const closeTo = (numbers, digits = 7) => numbers.map((number) => expect.closeTo(number, digits));
const exact = (model) => solveExtensive(model, null, { optimality: 1e-7 });
const prices = async (model, ...x) => [...(await priceWithHighs(model, Float64Array.from(x), allScenarios(model)))];

/** Minimise E[(X − Y)² + Y²] − 2X with Y ≥ 1 or 3. At X = 3.5 the best Y is 1.75 or 3, for −0.875 or 2.25. */
const tracking = (price = 1, quantity = 1) =>
  buildModel({
    columns: [{ name: "X", cost: -2 * price }, later("Y", 0)],
    rows: [row("FLOOR", { Y: 1 }, ">=")],
    quadratic: [
      ["X", "X", 2],
      ["X", "Y", -2],
      ["Y", "Y", 4],
    ].map(([a, b, value]) => ({ columns: [a, b], value: (value * price) / quantity })),
    random: [{ row: "FLOOR", values: [quantity, 3 * quantity] }],
  });

/** Lorries of 10 cost 7 now or 20 later, for a load of 12 or 31. Two now cost 14 + 40/4 = 24; three 26, and one 49.5. */
const lorries = (price = 1, quantity = 1) =>
  buildModel({
    columns: [
      { name: "NOW", cost: 7 * price, integer: true },
      later("LATE", 20 * price, { integer: true }),
      later("LOAD", 0),
    ],
    rows: [row("ROOM", { NOW: 10 * quantity, LATE: 10 * quantity, LOAD: -1 }, ">="), row("NEED", { LOAD: 1 }, ">=")],
    random: [{ row: "NEED", values: [12 * quantity, 31 * quantity], probabilities: [0.75, 0.25] }],
  });

const UNITS = [
  [1, 1],
  [1e6, 1],
  [1e-4, 1],
  [1, 1e6],
  [1, 1e-4],
  [1e-9, 1e-9],
  [1e9, 1e9],
];

describe.each(UNITS)("with costs times %d and quantities times %d", (price, quantity) => {
  const plain = (values) => values.map((value) => value / price / quantity);

  it("solves and prices the farmer's problem", async () => {
    const model = farmer({ price, quantity });
    const { decision, estimate, bound } = await exact(model);
    expect([...decision].map((acres) => acres / quantity)).toEqual(closeTo([170, 80, 250]));
    expect(plain([estimate, bound])).toEqual(closeTo([-108390, -108390], 5));
    expect(plain(await prices(model, ...decision))).toEqual(closeTo([-167000, -109350, -48820], 5));
  });

  it("solves and prices a quadratic that spans the stages", async () => {
    const model = tracking(price, quantity);
    const { decision, estimate } = await exact(model);
    expect([decision[0] / quantity, ...plain([estimate])]).toEqual(closeTo([10 / 3, 2 / 3], 6));
    expect(plain(await prices(model, 3.5 * quantity))).toEqual(closeTo([-0.875, 2.25], 6));
  });

  it("solves and prices integers in both stages", async () => {
    const model = lorries(price, quantity);
    const { decision, estimate, bound } = await exact(model);
    expect([decision[0], estimate / price, bound / price]).toEqual(closeTo([2, 24, 24], 5));
    expect((await prices(model, 1)).map((value) => value / price)).toEqual(closeTo([27, 67]));
  });
});

describe("solveExtensive", () => {
  it("solves a four-stage tree, and its mean-value problem", async () => {
    const model = savings();
    const { decision, estimate } = await exact(model);
    expect([...decision, estimate]).toEqual(closeTo([41.479, 13.521, -1.514], 3));
    expect(await priceTree(model, decision)).toBeCloseTo(estimate, 8);
    const mean = await solveExtensive(model, { count: 1, values: meanOutcome(model) }, {});
    expect(mean.estimate).toBeCloseTo(55 * 1.155 ** 3 - 80, 8);
  });

  it("counts a very unlikely, very costly scenario", async () => {
    const model = buildModel({
      columns: [{ name: "X", cost: 1 }, later("Y", 2)],
      rows: [row("NEED", { X: 1, Y: 1 }, ">=")],
      random: [{ row: "NEED", values: [1, 1e10], probabilities: [1 - 1e-10, 1e-10] }],
    });
    expect((await exact(model)).estimate).toBeCloseTo(3, 7);
  });

  it("takes random bounds", async () => {
    const [{ row: _, ...demand }] = vendorSpec().random;
    const model = vendor({ rows: [vendorSpec().rows[0]], random: [{ column: "SELL", bound: "upper", ...demand }] });
    expect(await exact(model)).toMatchObject({ status: "optimal", decision: Float64Array.of(20), estimate: 47.5 });
  });
});

describe("priceWithHighs", () => {
  it("follows every kind of random entry from one outcome to the next", async () => {
    const model = vendor({
      constant: 1,
      random: [
        { row: "DEMAND", values: [3, 30] },
        { column: "SELL", values: [5, -1] },
        { row: "STOCK", column: "SELL", values: [2, 0.5] },
        { row: "STOCK", column: "BUY", values: [-1, -0.5] },
        { column: "SELL", bound: "lower", values: [0, 4] },
        { column: "SELL", bound: "upper", values: [2, 15, Infinity] },
      ],
    });
    const { count, values } = allScenarios(model);
    const expected = Array.from({ length: count }, (_, s) => {
      const [demand, price, use, supply, lower, upper] = values.slice(6 * s);
      const most = Math.min(demand, upper, (-supply * 10) / use);
      return most < lower ? Number.NaN : expect.closeTo(1 - 20 + price * (price > 0 ? most : lower), 8);
    });
    expect(await prices(model, 10)).toEqual(expected);
  });

  it("gives an infinity in the improving direction where the recourse is unbounded", async () => {
    const open = (sense) =>
      buildModel({ sense, columns: [{ name: "X" }, later("Y", 0)], random: [{ column: "Y", values: [-1, 1] }] });
    expect([await prices(open("min"), 0), await prices(open("max"), 0)]).toEqual([
      [-Infinity, 0],
      [0, Infinity],
    ]);
  });
});

describe("diagnose", () => {
  const { columns, rows } = vendorSpec();
  const mustSell = [rows[0], row("DEMAND", { SELL: 1 }, "=")];
  const cap = row("CAP", { BUY: 1 }, "<=", 25);
  const deep = (more) => ({ columns: [...columns, { name: "LAST", stage: 2, ...more }] });

  it.each([
    [{ rows: [...rows, cap, row("FLOOR", { BUY: 1 }, ">=", 26)] }, /infeasible in stage 1 .*rows "CAP", "FLOOR"/],
    [
      { columns: [{ name: "BUY", lower: 0.2, upper: 0.8, integer: true }, columns[1]] },
      /infeasible in stage 1 .*whole numbers/,
    ],
    [{ rows: [...mustSell, cap] }, /infeasible in stage 2 .*in some outcome.*"DEMAND"/],
    [{ rows: [row("STOCK", { SELL: 1, BUY: -1 }, "="), mustSell[1]] }, /infeasible in stage 2 .*in every outcome/],
    [deep({ lower: 2, upper: 1 }), /infeasible in stage 3 .*"LAST"/],
    [{ rows: [rows[0], row("DEMAND", { SELL: 1 }, ">=")] }, /unbounded in stage 1 /],
    [{ columns: [...columns, later("GIFT", 1)] }, /unbounded in stage 2 /],
    [deep({ cost: 1 }), /unbounded in stage 3 /],
  ])("names the stage at fault, case %#", async (changes, message) => {
    const model = vendor(changes);
    expect(message.source).toContain((await exact(model)).status);
    expect((await diagnose(model)).text).toMatch(message);
  });

  it("works from a sample under a continuous law", async () => {
    const random = [{ row: "DEMAND", law: { kind: "uniform", low: 0, high: 40 } }];
    expect((await diagnose(vendor({ rows: [...mustSell, cap], random }))).text).toMatch(/infeasible in stage 2 /);
  });
});
