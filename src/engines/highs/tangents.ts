// Minimises cᵀx + Σ ½·weightₖ·sₖ², where sₖ is linear in x, by a sequence of LPs.
//
// Each square is replaced by its tangents at the last point and at distances h, 3h, 9h, … on both sides: one column a
// segment, with the tangent's slope as its cost. The LP is then solved, the centre moved and h fitted to the step.
// - Tangents lie below the square, so the LP's value is a proven bound unless a step reaches the end of its segments.
// - Segments are finite, so the LP is unbounded exactly when the quadratic program is.
import type { DetachedModelData, Highs, Model as HighsModel } from "highs";
import type { Square } from "../../model/convexity.js";
import { failure, OPTIONS, type Solution, settle, settleFinely, withoutPoint } from "./run.js";

/** Tangent points on one side, in units of h. Segment i runs from `ENDS[i]` to `ENDS[i + 1]`, where tangents cross. */
const POINTS = [0, 1, 3, 9, 27, 81];
const ENDS = [0, 0.5, 2, 6, 18, 54, 162];
const REACH = ENDS[POINTS.length];
const SEGMENTS = 2 * POINTS.length;

/** Ten times HiGHS's feasibility tolerance. */
const LEAST_WIDTH = 1e-6;
const FIRST_WIDTH = 16;
const MOST_ROUNDS = 200;
/** As shares of the size of the objective's terms: the error of the shortest segments, and the gap, at which to stop. */
const GOAL = 1e-12;
const ACCEPTED = 1e-9;

/** Adds the rows `sₖ − Σ steps up + Σ steps down = centreₖ`, free for now, and their segments. */
function addSquares(model: HighsModel, { numCols, numRows }: DetachedModelData, squares: Square[]): void {
  const count = squares.length;
  const starts = new Int32Array(count + 1);
  for (const [k, { coefficients }] of squares.entries()) starts[k + 1] = starts[k] + coefficients.size;
  const indices = Int32Array.from(squares.flatMap(({ coefficients }) => [...coefficients.keys()]));
  const values = Float64Array.from(squares.flatMap(({ coefficients }) => [...coefficients.values()]));
  model.addRows({
    lower: new Float64Array(count).fill(-Infinity),
    upper: new Float64Array(count).fill(Infinity),
    matrix: { format: "csr", numRows: count, numCols, starts, indices, values },
  });
  const zeros = new Float64Array(count * SEGMENTS);
  model.addCols({
    cost: zeros,
    lower: zeros,
    upper: zeros,
    matrix: {
      format: "csc",
      numRows: numRows + count,
      numCols: zeros.length,
      starts: new Int32Array(zeros.length + 1).map((_, n) => n),
      indices: Int32Array.from(zeros, (_, n) => numRows + Math.floor(n / SEGMENTS)),
      values: zeros.map((_, n) => (n % 2 ? 1 : -1)),
    },
  });
}

function placeTangents(
  model: HighsModel,
  data: DetachedModelData,
  squares: Square[],
  centres: Float64Array,
  widths: Float64Array,
): void {
  const costs = new Float64Array(squares.length * SEGMENTS);
  const lengths = new Float64Array(costs.length);
  for (let n = 0; n < costs.length; n++) {
    const [k, i] = [Math.floor(n / SEGMENTS), (n % SEGMENTS) >> 1];
    costs[n] = squares[k].weight * ((n % 2 ? -centres[k] : centres[k]) + POINTS[i] * widths[k]);
    lengths[n] = (ENDS[i + 1] - ENDS[i]) * widths[k];
  }
  const range = (from: number, count: number) => ({ kind: "range", from, to: from + count - 1 }) as const;
  model.changeColsCost(range(data.numCols, costs.length), costs);
  model.changeColsBounds(range(data.numCols, costs.length), new Float64Array(costs.length), lengths);
  model.changeRowsBounds(range(data.numRows, squares.length), centres, centres);
}

function iterate(
  highs: Highs,
  model: HighsModel,
  data: DetachedModelData,
  squares: Square[],
  deadline: number,
): Solution {
  const { numCols, numRows, colCost } = data;
  const sums = (x: Float64Array) =>
    Float64Array.from(squares, ({ coefficients }) => [...coefficients].reduce((sum, [j, a]) => sum + a * x[j], 0));
  const curved = (s: Float64Array) => s.reduce((sum, value, k) => sum + (squares[k].weight * value * value) / 2, 0);

  const start = settle(highs, model, deadline);
  if (start !== "optimal") return withoutPoint(start);
  let centres = sums(model.getSolution().colValue);
  let widths = centres.map((centre) => Math.max(FIRST_WIDTH, Math.abs(centre) / 9));
  model.changeColsCost({ kind: "range", from: 0, to: numCols - 1 }, colCost);

  let latest = withoutPoint("limit");
  for (let round = 0; round < MOST_ROUNDS; round++) {
    placeTangents(model, data, squares, centres, widths);
    const status = settleFinely(highs, model, deadline);
    if (status === "limit") return latest;
    if (status === "unbounded") return withoutPoint(status);
    if (status === "infeasible") break;

    const { colValue, rowDual } = model.getSolution();
    const values = colValue.slice(0, numCols);
    const reached = sums(values);
    const steps = reached.map((sum, k) => Math.abs(sum - centres[k]));
    const objective = values.reduce((sum, value, j) => sum + colCost[j] * value, data.offset + curved(reached));
    const size = values.reduce((sum, value, j) => sum + Math.abs(colCost[j] * value), 1 + curved(reached));
    const inside = steps.every((step, k) => step < (REACH - 1) * widths[k]);
    const proven = inside ? model.getObjectiveValue() + curved(centres) : -Infinity;
    latest = {
      status: "limit",
      objective,
      bound: Math.min(Math.max(latest.bound, proven), objective),
      values,
      duals: null,
    };

    const gap = (objective - proven) / size;
    const stalled = widths.every((width) => width <= LEAST_WIDTH) || round >= MOST_ROUNDS / 4;
    // Duals are slopes of segments, so they are only as accurate as the segments are short.
    const fine = curved(widths) <= GOAL * size;
    if (gap <= ACCEPTED && (fine || stalled)) return { ...latest, status: "optimal", duals: rowDual.slice(0, numRows) };
    widths = widths.map((width, k) => Math.max(steps[k] / 9, width / 4, LEAST_WIDTH));
    centres = reached;
  }
  throw failure("the quadratic objective did not converge");
}

/** A steep square is counted in a smaller unit, in which the finest segments are fine enough. */
function flattened({ weight, coefficients }: Square): Square {
  const factor = 2 ** Math.max(0, Math.round(Math.log2(weight) / 2));
  return { weight: weight / factor ** 2, coefficients: new Map([...coefficients].map(([j, a]) => [j, a * factor])) };
}

export function solveByTangents(highs: Highs, data: DetachedModelData, given: Square[], deadline: number): Solution {
  const squares = given.map(flattened);
  return highs.withModel((model) => {
    model.options.set(OPTIONS);
    // Without an objective at first, to find a feasible centre.
    model.passModel({ ...data, colCost: new Float64Array(data.numCols), hessian: undefined, integrality: undefined });
    addSquares(model, data, squares);
    return iterate(highs, model, data, squares, deadline);
  });
}
