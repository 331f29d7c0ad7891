// K = L·D·Lᵀ for a sparse symmetric K whose pattern stays the same while its values change.
//
// K is quasi-definite: its first nodes have positive pivots and the others negative ones, so no pivoting is needed. A
// node with 0 on the diagonal must be late, which puts it after every node that it is tied to.
import { eliminate } from "./elimination.js";

/** A pivot this small beside the terms that it was summed from is lost in their round-off. */
const LOST_PIVOT = 1e-15;

export class SparseLdl {
  /** The lower triangle, by columns in the order of elimination, each with its diagonal first. */
  readonly values: Float64Array;
  private readonly starts: Int32Array;
  private readonly rows: Int32Array;
  private readonly placeOf: Int32Array;
  private readonly isPositive: Uint8Array;
  /** For each row, its entries left of the diagonal: their columns, and their indices in `values`. */
  private readonly left: Record<"starts" | "columns" | "at", Int32Array>;
  private readonly work: Float64Array;

  constructor(
    private readonly nodes: number,
    positives: number,
    cliques: Iterable<ArrayLike<number>>,
    isLate: (node: number) => boolean,
  ) {
    const { placeOf, patterns } = eliminate(nodes, cliques, isLate);
    const starts = new Int32Array(nodes + 1);
    const leftStarts = new Int32Array(nodes + 1);
    for (const [j, pattern] of patterns.entries()) {
      starts[j + 1] = starts[j] + 1 + pattern.length;
      for (const i of pattern) leftStarts[i + 1]++;
    }
    for (let i = 0; i < nodes; i++) leftStarts[i + 1] += leftStarts[i];
    this.rows = new Int32Array(starts[nodes]);
    this.left = { starts: leftStarts, columns: new Int32Array(starts[nodes]), at: new Int32Array(starts[nodes]) };
    const next = leftStarts.slice();
    for (const [j, pattern] of patterns.entries()) {
      this.rows[starts[j]] = j;
      this.rows.set(pattern, starts[j] + 1);
      for (let k = starts[j] + 1; k < starts[j + 1]; k++) {
        this.left.columns[next[this.rows[k]]] = j;
        this.left.at[next[this.rows[k]]++] = k;
      }
    }
    this.starts = starts;
    this.placeOf = placeOf;
    this.values = new Float64Array(starts[nodes]);
    this.work = new Float64Array(nodes);
    this.isPositive = new Uint8Array(nodes);
    for (let node = 0; node < positives; node++) this.isPositive[placeOf[node]] = 1;
  }

  /** The index in `values` of the entry between two nodes, which must share a clique or be the same. */
  indexOf(a: number, b: number): number {
    const [column, row] = [Math.min(this.placeOf[a], this.placeOf[b]), Math.max(this.placeOf[a], this.placeOf[b])];
    let low = this.starts[column];
    for (let high = this.starts[column + 1] - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Replaces `values` by L, with D on its diagonal. A row that depends on others gets an infinite pivot, and drops out. */
  factor(): void {
    const { values, starts, rows, left, work } = this;
    for (let j = 0; j < this.nodes; j++) {
      for (let k = starts[j]; k < starts[j + 1]; k++) work[rows[k]] = values[k];
      let size = Math.abs(work[j]);
      for (let n = left.starts[j]; n < left.starts[j + 1]; n++) {
        const from = left.at[n];
        if (values[from] === 0) continue;
        const multiple = values[from] * values[starts[left.columns[n]]];
        size += Math.abs(multiple * values[from]);
        for (let k = from, end = starts[left.columns[n] + 1]; k < end; k++) work[rows[k]] -= multiple * values[k];
      }
      const noise = LOST_PIVOT * size;
      const pivot = this.isPositive[j] ? Math.max(work[j], noise) : work[j] < -noise ? work[j] : -Infinity;
      values[starts[j]] = pivot;
      for (let k = starts[j] + 1; k < starts[j + 1]; k++) values[k] = work[rows[k]] / pivot;
    }
  }

  /** b ← K⁻¹b */
  solve(b: Float64Array): void {
    const { values, starts, rows, work, placeOf, nodes } = this;
    for (let node = 0; node < nodes; node++) work[placeOf[node]] = b[node];
    for (let j = 0; j < nodes; j++) {
      const value = work[j];
      for (let k = starts[j] + 1; k < starts[j + 1]; k++) work[rows[k]] -= values[k] * value;
    }
    for (let j = nodes - 1; j >= 0; j--) {
      let value = work[j] / values[starts[j]];
      for (let k = starts[j] + 1; k < starts[j + 1]; k++) value -= values[k] * work[rows[k]];
      work[j] = value;
    }
    for (let node = 0; node < nodes; node++) b[node] = work[placeOf[node]];
  }
}
