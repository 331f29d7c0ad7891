import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { faultOf } from "../../../src/analysis/solution/proof.js";
import { compare, convert, evaluate, readModel, recourse, solve, validate } from "../../../src/index.js";
import { example, stodec } from "../../support/cli.js";
import { scratchFolder } from "../../support/scratch.js";
import { planted } from "./planted.js";
import { listsOf, NEWSVENDOR, optimumOf, read, saved } from "./support.js";

const ONE = { threads: 1 };

/** From the planted data alone: the best that any point can reach, as the duals prove it. */
function dualBound({ sense, columns, rows }, duals) {
  const sign = sense === "max" ? -1 : 1;
  const reduced = new Map(columns.map((column) => [column, column.cost]));
  let bound = 0;
  for (const [i, { terms, kind, rhs }] of rows.entries()) {
    expect(sign * duals[i] * { "<=": -1, ">=": 1, "=": 0 }[kind] + 0).toBeGreaterThanOrEqual(0);
    bound += duals[i] * rhs;
    for (const [column, value] of terms) reduced.set(column, reduced.get(column) - value * duals[i]);
  }
  for (const [{ lower, upper }, cost] of reduced) bound += cost * (sign * cost > 0 ? lower : upper);
  return bound;
}

it("reaches HiGHS's optimum, prices its own decision alike, and writes a solution that proves itself", async () => {
  const folder = scratchFolder();
  const solution = join(folder, "m.sol");
  const plans = fc.record({
    seed: fc.nat(),
    blocks: fc.integer({ min: 2, max: 6 }),
    copies: fc.constantFrom("none", "star", "chain"),
    spanning: fc.nat(2),
    sense: fc.constantFrom("min", "max"),
    integers: fc.constantFrom(false, false, false, true),
    hasPrivate: fc.boolean(),
  });
  const property = fc.asyncProperty(plans, async (plan) => {
    const problem = planted(plan);
    const optimum = await optimumOf(problem.text);
    const model = await readModel(saved(problem.text, "m.lp", folder));
    const result = await solve(model, { ...ONE, solution });
    expect(result.status).toBe("optimal");
    expect(result.objective.mean).toBeCloseTo(optimum, 3);
    expect((await evaluate(model, result, ONE)).objective.mean).toBeCloseTo(optimum, 3);

    const [columns, activities, , duals] = listsOf(solution);
    expect(columns.map(([name]) => name)).toEqual(problem.columns.map(({ name }) => name));
    expect(activities.map(([name]) => name)).toEqual(problem.rows.map(({ name }) => name));
    const values = Object.fromEntries(columns);
    expect(values).toMatchObject(result.decision);
    for (const { terms, kind, rhs } of problem.rows) {
      const excess = terms.reduce((sum, [{ name }, value]) => sum + value * values[name], -rhs);
      expect({ "<=": excess, ">=": -excess, "=": Math.abs(excess) }[kind]).toBeLessThan(1e-6);
    }
    expect(problem.columns.reduce((sum, { name, cost }) => sum + cost * values[name], 0)).toBeCloseTo(optimum, 3);
    if (plan.integers) expect(duals).toBeUndefined();
    else
      expect(
        dualBound(
          problem,
          duals.map(([, dual]) => dual),
        ),
      ).toBeCloseTo(optimum, 3);
  });
  await fc.assert(property, {
    seed: 1,
    numRuns: 16,
    endOnFailure: true,
  });
});

it("merges copies that have quadratic terms", async () => {
  // With a = b = c = y = x the cost is 4x² − 8x, which is least at 1.
  const text = `min
 obj: -11 a + y1 + y2 + y3 + [ 2 a^2 + 2 b^2 + 2 c^2 + 2 a * b ] / 2
st
 ab: a - b = 0
 bc: b - c = 0
 r1: y1 - a >= 0
 r2: y2 - b >= 0
 r3: y3 - c >= 0
end
`;
  const solution = join(scratchFolder(), "m.sol");
  const result = await solve(await read(text), { ...ONE, solution });
  expect(result.objective.mean).toBeCloseTo(-4, 6);
  expect(result.decision).toEqual({ a: expect.closeTo(1, 5) });
  // Stationarity in c is 2 + dual(bc) + 1 = 0, and in a it is −11 + 3 − dual(ab) + 1 = 0.
  expect(listsOf(solution)[3].map(([, dual]) => dual)).toEqual(
    [-7, -3, 1, 1, 1].map((dual) => expect.closeTo(dual, 4)),
  );
});

it("writes the solution, the recourse and a page from the command line", async () => {
  const path = saved(NEWSVENDOR);
  const [sol, csv, html] = ["m.sol", "m.csv", "m.html"].map((name) => join(path, "..", name));
  const { code, stdout } = await stodec(
    "solve",
    path,
    "--threads",
    "1",
    "--solution",
    sol,
    "--recourse",
    csv,
    "--report",
    html,
  );
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^Objective {2}-4 {3}optimal/)]);
  const [values, , , duals] = listsOf(sol).map(Object.fromEntries);
  expect(values).toEqual({ order: 4, sell1: 2, sell2: 4, sell3: 4 });
  // The fourth unit costs 1.5 and earns 1 in the third scenario, which leaves 0.5 to the second.
  const prices = { stock1: 0, demand1: -1, stock2: -0.5, demand2: -0.5, budget: 0, stock3: -1, demand3: 0 };
  for (const [name, price] of Object.entries(prices)) expect(duals[name]).toBeCloseTo(price, 6);
  expect(readFileSync(csv, "utf8")).toContain("value,sell3,4");
  expect(readFileSync(html, "utf8")).not.toContain("every outcome");
});

it("finds the fault in a solution that is wrong", async () => {
  const model = await read(NEWSVENDOR);
  const fault = (values, duals) =>
    faultOf(model, { values: Float64Array.from(values), duals: Float64Array.from(duals) }, -4, 1e-7);
  const duals = [0, 0, -1, -0.5, -0.5, -1, 0];
  expect(fault([4, 2, 4, 4], duals)).toBeUndefined();
  expect(fault([4, 2, 4, 4.01], duals)).toContain('row "stock3"');
  expect(fault([4, 2, 4, 3], duals)).toContain("objective");
  // These are the duals of each block at the decision, which prove nothing about the order.
  expect(fault([4, 2, 4, 4], [0, 0, -1, -1, 0, -1, 0])).toContain('column "order"');
  expect(fault([4, 2, 4, 4], [0, 0, -1, 0, -1, -1, 0])).toContain("gap");
});

it("writes no solution of an infeasible problem, nor over its input, nor for another kind of model", async () => {
  const path = saved(NEWSVENDOR.replace("sell3 <= 6", "sell3 >= 11"));
  const [model, solution] = [await readModel(path), join(path, "..", "m.sol")];
  const result = await solve(model, { ...ONE, solution });
  expect([result.status, existsSync(solution)]).toEqual(["infeasible", false]);
  expect(result.warnings.join()).toContain("--solution was not written");
  await expect(solve(model, { solution: path })).rejects.toThrow("would overwrite");
  await expect(solve(await readModel(example("farmer")), { solution })).rejects.toThrow("needs a whole problem");
});

it("converts to files that have the same optimum", async () => {
  const { text } = planted({ seed: 5, copies: "chain", spanning: 1 });
  const [to, extensive] = [scratchFolder(), join(scratchFolder(), "all.mps")];
  await convert(await read(text), { to, extensive });
  for (const path of [to, extensive])
    expect((await solve(await readModel(path), ONE)).objective.mean).toBeCloseTo(await optimumOf(text), 3);
});

it("says what is missing wherever scenarios are needed", async () => {
  const model = await read(NEWSVENDOR);
  const settings = [
    { vss: true },
    { cvar: 0.9 },
    { samples: 5 },
    { evalSamples: 50 },
    { method: "sd" },
    { method: "saa" },
  ];
  for (const call of [
    ...settings.map((options) => () => solve(model, options)),
    () => evaluate(model, { order: 4 }, { cvar: 0.9 }),
    () => evaluate(model, { order: 4 }, { samples: 50 }),
    () => compare(model),
    () => validate(model, [{ order: 4 }]),
    () => convert(model, { to: scratchFolder(), samples: 2 }),
    () => recourse(model, { order: 4 }, { samples: 2 }).next(),
  ])
    await expect(call()).rejects.toThrow("needs the scenarios and their probabilities");
});
