// A dual simplex for a stage with few rows and many cuts. It keeps the dense inverse of the basis.
//
// At a vertex at most states + 1 cuts bind, so the LP has that many rows for cuts, and a spare. Once its solution is
// feasible, the cut that lies highest above θ takes a row whose slack is basic. Rows read  Ay + s = b.
//
// It gives no verdict but a certified optimum: the solution meets every row and cut, and its cost agrees with the bound
// that the multipliers prove from the program's own data. Anything else is left to the general simplex.
import { addScaled, dot, largestMagnitude, setScaled } from "../linalg/dense";
import { F64s, I32s, roundUp, vec } from "../linalg/memory";
import { ACCUMULATED_NOISE, PRIMAL_TOLERANCE, SMALLEST_PIVOT, SOLVE_NOISE, SUM_NOISE } from "../tolerances";
import { Future } from "./graph";

const MOST_ROWS = 48;
const PIVOTS_BETWEEN_INVERSIONS = 100;
/** The heights of so many cuts are found together. */
const BLOCK = 8;

@final
export class SmallLp {
  value: f64 = 0;
  duals: F64s = vec<f64>(MOST_ROWS);
  /** By column, and then by slack. */
  values: F64s;

  private future: Future | null = null;
  private cuts: i32 = 0;
  private columns: i32 = 0;
  private rows: i32 = 0;
  private pivots: i32 = 0;
  private cost: F64s;
  private lower: F64s;
  private upper: F64s;
  private reduced: F64s;
  private row: F64s;
  /** 1 at the lower bound, −1 at the upper, 0 if basic or fixed, and 2 if free. */
  private move: F64s;
  private isBasic: I32s;
  private candidates: I32s;
  private ratios: F64s;
  private basic: I32s = vec<i32>(MOST_ROWS);
  private inverse: F64s = vec<f64>(MOST_ROWS, MOST_ROWS);
  private sides: F64s = vec<f64>(MOST_ROWS);
  private sizes: F64s = vec<f64>(MOST_ROWS);
  /** N·y of the variables that are not basic. */
  private used: F64s = vec<f64>(MOST_ROWS);
  private work: F64s = vec<f64>(MOST_ROWS);
  private image: F64s = vec<f64>(MOST_ROWS);
  /** By row: its cut or −1, and that cut's scaled coefficients of the states and θ. */
  private cutOf: I32s = vec<i32>(MOST_ROWS);
  private cutRows: F64s = vec<f64>(MOST_ROWS, MOST_ROWS);
  /** The columns of the states and θ, and each column's place among them or −1. */
  private linked: I32s = vec<i32>(MOST_ROWS);
  private placeOf: I32s;
  /** The cuts of `tabulated` in blocks. Each has its constants, and then its slopes state by state. */
  private table: F64s = vec<f64>(0);
  private tableSize: i32 = 0;
  private tabulated: Future | null = null;

  constructor(mostColumns: i32) {
    const size = mostColumns + MOST_ROWS;
    this.values = vec<f64>(size);
    this.cost = vec<f64>(size);
    this.lower = vec<f64>(size);
    this.upper = vec<f64>(size);
    this.reduced = vec<f64>(size);
    this.row = vec<f64>(size);
    this.move = vec<f64>(size);
    this.ratios = vec<f64>(size);
    this.isBasic = vec<i32>(size);
    this.candidates = vec<i32>(size);
    this.placeOf = vec<i32>(size);
  }

  /** Call when the matrix has changed. */
  close(): void {
    const future = this.future;
    if (future === null) return;
    if (!future.hasSmallBasis) future.smallBasis = vec<i32>(2 * this.rows);
    future.hasSmallBasis = true;
    future.smallBasis.copy(this.basic, this.rows);
    future.smallBasis.from(this.rows).copy(this.cutOf, this.rows);
    this.future = null;
  }

  /** Whether it found a certified optimum. */
  solve(future: Future, state: F64s, lower: F64s, upper: F64s): bool {
    const stage = future.stage;
    if (stage.program.rows + stage.states + 2 > MOST_ROWS || future.hasFeasibilityCuts) return false;
    const isSame = this.future === future && this.cuts === future.count && this.pivots < PIVOTS_BETWEEN_INVERSIONS;
    let isReady = (isSame && this.holds(future, lower, upper)) || this.open(future, lower, upper);
    stage.sidesAt(state, this.sides, this.sizes);
    if (isReady && this.optimise(future) && this.certify(future)) return true;
    // Round-off gathers in the inverse, and a fresh one costs far less than the general simplex.
    isReady = isReady && this.open(future, lower, upper);
    if (isReady && this.optimise(future) && this.certify(future)) return true;
    this.future = null;
    if (future.hasSmallBasis) future.smallBasis[0] = -1;
    return false;
  }

  private holds(future: Future, lower: F64s, upper: F64s): bool {
    const cost = future.stage.program.cost;
    for (let j = 0; j < this.columns; j++)
      if (this.cost[j] !== cost[j] || this.lower[j] !== lower[j] || this.upper[j] !== upper[j]) return false;
    return true;
  }

  /** Starts from the future's last basis, or from the slacks. Returns whether that is dual feasible. */
  private open(future: Future, lower: F64s, upper: F64s): bool {
    this.close();
    const stage = future.stage;
    const program = stage.program;
    const columns = program.columns;
    const rows = program.rows + stage.states + 2;
    this.future = future;
    this.columns = columns;
    this.rows = rows;
    this.pivots = 0;
    this.cost.copy(program.cost, columns);
    this.cost.from(columns).clear(rows);
    this.lower.copy(lower, columns);
    this.upper.copy(upper, columns);
    this.placeOf.fill(-1, columns);
    for (let k = 0; k <= stage.states; k++) {
      this.linked[k] = k < stage.states ? stage.outgoing[k] : columns - 1;
      this.placeOf[this.linked[k]] = k;
    }
    if (this.tabulated !== future || this.cuts !== future.count) this.tabulate(future);
    const isSaved = future.hasSmallBasis && future.smallBasis[0] >= 0;
    this.isBasic.clear(columns + rows);
    this.inverse.clear(rows * rows);
    for (let i = 0; i < rows; i++) {
      this.lower[columns + i] = i < program.rows ? -program.above[i] : -Infinity;
      this.upper[columns + i] = i < program.rows ? program.below[i] : 0;
      if (i >= program.rows) this.setCut(future, i, isSaved ? future.smallBasis[rows + i] : -1);
      this.basic[i] = columns + i;
      this.inverse[i * rows + i] = 1;
      this.isBasic[isSaved ? future.smallBasis[i] : columns + i] = 1;
    }
    for (let j = 0; j < columns; j++) {
      if (!this.isBasic[j]) continue;
      this.imageOf(future, j);
      let at = -1;
      for (let p = 0; p < rows; p++)
        if (!this.isBasic[this.basic[p]] && (at < 0 || abs(this.image[p]) > abs(this.image[at]))) at = p;
      if (abs(this.image[at]) <= SOLVE_NOISE) return false;
      this.exchange(at, j);
    }
    this.price(future);
    this.used.clear(rows);
    for (let j = 0; j < columns + rows; j++) {
      this.move[j] = 0;
      this.values[j] = 0;
      if (this.lower[j] > this.upper[j]) return false;
      if (this.isBasic[j]) continue;
      const reduced = this.reduced[j];
      const isUp = reduced < 0 || (reduced === 0 && !isFinite(this.lower[j]));
      const bound = isUp ? this.upper[j] : this.lower[j];
      if (isFinite(bound)) this.rest(future, j, isUp);
      else if (reduced === 0) this.move[j] = 2;
      else return false;
    }
    return true;
  }

  private tabulate(future: Future): void {
    const states = future.stage.states;
    const count = future.count;
    const padded = roundUp(count, BLOCK);
    if ((states + 1) * padded > this.tableSize) {
      this.tableSize = 2 * (states + 1) * padded;
      this.table = vec<f64>(this.tableSize);
    }
    for (let c = 0; c < padded; c++) {
      const line = this.table.from((c - (c % BLOCK)) * (states + 1) + (c % BLOCK));
      line[0] = c < count ? future.cut(c)[states] : -Infinity;
      for (let k = 0; k < states; k++) line[(k + 1) * BLOCK] = c < count ? future.cut(c)[k] : 0;
    }
    this.tabulated = future;
    this.cuts = count;
  }

  private setCut(future: Future, i: i32, index: i32): void {
    const states = future.stage.states;
    const row = this.cutRows.from(i * MOST_ROWS);
    this.cutOf[i] = index;
    row.clear(states + 1);
    this.sides[i] = 0;
    if (index >= 0) {
      const cut = future.cut(index);
      const factor = 1 / max(1, largestMagnitude(cut, states));
      setScaled(row, -factor, cut, states);
      row[states] = factor;
      this.sides[i] = factor * cut[states];
    }
    this.sizes[i] = abs(this.sides[i]);
  }

  /** target += factor · column j */
  private addColumn(future: Future, j: i32, factor: f64, target: F64s): void {
    if (j >= this.columns) {
      target[j - this.columns] += factor;
      return;
    }
    const program = future.stage.program;
    const matrix = program.matrix;
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++)
      target[matrix.indices[k]] += factor * matrix.values[k];
    const place = this.placeOf[j];
    for (let i = program.rows; i < this.rows && place >= 0; i++)
      target[i] += factor * this.cutRows[i * MOST_ROWS + place];
  }

  /** Puts a variable at one of its bounds. Its value must be 0 if it was basic. */
  private rest(future: Future, j: i32, isUp: bool): void {
    const bound = isUp ? this.upper[j] : this.lower[j];
    if (bound !== this.values[j]) this.addColumn(future, j, bound - this.values[j], this.used);
    this.values[j] = bound;
    this.move[j] = this.lower[j] === this.upper[j] ? 0 : isUp ? -1 : 1;
  }

  private imageOf(future: Future, j: i32): void {
    const rows = this.rows;
    this.work.clear(rows);
    this.addColumn(future, j, 1, this.work);
    for (let p = 0; p < rows; p++) this.image[p] = dot(this.inverse.from(p * rows), this.work, rows);
  }

  /** After `imageOf` the entering variable. */
  private exchange(at: i32, entering: i32): void {
    const rows = this.rows;
    const pivotRow = this.inverse.from(at * rows);
    setScaled(pivotRow, 1 / this.image[at], pivotRow, rows);
    for (let p = 0; p < rows; p++)
      if (p !== at && this.image[p] !== 0) addScaled(this.inverse.from(p * rows), -this.image[p], pivotRow, rows);
    this.basic[at] = entering;
  }

  /** row = multipliersᵀ[A I] */
  private combine(future: Future, multipliers: F64s): void {
    const stage = future.stage;
    const matrix = stage.program.matrix;
    const row = this.row;
    const owners = matrix.owners;
    const indices = matrix.indices;
    const entries = matrix.values;
    row.clear(this.columns);
    for (let k = 0, size = matrix.size; k < size; k++) row[owners[k]] += entries[k] * multipliers[indices[k]];
    for (let i = stage.program.rows; i < this.rows; i++) {
      if (multipliers[i] === 0) continue;
      for (let k = 0; k <= stage.states; k++) row[this.linked[k]] += multipliers[i] * this.cutRows[i * MOST_ROWS + k];
    }
    row.from(this.columns).copy(multipliers, this.rows);
  }

  /** The duals and the reduced costs, afresh. What is only round-off beside its own terms is 0. */
  private price(future: Future): void {
    const rows = this.rows;
    const duals = this.duals;
    const cost = this.cost;
    const row = this.row;
    const reduced = this.reduced;
    duals.clear(rows);
    for (let p = 0; p < rows; p++)
      if (cost[this.basic[p]] !== 0) addScaled(duals, cost[this.basic[p]], this.inverse.from(p * rows), rows);
    const noise = SUM_NOISE * largestMagnitude(duals, rows);
    for (let i = 0; i < rows; i++) if (this.isBasic[this.columns + i] || abs(duals[i]) <= noise) duals[i] = 0;
    this.combine(future, duals);
    for (let j = 0, end = this.columns + rows; j < end; j++) {
      const difference = cost[j] - row[j];
      reduced[j] = abs(difference) > ACCUMULATED_NOISE * abs(cost[j]) ? difference : 0;
    }
    for (let p = 0; p < rows; p++) this.dropNoise(future, this.basic[p]);
  }

  private dropNoise(future: Future, j: i32): void {
    if (this.reduced[j] === 0) return;
    this.work.clear(this.rows);
    this.addColumn(future, j, 1, this.work);
    let size: f64 = 0;
    for (let i = 0; i < this.rows; i++) size += abs(this.work[i] * this.duals[i]);
    if (abs(this.reduced[j]) <= ACCUMULATED_NOISE * size) this.reduced[j] = 0;
  }

  /** The largest side that the solution is computed from. One that does not bind may stand for "no limit". */
  private bindingSize(future: Future): f64 {
    let size: f64 = 0;
    for (let i = 0; i < future.stage.program.rows; i++)
      if (!this.isBasic[this.columns + i] && this.sizes[i] > size) size = this.sizes[i];
    return size;
  }

  private optimise(future: Future): bool {
    const rows = this.rows;
    for (let step = 0; step < 100 + 4 * this.columns; step++) {
      for (let i = 0; i < rows; i++) this.work[i] = this.sides[i] - this.used[i];
      const noise = SOLVE_NOISE * this.bindingSize(future);
      let leaving = -1;
      let steepest: f64 = 0;
      for (let p = 0; p < rows; p++) {
        const j = this.basic[p];
        const line = this.inverse.from(p * rows);
        const value = dot(line, this.work, rows);
        const excess = max(this.lower[j] - value, value - this.upper[j]);
        this.values[j] = value;
        if (excess <= noise) continue;
        const slope = (excess * excess) / dot(line, line, rows);
        if (slope <= steepest) continue;
        steepest = slope;
        leaving = p;
      }
      if (leaving >= 0) {
        if (!this.pivot(future, leaving)) return false;
        continue;
      }
      const cut = this.highestCut(future);
      if (cut < 0) return true;
      if (!this.admit(future, cut)) return false;
    }
    return false;
  }

  /** −1 if none lies above θ. */
  private highestCut(future: Future): i32 {
    const states = future.stage.states;
    const count = this.cuts;
    let best = -1;
    let highest = this.values[this.columns - 1];
    highest += PRIMAL_TOLERANCE * abs(highest);
    const table = this.table;
    const point = this.work;
    for (let k = 0; k < states; k++) point[k] = this.values[this.linked[k]];
    for (let c = 0; c < count; c += BLOCK) {
      let line = table.from(c * (states + 1));
      let first = line.lanes(0);
      let second = line.lanes(2);
      let third = line.lanes(4);
      let fourth = line.lanes(6);
      for (let k = 0; k < states; k++) {
        const value = f64x2.splat(point[k]);
        line = line.from(BLOCK);
        first = f64x2.add(first, f64x2.mul(value, line.lanes(0)));
        second = f64x2.add(second, f64x2.mul(value, line.lanes(2)));
        third = f64x2.add(third, f64x2.mul(value, line.lanes(4)));
        fourth = f64x2.add(fourth, f64x2.mul(value, line.lanes(6)));
      }
      const top = f64x2.pmax(f64x2.pmax(first, second), f64x2.pmax(third, fourth));
      if (!v128.any_true(f64x2.gt(top, f64x2.splat(highest)))) continue;
      const heights = this.image;
      heights.setLanes(0, first);
      heights.setLanes(2, second);
      heights.setLanes(4, third);
      heights.setLanes(6, fourth);
      for (let k = 0; k < BLOCK; k++) {
        if (heights[k] <= highest) continue;
        highest = heights[k];
        best = c + k;
      }
    }
    return best;
  }

  private admit(future: Future, cut: i32): bool {
    const rows = this.rows;
    const own = future.stage.program.rows;
    for (let i = own; i < rows; i++) if (this.cutOf[i] === cut) return false;
    let at = 0;
    while (at < rows && this.basic[at] < this.columns + own) at++;
    if (at === rows) return false;
    const i = this.basic[at] - this.columns;
    const row = this.cutRows.from(i * MOST_ROWS);
    const line = this.inverse.from(at * rows);
    this.setCut(future, i, cut);
    line.clear(rows);
    for (let p = 0; p < rows; p++) {
      this.inverse[p * rows + i] = 0;
      const j = this.basic[p];
      if (j < this.columns && this.placeOf[j] >= 0)
        addScaled(line, -row[this.placeOf[j]], this.inverse.from(p * rows), rows);
    }
    line[i] = 1;
    this.used[i] = 0;
    for (let k = 0; k <= future.stage.states; k++)
      if (!this.isBasic[this.linked[k]]) this.used[i] += row[k] * this.values[this.linked[k]];
    return true;
  }

  /** The ratio test passes, and flips, each variable whose whole range would not make the leaving one feasible. */
  private pivot(future: Future, at: i32): bool {
    const leaving = this.basic[at];
    const isUp = this.values[leaving] > this.upper[leaving];
    const sign: f64 = isUp ? 1 : -1;
    const variables = this.columns + this.rows;
    const row = this.row;
    const move = this.move;
    const reduced = this.reduced;
    const candidates = this.candidates;
    const ratios = this.ratios;
    this.combine(future, this.inverse.from(at * this.rows));
    const least = SMALLEST_PIVOT * largestMagnitude(row.from(this.columns), this.rows);
    let count = 0;
    for (let j = 0; j < variables; j++) {
      const size = move[j] === 2 ? abs(row[j]) : sign * move[j] * row[j];
      if (size <= least) continue;
      candidates[count] = j;
      ratios[count++] = max(0, move[j] * reduced[j]) / size;
    }
    let excess = isUp ? this.values[leaving] - this.upper[leaving] : this.lower[leaving] - this.values[leaving];
    while (count > 0) {
      let best = 0;
      for (let k = 1; k < count; k++) {
        if (ratios[k] > ratios[best]) continue;
        if (ratios[k] < ratios[best] || abs(row[candidates[k]]) > abs(row[candidates[best]])) best = k;
      }
      const j = candidates[best];
      excess -= abs(row[j]) * (this.upper[j] - this.lower[j]);
      if (excess > 0 && count > 1) {
        this.rest(future, j, move[j] > 0);
        candidates[best] = candidates[--count];
        ratios[best] = ratios[count];
        continue;
      }
      addScaled(reduced, -reduced[j] / row[j], row, variables);
      this.addColumn(future, j, -this.values[j], this.used);
      move[j] = 0;
      this.isBasic[j] = 1;
      this.isBasic[leaving] = 0;
      this.values[leaving] = 0;
      this.rest(future, leaving, isUp);
      this.imageOf(future, j);
      this.exchange(at, j);
      this.pivots++;
      return true;
    }
    return false;
  }

  private certify(future: Future): bool {
    const rows = this.rows;
    const columns = this.columns;
    const values = this.values;
    const reduced = this.reduced;
    const lower = this.lower;
    const upper = this.upper;
    const stage = future.stage;
    for (let p = 0; p < rows; p++) {
      const j = this.basic[p];
      values[j] = min(max(values[j], lower[j]), upper[j]);
    }
    this.price(future);
    let bound = dot(this.duals, this.sides, rows);
    for (let j = 0; j < columns + rows; j++) {
      if (reduced[j] * values[j] === 0 && reduced[j] >= 0 && lower[j] === 0) continue;
      if (!isFinite(reduced[j] > 0 ? lower[j] : upper[j])) this.dropNoise(future, j);
      if (reduced[j] !== 0) bound += reduced[j] * (reduced[j] > 0 ? lower[j] : upper[j]);
    }
    const cost = dot(this.cost, values, columns);
    if (!(abs(cost - bound) <= PRIMAL_TOLERANCE * abs(cost))) return false;

    const matrix = stage.program.matrix;
    const residual = this.work;
    const sizes = this.image;
    const own = stage.program.rows;
    for (let i = 0; i < own; i++) residual[i] = values[columns + i] - this.sides[i];
    sizes.copy(this.sizes, own);
    for (let k = 0; k < matrix.size; k++) {
      const term = matrix.values[k] * values[matrix.owners[k]];
      residual[matrix.indices[k]] += term;
      sizes[matrix.indices[k]] += abs(term);
    }
    const noise = SUM_NOISE * this.bindingSize(future);
    for (let i = 0; i < own; i++) if (!(abs(residual[i]) <= ACCUMULATED_NOISE * sizes[i] + noise)) return false;
    this.value = bound + stage.rhs[own];
    return true;
  }
}
