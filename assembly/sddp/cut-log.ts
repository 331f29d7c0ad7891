// The cuts that a task has made, in order, for the host.
//
// A record is the future's number, the cut, the states at which it was made, and for a feasibility cut its cause: the
// node, the outcome, the cut of that node's own future that it rests on (or −1), and the rows at fault (padded with −1).

import { largestMagnitude } from "../linalg/dense";
import { F64s, vec } from "../linalg/memory";
import { SOLVE_NOISE } from "../tolerances";
import { Future, Node } from "./graph";

const ROWS_NAMED = 8;

@final
export class CutLog {
  data: F64s = vec<f64>(0);
  size: i32 = 0;
  private capacity: i32 = 0;

  add(future: Future, cut: F64s): void {
    const states = future.stage.states;
    this.push(future.id);
    for (let k = 0; k < states + 2; k++) this.push(cut[k]);
    for (let k = 0; k < states; k++) this.push(future.point[k]);
  }

  addCause(node: Node, outcome: i32, ray: F64s): void {
    const rows = node.future.stage.program.rows;
    const noise = SOLVE_NOISE * largestMagnitude(ray, rows + node.future.count);
    let inherited = -1;
    for (let k = 0; k < node.future.count; k++) {
      const isFeasibility = node.future.cut(k)[node.future.stage.states + 1] === 0;
      if (isFeasibility && abs(ray[rows + k]) > noise) inherited = k;
    }
    this.push(node.id);
    this.push(outcome);
    this.push(inherited);
    const end = this.size + ROWS_NAMED;
    for (let i = 0; i < rows && this.size < end; i++) if (abs(ray[i]) > noise) this.push(i);
    while (this.size < end) this.push(-1);
  }

  private push(value: f64): void {
    if (this.size === this.capacity) {
      this.capacity = 2 * this.capacity + 1024;
      const data = vec<f64>(this.capacity);
      data.copy(this.data, this.size);
      this.data = data;
    }
    this.data[this.size++] = value;
  }
}
