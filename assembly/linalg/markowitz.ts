// Right-looking elimination of what singletons leave of a basis, by Markowitz's rule: the next pivot is one that can
// cause the least fill, by the counts as they stand.
//
// A pivot must be large beside the rest of its column or else of its row. Either limits the growth of the entries, and
// the second lets a block be eliminated on its own rows however large its entries are in a long row.
import { DROP_TOLERANCE, SINGULAR_PIVOT } from "../tolerances";
import { CountLists } from "./count-lists";
import { GrowingLines } from "./growing-lines";
import { F64s, I32s, vec } from "./memory";
import { Sparse } from "./sparse";

/** The least share that a pivot may have of the largest entry that it is compared with. */
export const THRESHOLD: f64 = 0.1;
/** The search ends after this many lines that offer a pivot. */
const LINES_SEARCHED = 4;

@final
export class Markowitz {
  /** The pivot that `choose` found. */
  row: i32 = 0;
  column: i32 = 0;
  pivot: f64 = 0;

  /** A column holds its entries of U, by slot, and then its last `counts` entries in open rows. */
  private columns: GrowingLines;
  /** The columns that reach each row. Those that are done stay listed, with a count of −1. */
  private rows: GrowingLines;
  private byColumn: CountLists;
  private byRow: CountLists;
  private left: i32 = 0;
  private leastFill: f64 = 0;
  private bestShare: f64 = 0;
  /** By row: the pivot column's multipliers, and the last update of a column that met the row. */
  private multipliers: F64s;
  private met: I32s;
  private stamp: i32 = 0;
  /** By place in the row that is being searched: its entry, and the largest of that entry's column. */
  private entries: F64s;
  private largest: F64s;

  constructor(private size: i32) {
    this.columns = new GrowingLines(size, 8 * size);
    this.rows = new GrowingLines(size, 8 * size);
    this.byColumn = new CountLists(size);
    this.byRow = new CountLists(size);
    this.multipliers = vec<f64>(size);
    this.met = vec<i32>(size);
    this.entries = vec<f64>(size);
    this.largest = vec<f64>(size);
  }

  /** Begins with `count` open rows. Each is then added, and after them each column. */
  reset(count: i32): void {
    this.left = count;
    this.columns.reset();
    this.rows.reset();
    this.byColumn.reset(count);
    this.byRow.reset(count);
    this.met.clear(this.size);
    this.stamp = 0;
  }

  addRow(row: i32, count: i32): void {
    this.rows.open(row, count + 4);
    this.byRow.insert(row, count);
  }

  addColumn(column: i32, matrix: Sparse, line: i32, slotOfRow: I32s): void {
    const start = matrix.starts[line];
    const end = matrix.starts[line + 1];
    const columns = this.columns;
    columns.open(column, end - start + 4);
    for (let k = start; k < end; k++)
      if (slotOfRow[matrix.indices[k]] >= 0) columns.push(column, slotOfRow[matrix.indices[k]], matrix.values[k]);
    this.byColumn.insert(column, end - start - (columns.ends[column] - columns.starts[column]));
    for (let k = start; k < end; k++) {
      if (slotOfRow[matrix.indices[k]] >= 0) continue;
      columns.push(column, matrix.indices[k], matrix.values[k]);
      this.rows.push(matrix.indices[k], column, 0);
    }
  }

  /** False if what is left is singular. */
  choose(): bool {
    const size = this.size;
    if (this.byColumn.first(0) < size || this.byRow.first(0) < size) return false;
    this.leastFill = Infinity;
    let searched = 0;
    for (let count = 1; count <= this.left; count++) {
      const unbeatable = <f64>(count - 1) * (count - 1);
      for (let column = this.byColumn.first(count); column < size; column = this.byColumn.after(column)) {
        this.searchColumn(column, count);
        searched += i32(this.leastFill < Infinity);
        if (this.leastFill <= unbeatable || searched >= LINES_SEARCHED) return true;
      }
      for (let row = this.byRow.first(count); row < size; row = this.byRow.after(row)) {
        this.searchRow(row, count);
        searched += i32(this.leastFill < Infinity);
        if (this.leastFill <= unbeatable + count - 1 || searched >= 2 * LINES_SEARCHED) return true;
      }
      if (this.leastFill <= <f64>count * count) return true;
    }
    return this.leastFill < Infinity;
  }

  @inline
  private offer(row: i32, column: i32, pivot: f64, largest: f64): void {
    const fill = <f64>(this.byRow.counts[row] - 1) * (this.byColumn.counts[column] - 1);
    if (fill <= this.leastFill && abs(pivot) >= THRESHOLD * largest && abs(pivot) >= SINGULAR_PIVOT) {
      const share = abs(pivot) / largest;
      if (fill < this.leastFill || share > this.bestShare) {
        this.leastFill = fill;
        this.bestShare = share;
        this.row = row;
        this.column = column;
        this.pivot = pivot;
      }
    }
  }

  private searchColumn(column: i32, count: i32): void {
    const values = this.columns.values;
    const end = this.columns.ends[column];
    let largest: f64 = 0;
    for (let k = end - count; k < end; k++) if (abs(values[k]) > largest) largest = abs(values[k]);
    for (let k = end - count; k < end; k++) this.offer(this.columns.indices[k], column, values[k], largest);
  }

  private searchRow(row: i32, count: i32): void {
    const counts = this.byColumn.counts;
    const listed = this.rows.indices.from(this.rows.starts[row]);
    const indices = this.columns.indices;
    const values = this.columns.values;
    let ofRow: f64 = 0;
    for (let from = 0, place = 0; place < count; from++) {
      const column = listed[from];
      if (counts[column] < 0) continue;
      let ofColumn: f64 = 0;
      for (let end = this.columns.ends[column], k = end - counts[column]; k < end; k++) {
        if (abs(values[k]) > ofColumn) ofColumn = abs(values[k]);
        if (indices[k] === row) this.entries[place] = values[k];
      }
      if (abs(this.entries[place]) > ofRow) ofRow = abs(this.entries[place]);
      this.largest[place] = ofColumn;
      listed[place++] = column;
    }
    this.rows.ends[row] = this.rows.starts[row] + count;
    for (let k = 0; k < count; k++) this.offer(row, listed[k], this.entries[k], min(ofRow, this.largest[k]));
  }

  /** Takes the chosen pivot as `slot`, and writes its unfinished lines of L, by row, and of U. */
  eliminate(slot: i32, lower: Sparse, upper: Sparse): void {
    const columns = this.columns;
    const byRow = this.byRow;
    const end = columns.ends[this.column];
    const open = end - this.byColumn.counts[this.column];
    const first = lower.size;
    upper.reserve(open - columns.starts[this.column]);
    lower.reserve(end - open);
    for (let k = columns.starts[this.column]; k < open; k++)
      if (abs(columns.values[k]) > DROP_TOLERANCE) upper.push(columns.indices[k], columns.values[k]);
    for (let k = open; k < end; k++) {
      const row = columns.indices[k];
      byRow.remove(row);
      if (row === this.row) continue;
      const multiplier = columns.values[k] / this.pivot;
      if (abs(multiplier) > DROP_TOLERANCE || abs(columns.values[k]) > DROP_TOLERANCE) {
        this.multipliers[row] = multiplier;
        lower.push(row, multiplier);
        byRow.counts[row] -= 1;
      } else byRow.insert(row, byRow.counts[row] - 1);
    }
    this.byColumn.remove(this.column);
    this.byColumn.counts[this.column] = -1;
    for (let k = this.rows.starts[this.row]; k < this.rows.ends[this.row]; k++) {
      const column = this.rows.indices[k];
      if (this.byColumn.counts[column] >= 0) this.update(column, slot, lower.indices.from(first), lower.size - first);
    }
    for (let k = first; k < lower.size; k++) {
      this.multipliers[lower.indices[k]] = 0;
      byRow.insert(lower.indices[k], byRow.counts[lower.indices[k]]);
    }
    this.left--;
  }

  /** Moves a column's entry in the pivot row to U, and subtracts that multiple of the `reached` rows' multipliers. */
  private update(column: i32, slot: i32, reached: I32s, length: i32): void {
    const columns = this.columns;
    const indices = columns.indices;
    const values = columns.values;
    const multipliers = this.multipliers;
    const met = this.met;
    const end = columns.ends[column];
    let count = this.byColumn.counts[column];
    const open = end - count--;
    let at = open;
    while (indices[at] !== this.row) at++;
    const entry = values[at];
    values.swap(at, open);
    indices[at] = indices[open];
    indices[open] = slot;
    if (abs(entry) > DROP_TOLERANCE && length > 0) {
      const stamp = ++this.stamp;
      for (let k = open + 1; k < end; k++) {
        values[k] -= entry * multipliers[indices[k]];
        met[indices[k]] = stamp;
      }
      for (let k = 0; k < length; k++) {
        const row = reached[k];
        if (met[row] === stamp) continue;
        columns.push(column, row, -entry * multipliers[row]);
        this.rows.push(row, column, 0);
        this.byRow.counts[row] += 1;
        count++;
      }
    }
    this.byColumn.remove(column);
    this.byColumn.insert(column, count);
  }
}
