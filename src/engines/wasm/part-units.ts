// The units in which the parts of a recourse are solved, and the size that each first-stage column is expected to have.
import { magnitudesOf } from "../../model/magnitudes.js";
import type { Model } from "../../model/model.js";
import { once } from "../../model/once.js";
import { profileOf } from "../../model/profile.js";
import { fixOutcome, meanOutcome } from "../../model/scenarios.js";
import { wasmProgram } from "./lp.js";
import { type Scales, scalesOf } from "./units.js";

export interface PartUnits extends Scales {
  /** A power of two for each first-stage column: a small quantity of it. */
  readonly first: Float64Array;
}

/** The power of two at the lower quartile of the sizes that are neither 0 nor infinite. */
function smallAmong(...lists: Float64Array[]): number | undefined {
  const counts = new Map<number, number>();
  let left = 0;
  for (const list of lists) {
    for (let k = 0; k < list.length; k++) {
      if (list[k] === 0 || !Number.isFinite(list[k])) continue;
      const order = Math.round(Math.log2(Math.abs(list[k])));
      counts.set(order, (counts.get(order) ?? 0) + 1);
      left += 0.25;
    }
  }
  for (const [order, count] of [...counts].sort((a, b) => a[0] - b[0])) {
    left -= count;
    if (left < 0) return 2 ** order;
  }
  return undefined;
}

export const partUnits = once((model: Model): PartUnits => {
  const program = wasmProgram(model.random.length > 0 ? fixOutcome(model, meanOutcome(model)) : model);
  const { typical } = magnitudesOf(model);
  for (const [e, { kind, row, column }] of model.random.entries()) {
    if (kind === "cost") program.cost[column] = typical[e];
    else if (kind === "rhs") program.rhs[row] = typical[e];
  }
  const { rows, columns } = scalesOf(program);
  const inUnits = (values: Float64Array, units: Float64Array) => values.map((value, k) => value / units[k]);
  const quantity =
    smallAmong(inUnits(program.rhs, rows)) ??
    smallAmong(inUnits(program.lower, columns), inUnits(program.upper, columns)) ??
    1;
  return { rows, columns, first: columns.slice(0, profileOf(model).firstColumns).map((unit) => unit * quantity) };
});
