// A program's pattern as a graph. Its vertices are the columns, with copies counted as one, and then the rows.
import type { Draft } from "../../model/building/draft.js";
import { DisjointSets } from "../../model/disjoint-sets.js";

export interface Graph {
  /** Vertices below this are columns. Column j is vertex j, and has no neighbours if it is a copy of another. */
  readonly columns: number;
  /** The program's rows come next. After them is one for each quadratic term, which joins two columns as a row does. */
  readonly rows: number;
  readonly vertices: number;
  /** The neighbours of v are `neighbours[starts[v] … starts[v + 1])`. A row of one column joins nothing, and has none. */
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
  /** The column that stands for each column: itself, unless it is a copy. */
  readonly leaders: Int32Array;
  /** How many columns stand for themselves. */
  readonly distinct: number;
  /** The rows that hold two columns equal, each with those columns. */
  readonly ties: readonly (readonly [row: number, first: number, second: number])[];
}

/** Calls `visit` with the column and row of each nonzero. */
type Pattern = (visit: (column: number, row: number) => void) => void;

function tiesOf({ rows, matrix }: Draft): Graph["ties"] {
  const counts = new Int32Array(rows.length);
  const ends = new Int32Array(2 * rows.length);
  for (let k = 0; k < matrix.count; k++) {
    const i = matrix.rows[k];
    if (matrix.values[k] !== 0 && counts[i]++ < 2) ends[2 * i + counts[i] - 1] = k;
  }
  const ties: [number, number, number][] = [];
  for (let i = 0; i < rows.length; i++) {
    if (counts[i] !== 2 || rows[i].rhs !== 0 || rows[i].below !== 0 || rows[i].above !== 0) continue;
    const [a, b] = [ends[2 * i], ends[2 * i + 1]];
    if (matrix.values[a] === -matrix.values[b]) ties.push([i, matrix.columns[a], matrix.columns[b]]);
  }
  return ties;
}

/** Each row's distinct columns, by compressed rows. */
function byRow(pattern: Pattern, columns: number, rows: number): { starts: Int32Array; members: Int32Array } {
  const ends = new Int32Array(rows + 1);
  pattern((_, i) => ends[i + 1]++);
  for (let i = 0; i < rows; i++) ends[i + 1] += ends[i];
  const members = new Int32Array(ends[rows]);
  pattern((j, i) => {
    members[ends[i]++] = j;
  });
  const starts = new Int32Array(rows + 1);
  const seenIn = new Int32Array(columns).fill(-1);
  for (let i = 0, k = 0; i < rows; i++) {
    let kept = starts[i];
    for (; k < ends[i]; k++) {
      if (seenIn[members[k]] === i) continue;
      seenIn[members[k]] = i;
      members[kept++] = members[k];
    }
    starts[i + 1] = kept - starts[i] > 1 ? kept : starts[i];
  }
  return { starts, members: members.subarray(0, starts[rows]) };
}

export function graphOf(draft: Draft): Graph {
  const { matrix, quadratic } = draft;
  const [columns, rows] = [draft.columns.length, draft.rows.length];
  const ties = tiesOf(draft);
  const copies = new DisjointSets(columns);
  for (const [, first, second] of ties) copies.join(first, second);
  const leaders = new Int32Array(columns).map((_, j) => copies.find(j));
  const pattern: Pattern = (visit) => {
    for (let k = 0; k < matrix.count; k++)
      if (matrix.values[k] !== 0) visit(leaders[matrix.columns[k]], matrix.rows[k]);
    for (const [q, { first, second, value }] of quadratic.entries())
      if (value !== 0) for (const j of [first, second]) visit(leaders[j], rows + q);
  };
  const lines = rows + quadratic.length;
  const { starts: rowStarts, members } = byRow(pattern, columns, lines);

  const starts = new Int32Array(columns + lines + 1);
  for (let k = 0; k < members.length; k++) starts[members[k] + 1]++;
  for (let j = 0; j < columns; j++) starts[j + 1] += starts[j];
  const neighbours = new Int32Array(2 * members.length);
  const next = starts.slice(0, columns);
  for (let i = 0; i < lines; i++) {
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) neighbours[next[members[k]]++] = columns + i;
    starts[columns + i + 1] = members.length + rowStarts[i + 1];
  }
  neighbours.set(members, members.length);
  const distinct = leaders.reduce((count, leader, j) => count + Number(leader === j), 0);
  return { columns, rows, vertices: columns + lines, starts, neighbours, leaders, distinct, ties };
}

export const degreeOf = ({ starts }: Graph, v: number): number => starts[v + 1] - starts[v];

export const neighboursOf = ({ starts, neighbours }: Graph, v: number): Int32Array =>
  neighbours.subarray(starts[v], starts[v + 1]);

/** What is left connected when some vertices are taken out. */
export interface Parts {
  /** Each vertex's part. It is −1 for one that is out, a copy, and a row all of whose columns are out. */
  readonly partOf: Int32Array;
  /** The columns in each part. */
  readonly sizes: readonly number[];
}

export function partsWithout(graph: Graph, out: Iterable<number>): Parts {
  const { starts, neighbours, leaders } = graph;
  const partOf = new Int32Array(graph.vertices).fill(-1);
  const isSeen = new Uint8Array(graph.vertices);
  for (const v of out) isSeen[v] = 1;
  const queue = new Int32Array(graph.vertices);
  const sizes: number[] = [];
  for (let j = 0; j < graph.columns; j++) {
    if (isSeen[j] || leaders[j] !== j) continue;
    let [size, length] = [0, 1];
    queue[0] = j;
    isSeen[j] = 1;
    for (let at = 0; at < length; at++) {
      const v = queue[at];
      partOf[v] = sizes.length;
      if (v < graph.columns) size++;
      for (let k = starts[v]; k < starts[v + 1]; k++) {
        if (isSeen[neighbours[k]]) continue;
        isSeen[neighbours[k]] = 1;
        queue[length++] = neighbours[k];
      }
    }
    sizes.push(size);
  }
  return { partOf, sizes };
}

/** The parts that a vertex touches. */
export function partsAt(graph: Graph, { partOf }: Parts, v: number): Set<number> {
  const found = new Set<number>();
  for (const w of neighboursOf(graph, v)) if (partOf[w] >= 0) found.add(partOf[w]);
  return found;
}

export const largestOf = (sizes: readonly number[]): number => sizes.reduce((most, size) => Math.max(most, size), 0);
