// A sparse matrix as a list of lines (its columns, or its rows), each a run of (index, value) entries.
//
// Each entry also names its line. A pass over all entries is then one loop, with no branch to mispredict at each line.
import { F64s, I32s, vec } from "./memory";

/** Lines of this length repay a loop of their own. */
const LONG_LINE = 10;

@final
export class Sparse {
  lines: i32 = 0;
  /** Entries so far, those of an unfinished last line included. */
  size: i32 = 0;
  starts: I32s;
  indices: I32s;
  owners: I32s;
  values: F64s;

  constructor(
    mostLines: i32,
    private capacity: i32,
  ) {
    this.starts = vec<i32>(mostLines + 2);
    this.indices = vec<i32>(capacity);
    this.owners = vec<i32>(capacity);
    this.values = vec<f64>(capacity);
  }

  reset(): void {
    this.lines = 0;
    this.size = 0;
  }

  /** Makes room for `more` entries. The arrays may move. */
  @inline
  reserve(more: i32): void {
    if (this.size + more > this.capacity) this.grow(2 * (this.size + more));
  }

  private grow(capacity: i32): void {
    const indices = vec<i32>(capacity);
    const owners = vec<i32>(capacity);
    const values = vec<f64>(capacity);
    owners.copy(this.owners, this.size);
    this.owners = owners;
    indices.copy(this.indices, this.size);
    values.copy(this.values, this.size);
    this.indices = indices;
    this.values = values;
    this.capacity = capacity;
  }

  @inline
  push(index: i32, value: f64): void {
    const at = this.size++;
    this.indices[at] = index;
    this.owners[at] = this.lines;
    this.values[at] = value;
  }

  @inline
  endLine(): void {
    this.starts[++this.lines] = this.size;
  }

  /** Forgets the entries of an unfinished last line. */
  @inline
  restartLine(): void {
    this.size = this.starts[this.lines];
  }

  @inline
  dot(line: i32, x: F64s): f64 {
    const indices = this.indices;
    const values = this.values;
    let sum: f64 = 0;
    for (let k = this.starts[line], end = this.starts[line + 1]; k < end; k++) sum += values[k] * x[indices[k]];
    return sum;
  }

  dotMagnitude(line: i32, x: F64s): f64 {
    let sum: f64 = 0;
    for (let k = this.starts[line]; k < this.starts[line + 1]; k++) sum += abs(this.values[k] * x[this.indices[k]]);
    return sum;
  }

  /** y += factor · line */
  @inline
  addTo(y: F64s, factor: f64, line: i32): void {
    const indices = this.indices;
    const values = this.values;
    for (let k = this.starts[line], end = this.starts[line + 1]; k < end; k++) y[indices[k]] += factor * values[k];
  }

  /** y −= Σ x[line] · line */
  subtractAll(y: F64s, x: F64s): void {
    if (this.size >= LONG_LINE * this.lines) {
      for (let line = 0; line < this.lines; line++) if (x[line] !== 0) this.addTo(y, -x[line], line);
      return;
    }
    const indices = this.indices;
    const owners = this.owners;
    const values = this.values;
    for (let k = 0, end = this.starts[this.lines]; k < end; k++) y[indices[k]] -= values[k] * x[owners[k]];
  }

  /** Becomes the transpose of `source`, whose indices are below `lines`. */
  transpose(source: Sparse, lines: i32): void {
    const size = source.starts[source.lines];
    this.size = 0;
    this.reserve(size);
    const next = this.starts.from(1);
    const from = source.indices;
    const indices = this.indices;
    const values = this.values;
    this.starts.clear(lines + 2);
    for (let k = 0; k < size; k++) next[from[k] + 1] += 1;
    for (let i = 1, sum = 0; i <= lines; i++) {
      sum += next[i];
      next[i] = sum;
    }
    const owners = this.owners;
    const fromOwners = source.owners;
    const fromValues = source.values;
    for (let k = 0; k < size; k++) {
      const line = from[k];
      const at = next[line];
      next[line] = at + 1;
      indices[at] = fromOwners[k];
      owners[at] = line;
      values[at] = fromValues[k];
    }
    this.lines = lines;
    this.size = size;
  }

  transposed(lines: i32): Sparse {
    const result = new Sparse(lines, this.size);
    result.transpose(this, lines);
    return result;
  }
}
