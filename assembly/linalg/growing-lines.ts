// Sparse lines that each may grow. They share one pool, and one that outgrows its room moves to the end.
import { F64s, I32s, vec } from "./memory";

@final
export class GrowingLines {
  starts: I32s;
  ends: I32s;
  indices: I32s;
  values: F64s;

  private limits: I32s;
  private used: i32 = 0;

  constructor(
    lines: i32,
    private capacity: i32,
  ) {
    this.starts = vec<i32>(lines);
    this.ends = vec<i32>(lines);
    this.limits = vec<i32>(lines);
    this.indices = vec<i32>(capacity);
    this.values = vec<f64>(capacity);
  }

  reset(): void {
    this.used = 0;
  }

  /** Makes a line empty, with room for so many entries. The arrays may move. */
  open(line: i32, room: i32): void {
    if (this.used + room > this.capacity) {
      this.capacity = 2 * (this.used + room);
      const indices = vec<i32>(this.capacity);
      const values = vec<f64>(this.capacity);
      indices.copy(this.indices, this.used);
      values.copy(this.values, this.used);
      this.indices = indices;
      this.values = values;
    }
    this.starts[line] = this.used;
    this.ends[line] = this.used;
    this.used += room;
    this.limits[line] = this.used;
  }

  /** The line and the arrays may move. */
  @inline
  push(line: i32, index: i32, value: f64): void {
    if (this.ends[line] === this.limits[line]) this.move(line);
    const at = this.ends[line];
    this.indices[at] = index;
    this.values[at] = value;
    this.ends[line] = at + 1;
  }

  private move(line: i32): void {
    const from = this.starts[line];
    const length = this.ends[line] - from;
    this.open(line, 2 * length + 4);
    this.indices.from(this.starts[line]).copy(this.indices.from(from), length);
    this.values.from(this.starts[line]).copy(this.values.from(from), length);
    this.ends[line] += length;
  }
}
