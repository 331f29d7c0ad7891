// The first stage of a whole problem, and the rows that span its blocks.
import { total } from "../../model/algebra.js";
import { type Graph, partsAt, partsWithout } from "./graph.js";
import { busiestColumns, hubsOf } from "./hubs.js";
import { leftoverColumns } from "./leftovers.js";
import { evenBlocks, isSplit, linkingColumns } from "./linking.js";

/** Both are vertices of the graph. */
export interface Structure {
  readonly first: readonly number[];
  readonly spanning: readonly number[];
}

/** A first stage with no more than this share of the columns is taken without a look for spanning rows. */
const PLAINLY_FEW = 0.01;
/** Each block's share of each spanning row becomes a first-stage column. The most of those, and of such rows. */
const MOST_SHARES = 5000;
const MOST_SPANNING = 16;
/** A first stage that the user named need only leave no block with more than this share of the later columns. */
const LARGEST_NAMED_BLOCK = 0.9;

/** Those of the hubs that are rows and span blocks, or nothing if they are more than a few. */
function spanningRows(graph: Graph, first: readonly number[], hubs: readonly number[]): number[] | undefined {
  const rows = hubs.filter((v) => v >= graph.columns);
  if (rows.length === 0) return rows;
  const parts = partsWithout(graph, [...first, ...rows]);
  const spanning = rows.filter((v) => partsAt(graph, parts, v).size > 1);
  const shares = total(spanning.map((v) => partsAt(graph, parts, v).size));
  return spanning.length <= MOST_SPANNING && shares <= MOST_SHARES ? spanning : undefined;
}

function structureWithout(graph: Graph, rows: readonly number[]): Structure | undefined {
  const linking = linkingColumns(graph, rows);
  if (!linking) return undefined;
  const leftovers = leftoverColumns(graph, partsWithout(graph, [...linking, ...rows]), linking);
  const first = [...linking, ...leftovers];
  const spanning = spanningRows(graph, first, rows);
  if (!spanning) return undefined;
  return isSplit(partsWithout(graph, [...first, ...spanning]).sizes) ? { first, spanning } : undefined;
}

/** Nothing if no few columns split the graph. */
export function foundStructure(graph: Graph): Structure | undefined {
  const plain = structureWithout(graph, []);
  if (plain && plain.first.length <= PLAINLY_FEW * graph.distinct) return plain;
  const rows = hubsOf(graph, busiestColumns(graph)).filter((v) => v >= graph.columns);
  const spanned = rows.length > 0 && rows.length <= MOST_SPANNING ? structureWithout(graph, rows) : undefined;
  if (!plain || !spanned) return plain ?? spanned;
  const price = ({ first, spanning }: Structure) =>
    (first.length + spanning.length) / Math.sqrt(evenBlocks(partsWithout(graph, [...first, ...spanning]).sizes));
  return spanned.first.length < plain.first.length && price(spanned) < price(plain) ? spanned : plain;
}

/** Nothing if these columns, and a few spanning rows, do not split the graph. */
export function namedStructure(graph: Graph, first: readonly number[]): Structure | undefined {
  const splits = (rows: readonly number[]) =>
    isSplit(partsWithout(graph, [...first, ...rows]).sizes, LARGEST_NAMED_BLOCK);
  if (splits([])) return { first, spanning: [] };
  const spanning = spanningRows(graph, first, hubsOf(graph, first));
  return spanning && splits(spanning) ? { first, spanning } : undefined;
}
