// An order in which to eliminate the nodes of a graph with little fill: always one of least degree.

export interface Elimination {
  /** The place of each node in the order. */
  readonly placeOf: Int32Array;
  /** By place: the later places that its column of the factor has entries in, ascending. */
  readonly patterns: Int32Array[];
}

/** The graph is the union of the `cliques`. Nodes that `isLate` come after all others. */
export function eliminate(
  nodes: number,
  cliques: Iterable<ArrayLike<number>>,
  isLate: (node: number) => boolean,
): Elimination {
  const neighbours = Array.from({ length: nodes }, () => new Set<number>());
  const connect = (clique: ArrayLike<number>) => {
    for (let a = 0; a < clique.length; a++) {
      for (let b = 0; b < clique.length; b++) if (a !== b) neighbours[clique[a]].add(clique[b]);
    }
  };
  for (const clique of cliques) connect(clique);

  const placeOf = new Int32Array(nodes).fill(-1);
  const columns: Int32Array[] = [];
  const remove = (node: number) => {
    const others = Int32Array.from(neighbours[node]);
    placeOf[node] = columns.push(others) - 1;
    for (const other of others) neighbours[other].delete(node);
    neighbours[node].clear();
    return others;
  };
  for (const late of [false, true]) {
    const isOpen = (node: number) => placeOf[node] < 0 && isLate(node) === late;
    // A node is listed again whenever its degree changes, and its older listings are skipped.
    const byDegree: number[][] = Array.from({ length: nodes }, () => []);
    let least = 0;
    const list = (node: number) => {
      if (!isOpen(node)) return;
      byDegree[neighbours[node].size].push(node);
      least = Math.min(least, neighbours[node].size);
    };
    for (let node = nodes - 1; node >= 0; node--) list(node);
    while (least < nodes) {
      const node = byDegree[least].pop();
      if (node === undefined) least++;
      else if (isOpen(node) && neighbours[node].size === least) {
        const others = remove(node);
        connect(others);
        // A neighbour with no edge out of that clique makes no fill, so it follows at once.
        let inside = others.length - 1;
        for (const other of others) {
          if (!isOpen(other) || neighbours[other].size !== inside) continue;
          remove(other);
          inside--;
        }
        for (const other of others) list(other);
      }
    }
  }
  return { placeOf, patterns: columns.map((others) => others.map((node) => placeOf[node]).sort()) };
}
