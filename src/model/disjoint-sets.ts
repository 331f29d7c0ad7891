/** Sets of the numbers below a count, which can be joined. Each set is known by one of its members. */
export class DisjointSets {
  /** A parent, or at a root minus the size of its set. */
  private readonly links: Int32Array;

  constructor(count: number) {
    this.links = new Int32Array(count).fill(-1);
  }

  find(member: number): number {
    const { links } = this;
    let root = member;
    while (links[root] >= 0) root = links[root];
    if (root !== member) links[member] = root;
    return root;
  }

  /** Gives the root of the joined set. */
  join(first: number, second: number): number {
    const { links } = this;
    const a = this.find(first);
    const b = this.find(second);
    if (a === b) return a;
    const root = links[a] <= links[b] ? a : b;
    const other = a + b - root;
    links[root] += links[other];
    links[other] = root;
    return root;
  }
}
