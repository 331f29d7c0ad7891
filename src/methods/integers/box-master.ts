// The first stage within a box of tenders. Each tender is a further row.
import { problemOf } from "../../engines/problem.js";
import { activityOf } from "../../engines/scenario/parts.js";
import type { Problem } from "../../engines/units.js";
import type { WasmInstance } from "../../engines/wasm/instance.js";
import { WasmMip } from "../../engines/wasm/mip.js";
import { matrixOf, termsByColumn } from "../../model/algebra.js";
import type { Model } from "../../model/model.js";
import { firstStageOf } from "../../model/rewriting/decided.js";
import { Unsettled } from "./step-function.js";
import { tendersOf } from "./tenders.js";

export interface Cheapest {
  readonly cost: number;
  readonly decision: Float64Array;
  /** The decision's tenders, as the limits of a box that holds nothing else. */
  readonly point: readonly number[];
}

export class BoxMaster {
  private readonly problem: Problem;
  private readonly mip: WasmMip;
  private readonly firstRows: number;

  constructor(
    private readonly wasm: WasmInstance,
    private readonly model: Model,
  ) {
    const first = firstStageOf(model);
    const lines = termsByColumn(first);
    const rows = [...first.rows];
    this.firstRows = rows.length;
    for (const sum of tendersOf(model).sums) {
      for (const [j, value] of sum) lines[j].push([rows.length, value]);
      rows.push({ name: "tender", stage: 0, rhs: 0, below: Infinity, above: Infinity });
    }
    this.problem = problemOf({ ...first, rows, matrix: matrixOf(lines) });
    this.mip = new WasmMip(wasm, this.problem);
  }

  /** The box that the relaxation allows. A limit is infinite where there is none. */
  widest(): number[] {
    const { problem } = this;
    return tendersOf(this.model).sums.flatMap((sum) =>
      [-1, 1].map((sign) => {
        const cost = new Float64Array(problem.columns);
        for (const [j, value] of sum) cost[j] = sign * value;
        const { status, bound } = new WasmMip(this.wasm, { ...problem, cost, integer: undefined }).solve(problem, 0);
        return status === "optimal" ? -bound : Infinity;
      }),
    );
  }

  /** `null` if the box holds no decision. */
  cheapest(limits: readonly number[]): Cheapest | null {
    const { problem, firstRows } = this;
    if (limits.some((limit, e) => limit < -limits[e ^ 1])) return null;
    const sides = {
      rowLower: problem.rowLower.map((side, i) => (i < firstRows ? side : -limits[2 * (i - firstRows) + 1])),
      rowUpper: problem.rowUpper.map((side, i) => (i < firstRows ? side : limits[2 * (i - firstRows)])),
    };
    const { status, bound, values } = this.mip.solve(sides, 0);
    if (status === "stalled") throw new Unsettled();
    if (!values) return null;
    const tenders = activityOf(problem, values).subarray(firstRows);
    // Round-off must not put the point outside its box, where it would lose the plans that the box was made for.
    const point = limits.map((limit, e) =>
      Math.min(Math.max((e & 1 ? -1 : 1) * tenders[e >> 1], -limits[e ^ 1]), limit),
    );
    return { cost: bound, decision: values, point };
  }
}
