// The tree of a branch and bound over the first stage's integer columns. Its open nodes and closed boxes together hold
// every whole decision, so `bound` is a bound on all of them.
import type { Box } from "../../engines/highs/integer/implied-bounds.js";
import { total } from "../../model/algebra.js";
import type { Column } from "../../model/model.js";

const WHOLE = 1e-7;

export interface TreeNode extends Box {
  /** On every decision in the box. */
  bound: number;
  /** How it came from its parent, until its own bound has shown what that gained. */
  split?: { readonly side: number; readonly distance: number; readonly before: number };
}

export class BranchingTree {
  private open: TreeNode[] = [];
  private closedBound = Infinity;
  /** Pseudo-costs: the bound's gain for each unit that column j was moved down (2j) or up (2j + 1), and how often. */
  private readonly gains: Float64Array;
  private readonly tries: Float64Array;

  constructor(
    private readonly columns: readonly Column[],
    bound: number,
  ) {
    this.gains = new Float64Array(2 * columns.length);
    this.tries = new Float64Array(2 * columns.length);
    this.restart(bound);
  }

  get bound(): number {
    return this.open.reduce((least, { bound }) => Math.min(least, bound), this.closedBound);
  }

  /** Goes back to one node that holds everything. */
  restart(bound: number): void {
    const lower = Float64Array.from(this.columns, (column) => Math.ceil(column.lower - WHOLE));
    const upper = Float64Array.from(this.columns, (column) => Math.floor(column.upper + WHOLE));
    this.open = [{ lower, upper, bound }];
    this.closedBound = Infinity;
  }

  /** The node with the least bound, or to dive for a first decision the newest. It stays open. */
  next(dives: boolean): TreeNode | undefined {
    const newest = this.open.at(-1);
    return dives || !newest
      ? newest
      : this.open.reduce((best, node) => (node.bound < best.bound ? node : best), newest);
  }

  close(node: TreeNode): void {
    this.closedBound = Math.min(this.closedBound, node.bound);
    this.leave(node);
  }

  /** x with its integer columns rounded, if that changes next to nothing. */
  whole(x: Float64Array): Float64Array | null {
    const rounded = x.map((value, j) => (this.columns[j].integer ? Math.round(value) + 0 : value));
    return rounded.every((value, j) => Math.abs(value - x[j]) <= WHOLE) ? rounded : null;
  }

  /** Splits the node on the column of x that promises most on both sides. */
  branch(node: TreeNode, x: Float64Array): void {
    this.leave(node);
    const usual = total(this.gains) / total(this.tries) || 1;
    const rate = (side: number) => (this.gains[side] + 0.1 * usual) / (this.tries[side] + 0.1);
    const scores = x.map((value, j) => {
      const part = value - Math.floor(value);
      const isSplit = this.columns[j].integer && Math.min(part, 1 - part) > WHOLE;
      return isSplit ? part * rate(2 * j) * (1 - part) * rate(2 * j + 1) : -1;
    });
    const j = scores.indexOf(Math.max(...scores));
    const child = (side: number, end: "lower" | "upper", value: number): TreeNode => {
      const split = { side, distance: Math.abs(value - x[j]), before: node.bound };
      return { ...node, [end]: node[end].map((old, k) => (k === j ? value : old)), split };
    };
    const children = [child(2 * j, "upper", Math.floor(x[j])), child(2 * j + 1, "lower", Math.ceil(x[j]))];
    this.open.push(...(x[j] - Math.floor(x[j]) < 0.5 ? children.reverse() : children));
  }

  private leave(node: TreeNode): void {
    this.open.splice(this.open.lastIndexOf(node), 1);
    if (!node.split || node.bound === Infinity) return;
    const { side, distance, before } = node.split;
    this.gains[side] += (node.bound - before) / Math.max(distance, 0.01);
    this.tries[side]++;
  }
}
