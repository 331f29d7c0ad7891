// The least cost of one block of the recourse, in one outcome, when the tenders may lie anywhere within limits.
//
// A plan that is best within some limits stays best within any lower ones that still meet its needs. So the plans are
// kept, and few questions reach a MIP.
import { activityOf } from "../../engines/scenario/parts.js";
import type { Problem } from "../../engines/units.js";
import type { WasmInstance } from "../../engines/wasm/instance.js";
import { WasmMip } from "../../engines/wasm/mip.js";

/** One side of a row, which gives way by `rate` for each unit of the block's limit `limit`. */
export interface Link {
  readonly row: number;
  readonly side: "rowLower" | "rowUpper";
  readonly limit: number;
  readonly rate: number;
}

export interface Plan {
  /** Infinite if there is no plan. */
  readonly cost: number;
  /** By the block's limits: the least that the plan needs, and those within which it was found best. */
  readonly needs: readonly number[];
  readonly within: readonly number[];
}

/** A MIP that the core could not settle. */
export class Unsettled extends Error {}

function answers({ needs, within }: Plan, limits: readonly number[]): boolean {
  for (let e = 0; e < limits.length; e++) if (limits[e] < needs[e] || limits[e] > within[e]) return false;
  return true;
}

export class StepFunction {
  /** The one used last comes first. */
  private readonly plans: Plan[] = [];
  private readonly mip: WasmMip;

  /** The problem's sides are those for tenders of 0. `tally` counts the columns of the MIPs that are solved. */
  constructor(
    wasm: WasmInstance,
    private readonly problem: Problem,
    private readonly links: readonly Link[],
    private readonly tally: { columns: number },
  ) {
    this.mip = new WasmMip(wasm, problem);
  }

  at(limits: readonly number[]): Plan {
    const { plans } = this;
    let k = 0;
    while (k < plans.length && !answers(plans[k], limits)) k++;
    const plan = plans[k] ?? this.solve(limits);
    for (; k > 0; k--) plans[k] = plans[k - 1];
    plans[0] = plan;
    return plan;
  }

  private solve(limits: readonly number[]): Plan {
    const { problem, links } = this;
    const outwards = { rowLower: -1, rowUpper: 1 };
    const sides = { rowLower: problem.rowLower.slice(), rowUpper: problem.rowUpper.slice() };
    for (const { row, side, limit, rate } of links) sides[side][row] += outwards[side] * rate * limits[limit];
    this.tally.columns += problem.columns;
    const { status, bound, values } = this.mip.solve(sides, 0);
    if (status === "stalled") throw new Unsettled();
    const needs = limits.map(() => -Infinity);
    const activity = values && activityOf(problem, values);
    for (const { row, side, limit, rate } of links) {
      const need = activity ? (outwards[side] * (activity[row] - problem[side][row])) / rate : -Infinity;
      needs[limit] = Math.max(needs[limit], Math.min(need, limits[limit]));
    }
    return { cost: bound, needs, within: limits };
  }
}
