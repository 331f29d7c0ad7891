// First-stage columns that are in no later row link nothing. They are left as parts of their own, beside the scenarios.
// They are told from scenarios by being far smaller, and by not coming once for each.
import { total } from "../../model/algebra.js";
import { type Graph, type Parts, partsAt } from "./graph.js";

/** How many times larger the smallest scenario must be. */
const GAP = 3;
/** The most columns that may be added: so many for each linking column, and so many more. */
const MOST_ADDED = { each: 4, more: 8 };

/** Equal for parts of one size that touch the same linking columns. */
function kindsOf(graph: Graph, parts: Parts, linking: readonly number[]): string[] {
  const touched = parts.sizes.map((): number[] => []);
  for (const j of linking) for (const part of partsAt(graph, parts, j)) touched[part].push(j);
  return touched.map((columns, part) => `${parts.sizes[part]} ${columns}`);
}

/** The columns of those parts that belong to the first stage. */
export function leftoverColumns(graph: Graph, parts: Parts, linking: readonly number[]): number[] {
  const { sizes, partOf } = parts;
  const room = MOST_ADDED.each * linking.length + MOST_ADDED.more;
  const ascending = sizes.toSorted((a, b) => a - b);
  const small = ascending.findLast(
    (size, at) => size <= room && at + 2 < sizes.length && ascending[at + 1] >= GAP * size,
  );
  if (small === undefined) return [];

  const kinds = kindsOf(graph, parts, linking);
  const counts = new Map<string, number>();
  for (const kind of kinds) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  const twinsOf = (part: number) => counts.get(kinds[part]) ?? 0;
  const repeats = sizes.reduce((most, size, part) => (size > small ? Math.max(most, twinsOf(part)) : most), 0);
  const isLeftover = sizes.map((size, part) => size <= small && twinsOf(part) < Math.max(2, repeats / 2));
  if (total(sizes.filter((_, part) => isLeftover[part])) > room) return [];
  return [...graph.leaders.keys()].filter((j) => isLeftover[partOf[j]]);
}
