import { expect, test } from "vitest";
import { buildModel, solve } from "../../../src/index.js";
import { baseStock, inOtherUnits, smallTree } from "./models.js";

const sddp = (spec, options) => solve(buildModel(spec), { method: "sddp", threads: 1, ...options });

/** Each gives the model in another form, and the factor and the shift of its optimum. */
const FORMS = {
  "as they are": (spec) => [spec],
  "in other units": (spec, seed) => [inOtherUnits(spec, seed, 9, 10 ** (seed - 8)), 10 ** (seed - 8)],
  "with huge numbers for no limit": ({ columns, rows, ...spec }) => {
    const limit = ({ name, stage }) => ({
      name: `${name}!`,
      stage,
      coefficients: { [name]: 1 },
      type: "<=",
      rhs: 1e15,
    });
    const capped = columns.map((column) => ({ ...column, upper: Math.min(column.upper ?? Infinity, 1e19) }));
    return [{ ...spec, columns: capped, rows: [...rows, ...columns.map(limit)] }];
  },
  "with an optimum of 0": (spec, _, optimum) => [{ ...spec, constant: spec.constant - optimum }, 1, optimum],
};
const listed = [];

test.each(Object.keys(FORMS))("bound and policy meet the extensive form's optimum on seeded trees %s", async (form) => {
  const statuses = new Set();
  for (let seed = 0; seed < 16; seed++) {
    listed[seed] ??= await solve(buildModel(smallTree(seed)), { method: "exact", threads: 1 });
    const exact = listed[seed];
    const [spec, factor = 1, shift = 0] = FORMS[form](smallTree(seed), seed, exact.objective?.mean ?? 0);
    const result = await sddp(spec, { gap: 1e-6, iterations: 500 });
    statuses.add(result.status);
    expect(result.status, `seed ${seed}`).toBe(exact.status === "optimal" ? "converged" : exact.status);
    if (exact.status !== "optimal") continue;
    expect(result.bound.mean / factor + shift, `seed ${seed}`).toBeCloseTo(exact.objective.mean, 3);
    expect(result.objective.mean / factor + shift, `seed ${seed}`).toBeCloseTo(exact.objective.mean, 3);
  }
  expect([...statuses].sort()).toEqual(["converged", "infeasible"]);
});

test("a stock with normal demand reaches its base-stock optimum, given no sample size", async () => {
  const { spec, optimum } = baseStock(3);
  const { status, objective, bound, gap } = await sddp(spec, { gap: 0.03 });
  expect(status).toBe("converged");
  expect(bound.halfWidth).toBeGreaterThan(0);
  expect(Math.abs(objective.mean - optimum)).toBeLessThanOrEqual(gap.absolute);
});

const chain = (last) => ({
  columns: [
    { name: "buy", stage: 0, cost: 1 },
    { name: "keep", stage: 1 },
    { name: "sell", stage: 2, ...last.column },
  ],
  rows: [
    { name: "store", coefficients: { keep: 1, buy: -1 }, type: "<=" },
    { name: "stock", coefficients: { sell: 1, keep: -1 }, type: "<=" },
    { name: "demand", coefficients: { sell: 1 }, type: last.type },
  ],
  random: [{ row: "demand", values: [2, 6.5] }],
});

test.each([Infinity, 1e19])("no first bound is assumed, though %d units may be bought", async (upper) => {
  // Each unit costs 1 and sells for 3, with a chance of at least a half.
  const spec = chain({ column: { cost: -3 }, type: "<=" });
  const { bound, decision } = await sddp({ ...spec, columns: spec.columns.map((column) => ({ ...column, upper })) });
  expect(decision.buy).toBeCloseTo(6.5, 6);
  expect(bound.mean).toBeCloseTo(6.5 - 3 * 4.25, 6);
});

test("integers stay whole in the policy, and the gap says what the relaxation leaves", async () => {
  const result = await sddp(chain({ column: { cost: -3, integer: true }, type: "<=" }));
  expect(result.objective.mean).toBeCloseTo(6.5 - 3 * 4, 6);
  expect(result.gap.absolute).toBeCloseTo(0.75, 6);
  expect(result.status).toBe("limit");
});

test("an infeasible stage is named with its state, outcome and rows, and so is an unbounded one", async () => {
  const infeasible = await sddp(chain({ column: { upper: 5 }, type: ">=" }));
  expect(infeasible.status).toBe("infeasible");
  expect(infeasible.message).toMatch(/Stage 3 .* state keep = .* outcome demand = 6.5: rows? .*"demand"/);
  const unbounded = await sddp(chain({ column: { cost: -3 }, type: ">=" }));
  expect(unbounded.status).toBe("unbounded");
  expect(unbounded.message).toMatch(/^Stage \d/);
});

test("a sample that is unbounded by chance does not make the model so", async () => {
  // The mean price is below the cost of 1, so nothing is bought. A small sample's mean is often above it.
  const law = { kind: "normal", mean: -0.9, variance: 1 };
  const spec = { ...chain({ column: {}, type: ">=" }), random: [{ column: "sell", law }], constant: 100 };
  spec.rows[1].type = "=";
  spec.rows[0].type = "=";
  const { status, objective } = await sddp(spec, { sampling: "iid" });
  expect(status).toBe("converged");
  expect(objective.mean).toBeCloseTo(100, 6);
});

test("a policy that must cover every outcome of a continuous law gets no gap", async () => {
  const law = { kind: "normal", mean: 10, variance: 1 };
  const { gap, warnings } = await sddp({ ...chain({ column: {}, type: ">=" }), random: [{ row: "demand", law }] });
  expect(gap).toBeNull();
  expect(warnings.join()).toMatch(/more extreme than those drawn/);
});

test("a continuous law that ties stages together is refused, and so is CVaR", async () => {
  const { spec } = baseStock(2);
  const drivers = [{ law: { kind: "uniform", low: 0, high: 1 }, coefficients: [1, 1] }];
  const blocks = [{ entries: [{ row: "demand1" }, { row: "demand2" }], drivers }];
  await expect(sddp({ ...spec, random: [], blocks })).rejects.toThrow(/ties stages together/);
  await expect(sddp(spec, { cvar: 0.9 })).rejects.toThrow(/--cvar takes two stages/);
});
