// Finds the few vertices that hold a graph together, whatever their degrees.
//
// A breadth-first search from one scenario reaches all the others through such a vertex. So it is the one at which the
// search's tree fans out into the most columns, leaving its largest branch aside.
import { degreeOf, type Graph, largestOf, partsWithout } from "./graph.js";

const MOST_HUBS = 32;
/** Hubs are taken until the largest part has shrunk to this share. */
const SHRUNK = 0.6;

function hubFrom(graph: Graph, source: number, out: readonly number[]): number {
  const { starts, neighbours } = graph;
  const parents = new Int32Array(graph.vertices).fill(-1);
  for (const v of [...out, source]) parents[v] = v;
  const order = new Int32Array(graph.vertices);
  order[0] = source;
  let length = 1;
  for (let at = 0; at < length; at++) {
    const v = order[at];
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      if (parents[neighbours[k]] >= 0) continue;
      parents[neighbours[k]] = v;
      order[length++] = neighbours[k];
    }
  }
  const [below, widest] = [new Int32Array(graph.vertices), new Int32Array(graph.vertices)];
  let [hub, best] = [source, 0];
  for (let at = length - 1; at > 0; at--) {
    const v = order[at];
    const fan = below[v] - widest[v];
    if (fan > best && v < graph.columns + graph.rows) [hub, best] = [v, fan];
    const branch = below[v] + Number(v < graph.columns);
    below[parents[v]] += branch;
    widest[parents[v]] = Math.max(widest[parents[v]], branch);
  }
  return hub;
}

/** Rows and columns, in the order found, whose removal breaks up the largest part that `out` leaves. It may fall short. */
export function hubsOf(graph: Graph, out: readonly number[]): number[] {
  const hubs: number[] = [];
  let first: number | undefined;
  while (hubs.length < MOST_HUBS) {
    const gone = [...out, ...hubs];
    const { partOf, sizes } = partsWithout(graph, gone);
    const largest = largestOf(sizes);
    first ??= largest;
    if (largest <= Math.max(SHRUNK * first, 1)) break;
    const part = sizes.indexOf(largest);
    // A source with few neighbours is no hub itself.
    let source = partOf.indexOf(part);
    for (let j = source; j < graph.columns; j++)
      if (partOf[j] === part && degreeOf(graph, j) < degreeOf(graph, source)) source = j;
    hubs.push(hubFrom(graph, source, gone));
  }
  return hubs;
}

/** The columns with the most rows, as far as they are few. They hold most of the first stage, and hide other hubs. */
export function busiestColumns(graph: Graph): number[] {
  const degrees = new Int32Array(graph.columns).map((_, j) => degreeOf(graph, j));
  const usual = degrees.toSorted()[graph.columns - 1 - Math.floor(graph.distinct / 10)];
  return [...degrees.keys()].filter((j) => degrees[j] > Math.max(usual, 2));
}
