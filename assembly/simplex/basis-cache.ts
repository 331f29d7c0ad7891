// Saved bases, each under a key, within a budget of memory. A newer key may push out an older one.
import { allocate, I32s, vec } from "../linalg/memory";
import { Simplex } from "./simplex";

@final
export class BasisCache {
  private capacity: i32;
  /** One more than the key of each place; 0 where it is empty. */
  private owners: I32s;
  private data: usize;

  constructor(
    private simplex: Simplex,
    keys: i32,
    bytes: i32,
  ) {
    const capacity = max(1, min(keys, bytes / (simplex.basisBytes + 4)));
    this.capacity = capacity;
    this.owners = vec<i32>(capacity);
    this.data = allocate(<f64>capacity * simplex.basisBytes);
  }

  has(key: i32): bool {
    return key >= 0 && this.owners[key % this.capacity] === key + 1;
  }

  save(key: i32): void {
    if (!this.simplex.isWarm) return;
    this.owners[key % this.capacity] = key + 1;
    this.simplex.saveBasis(this.address(key));
  }

  /** Does nothing if the key has no basis here. */
  load(key: i32): void {
    if (this.has(key)) this.simplex.loadBasis(this.address(key));
  }

  private address(key: i32): usize {
    return this.data + <usize>((key % this.capacity) * this.simplex.basisBytes);
  }
}
