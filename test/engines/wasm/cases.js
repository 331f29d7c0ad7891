// Seeded random cases. STODEC_CASES=50 runs fifty times as many.
import assert from "node:assert/strict";
import { Stream } from "../../../dist/sampling/stream.js";

const MULTIPLE = Number(process.env.STODEC_CASES ?? 1);

export const times = (length, make) => Array.from({ length }, (_, k) => make(k));
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const dot = (a, b) => sum(times(Math.min(a.length, b.length), (k) => a[k] * b[k]));

export function dice(seed) {
  const stream = new Stream(seed, "test", 0);
  const whole = (low, high) => low + stream.below(high - low + 1);
  return {
    whole,
    real: (low, high) => low + (high - low) * stream.uniform(),
    chance: (p) => stream.uniform() < p,
    pick: (choices) => choices[whole(0, choices.length - 1)],
  };
}

/** Checks seeds 1 to `count`, and counts what the checks return. A failure names its seed. */
export async function forSeeds(count, check) {
  const seen = {};
  for (let seed = 1; seed <= count * MULTIPLE; seed++) {
    try {
      const kind = await check(seed);
      seen[kind] = (seen[kind] ?? 0) + 1;
    } catch (error) {
      throw new Error(`Seed ${seed}: ${error.message}`, { cause: error });
    }
  }
  return seen;
}

export function assertNear(value, expected, tolerance, what) {
  assert.ok(Math.abs(value - expected) <= tolerance, `${what} is ${value}, not ${expected}`);
}

export function assertAtMost(value, limit, tolerance, what) {
  assert.ok(value <= limit + tolerance, `${what}: ${value} is above ${limit}`);
}

/** Compressed columns from dense rows. */
export function sparse(rows, width) {
  const entries = times(width, (j) => rows.flatMap((row, i) => (row[j] === 0 ? [] : [[i, row[j]]])));
  const starts = new Int32Array(width + 1);
  for (const [j, column] of entries.entries()) starts[j + 1] = starts[j] + column.length;
  const all = entries.flat();
  return { starts, rows: Int32Array.from(all, ([i]) => i), values: Float64Array.from(all, ([, value]) => value) };
}
