// A dense vector that knows where its nonzeros may be.
//
// Going into a solve, `bits` marks them, so that a triangular solve can visit them in order with no search.
// Coming out, `bits` is clear and `list` holds them.

import { DROP_TOLERANCE } from "../tolerances";
import { F64s, I32s, Vec, vec } from "./memory";
import { Sparse } from "./sparse";

/** Empty words of `bits` are passed this many at a time. As many spare words lie at either end. */
const STRIDE = 8;

/** Searches of `bits`. */
// biome-ignore lint/complexity/noStaticOnlyClass: only a method can carry the decorator that inlines it
export class Words {
  @inline
  static isEmptyStride(bits: Vec<u64>): bool {
    return !v128.any_true(v128.or(v128.or(bits.lanes(0), bits.lanes(2)), v128.or(bits.lanes(4), bits.lanes(6))));
  }

  /** The words of a stride that are not empty, a bit for each. */
  @inline
  static usedWords(bits: Vec<u64>): i32 {
    const zero = i64x2.splat(0);
    const low = i16x8.narrow_i32x4_s(i64x2.eq(bits.lanes(0), zero), i64x2.eq(bits.lanes(2), zero));
    const high = i16x8.narrow_i32x4_s(i64x2.eq(bits.lanes(4), zero), i64x2.eq(bits.lanes(6), zero));
    return i16x8.bitmask(i16x8.narrow_i32x4_s(low, high)) ^ 0xff;
  }

  /** Passes empty words from `word` on, perhaps to `end` or past it. The last few are quicker to visit than to pass. */
  @inline
  static next(bits: Vec<u64>, word: i32, end: i32): i32 {
    if (end - word <= 2 * STRIDE) return word;
    while (word < end && Words.isEmptyStride(bits.from(word))) word += STRIDE;
    return word < end ? word + ctz(Words.usedWords(bits.from(word))) : end;
  }

  /** The same downwards, perhaps to a negative word. */
  @inline
  static previous(bits: Vec<u64>, word: i32): i32 {
    if (word < 2 * STRIDE) return word;
    while (word >= 0 && Words.isEmptyStride(bits.from(word - STRIDE + 1))) word -= STRIDE;
    return word >= 0 ? word + 32 - STRIDE - clz(Words.usedWords(bits.from(word - STRIDE + 1))) : -1;
  }
}

@final
export class WorkVector {
  count: i32 = 0;
  values: F64s;
  bits: Vec<u64>;
  list: I32s;

  constructor(length: i32) {
    this.values = vec<f64>(length);
    this.bits = vec<u64>((length >> 6) + 2 * STRIDE + 1).from(STRIDE);
    this.list = vec<i32>(length + 1);
  }

  clear(): void {
    const values = this.values;
    const list = this.list;
    for (let k = 0, count = this.count; k < count; k++) values[list[k]] = 0;
    this.count = 0;
  }

  @inline
  add(i: i32, value: f64): void {
    this.values[i] += value;
    this.bits[i >> 6] |= (<u64>1) << i;
  }

  /** Ends a solve: multiplies each marked value by its `factors`, and lists those that are not negligible. */
  gather(factors: F64s, words: i32): void {
    const x = this.values;
    const bits = this.bits;
    const list = this.list;
    let count = 0;
    for (let word = Words.next(bits, 0, words); word < words; word = Words.next(bits, word + 1, words)) {
      for (let left = bits[word]; left !== 0; left &= left - 1) {
        const i = (word << 6) + <i32>ctz(left);
        const value = x[i] * factors[i];
        const isKept = abs(value) > DROP_TOLERANCE;
        x[i] = reinterpret<f64>(reinterpret<i64>(value) & -i64(isKept));
        list[count] = i;
        count += i32(isKept);
      }
      bits[word] = 0;
    }
    this.count = count;
  }

  /** this += factor · line */
  @inline
  addLine(matrix: Sparse, line: i32, factor: f64): void {
    const x = this.values;
    const bits = this.bits;
    const indices = matrix.indices;
    const values = matrix.values;
    for (let k = matrix.starts[line], end = matrix.starts[line + 1]; k < end; k++) {
      const i = indices[k];
      x[i] += factor * values[k];
      bits[i >> 6] |= (<u64>1) << i;
    }
  }

  /** As `addLine`, with each index i taken to `place[i]`. */
  addPermuted(matrix: Sparse, line: i32, factor: f64, place: I32s): void {
    const indices = matrix.indices;
    const values = matrix.values;
    for (let k = matrix.starts[line], end = matrix.starts[line + 1]; k < end; k++) {
      this.add(place[indices[k]], factor * values[k]);
    }
  }
}
