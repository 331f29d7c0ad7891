// One sample with integer recourse, by branch and bound over boxes of tenders (Ahmed, Tawarmalani and Sahinidis 2004).
//
// Within a box, each outcome may take the tenders that suit it best. So the cheapest first stage in the box, plus the
// outcomes' own MIPs, bounds every decision in it. That first stage is also a decision to try. A box is split at the very
// need of a plan that this decision cannot afford, and since plans are finitely many, the gap closes.
import { WasmInstance } from "../../engines/wasm/instance.js";
import type { TaskContext } from "../../job/tasks.js";
import type { Model, Outcomes } from "../../model/model.js";
import type { Aversion } from "../../model/rewriting/cvar.js";
import { SAME_VALUE } from "../../model/tolerances.js";
import { BoxMaster, type Cheapest } from "./box-master.js";
import { BoxRecourse } from "./box-recourse.js";
import type { Found, Search } from "./search.js";
import { Unsettled } from "./step-function.js";

/** The lower part of a split ends this share short of the need. Decisions in between meet it within any tolerance. */
const JUST_SHORT = 2e-8;
/**
 * Work is counted in boxes, with each column of each MIP as a share of one. From the `first` on, each time that it has doubled, the gap must
 * have shrunk to that share. Otherwise the search gives up, as it does at the `most`.
 */
const PATIENCE = { column: 0.01, first: 10_000, shrunk: 0.75, most: 1e6 };

interface Box {
  readonly limits: readonly number[];
  readonly first: Cheapest;
  readonly bound: number;
}

export class BoxSearch implements Search {
  private readonly master: BoxMaster;
  private readonly recourse: BoxRecourse;
  /** With the least bound last. */
  private readonly open: Box[] = [];
  /** On every decision, as of the last step that was finished. */
  private bound = -Infinity;
  private closedBound = Infinity;
  private best: Pick<Found, "decision" | "estimate"> = { decision: null, estimate: Infinity };
  private boxes = 0;
  private look = { work: 0, gap: Infinity };

  /** `model` is the user's own, also under CVaR. */
  constructor(
    { module }: Pick<TaskContext, "module">,
    model: Model,
    outcomes: Outcomes,
    private readonly optimality: number,
    private readonly aversion: Aversion | null,
  ) {
    const wasm = new WasmInstance(module);
    this.master = new BoxMaster(wasm, model);
    this.recourse = new BoxRecourse(wasm, model, outcomes, aversion);
  }

  /** CVaR's threshold has a place in the decision, but the measure does without it. */
  get standing(): Found {
    const { decision, estimate } = this.best;
    const padded = decision && this.aversion ? Float64Array.of(...decision, 0) : decision;
    return { decision: padded, estimate, bound: Math.min(this.bound, estimate) };
  }

  step(): "optimal" | "stalled" | null {
    try {
      if (this.boxes++ === 0) this.add(this.master.widest());
      else this.examine(this.open.pop() as Box);
    } catch (error) {
      if (error instanceof Unsettled) return "stalled";
      throw error;
    }
    this.bound = Math.min(this.open.at(-1)?.bound ?? Infinity, this.closedBound);
    if (this.best.decision && this.bound >= this.ceiling) return "optimal";
    return this.open.length > 0 && this.gainsEnough() ? null : "stalled";
  }

  private gainsEnough(): boolean {
    const work = this.boxes + PATIENCE.column * this.recourse.tally.columns;
    if (work < 2 * this.look.work) return true;
    const [gap, before] = [this.best.estimate - this.bound, this.look.gap];
    this.look = { work, gap };
    return work < PATIENCE.first || (work < PATIENCE.most && gap < PATIENCE.shrunk * before);
  }

  /** A box matters only if its bound is below this. */
  private get ceiling(): number {
    const { estimate } = this.best;
    return estimate === Infinity ? estimate : estimate - Math.max(this.optimality, SAME_VALUE) * Math.abs(estimate);
  }

  private examine({ limits, first, bound }: Box): void {
    const estimate = first.cost + this.recourse.cost(first.point);
    if (estimate < this.best.estimate) this.best = { decision: first.decision, estimate };
    const split = bound < this.ceiling && this.recourse.split(limits, first.point);
    if (!split) {
      this.closedBound = Math.min(this.closedBound, bound);
      return;
    }
    const { limit, need } = split;
    const short = need - JUST_SHORT * Math.max(Math.abs(need), Math.min(need - first.point[limit], 1));
    this.add(limits.with(limit, short), first.point[limit] <= short ? first : undefined);
    this.add(limits.with(limit ^ 1, -need));
  }

  private add(limits: readonly number[], first = this.master.cheapest(limits)): void {
    if (!first) return;
    const bound = first.cost + this.recourse.cost(limits);
    const place = () => this.open.findLastIndex((box) => box.bound >= bound) + 1;
    if (bound < this.ceiling) this.open.splice(place(), 0, { limits, first, bound });
    else this.closedBound = Math.min(this.closedBound, bound);
  }
}
