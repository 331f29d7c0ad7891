// The entries that HiGHS drops because no choice of units lifts them above 1e-12. All is in HiGHS's units.
//
// Nearly always they are rounding noise. But a verdict stands only if they could not have changed it by more than
// HiGHS's own tolerance; otherwise the problem is refused.
import type { ModelData } from "highs";
import { StodecError } from "../../model/errors.js";
import { HIGHS } from "../../model/tolerances.js";
import type { Solution } from "./run.js";

/** Without duals to go by, a column that has no bounds is taken to stay below this. */
const FARTHEST = 1e8;

export class DroppedEntries {
  private readonly entries = new Map<string, { row: number; column: number; size: number }>();
  private readonly reach: Float64Array;

  constructor({ numCols, matrix, colLower, colUpper, rowLower, rowUpper }: ModelData) {
    this.reach = Float64Array.from(colLower, (lower, j) => Math.max(Math.abs(lower), Math.abs(colUpper[j])));
    for (let j = 0; j < numCols; j++) {
      for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
        const i = matrix.indices[k];
        if (rowLower[i] > -Infinity || rowUpper[i] < Infinity) this.set(i, j, matrix.values[k]);
      }
    }
  }

  /** Whether a solution needs its values and duals to be checked. */
  get any(): boolean {
    return this.entries.size > 0;
  }

  set(row: number, column: number, value: number): void {
    const size = Math.abs(value);
    if (size > 0 && size <= HIGHS.droppedEntry) this.entries.set(`${row},${column}`, { row, column, size });
    else if (this.any) this.entries.delete(`${row},${column}`);
  }

  setBounds(column: number, lower: number, upper: number): void {
    this.reach[column] = Math.max(Math.abs(lower), Math.abs(upper));
  }

  check({ status, values, duals }: Solution): void {
    if (status === "limit" && !values) return;
    for (const { row, column, size } of this.entries.values()) {
      const reach = this.reach[column];
      const farthest = reach < Infinity ? reach : FARTHEST;
      const factor = Math.max(Math.abs(values?.[column] ?? 0), duals ? Math.abs(duals[row]) : farthest);
      if (size * factor <= HIGHS.feasibility) continue;
      throw new StodecError(
        "A coefficient is over 1e12 times smaller than the others of its row and column in any units, so HiGHS would " +
          "drop it, and that could change the answer. Find it with `stodec inspect`, and remove it if it stands for 0.",
      );
    }
  }
}
