// What the second stage costs at least within a box of tenders: each outcome's own MIPs, each at the corner that suits it.
import { problemOf } from "../../engines/problem.js";
import { laterParts, type Part, partOf } from "../../engines/scenario/parts.js";
import type { WasmInstance } from "../../engines/wasm/instance.js";
import { measureOf } from "../../evaluation/tail.js";
import type { Model, Outcomes } from "../../model/model.js";
import type { Aversion } from "../../model/rewriting/cvar.js";
import { fixOutcome, outcomeAt } from "../../model/scenarios.js";
import { type Link, type Plan, StepFunction } from "./step-function.js";
import { tendersOf } from "./tenders.js";

/** Boxes share their limits block by block, so each block's last answers are kept: this many plans in all. */
const PLANS_KEPT = 4e6;

interface Block {
  /** The limits that its rows feel. */
  readonly felt: readonly number[];
  /** One for each outcome. */
  readonly functions: readonly StepFunction[];
  readonly known: Map<string, readonly Plan[]>;
}

function linksOf(model: Model, { rows }: Part): { felt: number[]; links: Link[] } {
  const felt: number[] = [];
  const links: Link[] = [];
  for (const [row, i] of rows.entries()) {
    const link = tendersOf(model).links.get(i);
    for (const side of ["rowLower", "rowUpper"] as const) {
      if (!link || model.rows[i][side === "rowLower" ? "below" : "above"] === Infinity) continue;
      const e = 2 * link.tender + Number(link.factor > 0 === (side === "rowUpper"));
      if (!felt.includes(e)) felt.push(e);
      links.push({ row, side, limit: felt.indexOf(e), rate: Math.abs(link.factor) });
    }
  }
  return { felt, links };
}

export class BoxRecourse {
  readonly tally = { columns: 0 };
  private readonly blocks: Block[];
  private readonly constants: Float64Array;
  private readonly weights: Float64Array;

  constructor(
    wasm: WasmInstance,
    model: Model,
    outcomes: Outcomes,
    private readonly aversion: Aversion | null,
  ) {
    const { count, weights } = outcomes;
    const wholes = Array.from({ length: count }, (_, s) => problemOf(fixOutcome(model, outcomeAt(model, outcomes, s))));
    this.constants = Float64Array.from(wholes, ({ constant = 0 }) => constant);
    this.weights = weights ?? new Float64Array(count).fill(1 / count);
    this.blocks = laterParts(model).map((part) => {
      const { felt, links } = linksOf(model, part);
      const functions = wholes.map((whole) => new StepFunction(wasm, partOf(whole, part), links, this.tally));
      return { felt, functions, known: new Map() };
    });
  }

  /** The measure of the second stage's cost and the constant. It is infinite if some outcome has no plan. */
  cost(limits: readonly number[]): number {
    const values = this.constants.slice();
    for (const block of this.blocks) {
      const plans = this.plansOf(block, limits);
      for (let s = 0; s < values.length; s++) values[s] += plans[s].cost;
    }
    return values.includes(Infinity) ? Infinity : measureOf({ values, weights: this.weights }, this.aversion);
  }

  /**
   * Where to split the box so that `point`, which lies in it, loses the plans that it cannot afford: the limit that is to
   * blame for most of their gain, and the need of one of them near the middle. `null` if the point affords them all.
   */
  split(box: readonly number[], point: readonly number[]): { limit: number; need: number } | null {
    const unmet = box.map(() => ({ gain: 0, needs: [] as number[] }));
    for (const block of this.blocks) {
      const [hoped, real] = [this.plansOf(block, box), this.plansOf(block, point)];
      for (let s = 0; s < hoped.length; s++) {
        if (!(real[s].cost > hoped[s].cost)) continue;
        block.felt.forEach((e, k) => {
          if (hoped[s].needs[k] <= point[e]) return;
          unmet[e].gain += this.weights[s] * (real[s].cost - hoped[s].cost) || 0;
          unmet[e].needs.push(hoped[s].needs[k]);
        });
      }
    }
    const blamed = unmet.reduce((most, each) => (each.gain > most.gain || most.needs.length === 0 ? each : most));
    if (blamed.needs.length === 0) return null;
    const sorted = Float64Array.from(blamed.needs).sort();
    return { limit: unmet.indexOf(blamed), need: sorted[sorted.length >> 1] };
  }

  private plansOf({ felt, functions, known }: Block, limits: readonly number[]): readonly Plan[] {
    const own = felt.map((e) => limits[e]);
    const key = own.join();
    const plans = known.get(key) ?? functions.map((each) => each.at(own));
    if (known.size * functions.length * this.blocks.length > PLANS_KEPT) known.clear();
    known.set(key, plans);
    return plans;
  }
}
