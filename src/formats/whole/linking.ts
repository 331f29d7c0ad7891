// Finds the few columns whose removal splits a program.
//
// The rows start apart, and the columns are put back one by one, always those that join the fewest groups of rows. A
// scenario's own columns soon join only one or two, while a first-stage column joins a group in every scenario. So the
// first stage is what is still out when the scenarios are whole. Each pause on the way is a candidate.
import { total } from "../../model/algebra.js";
import { DisjointSets } from "../../model/disjoint-sets.js";
import { type Graph, largestOf } from "./graph.js";

interface Candidate {
  readonly columns: readonly number[];
  /** The columns in each block. */
  readonly sizes: readonly number[];
}

/** A split is of use if no block has more than this share of the later columns. */
const LARGEST_BLOCK = 0.8;
/** The first stage may have `share` of the columns; but past `few` of them, only `shareOfMany`. */
const WIDEST = { share: 0.25, few: 250, shareOfMany: 0.1 };
/** After this many passes over the columns that are out, the least that is put back keeps doubling. That bounds the work. */
const CAREFUL_PASSES = 100;

export const isSplit = (sizes: readonly number[], share = LARGEST_BLOCK): boolean =>
  sizes.length > 1 && largestOf(sizes) <= share * total(sizes);

const widestFor = ({ distinct }: Graph): number =>
  Math.min(WIDEST.share * distinct, Math.max(WIDEST.few, WIDEST.shareOfMany * distinct));

class Grouping {
  private readonly sets: DisjointSets;
  /** The columns in each group, by its root. */
  private readonly weights: Int32Array;
  private readonly isOut: Uint8Array;
  private readonly stamps: Int32Array;
  private stamp = 0;
  /** Until most columns are back, a row without any is a group like another. After that it is no scenario, and is not counted. */
  private countsBareRows = true;
  waiting: number[] = [];

  constructor(
    private readonly graph: Graph,
    out: readonly number[],
  ) {
    this.sets = new DisjointSets(graph.vertices);
    this.weights = new Int32Array(graph.vertices);
    this.stamps = new Int32Array(graph.vertices);
    this.isOut = new Uint8Array(graph.vertices);
    for (const v of out) this.isOut[v] = 1;
    for (let j = 0; j < graph.columns; j++) if (graph.leaders[j] === j && !this.isOut[j]) this.waiting.push(j);
  }

  /** Puts back all columns but these. */
  leaveOut(columns: readonly number[]): this {
    const stays = new Set(columns);
    for (const j of this.waiting) if (!stays.has(j)) this.putBack(j);
    this.waiting = [...columns];
    this.countsBareRows = false;
    return this;
  }

  /** Puts back the columns that join at most `most` groups. Gives the fewest that one of the others joined. */
  pass(most: number): number {
    let fewest = Infinity;
    this.waiting = this.waiting.filter((j) => {
      const reach = this.reachOf(j);
      if (reach <= most) this.putBack(j);
      else fewest = Math.min(fewest, reach);
      return reach > most;
    });
    return fewest;
  }

  candidate(): Candidate {
    const sizes: number[] = [];
    for (let v = 0; v < this.weights.length; v++) if (this.weights[v] > 0) sizes.push(this.weights[v]);
    return { columns: this.waiting, sizes };
  }

  private reachOf(j: number): number {
    const { starts, neighbours } = this.graph;
    const stamp = ++this.stamp;
    let reach = 0;
    for (let k = starts[j]; k < starts[j + 1]; k++) {
      if (this.isOut[neighbours[k]]) continue;
      const root = this.sets.find(neighbours[k]);
      if (this.stamps[root] !== stamp && (this.countsBareRows || this.weights[root] > 0)) reach++;
      this.stamps[root] = stamp;
    }
    // A column that is only in the first stage's rows stays there.
    return reach === 0 && !this.countsBareRows ? Infinity : reach;
  }

  private putBack(j: number): void {
    const { starts, neighbours } = this.graph;
    let root = j;
    let weight = 1;
    for (let k = starts[j]; k < starts[j + 1]; k++) {
      if (this.isOut[neighbours[k]]) continue;
      const other = this.sets.find(neighbours[k]);
      weight += this.weights[other];
      this.weights[other] = 0;
      root = this.sets.join(root, other);
    }
    this.weights[root] = weight;
  }
}

/** From the most columns to the fewest. */
function candidatesOf(graph: Graph, grouping: Grouping): Candidate[] {
  const candidates: Candidate[] = [];
  for (let passes = 0, most = 1, least = 1; grouping.waiting.length > 0; passes++) {
    const before = grouping.waiting.length;
    const fewest = grouping.pass(most);
    const isPause = grouping.waiting.length === before;
    if (isPause && before <= widestFor(graph)) candidates.push(grouping.candidate());
    if (isPause && fewest === Infinity) break;
    if (passes >= CAREFUL_PASSES && passes % 4 === 0) least *= 2;
    most = Math.max(isPause ? fewest : 1, least);
  }
  return candidates.filter(({ sizes }) => isSplit(sizes));
}

/** 1 for blocks of one size, and more the more they differ. */
const unevenness = ({ sizes }: Candidate): number =>
  (sizes.length * total(sizes.map((size) => size * size))) / total(sizes) ** 2;

/**
 * A first-stage column that only some scenarios use is put back early, and leaves one block far larger than the others.
 * To split every scenario further would instead take at least a column for each.
 */
function isWorthMore(finer: Candidate, coarser: Candidate): boolean {
  const added = finer.columns.length - coarser.columns.length;
  const isFew = added < coarser.sizes.length && added <= Math.max(2 * coarser.columns.length, 4);
  return isFew && unevenness(finer) < unevenness(coarser);
}

const bestOf = (candidates: readonly Candidate[]): Candidate | undefined =>
  candidates.length > 0
    ? candidates.reduceRight((best, finer) => (isWorthMore(finer, best) ? finer : best))
    : undefined;

/** The columns that split the graph once the vertices `out` are gone, or nothing if no few columns do. */
export function linkingColumns(graph: Graph, out: readonly number[]): readonly number[] | undefined {
  const rough = bestOf(candidatesOf(graph, new Grouping(graph, out)));
  if (!rough) return undefined;
  return (bestOf(candidatesOf(graph, new Grouping(graph, out).leaveOut(rough.columns))) ?? rough).columns;
}
