// What SDDP's tasks share: the core loaded with a policy, the choice of paths, and failures put into words.
import { numericalFailure } from "../../engines/wasm/instance.js";
import { type Failure, ROWS_NAMED, type StageDecision, WasmSddp } from "../../engines/wasm/sddp/core.js";
import type { Draw, TaskContext } from "../../job/tasks.js";
import { total } from "../../model/algebra.js";
import type { Model, Outcomes, RandomEntry } from "../../model/model.js";
import { type StageGraph, stageGraph } from "../../model/stages/graph.js";
import { firstFew, listed } from "../../model/words.js";
import { Stream } from "../../sampling/stream.js";
import { isSampled, stageOutcome, tablesOf } from "./outcomes.js";
import type { NewCut, PolicyCuts, Sample } from "./tasks.js";

export const NO_STATE = new Float64Array(0);
/** Milliseconds between a task's pauses. */
const TURN = 25;

const shown = (value: number): number => +value.toPrecision(6);

function entryName({ random, rows, columns }: Model, entry: number): string {
  const { kind, row, column } = random[entry];
  if (kind === "rhs") return rows[row].name;
  if (kind === "matrix") return `${columns[column].name} in ${rows[row].name}`;
  return kind === "constant" ? "the constant" : `${kind} of ${columns[column].name}`;
}

export class Session {
  readonly graph: StageGraph;
  readonly tables: Outcomes[];
  readonly core: WasmSddp;
  readonly stream: Stream;
  /** The chance that a step of a path ignores the probabilities, so that rare outcomes are visited too. */
  readonly exploration: number;
  private lastDecided: Float64Array = NO_STATE;
  private lastPause = performance.now();

  constructor(
    private readonly context: TaskContext,
    private readonly task: { policy: PolicyCuts; sample: Sample; paths: Draw },
  ) {
    const { model, module } = context;
    const { seed, purpose, index } = task.paths;
    this.graph = stageGraph(model);
    this.tables = tablesOf(this.graph, task.sample);
    this.stream = new Stream(seed, purpose, index);
    this.exploration = Math.min(0.3, 1.5 / model.stages.length);
    const setup = { tables: this.tables, exploration: this.exploration, seed: this.stream.below(2 ** 31) };
    this.core = new WasmSddp(module, model, { ...task.policy, ...setup });
  }

  async breathe(): Promise<void> {
    if (performance.now() - this.lastPause < TURN) return;
    await this.context.pause();
    this.lastPause = performance.now();
  }

  /** An index drawn by its weight, or with the chance `evenly` without regard to it; and its true over its used chance. */
  pick(weights: ArrayLike<number>, evenly = 0): { index: number; ratio: number } {
    if (weights.length === 1) return { index: 0, ratio: 1 };
    const sum = total(weights);
    const chance = (k: number) => ((1 - evenly) * weights[k]) / sum + evenly / weights.length;
    let index = 0;
    for (let left = this.stream.uniform() - chance(0); left >= 0 && index < weights.length - 1; )
      left -= chance(++index);
    return { index, ratio: weights[index] / sum / chance(index) };
  }

  decide(future: number, state: Float64Array, node: number, outcome: Float64Array): StageDecision {
    this.lastDecided = outcome;
    return this.core.decide(future, state, node, outcome);
  }

  decideFirst(): StageDecision {
    return this.decide(0, NO_STATE, 0, this.graph.nodes[0].fixed);
  }

  statesOf(node: number, { values }: StageDecision): Float64Array {
    const { outgoing } = this.graph.programs[this.graph.nodes[node].stage];
    const states = new Float64Array(outgoing.length);
    for (let k = 0; k < states.length; k++) states[k] = values[outgoing[k]];
    return states;
  }

  /** A cut that rests on one of a later stage takes that one's cause, so the stage at fault is always the one named. */
  newCuts(): NewCut[] {
    const { graph, task } = this;
    const causes = new Map<string, string | undefined>();
    const counts = task.policy.cuts.map(
      (cuts, f) => cuts.length / ((graph.programs[graph.futures[f].stage]?.passed.length ?? 0) + 2),
    );
    return this.core.newCuts().map(({ failure, ...cut }) => {
      const place = `${cut.future} ${counts[cut.future]++}`;
      if (!failure) return cut;
      const { future } = graph.nodes[failure.node];
      const cause =
        task.policy.causes[future][failure.inherited] ??
        causes.get(`${future} ${failure.inherited}`) ??
        this.infeasibility(failure, failure.rows);
      causes.set(place, cause);
      return { ...cut, cause, isDrawn: this.restsOnSample(failure.node, failure.rows) };
    });
  }

  /** Why the last call into the core, which was for this node and state, did not end well. */
  explain(status: StageDecision["status"], node = 0, state: Float64Array = NO_STATE): string {
    if (status === "infeasible") return this.newCuts().at(-1)?.cause ?? "";
    if (status === "unbounded") {
      const where = this.describe(this.core.unboundedAt(), "is unbounded");
      return `${where}. Look there, and in the stages after it, for a missing bound or a cost with the wrong sign.`;
    }
    if (status !== "stalled") throw numericalFailure();
    return `${this.describe({ node, outcome: -1, state }, "has no solution in whole numbers that could be found")}.`;
  }

  private restsOnSample(node: number, rows: number[]): boolean {
    const noise = this.graph.noises[this.graph.nodes[node].noise];
    const { firstRow } = this.graph.programs[noise.stage].own;
    const mayMatter = ({ kind, row }: RandomEntry) =>
      row < 0 ? kind === "lower" || kind === "upper" : rows.length === ROWS_NAMED || rows.includes(row - firstRow);
    return isSampled(noise) && noise.law.random.some(mayMatter);
  }

  private infeasibility(failure: Failure, rows: number[]): string {
    const { own } = this.graph.programs[this.graph.nodes[failure.node].stage];
    const names = rows.filter((i) => i < own.rows).map((i) => this.context.model.rows[own.firstRow + i].name);
    const fault = names.length > 0 ? `${listed("row", names)} cannot be met` : "a column's bounds cross";
    return `${this.describe(failure, "is infeasible")}: ${fault}.`;
  }

  private describe({ node, outcome, state }: Failure, verdict: string): string {
    const { model } = this.context;
    const { stage, name, noise } = this.graph.nodes[node];
    const { incoming, entries } = this.graph.programs[stage];
    const values = outcome < 0 ? this.lastDecided : stageOutcome(this.graph, node, this.tables[noise], outcome);
    const states = incoming.map((j, k) => `${model.columns[j].name} = ${shown(state[k])}`);
    const data = entries.map(({ entry }, k) => `${entryName(model, entry)} = ${shown(values[k])}`);
    return [
      `Stage ${stage + 1} ("${model.stages[stage].name}") ${verdict}`,
      ...(name ? [`at node "${name}"`] : []),
      ...(states.length > 0 ? [`from the state ${firstFew(states)}`] : []),
      ...(data.length > 0 ? [`in the outcome ${firstFew(data)}`] : []),
    ].join(" ");
  }
}
