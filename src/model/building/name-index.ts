// Positions by name. With hundreds of thousands of names, look-ups are most of the cost of reading a core, and a
// `Map` touches several scattered objects for each. This table keeps hash and position side by side.

/** Chosen afresh in each process, so that no file can be slow every time. It never affects a result. */
const SEED = (Math.random() * 2 ** 32) | 0;

/** Names that differ only in their last character land side by side, as files tend to list them. */
function hashOf(name: string): number {
  let hash = SEED;
  for (let k = 0; k < name.length - 1; k++) hash = Math.imul(hash ^ name.charCodeAt(k), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return ((hash ^ (hash >>> 13)) + 2 * name.charCodeAt(name.length - 1)) | 0;
}

export class NameIndex {
  private readonly names: string[] = [];
  /** Pairs of a hash and a position plus 1, by open addressing. At most half are in use. */
  private slots = new Int32Array(64);

  get(name: string): number | undefined {
    const { slots, names } = this;
    const hash = hashOf(name);
    const mask = slots.length - 2;
    for (let at = hash & mask; slots[at + 1] !== 0; at = (at + 2) & mask) {
      if (slots[at] === hash && names[slots[at + 1] - 1] === name) return slots[at + 1] - 1;
    }
    return undefined;
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  /** Gives a new name the next position. */
  add(name: string): void {
    if (4 * this.names.length >= this.slots.length) {
      const old = this.slots;
      this.slots = new Int32Array(2 * old.length);
      for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) this.place(old[at], old[at + 1]);
    }
    this.place(hashOf(name), this.names.push(name));
  }

  keys(): Iterable<string> {
    return this.names;
  }

  private place(hash: number, value: number): void {
    const { slots } = this;
    const mask = slots.length - 2;
    let at = hash & mask;
    while (slots[at + 1] !== 0) at = (at + 2) & mask;
    slots[at] = hash;
    slots[at + 1] = value;
  }
}
