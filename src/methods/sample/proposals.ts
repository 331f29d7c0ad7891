// What the whole numbers that a master proposes are worth on one sample, and the best of them so far.
//
// Every cut is one of the relaxation, so it lies below the sample average. A cut from the stored vertices dismisses most
// proposals. The rest are settled: the best decision with those whole numbers is found and its value proven. A settled
// binary proposal leaves the master, which is what allows integer recourse, where the cuts alone stay too low.

import type { HighsMaster } from "../../engines/highs/master.js";
import { IntegerRecourse } from "../../engines/scenario/integer-recourse.js";
import { isNumericalFailure } from "../../engines/wasm/instance.js";
import type { WasmRun } from "../../engines/wasm/run.js";
import type { ReplicationResult } from "../../evaluation/method-result.js";
import { measureOf } from "../../evaluation/tail.js";
import type { TaskContext, View } from "../../job/tasks.js";
import type { Column, Outcomes } from "../../model/model.js";
import { isBinary, profileOf } from "../../model/profile.js";
import { withIntegersFixed } from "../../model/rewriting/decided.js";
import { extensiveSize } from "../../model/rewriting/extensive.js";
import { solveSample } from "./solve.js";
import type { SampleTask, Start } from "./task.js";

export type IntegerTask = SampleTask & { readonly start: Start; readonly view?: View };

/** The best decision with given whole numbers, its value and a bound on that. Both are infinite if it is infeasible. */
type Settled = Pick<ReplicationResult, "status" | "decision" | "estimate" | "bound">;

const SCOUTED = 24;
/** Continuous columns let the same whole numbers come back at other points, each worth a cheap cut. */
const CHEAP_CUTS_IF_MIXED = 8;
/** How often the pricing of an integer recourse looks whether it may end. */
const LOOKS = 64;
const UNKNOWN = { value: -Infinity, isExact: false };
const INFEASIBLE: Settled = { status: "infeasible", decision: null, estimate: Infinity, bound: Infinity };

function valued(decision: Float64Array, value: number): Settled {
  if (value === -Infinity) return { ...INFEASIBLE, status: "unbounded" };
  return value < Infinity ? { status: "optimal", decision, estimate: value, bound: value } : INFEASIBLE;
}

export class Proposals {
  best = INFEASIBLE;
  /** The proposal with the least relaxed value among those whose integer recourse is still to be priced. */
  hopeful = INFEASIBLE;
  /** On every decision with the whole numbers of a settled proposal. */
  bound = Infinity;
  /** How often each set of whole numbers has been proposed; infinitely often once it is settled. */
  private readonly seen = new Map<string, number>();
  private readonly isMixed: boolean;
  /** Vertices found elsewhere say little about new whole numbers, so a few outcomes are first solved there. */
  private readonly scout?: WasmRun;

  constructor(
    private readonly task: IntegerTask,
    private readonly context: TaskContext,
    private readonly outcomes: Outcomes,
    private readonly run: WasmRun,
    private readonly master: HighsMaster,
    private readonly columns: readonly Column[],
  ) {
    this.isMixed = columns.some(({ integer }) => !integer);
    if (outcomes.count < 4 * SCOUTED) return;
    // It inherits the run's vertices, and takes a sample of its own.
    this.scout = Object.create(run) as WasmRun;
    const width = context.model.random.length;
    const from = (s: number) => Math.floor((s * outcomes.count) / SCOUTED) * width;
    const values = new Float64Array(SCOUTED * width).map(
      (_, k) => outcomes.values[from(Math.floor(k / width)) + (k % width)],
    );
    this.scout.beginSample({ count: SCOUTED, values }, task.optimality, false);
  }

  /**
   * A new proposal whose cheap cut is above `doubtful` gets that cut alone. Any other is settled, unless it proves to be
   * above `ceiling`. It is `repeated` when it had been settled, so that only round-off let it come back.
   */
  async examine(
    x: Float64Array,
    doubtful: number,
    ceiling: number,
  ): Promise<"done" | "repeated" | "unbounded" | "stopped"> {
    const key = x.filter((_, j) => this.columns[j].integer).join();
    const before = this.seen.get(key) ?? 0;
    if (before === Infinity) return "repeated";
    this.seen.set(key, before + 1);
    if (before === 0) this.scout?.cutAt(x, true);
    // A run that is stopped needs some decision, so the first is not put off.
    const mayWait = this.best.decision || this.hopeful.decision;
    const isNew = before < (this.isMixed ? CHEAP_CUTS_IF_MIXED : 1);
    if (isNew && this.addCut(x, false) > doubtful && mayWait) return "done";

    const settled = await this.settle(x, before < 2 ? doubtful : Infinity, ceiling);
    if (!settled) return "done";
    if (settled.decision && settled.estimate < this.best.estimate) this.best = settled;
    if (settled.status === "unbounded" || settled.status === "stopped") return settled.status;
    this.seen.set(key, Infinity);
    if (this.hopeful.decision?.every((value, j) => !this.columns[j].integer || value === x[j]))
      this.hopeful = INFEASIBLE;
    this.bound = Math.min(this.bound, settled.bound);
    if (this.columns.every((column) => !column.integer || isBinary(column))) this.master.exclude(x);
    return "done";
  }

  /** Gives the relaxation's value at x, or without `exact` something below it. */
  private addCut(x: Float64Array, exact: boolean): number {
    const { feasible, value, cut } = this.run.cutAt(x, exact);
    this.master.add(cut, feasible ? "optimality" : "feasibility");
    return value;
  }

  /** An integer recourse is dear to price, so that too waits, with `null`, if the relaxation is above `doubtful`. */
  private async settle(x: Float64Array, doubtful: number, ceiling: number): Promise<Settled | null> {
    const relaxed = this.isMixed ? await this.optimiseContinuous(x) : valued(x, this.addCut(x, true));
    if (!profileOf(this.context.model).hasIntegerRecourse) return relaxed;
    if (relaxed.status === "stopped" || relaxed.bound >= ceiling) return { ...relaxed, decision: null };
    if (relaxed.estimate < this.hopeful.estimate) this.hopeful = relaxed;
    return relaxed.bound > doubtful ? null : this.priceIntegerRecourse(x, ceiling);
  }

  /** A master alone would creep towards the best continuous columns, so the core finds them. */
  private async optimiseContinuous(x: Float64Array): Promise<Settled> {
    const { task, context, master } = this;
    const fixed = { ...task, optimality: task.optimality / 4, start: { ...task.start, decision: x } };
    const within = { ...context, model: withIntegersFixed(context.model, x), offer() {} };
    const result = await solveSample(fixed, within, true).catch((error) => {
      if (!isNumericalFailure(error) || !extensiveSize(context.model, task.samples).fits) throw error;
      return solveSample({ ...fixed, start: null }, within);
    });
    if (result.model) {
      master.add(result.model.cuts, "optimality");
      master.add(result.model.feasibilityCuts, "feasibility");
    }
    if (result.status === "infeasible") return INFEASIBLE;
    const decision = result.decision?.map((value, j) => (this.columns[j].integer ? x[j] : value)) ?? null;
    if (decision && result.status === "optimal") this.addCut(decision, true);
    return { ...result, decision };
  }

  /**
   * The first stage is then binary but for CVaR's threshold, which the measure itself does without. Each outcome begins
   * at its relaxation's bound, and the pricing ends early if the values so far lift the measure to `ceiling`.
   */
  private async priceIntegerRecourse(x: Float64Array, ceiling: number): Promise<Settled> {
    const { task, context, outcomes } = this;
    const aversion = task.view?.kind === "cvar" ? task.view : null;
    const model = context.plain ?? context.model;
    const recourse = new IntegerRecourse(context.module, model, aversion ? x.subarray(0, -1) : x, outcomes);
    try {
      const begun = Array.from({ length: outcomes.count }, (_, s) =>
        ceiling < Infinity ? recourse.bound(s) : UNKNOWN,
      );
      const values = Float64Array.from(begun, ({ value }) => value);
      const measure = () => measureOf({ values, weights: outcomes.weights }, aversion);
      const stride = Math.ceil(outcomes.count / LOOKS);
      for (const s of values.keys()) {
        if (s % stride === 0) {
          const bound = measure();
          if (bound >= ceiling) return { ...INFEASIBLE, status: "optimal", bound };
          await context.pause();
          if (context.shouldStop()) return { ...INFEASIBLE, status: "stopped" };
        }
        if (!begun[s].isExact) values[s] = await recourse.value(s);
        if (Number.isNaN(values[s])) return INFEASIBLE;
      }
      return valued(x, measure());
    } finally {
      recourse.dispose();
    }
  }
}
