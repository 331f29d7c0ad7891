// The table of πᵀz, with a row for each outcome and a column for each of the pool's.
//
// It grows in blocks of rows, and its rows are widened as the pool fills, so that a small model stays in the cache.
import { F32s, Vec, vec } from "../linalg/memory";
import { POOL_COLUMNS, POOL_STEP } from "../recourse/vertex-pool";

const BLOCK_BITS = 7;
const BLOCK_ROWS = 1 << BLOCK_BITS;
const WIDENING = 8;
/** Rows that are a multiple of 4 KB apart would compete for the same cache sets. */
const PADDING = 16;

@final
export class Table {
  private width: i32 = POOL_STEP;
  private blocks: Vec<usize>;
  private blockCount: i32 = 0;

  constructor(mostRows: i32) {
    this.blocks = vec<usize>((mostRows >> BLOCK_BITS) + 1);
  }

  @inline
  row(outcome: i32): F32s {
    return changetype<F32s>(this.blocks[outcome >> BLOCK_BITS]).from(
      (outcome & (BLOCK_ROWS - 1)) * (this.width + PADDING),
    );
  }

  reserve(rows: i32, columns: i32): void {
    while (this.width < columns) this.widen(min(this.width * WIDENING, POOL_COLUMNS));
    while (this.blockCount * BLOCK_ROWS < rows)
      this.blocks[this.blockCount++] = vec<f32>(BLOCK_ROWS, this.width + PADDING).address(0);
  }

  private widen(width: i32): void {
    for (let block = 0; block < this.blockCount; block++) {
      const wider = vec<f32>(BLOCK_ROWS, width + PADDING);
      for (let k = 0; k < BLOCK_ROWS; k++)
        wider.from(k * (width + PADDING)).copy(this.row(block * BLOCK_ROWS + k), this.width);
      this.blocks[block] = wider.address(0);
    }
    this.width = width;
  }
}
