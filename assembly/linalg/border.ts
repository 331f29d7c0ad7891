// The lines that updates add to a triangular factor. Each belongs to a new slot, and sums entries of earlier slots.
//
// A short line is also filed under the slots that it reads, so a sparse solve meets it only if one of them is nonzero.
// A long line would be met anyway, and is quicker as a dot product.
import { DROP_TOLERANCE } from "../tolerances";
import { allocate, Vec, vec } from "./memory";
import { Sparse } from "./sparse";
import { WorkVector } from "./work-vector";

/** A line is short if it reads at most one slot in this many. */
const SPARSENESS = 64;

@unmanaged
@final
class Link {
  value: f64;
  slot: i32;
  next: usize;
}

@final
export class Border {
  /** Marks the slots whose lines are long. */
  isLong: Vec<u64>;
  /** Marks the slots that a short line reads. */
  isRead: Vec<u64>;
  /** Entries that solves have visited since `reset`. */
  work: f64 = 0;

  private heads: Vec<usize>;
  private links: usize;
  private count: i32 = 0;
  private capacity: i32;
  private longest: i32;
  private words: i32;

  constructor(size: i32, slots: i32) {
    const words = (slots >> 6) + 1;
    this.words = words;
    this.isLong = vec<u64>(words);
    this.isRead = vec<u64>(words);
    this.heads = vec<usize>(slots);
    this.longest = size / SPARSENESS;
    this.capacity = <i32>min<f64>(<f64>this.longest * (slots - size), 16.0 * size);
    this.links = allocate(16.0 * this.capacity);
  }

  reset(): void {
    this.isLong.clear(this.words);
    this.isRead.clear(this.words);
    this.count = 0;
    this.work = 0;
  }

  /** Takes the last line of `lines`, times `sign`, as that of `slot`. */
  add(slot: i32, lines: Sparse, sign: f64): void {
    const start = lines.starts[lines.lines - 1];
    const length = lines.size - start;
    if (length > this.longest || this.count + length > this.capacity) {
      this.isLong[slot >> 6] |= (<u64>1) << slot;
      return;
    }
    const indices = lines.indices;
    for (let k = start; k < start + length; k++) {
      const read = indices[k];
      const link = changetype<Link>(this.links + <usize>(16 * this.count++));
      link.value = sign * lines.values[k];
      link.slot = slot;
      link.next = (this.isRead[read >> 6] >> read) & 1 ? this.heads[read] : 0;
      this.heads[read] = changetype<usize>(link);
      this.isRead[read >> 6] |= (<u64>1) << read;
    }
  }

  /** Passes the final value of a slot on to the short lines that read it. */
  @inline
  spread(v: WorkVector, slot: i32, value: f64): void {
    if ((this.isRead[slot >> 6] >> slot) & 1 && abs(value) > DROP_TOLERANCE) {
      let visited = 0;
      for (let at = this.heads[slot]; at !== 0; at = changetype<Link>(at).next) {
        v.add(changetype<Link>(at).slot, value * changetype<Link>(at).value);
        visited++;
      }
      this.work += 3 * visited;
    }
  }

  /** The product of a long line and v. */
  @inline
  sum(lines: Sparse, line: i32, v: WorkVector): f64 {
    this.work += 8 + lines.starts[line + 1] - lines.starts[line];
    return lines.dot(line, v.values);
  }
}
