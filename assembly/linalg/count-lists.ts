// Rows or columns grouped by how many entries each has, as doubly linked lists.
import { I32s, vec } from "./memory";

@final
export class CountLists {
  counts: I32s;
  /** Node `size + count` heads the ring of the lines with that count. */
  private next: I32s;
  private previous: I32s;

  constructor(private size: i32) {
    this.counts = vec<i32>(size);
    this.next = vec<i32>(2 * size + 1);
    this.previous = vec<i32>(2 * size + 1);
  }

  reset(mostCount: i32): void {
    for (let head = this.size; head <= this.size + mostCount; head++) {
      this.next[head] = head;
      this.previous[head] = head;
    }
  }

  /** This and `after` give `size` or more at the end of a list. */
  @inline
  first(count: i32): i32 {
    return this.next[this.size + count];
  }

  @inline
  after(line: i32): i32 {
    return this.next[line];
  }

  @inline
  insert(line: i32, count: i32): void {
    const head = this.size + count;
    const next = this.next[head];
    this.counts[line] = count;
    this.next[line] = next;
    this.previous[line] = head;
    this.previous[next] = line;
    this.next[head] = line;
  }

  @inline
  remove(line: i32): void {
    this.next[this.previous[line]] = this.next[line];
    this.previous[this.next[line]] = this.previous[line];
  }
}
