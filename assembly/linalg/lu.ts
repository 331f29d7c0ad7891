// Solves with a factored basis, and Forrest–Tomlin updates of it.
//
// An update retires the leaving slot and opens a new one at the end, so U stays triangular in slot order and
// nothing is moved or deleted: a retired slot has an inverse diagonal of 0, which wipes whatever lands on it.
// A right-hand side or a dual vector is indexed by `slotOfRow`; a primal vector by the slots of the basic variables.

import { DROP_TOLERANCE } from "../tolerances";
import { Border } from "./border";
import { setProduct } from "./dense";
import { Factorizer } from "./factorizer";
import { F64s, I32s, Vec, vec } from "./memory";
import { Sparse } from "./sparse";
import { Words, WorkVector } from "./work-vector";

/** A factorisation takes as many updates as a quarter of its rows, within these limits. */
const FEWEST_UPDATES: i32 = 64;
const MOST_UPDATES: i32 = 2048;
/** What a fresh factorisation and the solutions from it cost, in entries visited for each row and entry of the matrix. */
const FACTOR_COST: f64 = 10;

/** Marks the lines that have an entry. */
function markLines(matrix: Sparse, marks: Vec<u64>, words: i32): void {
  const owners = matrix.owners;
  marks.clear(words);
  let word = 0;
  let bits: u64 = 0;
  for (let k = 0, end = matrix.size; k < end; k++) {
    const line = owners[k];
    bits = select<u64>(bits, 0, line >> 6 === word) | ((<u64>1) << line);
    word = line >> 6;
    marks[word] = bits;
  }
}

@final
export class Lu {
  updates: i32 = 0;
  mostSlots: i32;
  slotOfRow: I32s;
  rowOfSlot: I32s;
  variableOfSlot: I32s;

  private factors: Factorizer;
  private inverseDiagonal: F64s;
  private lowerRows: Sparse;
  private upperRows: Sparse;
  /** The slots whose line in each factor has an entry. A solve need not stop at any other. */
  private hasLowerColumn: Vec<u64>;
  private hasLowerRow: Vec<u64>;
  private hasUpperColumn: Vec<u64>;
  private ones: F64s;
  /** Update t sets slot `size + t` to line t of `etas` times the vector. The line has a 1 at the slot that it retires. */
  private etas: Sparse;
  private etaBorder: Border;
  /** The columns that updates add to U. */
  private upperBorder: Border;
  private factorCost: f64;

  constructor(
    matrix: Sparse,
    private size: i32,
    firstSlack: i32,
  ) {
    const slots = size + min(max(size >> 2, FEWEST_UPDATES), MOST_UPDATES);
    const factors = new Factorizer(matrix, size, firstSlack, slots);
    this.mostSlots = slots;
    this.etaBorder = new Border(size, slots);
    this.upperBorder = new Border(size, slots);
    this.factorCost = FACTOR_COST * (<f64>size + matrix.size);
    this.factors = factors;
    this.slotOfRow = factors.slotOfRow;
    this.rowOfSlot = factors.rowOfSlot;
    this.variableOfSlot = factors.variableOfSlot;
    this.inverseDiagonal = factors.inverseDiagonal;
    this.lowerRows = new Sparse(size, 4 * size);
    this.upperRows = new Sparse(size, 8 * size);
    const words = (slots >> 6) + 1;
    this.hasLowerColumn = vec<u64>(words);
    this.hasLowerRow = vec<u64>(words);
    this.hasUpperColumn = vec<u64>(words);
    this.ones = vec<f64>(slots).fill(1, slots);
    this.etas = new Sparse(slots - size, 8 * size);
  }

  /** Slots in use, the retired ones included. */
  @inline
  get slots(): i32 {
    return this.size + this.updates;
  }

  /** Whether the updates have filled their room, or have cost the solves as much as a fresh factorisation would. */
  get isWorn(): bool {
    if (this.slots === this.mostSlots) return true;
    return this.updates >= FEWEST_UPDATES && this.etaBorder.work + this.upperBorder.work > this.factorCost;
  }

  /** False if the basis is singular. */
  factor(basic: I32s): bool {
    const size = this.size;
    this.updates = 0;
    this.etas.reset();
    this.etaBorder.reset();
    this.upperBorder.reset();
    if (!this.factors.factor(basic)) return false;
    const lower = this.factors.lower;
    this.lowerRows.transpose(lower, size);
    this.upperRows.transpose(this.factors.upper, size);
    const words = (this.mostSlots >> 6) + 1;
    markLines(lower, this.hasLowerColumn, words);
    markLines(this.lowerRows, this.hasLowerRow, words);
    markLines(this.factors.upper, this.hasUpperColumn, words);
    return true;
  }

  /** v ← B⁻¹v. With `entering`, v is the column that the next `update` brings in. */
  solve(v: WorkVector, entering: bool = false): void {
    const x = v.values;
    const bits = v.bits;
    const size = this.size;
    const lower = this.factors.lower;
    const border = this.etaBorder;
    const words = (size + 63) >> 6;
    for (let word = Words.next(bits, 0, words); word < words; word = Words.next(bits, word + 1, words)) {
      let ahead = (this.hasLowerColumn[word] | border.isRead[word]) & this.factoredSlots(word);
      while ((bits[word] & ahead) !== 0) {
        const bit = ctz(bits[word] & ahead);
        ahead &= (<u64>-2) << bit;
        const slot = (word << 6) + <i32>bit;
        if (abs(x[slot]) > DROP_TOLERANCE) v.addLine(lower, slot, -x[slot]);
        border.spread(v, slot, x[slot]);
      }
    }
    for (let word = size >> 6, last = this.slots >> 6; word <= last; word++) {
      const isLong = border.isLong[word];
      let ahead = ~this.factoredSlots(word);
      while (((bits[word] | isLong) & ahead) !== 0) {
        const bit = ctz((bits[word] | isLong) & ahead);
        ahead &= (<u64>-2) << bit;
        const slot = (word << 6) + <i32>bit;
        if ((isLong >> bit) & 1) x[slot] = border.sum(this.etas, slot - size, v);
        bits[word] |= u64(x[slot] !== 0) << bit;
        border.spread(v, slot, x[slot]);
      }
    }
    const upper = this.factors.upper;
    if (entering) this.keep(v, upper, 1);
    this.sweepDown(v, upper, this.hasUpperColumn, this.inverseDiagonal);
  }

  /** The slots of a word that no update opened. */
  @inline
  private factoredSlots(word: i32): u64 {
    const left = this.size - (word << 6);
    return left >= 64 ? -1 : ((<u64>1) << max(left, 0)) - 1;
  }

  /** Solves with a triangle whose lines reach only lower slots, and ends the solve. */
  @inline
  private sweepDown(v: WorkVector, lines: Sparse, hasLine: Vec<u64>, inverseDiagonal: F64s): void {
    const x = v.values;
    const bits = v.bits;
    const words = (this.slots >> 6) + 1;
    for (let word = Words.previous(bits, words - 1); word >= 0; word = Words.previous(bits, word - 1)) {
      let ahead = hasLine[word];
      while ((bits[word] & ahead) !== 0) {
        const bit = 63 - clz(bits[word] & ahead);
        ahead &= ((<u64>1) << bit) - 1;
        const slot = (word << 6) + <i32>bit;
        const value = x[slot] * inverseDiagonal[slot];
        if (abs(value) > DROP_TOLERANCE) v.addLine(lines, slot, -value);
      }
    }
    v.gather(inverseDiagonal, words);
  }

  /** v ← B⁻ᵀv. With `leaving` ≥ 0, v is the unit vector of the slot that the next `update` retires. */
  solveTransposed(v: WorkVector, leaving: i32 = -1): void {
    const x = v.values;
    const bits = v.bits;
    const size = this.size;
    const inverseDiagonal = this.inverseDiagonal;
    const upperRows = this.upperRows;
    const border = this.upperBorder;
    const words = (size + 63) >> 6;
    for (let word = Words.next(bits, 0, words); word < words; word = Words.next(bits, word + 1, words)) {
      let ahead = this.factoredSlots(word);
      while ((bits[word] & ahead) !== 0) {
        const bit = ctz(bits[word] & ahead);
        ahead &= (<u64>-2) << bit;
        const slot = (word << 6) + <i32>bit;
        const value = x[slot] * inverseDiagonal[slot];
        x[slot] = value;
        if (abs(value) > DROP_TOLERANCE) v.addLine(upperRows, slot, -value);
        border.spread(v, slot, value);
      }
    }
    const first = max(size, leaving);
    const last = this.slots >> 6;
    for (let word = first >> 6; word <= last; word++) {
      const isLong = border.isLong[word];
      let ahead: u64 = word === first >> 6 ? (<u64>-1) << first : -1;
      while (((bits[word] | isLong) & ahead) !== 0) {
        const bit = ctz((bits[word] | isLong) & ahead);
        ahead &= (<u64>-2) << bit;
        const slot = (word << 6) + <i32>bit;
        const sum = (isLong >> bit) & 1 ? border.sum(this.factors.upper, slot, v) : 0.0;
        const value = (x[slot] - sum) * inverseDiagonal[slot];
        x[slot] = value;
        bits[word] |= u64(value !== 0) << bit;
        border.spread(v, slot, value);
      }
    }
    if (leaving >= 0) this.keepEta(v, leaving);
    for (let word = last; word >= size >> 6; word--) {
      const added = ~this.factoredSlots(word);
      while ((bits[word] & added) !== 0) {
        const slot = (word << 6) + 63 - <i32>clz(bits[word]);
        const value = x[slot];
        bits[word] ^= (<u64>1) << slot;
        x[slot] = 0;
        if (abs(value) > DROP_TOLERANCE) v.addLine(this.etas, slot - size, value);
      }
    }
    this.sweepDown(v, this.lowerRows, this.hasLowerRow, this.ones);
  }

  /** x ← B⁻¹x, for an x with few zeros. */
  solveDense(x: F64s): void {
    const upper = this.factors.upper;
    const inverseDiagonal = this.inverseDiagonal;
    this.factors.lower.subtractAll(x, x);
    for (let t = 0; t < this.updates; t++) x[this.size + t] = this.etas.dot(t, x);
    const indices = upper.indices;
    const owners = upper.owners;
    const values = upper.values;
    for (let k = upper.starts[upper.lines] - 1; k >= 0; k--)
      x[indices[k]] -= values[k] * inverseDiagonal[owners[k]] * x[owners[k]];
    setProduct(x, x, inverseDiagonal, this.slots);
  }

  /** x ← B⁻ᵀx, for an x with few zeros. */
  solveTransposedDense(x: F64s): void {
    const upper = this.factors.upper;
    const lower = this.factors.lower;
    const inverseDiagonal = this.inverseDiagonal;
    const indices = upper.indices;
    const owners = upper.owners;
    const values = upper.values;
    for (let k = 0, end = upper.starts[upper.lines]; k < end; k++)
      x[owners[k]] -= values[k] * inverseDiagonal[indices[k]] * x[indices[k]];
    setProduct(x, x, inverseDiagonal, this.slots);
    for (let t = this.updates - 1; t >= 0; t--) this.etas.addTo(x, x[this.size + t], t);
    for (let k = lower.size - 1; k >= 0; k--) x[lower.owners[k]] -= lower.values[k] * x[lower.indices[k]];
  }

  /** The leaving slot's own entry is exactly 1, however small its value in v. */
  private keepEta(v: WorkVector, leaving: i32): void {
    const own = v.values[leaving];
    v.values[leaving] = 0;
    this.keep(v, this.etas, 1 / this.inverseDiagonal[leaving]);
    this.etas.push(leaving, 1);
    v.values[leaving] = own;
  }

  /** Writes factor · v, without its retired slots, as the unfinished last line of `target`. */
  private keep(v: WorkVector, target: Sparse, factor: f64): void {
    target.restartLine();
    target.reserve(this.slots + 1);
    const x = v.values;
    const indices = target.indices;
    const values = target.values;
    let size = target.size;
    const words = (this.slots >> 6) + 1;
    for (let word = Words.next(v.bits, 0, words); word < words; word = Words.next(v.bits, word + 1, words)) {
      for (let left = v.bits[word]; left !== 0; left &= left - 1) {
        const slot = (word << 6) + <i32>ctz(left);
        indices[size] = slot;
        target.owners[size] = target.lines;
        values[size] = factor * x[slot];
        size += i32(abs(x[slot]) > DROP_TOLERANCE) & i32(this.variableOfSlot[slot] >= 0);
      }
    }
    target.size = size;
  }

  /** Replaces the variable of slot `leaving`; `pivot` is the entering column's value there. Returns the new slot. */
  update(leaving: i32, pivot: f64, variable: i32): i32 {
    const slot = this.slots;
    this.inverseDiagonal[slot] = this.inverseDiagonal[leaving] / pivot;
    this.inverseDiagonal[leaving] = 0;
    this.variableOfSlot[slot] = variable;
    this.variableOfSlot[leaving] = -1;
    this.hasUpperColumn[slot >> 6] |= (<u64>1) << slot;
    this.hasUpperColumn[leaving >> 6] &= ~((<u64>1) << leaving);
    this.factors.upper.endLine();
    this.etas.endLine();
    this.upperBorder.add(slot, this.factors.upper, -1);
    this.upperBorder.isLong[leaving >> 6] &= ~((<u64>1) << leaving);
    this.etaBorder.add(slot, this.etas, 1);
    this.updates++;
    return slot;
  }
}
