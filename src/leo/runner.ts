// The solver calls of one study or validation, under one time limit and one signal.
//
// A candidate is finished whole or not at all: when the run must stop, the one under way is given up.
import type { PriceOutcomes } from "../analysis/common-outcomes.js";
import { deadline, nextTurn } from "../analysis/deadline.js";
import type { EvaluateOptions, RunOptions } from "../job/options.js";
import type { Decision } from "../job/result.js";
import { obstaclesOf } from "../methods/plan.js";
import type { EvaluateResult, SolveResult } from "../methods/result.js";
import { sd } from "../methods/sd/method.js";
import { type SolveOptions, setting } from "../methods/settings.js";
import type { Model, Outcomes } from "../model/model.js";
import type { RowProgram, RowVerdict } from "./backtest/rows.js";
import type { LeoResult } from "./result.js";

export interface Solver {
  solve(model: Model, options: SolveOptions): Promise<SolveResult>;
  evaluate(model: Model, decision: Decision, options: EvaluateOptions): Promise<EvaluateResult>;
  priceOutcomes: PriceOutcomes;
  decideRows(model: Model, rows: readonly RowProgram[], optimality: number): Promise<RowVerdict[] | null>;
}

class Stopped extends Error {}

/** Nonzeros times outcomes that the core prices between two looks at the clock. HiGHS gets a hundredth of it. */
const WORK_PER_PIECE = 1e6;

/** Seconds by which the solver's timer may be early. */
const TIMER_SLACK = 0.005;

export const isInCore = (model: Model): boolean => obstaclesOf(model, sd).length === 0;

export class Runner {
  private readonly clock: ReturnType<typeof deadline>;
  private stopped: "limit" | "interrupted" | null = null;
  /** The solver met a limit of its own, such as its largest sample. */
  private capped = false;
  private done = 0;

  constructor(
    private readonly solver: Solver,
    private readonly options: RunOptions,
  ) {
    this.clock = deadline(setting(options, "timeLimit"), options.signal, TIMER_SLACK);
  }

  /** What a call may still use. Gives up the candidate under way if that is nothing. */
  private allowance(): RunOptions {
    const { signal, threads } = this.options;
    this.stopped = this.clock.stopped() ?? this.stopped;
    if (this.stopped) throw new Stopped();
    return { signal, threads, timeLimit: this.clock.left() };
  }

  private finished<Result extends SolveResult | EvaluateResult>(result: Result): Result {
    if (result.status !== "limit" && result.status !== "interrupted") return result;
    this.allowance();
    this.capped = true;
    return result;
  }

  async solve(model: Model, options: SolveOptions): Promise<SolveResult> {
    return this.finished(await this.solver.solve(model, { ...options, ...this.allowance() }));
  }

  async evaluate(model: Model, decision: Decision, options: EvaluateOptions): Promise<EvaluateResult> {
    return this.finished(await this.solver.evaluate(model, decision, { ...options, ...this.allowance() }));
  }

  /** The objective for each outcome; NaN where the recourse is infeasible. */
  async price(model: Model, decision: Decision, { count, values }: Outcomes): Promise<Float64Array> {
    const width = model.random.length;
    const piece = Math.ceil(WORK_PER_PIECE / (isInCore(model) ? 1 : 100) / (model.matrix.values.length + 20));
    const objectives = new Float64Array(count);
    for (let from = 0; from < count; from += piece) {
      await nextTurn();
      this.allowance();
      const to = Math.min(count, from + piece);
      const outcomes = { count: to - from, values: values.slice(from * width, to * width) };
      objectives.set(this.unlessStopped(await this.solver.priceOutcomes(model, decision, outcomes)), from);
    }
    return objectives;
  }

  async decideRows(model: Model, rows: readonly RowProgram[], optimality: number): Promise<RowVerdict[]> {
    await nextTurn();
    this.allowance();
    return this.unlessStopped(await this.solver.decideRows(model, rows, optimality));
  }

  private unlessStopped<Value>(value: Value | null): Value {
    if (value) return value;
    this.stopped = this.clock.stopped() ?? "limit";
    throw new Stopped();
  }

  /** Reports that one more of `total` steps is done. */
  advance(total: number): void {
    this.options.onProgress?.({ phase: "decisions", done: ++this.done, total });
  }

  /** The results of `work` on the items, up to the first that could not be finished. */
  async each<Item, Result>(items: readonly Item[], work: (item: Item) => Promise<Result>): Promise<Result[]> {
    const results: Result[] = [];
    try {
      for (const item of items) results.push(await work(item));
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
    }
    return results;
  }

  /** How the run ended, given the candidates that it did not reach. */
  ending(unfinished: readonly string[]): Pick<LeoResult, "status" | "message" | "seconds"> {
    const seconds = this.clock.seconds();
    if (this.stopped) {
      const cause = this.stopped === "limit" ? "The time limit was reached" : "The run was interrupted";
      return { status: this.stopped, message: `${cause}. Not finished: ${unfinished.join(", ")}.`, seconds };
    }
    const message = "The solver reached a limit for some candidate, whose best decision so far is used.";
    return this.capped ? { status: "limit", message, seconds } : { status: "converged", seconds };
  }
}
