// A unit for each row and column of a problem, in which a solver's absolute tolerances mean the same everywhere.
//
//   x = columns·x′,   a row′ = the row / rows,   objective′ = objective / objective
//
// Every unit is a power of two, so scaling rounds nothing, and the work here is done on the exponents.
// 1. The entries of the continuous columns are balanced. Integer columns keep the unit 1, and neither they nor fixed
//    columns take part, so a big M on one of them bends nothing.
// 2. That leaves one factor open for each part of the matrix that entries hold together. Its quantities settle it.
// 3. The costs, in those units, give the objective's.
import type { QuadraticTerm, SparseMatrix } from "../model/model.js";
import { balance, type Entries, partsOf } from "./balance.js";

/** Minimise `constant + costᵀx + ½·xᵀQx` so that `rowLower ≤ Ax ≤ rowUpper` and `lower ≤ x ≤ upper`. */
export interface Problem {
  readonly columns: number;
  readonly rows: number;
  readonly matrix: SparseMatrix;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly constant?: number;
  /** 1 for an integer column. */
  readonly integer?: Int32Array;
  /** 1 for an integer column that keeps its unit, but that the solver is to take as continuous. */
  readonly relaxed?: Int32Array;
  readonly quadratic?: readonly QuadraticTerm[];
}

export interface Units {
  readonly columns: Float64Array;
  readonly rows: Float64Array;
  readonly objective: number;
}

/** Entries within this many binary orders of their row's size need no balancing: a solver's own scaling copes. */
const TAME = 10;
/** An entry this many binary orders below the largest of its line is taken for rounding noise. */
const NOISE = 44;

const order = (value: number): number => Math.log2(Math.abs(value));

/** The finite ones, ascending. */
const sorted = (orders: ArrayLike<number>): Float64Array => new Float64Array(orders).filter(Number.isFinite).sort();

/**
 * Small numbers drown in the tolerances, while large ones only cost digits. So the unit follows the small end, without
 * trusting the very smallest (rounding noise, a remote scenario) or the largest (a big M) to be typical.
 */
function unitAmong(orders: ArrayLike<number>): number | undefined {
  const all = sorted(orders);
  if (all.length === 0) return undefined;
  const largest = all[all.length - 1];
  const quartile = Math.round(all[all.length >> 2]);
  const centred = (Math.max(Math.round(all[0]), quartile - 30) + quartile) / 2 - 4;
  return Math.round(Math.max(centred, Math.min(largest - 24, quartile + 6), largest - 56));
}

/** The order nearest 0 between the lower quartile and the median. */
function typicalAmong(orders: ArrayLike<number>): number {
  const all = sorted(orders);
  return all.length > 0 ? Math.min(Math.max(0, all[all.length >> 2]), all[all.length >> 1]) : 0;
}

/** Row i is line i, and column j is line `rows + j`. */
function entriesOf({ rows, columns, matrix }: Problem, keeps: (i: number, j: number) => boolean): Entries {
  const most = matrix.starts[columns];
  const [down, across, sizes] = [new Int32Array(most), new Int32Array(most), new Float64Array(most)];
  let count = 0;
  for (let j = 0; j < columns; j++) {
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
      if (matrix.values[k] === 0 || !keeps(matrix.rows[k], j)) continue;
      down[count] = matrix.rows[k];
      across[count] = rows + j;
      sizes[count++] = order(matrix.values[k]);
    }
  }
  return {
    lines: rows + columns,
    rows: down.subarray(0, count),
    columns: across.subarray(0, count),
    sizes: sizes.subarray(0, count),
  };
}

/** For each line of `ends`, the orders of its largest entry and of its smallest but for noise; infinite without any. */
function ranges(lines: number, ends: Int32Array, sizes: Float64Array): { least: Float64Array; most: Float64Array } {
  const least = new Float64Array(lines).fill(Infinity);
  const most = new Float64Array(lines).fill(-Infinity);
  for (let k = 0; k < ends.length; k++) most[ends[k]] = Math.max(most[ends[k]], sizes[k]);
  for (let k = 0; k < ends.length; k++) {
    if (sizes[k] > most[ends[k]] - NOISE) least[ends[k]] = Math.min(least[ends[k]], sizes[k]);
  }
  return { least, most };
}

/** For each row, the order nearest 0 within the range of its entries, and not far above the least; −∞ without any. */
function rowSizes({ lines, rows, sizes }: Entries): Float64Array {
  const { least, most } = ranges(lines, rows, sizes);
  return most.map((top, i) => Math.round(Math.min(Math.max(0, least[i]), top, least[i] + TAME)));
}

/** By line, the units that balance the entries; −∞ for a row without any. */
function balancedUnits(entries: Entries, rows: number): Float64Array {
  const sizes = rowSizes(entries);
  const isTame = entries.sizes.every((size, k) => Math.abs(size - sizes[entries.rows[k]]) <= TAME);
  if (isTame) return sizes.fill(0, rows);
  return balance(entries).map((exponent, n) => (n >= rows ? exponent : sizes[n] > -Infinity ? -exponent : sizes[n]));
}

/** What is known of one part's size, as orders in its balanced units. */
interface Part {
  /** Right-hand sides. */
  readonly sides: number[];
  /** Bounds, and what integer and fixed columns put into its rows. */
  readonly limits: number[];
  readonly columns: number[];
}

/** Limits far above every right-hand side usually stand for "no limit". */
function quantityOf({ sides, limits }: Part): number | undefined {
  const ceiling = (sorted(sides).at(-1) ?? Infinity) + 10;
  return unitAmong([...sides, ...limits.filter((limit) => limit <= ceiling)]);
}

function describeParts(problem: Problem, parts: Int32Array, units: Float64Array, isOpen: (j: number) => boolean) {
  const { rows, columns, lower, upper } = problem;
  const found = new Map<number, Part>();
  for (let j = 0; j < columns; j++) {
    if (!isOpen(j)) continue;
    const part = found.get(parts[rows + j]) ?? { sides: [], limits: [], columns: [] };
    found.set(parts[rows + j], part);
    part.columns.push(j);
    part.limits.push(order(lower[j]) - units[rows + j], order(upper[j]) - units[rows + j]);
  }
  const given = entriesOf(problem, (_, j) => !isOpen(j));
  const terms = given.sizes.map((size, k) => {
    const j = given.columns[k] - rows;
    return problem.integer?.[j] ? size : size + order(lower[j]);
  });
  const { least } = ranges(rows, given.rows, terms);
  for (let i = 0; i < rows; i++) {
    const part = found.get(parts[i]);
    if (!part) continue;
    const low = order(problem.rowLower[i]) - units[i];
    const high = order(problem.rowUpper[i]) - units[i];
    if (Number.isFinite(low)) part.sides.push(low);
    if (Number.isFinite(high)) part.sides.push(high);
    if (!Number.isFinite(low) && !Number.isFinite(high)) part.limits.push(least[i] - units[i]);
  }
  return found;
}

/**
 * The order to add to each part's units. A part's own quantities may be only noise or a big M, so it leaves the common
 * unit just as far as its quantities and its costs agree.
 */
function partShifts(problem: Problem, parts: Map<number, Part>, columns: Float64Array): Map<number, number> {
  const { cost, integer, quadratic = [] } = problem;
  const curvature = new Float64Array(problem.columns);
  for (const { first, second, value } of quadratic) if (first === second) curvature[first] = value;
  const worth = (j: number, unit: number) => Math.max(order(cost[j]) + unit, order(curvature[j]) + 2 * unit);
  const all = [...parts].map(([key, part]) => ({ key, part, quantity: quantityOf(part) }));
  const withSides = all.filter(({ part }) => part.sides.length > 0);
  const [quantities, worths]: number[][] = [[], []];
  for (const { part, quantity } of withSides.length > 0 ? withSides : all) {
    if (quantity === undefined) continue;
    for (const j of part.columns) {
      quantities.push(quantity);
      worths.push(worth(j, columns[j] + quantity));
    }
  }
  for (let j = 0; j < problem.columns; j++) if (integer?.[j]) worths.push(worth(j, 0));
  const [common, money] = [typicalAmong(quantities), typicalAmong(worths)];
  const unitWorthMoney = (j: number) => Math.min(money - order(cost[j]), (money - order(curvature[j])) / 2);
  return new Map(
    all.map(({ key, part, quantity }) => {
      const byCost = Math.round(part.columns.reduce((u, j) => Math.min(u, unitWorthMoney(j) - columns[j]), Infinity));
      if (byCost === Infinity) return [key, quantity ?? common];
      if (quantity === undefined) return [key, byCost];
      return [
        key,
        Math.max(sorted([quantity, byCost, common])[1], part.sides.length > 0 ? quantity - TAME : -Infinity),
      ];
    }),
  );
}

/** Gives each line whose unit is still −∞ the one that suits its entries with the other lines. */
function fillIn(problem: Problem, units: Float64Array): void {
  const { rows } = problem;
  if (units.every((unit) => unit > -Infinity)) return;
  const isSet = (line: number) => units[line] > -Infinity;
  const across = entriesOf(problem, (i, j) => !isSet(i) && isSet(rows + j));
  const sizes = rowSizes({ ...across, sizes: across.sizes.map((size, k) => size + units[across.columns[k]]) });
  for (let i = 0; i < rows; i++) if (!isSet(i)) units[i] = sizes[i];

  const given = entriesOf(problem, (i, j) => !isSet(i) && !isSet(rows + j));
  const terms = given.sizes.map((size, k) => size + order(problem.lower[given.columns[k] - rows]));
  const largest = ranges(rows, given.rows, terms).most;
  for (let i = 0; i < rows; i++) {
    if (isSet(i)) continue;
    const known = sorted([largest[i], Math.min(...sorted([order(problem.rowLower[i]), order(problem.rowUpper[i])]))]);
    units[i] = Math.round(known.at(-1) ?? 4) - 4;
  }

  const down = entriesOf(problem, (_, j) => !isSet(rows + j));
  const scaled = down.sizes.map((size, k) => size - units[down.rows[k]]);
  const { least, most } = ranges(units.length, down.columns, scaled);
  for (let n = rows; n < units.length; n++) {
    if (isSet(n)) continue;
    const own = order(problem.lower[n - rows]);
    units[n] = Math.round(most[n] > -Infinity ? -(least[n] + most[n]) / 2 : own > -Infinity ? own : 0);
  }
}

export function unitsOf(problem: Problem): Units {
  const { rows, lower, upper, integer } = problem;
  const isOpen = (j: number) => !integer?.[j] && lower[j] !== upper[j];
  const binds = (i: number) => problem.rowLower[i] > -Infinity || problem.rowUpper[i] < Infinity;
  const entries = entriesOf(problem, (i, j) => isOpen(j) && binds(i));
  const parts = partsOf(entries);
  const balanced = balancedUnits(entries, rows);
  const shifts = partShifts(problem, describeParts(problem, parts, balanced, isOpen), balanced.subarray(rows));
  const units = balanced.map((unit, n) =>
    n >= rows && integer?.[n - rows] ? 0 : unit + (shifts.get(parts[n]) ?? -Infinity),
  );
  fillIn(problem, units);

  const columns = units.slice(rows).map((unit) => 2 ** unit);
  const varies = (j: number) => lower[j] !== upper[j];
  const costs = Array.from(problem.cost, (cost, j) => (varies(j) ? order(cost * columns[j]) : -Infinity));
  for (const { first, second, value } of problem.quadratic ?? []) {
    if (varies(first) && varies(second)) costs.push(order(value * columns[first] * columns[second]));
  }
  const objective = unitAmong(costs) ?? unitAmong(problem.cost.map((cost, j) => order(cost * columns[j]))) ?? 0;
  return { columns, rows: units.slice(0, rows).map((unit) => 2 ** unit), objective: 2 ** objective };
}

/** Each entry times its column's unit, over its row's. */
export function scaledMatrix(matrix: SparseMatrix, columnUnits: Float64Array, rowUnits: Float64Array): SparseMatrix {
  const { starts, rows } = matrix;
  const values = matrix.values.slice();
  for (let j = 0; j < columnUnits.length; j++) {
    for (let k = starts[j]; k < starts[j + 1]; k++) values[k] *= columnUnits[j] / rowUnits[rows[k]];
  }
  return { starts, rows, values };
}
