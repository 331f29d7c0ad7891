import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadLpSolver, solveProgram } from "../../../src/engines/highs/program.js";
import { problemOf } from "../../../src/engines/problem.js";
import { buildModel } from "../../../src/model/building/build.js";
import { row } from "../../support/textbook.js";

const closeTo = (numbers) => numbers.map((number) => expect.closeTo(number, 8));
const solved = (spec, limits) => solveProgram(buildModel(spec), limits);
const free = (name, cost = 0) => ({ name, cost, lower: -Infinity });
const term = (first, second, value) => ({ columns: [first, second], value });

/** Hillier and Lieberman's glass factory: (2, 6) earns 36, with shadow prices 0, 1.5 and 1. */
const factory = {
  sense: "max",
  columns: [
    { name: "X", cost: 3 },
    { name: "Y", cost: 5 },
  ],
  rows: [row("A", { X: 1 }, "<=", 4), row("B", { Y: 2 }, "<=", 12), row("C", { X: 3, Y: 2 }, "<=", 18)],
};

describe("solveProgram", () => {
  it("gives values and duals in the program's own sense, with its constant", async () => {
    const { status, objective, bound, values, duals } = await solved({ ...factory, constant: 4 });
    expect(status).toBe("optimal");
    expect([objective, bound, ...values, ...duals]).toEqual(closeTo([40, 40, 2, 6, 0, 1.5, 1]));
  });

  it("keeps small numbers beside a big M, in bounds, costs or a row", async () => {
    const penalties = ["P", "Q", "R", "S"].map((name) => ({ name, cost: -1e12, upper: 1e15 }));
    const { objective } = await solved({
      ...factory,
      columns: [...factory.columns.map((column) => ({ ...column, upper: 1e15 })), ...penalties],
      rows: [...factory.rows, row("M", { X: 1, P: -1e9, Q: -1, R: -1, S: -1 }, "<=", 3)],
    });
    expect(objective).toBeCloseTo(36, 8);
  });

  it.each([false, true])("tells infeasible from unbounded (integer: %s)", async (integer) => {
    const columns = [{ name: "X", cost: -1, integer }, { name: "Y" }, { name: "Z" }];
    const rows = [row("A", { Y: 1, Z: 1 }, ">=", 2), row("B", { X: 1, Y: -1 }, ">=")];
    expect(await solved({ columns, rows })).toMatchObject({ status: "unbounded", objective: -Infinity, values: null });
    const conflict = row("C", { Y: 1, Z: 1 }, "<=", 1);
    expect(await solved({ columns, rows: [...rows, conflict] })).toMatchObject({ status: "infeasible", values: null });
  });

  it("takes a program without rows, and one whose bounds cross", async () => {
    expect((await solved({ columns: [{ name: "X", cost: 2, lower: 3 }] })).objective).toBe(6);
    expect((await solved({ columns: [{ name: "X", lower: 3, upper: 2 }] })).status).toBe("infeasible");
  });

  it("solves a convex quadratic, singular or not, and sees when it is unbounded", async () => {
    const columns = [free("X", -3), free("Y")];
    const { objective, values } = await solved({
      columns,
      quadratic: [term("X", "X", 2), term("X", "Y", 1), term("Y", "Y", 2)],
    });
    expect([objective, ...values]).toEqual(closeTo([-3, 2, -1]));
    const quadratic = [term("X", "X", 2), term("X", "Y", -2), term("Y", "Y", 2)];
    expect((await solved({ columns, quadratic, rows: [row("A", { Y: 1 }, "<=", 1)] })).objective).toBeCloseTo(-5.25, 8);
    expect((await solved({ columns, quadratic, rows: [row("A", { Y: 1 }, ">=", 1)] })).status).toBe("unbounded");
    expect((await solved({ columns, quadratic })).status).toBe("unbounded");
  });

  it("refuses by name a quadratic that is not convex, or that comes with integers", async () => {
    const columns = [
      { name: "X", upper: 1 },
      { name: "Y", upper: 1 },
    ];
    const saddle = [term("X", "X", 1), term("X", "Y", 2), term("Y", "Y", 1)];
    await expect(solved({ columns, quadratic: saddle })).rejects.toThrow(/not convex in column "X"/);
    await expect(solved({ columns, quadratic: [saddle[1]] })).rejects.toThrow(/not convex/);
    await expect(solved({ sense: "max", columns, quadratic: [saddle[2]] })).rejects.toThrow(
      /not concave in column "Y"/,
    );
    const whole = [columns[0], { name: "Y", integer: true }];
    await expect(solved({ columns: whole, quadratic: [saddle[0]] })).rejects.toThrow(/"Y" is integer.*--relax/);
  });

  it("reports the dual bound of a search that was stopped", async () => {
    // A market split problem with a planted solution: the optimum is 0, and far too hard to find.
    const weights = fc.sample(fc.array(fc.noBias(fc.nat(99)), { minLength: 60, maxLength: 60 }), {
      seed: 1,
      numRuns: 7,
    });
    const columns = weights[0].map((_, j) => ({ name: `X${j}`, upper: 1, integer: true }));
    const rows = weights.map((list, i) => {
      columns.push({ name: `OVER${i}`, cost: 1 }, { name: `UNDER${i}`, cost: 1 });
      const coefficients = {
        ...Object.fromEntries(list.map((w, j) => [`X${j}`, w])),
        [`OVER${i}`]: -1,
        [`UNDER${i}`]: 1,
      };
      return row(
        `R${i}`,
        coefficients,
        "=",
        list.reduce((sum, w, j) => sum + (j % 3 ? w : 0), 0),
      );
    });
    const stopped = await solved({ columns, rows }, { seconds: 1 });
    expect(stopped.status).toBe("limit");
    expect(stopped.bound).toBeLessThan(1e-6);
    expect(stopped.objective).toBeGreaterThan(0.5);
    expect(await solved({ columns, rows }, { seconds: 0 })).toMatchObject({ status: "limit", bound: -Infinity });
  });
});

describe("loadLpSolver", () => {
  const small = fc.integer({ min: -4, max: 4 });
  const programs = fc.record({
    columns: fc.array(fc.tuple(small, fc.constantFrom(-Infinity, -2, 0), fc.constantFrom(0, 3, Infinity)), {
      minLength: 4,
      maxLength: 4,
    }),
    rows: fc.array(fc.tuple(fc.tuple(small, small, small, small), fc.constantFrom("<=", ">=", "="), small), {
      maxLength: 5,
    }),
    unit: fc.constantFrom(1, 1e6, 1e-6),
  });

  /** The Lagrangian bound that multipliers y prove on min costᵀx. */
  function provenBound(lp, cost, y) {
    const least = (rate, lower, upper) => (Math.abs(rate) < 1e-9 ? 0 : rate * (rate > 0 ? lower : upper));
    let bound = y.reduce((sum, rate, i) => sum + least(rate, lp.rowLower[i], lp.rowUpper[i]), 0);
    for (let j = 0; j < lp.columns; j++) {
      let reduced = cost[j];
      for (let k = lp.matrix.starts[j]; k < lp.matrix.starts[j + 1]; k++)
        reduced -= lp.matrix.values[k] * y[lp.matrix.rows[k]];
      bound += least(reduced, lp.lower[j], lp.upper[j]);
    }
    return bound;
  }

  it("proves each verdict: by duals, by a Farkas ray, or by gaining without end in a growing box", async () => {
    const minimise = await loadLpSolver();
    const seen = new Set();
    const property = fc.property(programs, ({ columns, rows, unit }) => {
      const lp = problemOf(
        buildModel({
          columns: columns.map(([cost, lower, upper], j) => ({
            name: `X${j}`,
            cost,
            lower: lower * unit,
            upper: upper * unit,
          })),
          rows: rows.map(([list, type, rhs], i) =>
            row(`R${i}`, new Map(list.map((a, j) => [`X${j}`, a])), type, rhs * unit),
          ),
        }),
      );
      const value = (x) => x.reduce((sum, amount, j) => sum + amount * lp.cost[j], 0) / unit;
      const boxed = (size) =>
        minimise({
          ...lp,
          lower: lp.lower.map((l) => Math.max(l, -size * unit)),
          upper: lp.upper.map((u) => Math.min(u, size * unit)),
        });
      const { status, values, duals, ray } = minimise(lp);
      seen.add(status);
      if (status === "optimal") expect(provenBound(lp, lp.cost, duals) / unit).toBeCloseTo(value(values), 7);
      else if (status === "infeasible") expect(provenBound(lp, [0, 0, 0, 0], ray) / unit).toBeGreaterThan(1e-6);
      else expect(value(boxed(2e4).values)).toBeLessThan(value(boxed(1e4).values) - 1);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
    expect(seen.size).toBe(3);
  });
});
