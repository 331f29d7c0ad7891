import { describe, expect, it } from "vitest";
import { solveProgram } from "../../../src/engines/highs/program.js";
import { solveExtensive } from "../../../src/evaluation/extensive.js";
import { buildModel } from "../../../src/model/building/build.js";
import { Stream } from "../../../src/sampling/stream.js";
import { later, row } from "../../support/textbook.js";

const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);

/** A degenerate QP with a singular Q = BᵀB, whose costs and limits are chosen so that a point meets the KKT conditions. */
function planted(seed) {
  const stream = new Stream(seed, "q", 0);
  const pick = (low, high) => low + stream.below(high - low + 1);
  const sparse = (length) => Array.from({ length }, () => (pick(0, 1) ? pick(-3, 3) : 0));
  const size = pick(2, seed % 3 ? 6 : 20);
  const rowCount = pick(0, size + 2);
  const factor = Array.from({ length: pick(1, size) }, () => sparse(size));
  const x = Array.from({ length: size }, () => pick(-5, 5));
  const q = x.map((_, i) => x.map((_, j) => factor.reduce((sum, b) => sum + b[i] * b[j], 0)));
  const matrix = Array.from({ length: rowCount }, () => sparse(size));
  const duals = sparse(rowCount);
  const reduced = x.map(() => (pick(0, 2) ? 0 : pick(-3, 3)));
  const room = () => (pick(0, 1) ? Infinity : pick(0, 4));
  const columns = x.map((value, j) => ({
    name: `X${j}`,
    cost: matrix.reduce((sum, a, i) => sum + a[j] * duals[i], reduced[j]) - dot(q[j], x),
    lower: reduced[j] > 0 ? value : value - room(),
    upper: reduced[j] < 0 ? value : value + room(),
  }));
  const rows = matrix.map((a, i) => {
    const type = duals[i] > 0 ? ">=" : duals[i] < 0 && pick(0, 1) ? "=" : "<=";
    return row(`R${i}`, new Map(a.map((value, j) => [`X${j}`, value])), type, dot(a, x) + (duals[i] ? 0 : pick(0, 3)));
  });
  const quadratic = q.flatMap((line, i) =>
    line.slice(0, i + 1).map((value, j) => ({ columns: [`X${i}`, `X${j}`], value })),
  );
  const optimum = x.reduce((sum, value, j) => sum + value * (columns[j].cost + dot(q[j], x) / 2), 0);
  return { model: buildModel({ columns, rows, quadratic }), optimum };
}

describe("convex quadratic programs", () => {
  it("reach a planted optimum, also where HiGHS's own solver errs, cycles or crashes", async () => {
    for (const seed of [...Array(400).keys(), 403, 838, 1108, 1118]) {
      const { model, optimum } = planted(seed);
      const { objective, bound } = await solveProgram(model);
      expect([objective, bound], `seed ${seed}`).toEqual([expect.closeTo(optimum, 5), expect.closeTo(optimum, 5)]);
    }
  });

  it("are solved when too large for the active-set solver", async () => {
    // X²/200 + X + 3·E(D − X)⁺ with D uniform on [0, 100] is least at X = 50, where it is 100.
    const model = buildModel({
      columns: [{ name: "X", cost: 1 }, later("Y", 3)],
      rows: [row("D", { X: 1, Y: 1 }, ">=")],
      quadratic: [{ columns: ["X", "X"], value: 0.01 }],
      random: [{ row: "D", values: Array.from({ length: 4000 }, (_, k) => (k + 0.5) / 40) }],
    });
    const { status, decision, estimate } = await solveExtensive(model, null, {});
    expect([status, decision[0], estimate]).toEqual(["optimal", expect.closeTo(50, 3), expect.closeTo(100, 7)]);
  });
});
