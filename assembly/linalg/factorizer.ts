// Sparse LU of a simplex basis: P·B·Q = L·U. The k-th pivot is "slot" k, and both factors are indexed by slot.
//
// Slack columns, column singletons and row singletons need no arithmetic. What is left is the nucleus. A small one is
// eliminated left-looking: the shortest column next, on its sparsest row among those that pass the stability threshold.
// A large one goes to `Markowitz`.

import { DROP_TOLERANCE, SINGULAR_PIVOT } from "../tolerances";
import { Markowitz, THRESHOLD } from "./markowitz";
import { F64s, I32s, Vec, vec } from "./memory";
import { Sparse } from "./sparse";

/** Up to this many rows, fill cannot cost as much as counting it does. */
const SMALL_NUCLEUS = 64;
const DONE: i32 = -1;

@final
export class Factorizer {
  /** Columns of L below its unit diagonal, and of U above its diagonal. */
  lower: Sparse;
  upper: Sparse;
  inverseDiagonal: F64s;
  slotOfRow: I32s;
  rowOfSlot: I32s;
  variableOfSlot: I32s;

  private pivots: i32 = 0;
  /** The basis without its slack columns and their rows, both ways round, and the variable of each column. */
  private columns: Sparse;
  private rows: Sparse;
  private variables: I32s;
  private columnCounts: I32s;
  private rowCounts: I32s;
  private stack: I32s;
  private work: F64s;
  private seen: I32s;
  private pending: Vec<u64>;
  /** Columns by count, as linked lists. A column is listed anew when its count falls; stale nodes are skipped. */
  private heads: I32s;
  private nextNode: I32s;
  private columnOfNode: I32s;
  private nodes: i32 = 0;
  private shortest: i32 = 0;
  private markowitz: Markowitz;

  /** Columns from `firstSlack` on are those of the identity. */
  constructor(
    private matrix: Sparse,
    private size: i32,
    private firstSlack: i32,
    slots: i32,
  ) {
    this.lower = new Sparse(size, 4 * size);
    this.upper = new Sparse(slots, 8 * size);
    this.inverseDiagonal = vec<f64>(slots);
    this.slotOfRow = vec<i32>(size);
    this.rowOfSlot = vec<i32>(size);
    this.variableOfSlot = vec<i32>(slots);
    this.columns = new Sparse(size, matrix.size);
    this.rows = new Sparse(size, matrix.size);
    this.variables = vec<i32>(size);
    this.columnCounts = vec<i32>(size);
    this.rowCounts = vec<i32>(size);
    this.stack = vec<i32>(size + 1);
    this.work = vec<f64>(size);
    this.seen = vec<i32>(size);
    this.pending = vec<u64>((size >> 6) + 1);
    this.markowitz = new Markowitz(size > SMALL_NUCLEUS ? size : 0);
    this.heads = vec<i32>(size + 2);
    this.nextNode = vec<i32>(matrix.size + size + 1);
    this.columnOfNode = vec<i32>(matrix.size + size + 1);
  }

  /** False if the basis is singular. */
  factor(basic: I32s): bool {
    this.takeSlacks(basic);
    if (!this.takeColumnSingletons() || !this.takeRowSingletons() || !this.eliminate()) return false;
    const indices = this.lower.indices;
    const slotOfRow = this.slotOfRow;
    for (let k = 0, size = this.lower.size; k < size; k++) indices[k] = slotOfRow[indices[k]];
    return true;
  }

  private takeSlacks(basic: I32s): void {
    const size = this.size;
    const firstSlack = this.firstSlack;
    const slotOfRow = this.slotOfRow;
    const variables = this.variables;
    const variableOfSlot = this.variableOfSlot;
    let slacks = 0;
    let others = 0;
    for (let k = 0; k < size; k++) {
      const variable = basic[k];
      variableOfSlot[slacks] = variable;
      variables[others] = variable;
      slacks += i32(variable >= firstSlack);
      others += i32(variable < firstSlack);
    }
    memory.fill(slotOfRow.address(0), 0xff, size << 2);
    for (let slot = 0; slot < slacks; slot++) {
      const row = variableOfSlot[slot] - firstSlack;
      slotOfRow[row] = slot;
      this.rowOfSlot[slot] = row;
      this.inverseDiagonal[slot] = 1;
    }
    this.pivots = slacks;
    this.startFactor(this.lower, slacks);
    this.startFactor(this.upper, slacks);
    this.gatherColumns(others);
  }

  private startFactor(factor: Sparse, emptyLines: i32): void {
    factor.starts.clear(emptyLines + 1);
    factor.lines = emptyLines;
    factor.size = 0;
  }

  private gatherColumns(count: i32): void {
    const starts = this.matrix.starts;
    const indices = this.matrix.indices;
    const slotOfRow = this.slotOfRow;
    const columns = this.columns;
    const kept = columns.indices;
    const owners = columns.owners;
    let size = 0;
    for (let c = 0; c < count; c++) {
      const variable = this.variables[c];
      const before = size;
      for (let k = starts[variable], end = starts[variable + 1]; k < end; k++) {
        kept[size] = indices[k];
        owners[size] = c;
        size += i32(slotOfRow[indices[k]] < 0);
      }
      columns.starts[c + 1] = size;
      this.columnCounts[c] = size - before;
    }
    columns.lines = count;
    columns.size = size;
    this.rows.transpose(columns, this.size);
  }

  private takeColumnSingletons(): bool {
    const counts = this.columnCounts;
    const stack = this.stack;
    const starts = this.rows.starts;
    const indices = this.rows.indices;
    let top = 0;
    for (let c = 0, lines = this.columns.lines; c < lines; c++) {
      stack[top] = c;
      top += i32(counts[c] === 1);
    }
    while (top > 0) {
      const column = stack[--top];
      const row = this.takeColumnSingleton(column);
      if (row < 0) return false;
      for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
        const other = indices[k];
        const count = counts[other] - 1;
        counts[other] = count;
        stack[top] = other;
        top += i32(count === 1);
      }
    }
    return true;
  }

  /** The pivot row, or −1 if the column has none. */
  @inline
  private takeColumnSingleton(column: i32): i32 {
    const matrix = this.matrix;
    const variable = this.variables[column];
    const upper = this.upper;
    const slotOfRow = this.slotOfRow;
    const end = matrix.starts[variable + 1];
    upper.reserve(this.size);
    const indices = upper.indices;
    const owners = upper.owners;
    const values = upper.values;
    const pivots = this.pivots;
    let size = upper.size;
    let at = -1;
    for (let k = matrix.starts[variable]; k < end; k++) {
      const slot = slotOfRow[matrix.indices[k]];
      indices[size] = slot;
      owners[size] = pivots;
      values[size] = matrix.values[k];
      size += i32(slot >= 0);
      at = select(k, at, slot < 0);
    }
    upper.size = size;
    if (at < 0 || abs(matrix.values[at]) < SINGULAR_PIVOT) return -1;
    this.finishPivot(column, matrix.indices[at], matrix.values[at]);
    return matrix.indices[at];
  }

  private takeRowSingletons(): bool {
    if (this.pivots === this.size) return true;
    const rows = this.rows;
    const counts = this.rowCounts;
    const stack = this.stack;
    const slotOfRow = this.slotOfRow;
    const matrix = this.matrix;
    let top = 0;
    // A column singleton has no entry in a row that is still open, so these counts are current.
    for (let row = 0, size = this.size; row < size; row++) {
      counts[row] = rows.starts[row + 1] - rows.starts[row];
      stack[top] = row;
      top += i32(counts[row] === 1) & i32(slotOfRow[row] < 0);
    }
    while (top > 0) {
      const row = stack[--top];
      if (counts[row] === 0) return false;
      let at = rows.starts[row];
      while (this.columnCounts[rows.indices[at]] <= DONE) at++;
      const column = rows.indices[at];
      const variable = this.variables[column];
      const start = matrix.starts[variable];
      const end = matrix.starts[variable + 1];
      let pivot: f64 = 0;
      for (let k = start; k < end; k++) if (matrix.indices[k] === row) pivot = matrix.values[k];
      if (abs(pivot) < SINGULAR_PIVOT) return false;
      this.lower.reserve(end - start);
      this.upper.reserve(end - start);
      for (let k = start; k < end; k++) {
        const other = matrix.indices[k];
        if (slotOfRow[other] >= 0) this.upper.push(slotOfRow[other], matrix.values[k]);
        else if (other !== row) {
          this.lower.push(other, matrix.values[k] / pivot);
          counts[other] -= 1;
          if (counts[other] === 1) stack[top++] = other;
        }
      }
      this.finishPivot(column, row, pivot);
    }
    return true;
  }

  private eliminate(): bool {
    const firstSlot = this.pivots;
    if (firstSlot === this.size) return true;
    if (this.size - firstSlot > SMALL_NUCLEUS) return this.eliminateLarge();
    const counts = this.columnCounts;
    const rows = this.rows;
    this.heads.clear(this.size - firstSlot + 1);
    this.seen.clear(this.size);
    this.nodes = 0;
    this.shortest = this.size;
    for (let c = 0; c < this.columns.lines; c++) if (counts[c] > DONE) this.enlist(c);
    while (this.pivots < this.size) {
      const row = this.eliminateColumn(this.takeShortest(), firstSlot);
      if (row < 0) return false;
      for (let k = rows.starts[row], end = rows.starts[row + 1]; k < end; k++) {
        const other = rows.indices[k];
        if (counts[other] <= 0) continue;
        counts[other] -= 1;
        this.enlist(other);
      }
    }
    return true;
  }

  private eliminateLarge(): bool {
    const markowitz = this.markowitz;
    markowitz.reset(this.size - this.pivots);
    for (let row = 0; row < this.size; row++) if (this.slotOfRow[row] < 0) markowitz.addRow(row, this.rowCounts[row]);
    for (let c = 0; c < this.columns.lines; c++)
      if (this.columnCounts[c] > DONE) markowitz.addColumn(c, this.matrix, this.variables[c], this.slotOfRow);
    while (this.pivots < this.size) {
      if (!markowitz.choose()) return false;
      markowitz.eliminate(this.pivots, this.lower, this.upper);
      this.finishPivot(markowitz.column, markowitz.row, markowitz.pivot);
    }
    return true;
  }

  @inline
  private enlist(column: i32): void {
    const count = this.columnCounts[column];
    const node = ++this.nodes;
    this.columnOfNode[node] = column;
    this.nextNode[node] = this.heads[count];
    this.heads[count] = node;
    this.shortest = min(this.shortest, count);
  }

  private takeShortest(): i32 {
    let column = 0;
    do {
      while (this.heads[this.shortest] === 0) this.shortest++;
      const node = this.heads[this.shortest];
      this.heads[this.shortest] = this.nextNode[node];
      column = this.columnOfNode[node];
    } while (this.columnCounts[column] !== this.shortest);
    return column;
  }

  /** Applies the columns of L from `firstSlot` on, and pivots. Returns the pivot row, or −1 if there is none. */
  private eliminateColumn(column: i32, firstSlot: i32): i32 {
    const matrix = this.matrix;
    const lower = this.lower;
    const upper = this.upper;
    const work = this.work;
    const pending = this.pending;
    const open = this.stack;
    const variable = this.variables[column];
    let count = 0;
    lower.reserve(this.size);
    upper.reserve(this.size);
    for (let k = matrix.starts[variable], end = matrix.starts[variable + 1]; k < end; k++) {
      const row = matrix.indices[k];
      const slot = this.slotOfRow[row];
      if (<u32>slot < <u32>firstSlot) upper.push(slot, matrix.values[k]);
      else {
        this.rowCounts[row] -= 1;
        count = this.spread(row, matrix.values[k], count);
      }
    }
    for (let word = firstSlot >> 6, last = this.pivots >> 6; word <= last; word++) {
      while (pending[word] !== 0) {
        const slot = (word << 6) + <i32>ctz(pending[word]);
        pending[word] &= pending[word] - 1;
        const value = work[this.rowOfSlot[slot]];
        work[this.rowOfSlot[slot]] = 0;
        if (abs(value) <= DROP_TOLERANCE) continue;
        upper.push(slot, value);
        for (let k = lower.starts[slot], end = lower.starts[slot + 1]; k < end; k++) {
          count = this.spread(lower.indices[k], -value * lower.values[k], count);
        }
      }
    }
    const row = this.choosePivot(count);
    const pivot = row < 0 ? 1.0 : work[row];
    for (let k = 0; k < count; k++) {
      const other = open[k];
      if (other !== row && abs(work[other]) > DROP_TOLERANCE) lower.push(other, work[other] / pivot);
      work[other] = 0;
    }
    if (row >= 0) this.finishPivot(column, row, pivot);
    return row;
  }

  /** Adds to one row of the column being eliminated. Returns the new number of open rows that it touches. */
  @inline
  private spread(row: i32, value: f64, count: i32): i32 {
    this.work[row] += value;
    const slot = this.slotOfRow[row];
    if (slot >= 0) {
      this.pending[slot >> 6] |= (<u64>1) << slot;
      return count;
    }
    const isNew = this.seen[row] !== this.pivots + 1;
    this.seen[row] = this.pivots + 1;
    this.stack[count] = row;
    return count + i32(isNew);
  }

  private choosePivot(count: i32): i32 {
    const open = this.stack;
    const work = this.work;
    let largest: f64 = 0;
    for (let k = 0; k < count; k++) if (abs(work[open[k]]) > largest) largest = abs(work[open[k]]);
    if (largest < SINGULAR_PIVOT) return -1;
    let best = -1;
    let fewest = i32.MAX_VALUE;
    for (let k = 0; k < count; k++) {
      const row = open[k];
      if (abs(work[row]) >= THRESHOLD * largest && this.rowCounts[row] < fewest) {
        best = row;
        fewest = this.rowCounts[row];
      }
    }
    return best;
  }

  @inline
  private finishPivot(column: i32, row: i32, pivot: f64): void {
    const slot = this.pivots++;
    this.slotOfRow[row] = slot;
    this.rowOfSlot[slot] = row;
    this.variableOfSlot[slot] = this.variables[column];
    this.inverseDiagonal[slot] = 1 / pivot;
    this.columnCounts[column] = DONE;
    this.lower.endLine();
    this.upper.endLine();
  }
}
