// Random linear programs, and the check of the core's simplex on them: against HiGHS, and against its own certificate.
import assert from "node:assert/strict";
import { loadLpSolver } from "../../../src/engines/highs/program.js";
import { WasmLp } from "../../../src/engines/wasm/lp.js";
import { wasmModule } from "../../../src/run/node/wasm-module.js";
import { assertAtMost, assertNear, dice, dot, sparse, sum, times } from "./cases.js";

const BOUND_KINDS = ["positive", "positive", "positive", "boxed", "boxed", "free", "upper", "lower", "fixed"];
const ROW_KINDS = ["<=", "<=", ">=", ">=", "=", "range", "free"];

/**
 * Built around a feasible point and a feasible dual, either of which a share `faulty` of programs lacks. Whole numbers
 * and many tight rows make it degenerate, and some rows and columns are empty or repeat others.
 */
export function randomProgram(roll, { size = 8, density = 0.4, whole = true, faulty = 0.3, huge = Infinity } = {}) {
  const number = whole ? roll.whole : roll.real;
  const room = () => (roll.chance(0.5) ? 0 : number(1, 4));
  const [height, width] = [0, 1].map((least) => roll.whole(size > 10 ? size >> 1 : least, size));
  const rows = [];
  for (let i = 0; i < height; i++) {
    const fresh = () => times(width, () => (roll.chance(density) ? number(-3, 3) : 0));
    rows.push(i > 0 && roll.chance(0.1) ? roll.pick(rows).map((value) => -2 * value) : fresh());
  }
  const bounds = times(width, () => {
    const at = number(-5, 5);
    const ends = { positive: [0, huge], boxed: [at, at + number(1, 6)], free: [-huge, huge], fixed: [at, at] };
    return { ...ends, upper: [-huge, at], lower: [at, huge] }[roll.pick(BOUND_KINDS)];
  });
  const sides = times(height, () => {
    const ends = { "<=": [Infinity, 0], ">=": [0, Infinity], "=": [0, 0], free: [Infinity, Infinity] };
    return { ...ends, range: [room(), number(1, 5)] }[roll.pick(ROW_KINDS)];
  });
  const isOpen = (end) => Math.abs(end) === huge;
  const signed = (mayRise, mayFall) => (mayRise ? room() : 0) - (mayFall ? room() : 0);
  const duals = sides.map(([below, above]) => signed(below < Infinity, above < Infinity));
  const isWild = roll.chance(faulty);
  const cost = bounds.map(([lower, upper], j) =>
    isWild ? number(-3, 3) : sum(rows.map((row, i) => row[j] * duals[i])) + signed(!isOpen(lower), !isOpen(upper)),
  );
  const drawRhs = () => {
    const point = bounds.map(([lower, upper]) =>
      isOpen(lower) ? (isOpen(upper) ? number(-5, 5) : upper - room()) : Math.min(lower + room(), upper),
    );
    const noise = roll.chance(faulty) ? 3 : 0;
    const slack = ([below, above]) => Math.min(below, room()) - Math.min(above, room());
    return rows.map((row, i) => dot(row, point) + slack(sides[i]) + number(-noise, noise));
  };
  return { rows, bounds, sides, cost, drawRhs };
}

/** Adds a pair of columns to each row that break it at a price. */
export function withPenalties({ rows, bounds, cost, ...rest }, price) {
  const count = 2 * rows.length;
  return {
    ...rest,
    rows: rows.map((row, i) => [...row, ...times(count, (k) => (k >> 1 === i ? (-1) ** k : 0))]),
    bounds: [...bounds, ...times(count, () => [0, Infinity])],
    cost: [...cost, ...times(count, () => price)],
  };
}

/** In other units: row i is multiplied by `row[i]`, column j is counted in `column[j]`, and costs are multiplied by `price`. */
export function toCore({ rows, bounds, sides, cost }, rhs, { row = [], column = [], price = 1 } = {}) {
  const byRow = (values) => Float64Array.from(values, (value, i) => value * (row[i] ?? 1));
  const end = (which) => Float64Array.from(bounds, (pair, j) => pair[which] / (column[j] ?? 1));
  const scaled = rows.map((line, i) => line.map((value, j) => value * (row[i] ?? 1) * (column[j] ?? 1)));
  return {
    matrix: sparse(scaled, cost.length),
    cost: Float64Array.from(cost, (value, j) => value * (column[j] ?? 1) * price),
    lower: end(0),
    upper: end(1),
    rhs: byRow(rhs),
    below: byRow(sides.map(([below]) => below)),
    above: byRow(sides.map(([, above]) => above)),
  };
}

async function highsAnswer(program, rhs) {
  const { below, above, ...rest } = toCore(program, rhs);
  const rowLower = below.map((room, i) => rhs[i] - room);
  const rowUpper = above.map((room, i) => rhs[i] + room);
  return (await loadLpSolver())({ ...rest, rows: rhs.length, columns: rest.cost.length, rowLower, rowUpper });
}

const magnitude = (a, b) => sum(a.map((value, k) => Math.abs(value * b[k])));

function assertFeasible({ rows, bounds, sides }, rhs, x) {
  for (const [j, [lower, upper]] of bounds.entries()) {
    assertAtMost(Math.max(lower - x[j], x[j] - upper), 0, 1e-12 * Math.abs(x[j]), `bound ${j}`);
  }
  for (const [i, [below, above]] of sides.entries()) {
    const excess = dot(rows[i], x) - rhs[i];
    assertAtMost(Math.max(excess - above, -excess - below), 0, 1e-6 + 1e-10 * magnitude(rows[i], x), `row ${i}`);
  }
}

/** What the multipliers prove, by Lagrangian duality: the least of (cost − Aᵀπ)ᵀx + πᵀ(Ax) over the bounds of x and Ax. */
function provenBy({ rows, bounds, sides }, cost, rhs, duals) {
  const noise = 1e-8 * Math.max(...duals.map(Math.abs), ...cost.map((value) => Math.min(Math.abs(value), 1)));
  const least = (factor, lower, upper) => {
    const end = factor > 0 ? lower : upper;
    return Math.abs(factor) <= noise && Math.abs(end) > 1e4 ? 0 : factor * end || 0;
  };
  const reduced = cost.map((value, j) => value - sum(rows.map((row, i) => row[j] * duals[i])));
  return (
    sum(reduced.map((value, j) => least(value, ...bounds[j]))) +
    sum(sides.map(([below, above], i) => least(duals[i], rhs[i] - below, rhs[i] + above)))
  );
}

/** A feasible point with duals that prove its cost, or a ray, settles the matter. So HiGHS is only asked where `ask` is set. */
export async function checkAnswer(program, rhs, answer, { row, column, price }, ask) {
  const isProof = answer.status === "optimal" || answer.status === "infeasible";
  const expected = ask || !isProof ? await highsAnswer(program, rhs) : null;
  if (expected) assert.equal(answer.status, expected.status);
  const x = [...answer.values].map((value, j) => value * column[j]);
  const duals = [...answer.duals].map((value, i) => (value * row[i]) / price);
  const claimed = dot(duals, rhs) + answer.boundTerm / price;
  if (answer.status === "infeasible") {
    const margin = provenBy(
      program,
      program.cost.map(() => 0),
      rhs,
      duals,
    );
    assert.ok(margin > 0, `the ray proves ${margin}`);
    assertNear(claimed, margin, 1e-6 * (margin + magnitude(duals, rhs)), "the ray's sum");
    return;
  }
  if (answer.status === "unbounded") return;
  assertFeasible(program, rhs, x);
  const optimum = expected ? dot(program.cost, expected.values) : claimed;
  const tolerance = 1e-7 * (1 + Math.abs(optimum)) + 1e-13 * (magnitude(program.cost, x) + magnitude(duals, rhs));
  assertNear(answer.objective / price, optimum, tolerance, "the objective");
  assertNear(claimed, optimum, tolerance, "the dual objective");
  assertNear(provenBy(program, program.cost, rhs, duals), optimum, 10 * tolerance, "what the duals prove");
  const primalNoise = 1e-13 * Math.max(0, ...program.cost.map(Math.abs));
  assertNear(dot(program.cost, x), optimum, 10 * tolerance + primalNoise, "the cost of the solution");
}

/**
 * Solves one program for several right-hand sides, each from the last basis, in units up to `spread` orders of
 * magnitude from its own. Returns the last answer.
 */
export async function checkSimplex(seed, { spread = 0, solves = 3, highs = false, penalty, steps, ...shape } = {}) {
  const roll = dice(seed);
  const plain = randomProgram(roll, shape);
  const program = penalty ? withPenalties(plain, penalty) : plain;
  const unit = () => 10 ** roll.real(-spread, spread);
  const units = { row: program.rows.map(unit), column: program.cost.map(unit), price: unit() };
  const sides = times(solves, program.drawRhs);
  const lp = new WasmLp(await wasmModule(), toCore(program, sides[0], units));
  if (steps !== undefined) lp.limitSteps(steps);
  let answer;
  for (const rhs of sides) {
    answer = lp.solve(toCore(program, rhs, units).rhs);
    await checkAnswer(program, rhs, answer, units, highs);
  }
  return answer;
}
