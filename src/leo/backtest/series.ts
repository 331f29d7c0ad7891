// Solves the programs of many rows in one instance of the core. A dual vertex of the recourse holds for every
// right-hand side, so each row starts with the vertices and bases of those before it, and from the last decision.
//
// Where several decisions are optimal, the one found may depend on that start. So the rows are solved in order, and no
// outcome that really happened is shown to the core until all are decided.
import { WasmProblem } from "../../engines/wasm/problem.js";
import { WasmRun } from "../../engines/wasm/run.js";
import type { TaskContext } from "../../job/tasks.js";
import { drive } from "../../methods/sample/solve.js";
import { tidied } from "../../methods/sample/start.js";
import type { Start } from "../../methods/sample/task.js";
import { concatenated } from "../../model/algebra.js";
import { StodecError } from "../../model/errors.js";
import { type Model, type Outcomes, signOf } from "../../model/model.js";
import { relaxed } from "../../model/rewriting/relax.js";
import { FEASIBILITY, SAME_VALUE } from "../../model/tolerances.js";
import type { RowAnswer, RowProgram, RowVerdict } from "./rows.js";

const VERTICES = 2 ** 15;
/** An instance frees nothing, so one that has reserved this much is replaced. */
const MOST_BYTES = 2 ** 29;
/** A row whose integer columns need more branching than this is left to `solve`. */
const MOST_NODES = 100;

type Solved = Omit<RowAnswer, "prices">;
type Ending = Solved | "infeasible" | "open" | "stopped";

class Series {
  private readonly model: Model;
  private core?: { problem: WasmProblem; run: WasmRun };
  private last: Float64Array;

  constructor(
    private readonly context: TaskContext,
    private readonly start: Start,
    private readonly optimality: number,
  ) {
    this.model = relaxed(context.model);
    this.last = start.decision;
  }

  private begin(outcomes: Outcomes, cuts: readonly Float64Array[]): WasmRun {
    if (!this.core || this.core.problem.wasm.call.memory.buffer.byteLength > MOST_BYTES) {
      const problem = new WasmProblem(this.context.module, this.model, this.start.units);
      this.core = { problem, run: new WasmRun(problem, this.last, new Float64Array(0), VERTICES) };
    }
    const { run } = this.core;
    run.startAgain(this.last, concatenated(cuts));
    run.beginSample(outcomes, this.optimality, true);
    return run;
  }

  private async relaxation(outcomes: Outcomes, cuts: readonly Float64Array[]): Promise<Ending> {
    const run = this.begin(outcomes, cuts);
    const status = await drive(() => run.stepSample(), this.context);
    if (status !== "optimal") return status === "infeasible" || status === "stopped" ? status : "open";
    const { decision, estimate } = run.readSample(false);
    this.last = tidied(this.model, decision, this.start.units);
    return { decision: this.last, estimate };
  }

  /** Of the minimisation. */
  price(decision: Float64Array, outcomes: Outcomes): number {
    const { feasible, value } = this.begin(outcomes, []).cutAt(decision, true);
    return feasible ? value : Number.NaN;
  }

  /** Branch and bound, depth first. A branch is a cut on one column; without integers there is only the root. */
  async solve(outcomes: Outcomes): Promise<Ending> {
    const { columns } = this.context.model;
    const open: Float64Array[][] = [[]];
    let best: Solved | undefined;
    for (let nodes = 0; open.length > 0; nodes++) {
      if (nodes === MOST_NODES) return "open";
      const cuts = open.pop() as Float64Array[];
      const node = await this.relaxation(outcomes, cuts);
      if (node === "open" || node === "stopped") return node;
      if (node === "infeasible" || (best && node.estimate >= best.estimate)) continue;
      const whole = node.decision.map((value, j) => (columns[j].integer ? Math.round(value) + 0 : value));
      const misses = whole.map((value, j) => Math.abs(value - node.decision[j]));
      const miss = Math.max(...misses);
      if (miss <= SAME_VALUE) {
        best = { decision: whole, estimate: node.estimate };
        continue;
      }
      // So small a step lies within the region's own tolerance, and a cut would not move the decision.
      if (miss <= FEASIBILITY) return "open";
      const j = misses.indexOf(miss);
      const cut = (slope: number, constant: number) => [
        ...cuts,
        Float64Array.from([...whole.map((_, k) => (k === j ? slope : 0)), constant]),
      ];
      const sides = [cut(1, -Math.floor(node.decision[j])), cut(-1, Math.ceil(node.decision[j]))];
      open.push(...(whole[j] < node.decision[j] ? sides.reverse() : sides));
    }
    return best ?? "infeasible";
  }

  /** A failure of the core leaves the row open, and the next row gets a fresh instance. */
  async guarded<T>(work: () => T | Promise<T>): Promise<T | "open"> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof StodecError)) throw error;
      this.core = undefined;
      return "open";
    }
  }
}

/** Values are in the model's own sense. */
export async function solveRows(
  context: TaskContext,
  rows: readonly RowProgram[],
  start: Start,
  optimality: number,
): Promise<RowVerdict[] | null> {
  const series = new Series(context, start, optimality);
  const solved = new Map<Outcomes, Exclude<Ending, "stopped">>();
  for (const { outcomes } of rows) {
    const ending = solved.get(outcomes) ?? (await series.guarded(() => series.solve(outcomes)));
    if (ending === "stopped") return null;
    solved.set(outcomes, ending);
  }
  const own = (value: number) => signOf(context.model) * value + 0;
  const verdicts: RowVerdict[] = [];
  for (const { outcomes, trials } of rows) {
    const ending = solved.get(outcomes) ?? "open";
    const priced = ({ decision, estimate }: Solved): RowAnswer => ({
      decision,
      estimate: own(estimate),
      prices: trials.map((values) => own(series.price(decision, { count: 1, values }))),
    });
    verdicts.push(typeof ending === "string" ? ending : await series.guarded(() => priced(ending)));
  }
  return verdicts;
}
