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
  /** The fewest groups that one of the columns joins. */
  readonly reach: number;
}

/** What putting a column back would join: so many groups, which hold so many columns outside the largest of them. */
interface Joining {
  readonly groups: number;
  readonly columns: number;
}

/** A split is of use if no block has more than this share of the later columns. */
const LARGEST_BLOCK = 0.8;
/** The first stage may have `share` of the columns; but past `few` of them, only `shareOfMany`. */
const WIDEST = { share: 0.25, few: 250, shareOfMany: 0.1 };
/** A finer split may take so many more columns for each that it has. */
const MOST_ADDED = 4;
/** The share of the later columns that must be in blocks of sizes that repeat. */
const REGULAR = 0.9;
/** After this many passes over the columns that are out, the least that is put back keeps doubling. That bounds the work. */
const PASSES = { quick: 100, careful: 300 };
/** A graph with more nonzeros is searched carefully only if the quick search finds nothing. */
const LARGE = 100_000;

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
  private readonly joining = { groups: 0, columns: 0 };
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

  /** Puts back the columns that join no more than this. Gives the least that one of the others joined. */
  pass(most: Joining): Joining {
    const least = { groups: Infinity, columns: Infinity };
    const { joining } = this;
    this.waiting = this.waiting.filter((j) => {
      this.measure(j);
      if (joining.groups < most.groups || (joining.groups === most.groups && joining.columns <= most.columns)) {
        this.putBack(j);
        return false;
      }
      if (joining.groups < least.groups || (joining.groups === least.groups && joining.columns < least.columns)) {
        least.groups = joining.groups;
        least.columns = joining.columns;
      }
      return true;
    });
    return least;
  }

  candidate(reach: number): Candidate {
    const sizes: number[] = [];
    for (let v = 0; v < this.weights.length; v++) if (this.weights[v] > 0) sizes.push(this.weights[v]);
    return { columns: this.waiting, sizes, reach };
  }

  private measure(j: number): void {
    const { starts, neighbours } = this.graph;
    const stamp = ++this.stamp;
    let groups = 0;
    let sum = 0;
    let largest = 0;
    for (let k = starts[j]; k < starts[j + 1]; k++) {
      if (this.isOut[neighbours[k]]) continue;
      const root = this.sets.find(neighbours[k]);
      if (this.stamps[root] === stamp) continue;
      this.stamps[root] = stamp;
      if (this.countsBareRows || this.weights[root] > 0) groups++;
      sum += this.weights[root];
      largest = Math.max(largest, this.weights[root]);
    }
    // A column that is only in the first stage's rows stays there.
    this.joining.groups = groups === 0 && !this.countsBareRows ? Infinity : groups;
    this.joining.columns = sum - largest;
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

/**
 * From the most columns to the fewest. With two or three scenarios, the first stage joins no more groups than other
 * columns do. So a `careful` search joins small groups before large ones, which takes more passes.
 */
function candidatesOf(graph: Graph, grouping: Grouping, careful: boolean): Candidate[] {
  const candidates: Candidate[] = [];
  let most = { groups: 1, columns: Infinity };
  for (let passes = 0, floor = 1; grouping.waiting.length > 0; passes++) {
    const before = grouping.waiting.length;
    const least = grouping.pass(most);
    const isPause = grouping.waiting.length === before;
    if (isPause && before <= widestFor(graph)) candidates.push(grouping.candidate(least.groups));
    if (isPause && least.groups === Infinity) break;
    if (passes >= (careful ? PASSES.careful : PASSES.quick) && passes % 4 === 0) floor *= 2;
    most =
      isPause && least.groups > floor
        ? { groups: least.groups, columns: careful ? 2 * least.columns : Infinity }
        : { groups: floor, columns: Infinity };
  }
  return candidates.filter(({ sizes }) => isSplit(sizes));
}

/** The number of blocks, if they are of one size, and fewer the more they differ. */
export const evenBlocks = (sizes: readonly number[]): number =>
  total(sizes) ** 2 / total(sizes.map((size) => size * size));

const evenness = ({ sizes }: Candidate): number => evenBlocks(sizes) / sizes.length;

function countsOf({ sizes }: Candidate): Map<number, number> {
  const counts = new Map<number, number>();
  for (const size of sizes) counts.set(size, (counts.get(size) ?? 0) + 1);
  return counts;
}

/** Whether scenarios of one size stay whole, and the finer split's blocks and columns come once for each of them. */
function keepsScenarios(finer: Candidate, coarser: Candidate): boolean {
  const [size, count] = [...countsOf(coarser)].reduce((most, each) =>
    each[0] * each[1] > most[0] * most[1] ? each : most,
  );
  const counts = countsOf(finer);
  const repeats = (each: number) => (counts.get(each) ?? 0) >= count;
  const isRegular = total(finer.sizes.filter(repeats)) >= REGULAR * total(finer.sizes);
  const gained = finer.sizes.length - coarser.sizes.length;
  return count > 2 && gained >= count - 1 && finer.reach >= count && repeats(size) && isRegular;
}

/**
 * Some first-stage columns are put back early. One that only some scenarios use leaves a block far larger than the others,
 * and to split every scenario further would instead take at least a column for each. One that is used only by a small
 * independent piece of each scenario joins those pieces, and leaves the rest as it is.
 */
function isWorthMore(finer: Candidate, coarser: Candidate): boolean {
  const added = finer.columns.length - coarser.columns.length;
  if (added > MOST_ADDED * coarser.columns.length) return false;
  const gained = finer.sizes.length - coarser.sizes.length;
  if (added < coarser.sizes.length && gained >= Math.max(added, 2) && evenness(finer) > evenness(coarser)) return true;
  return keepsScenarios(finer, coarser);
}

const bestOf = (candidates: readonly Candidate[]): Candidate | undefined =>
  candidates.length > 0
    ? candidates.reduceRight((best, finer) => (isWorthMore(finer, best) ? finer : best))
    : undefined;

function search(graph: Graph, out: readonly number[], careful: boolean): Candidate | undefined {
  const rough = bestOf(candidatesOf(graph, new Grouping(graph, out), careful));
  if (!rough) return undefined;
  return bestOf(candidatesOf(graph, new Grouping(graph, out).leaveOut(rough.columns), true)) ?? rough;
}

/** The columns that split the graph once the vertices `out` are gone, or nothing if no few columns do. */
export function linkingColumns(graph: Graph, out: readonly number[]): readonly number[] | undefined {
  const quick = search(graph, out, false);
  if (quick && graph.starts[graph.columns] > LARGE) return quick.columns;
  const careful = search(graph, out, true);
  if (!quick || !careful) return (quick ?? careful)?.columns;
  const [finer, coarser] = careful.columns.length < quick.columns.length ? [quick, careful] : [careful, quick];
  return (isWorthMore(finer, coarser) ? finer : coarser).columns;
}
