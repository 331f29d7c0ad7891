// A graph of stages in the core, with the cuts of a policy. Every value is that of the minimisation, in the
// model's own units.
import type { Model, Outcomes } from "../../../model/model.js";
import { type StageGraph, stageGraph } from "../../../model/stages/graph.js";
import type { StageProgram } from "../../../model/stages/programs.js";
import { type Address, verdictOf, type WasmVerdict } from "../exports.generated.js";
import { WasmInstance } from "../instance.js";
import { type BalancedStage, balancedStages } from "./units.js";

/** By future. A cut is its slopes g, a constant c and a weight w, and says w·θ ≥ c + gᵀx. */
export interface Cuts {
  readonly floors: readonly number[];
  readonly cuts: readonly Float64Array[];
}

export interface Setup extends Cuts {
  /** For each noise. */
  readonly tables: readonly Outcomes[];
  readonly exploration: number;
  readonly seed: number;
}

/** Where a stage failed. `outcome` is −1 for the one given to `decide`. */
export interface Failure {
  readonly node: number;
  readonly outcome: number;
  readonly state: Float64Array;
}

export interface LoggedCut {
  readonly future: number;
  readonly cut: Float64Array;
  readonly point: Float64Array;
  /** Of a feasibility cut. `inherited` is the cut of the node's own future that it rests on, or −1. */
  readonly failure?: Failure & { readonly inherited: number; readonly rows: number[] };
}

export interface StageDecision {
  readonly status: WasmVerdict;
  /** The stage's cost and its cost to go, added: of the LP, with the integers whole, and a bound on the latter. */
  readonly relaxed: number;
  readonly value: number;
  readonly bound: number;
  /** The last is the cost to go. */
  readonly values: Float64Array;
}

/** As in assembly/sddp/cut-log.ts. */
export const ROWS_NAMED = 8;
const NO_UNITS = new Float64Array(0);

export class WasmSddp {
  private readonly wasm: WasmInstance;
  private readonly sddp: Address;
  private readonly futures: Address[];
  private readonly nodes: Address[];
  private readonly noises: { values: Address; probabilities: Address }[] = [];
  private readonly outcome: Address;
  private readonly graph: StageGraph;
  private readonly programs: readonly BalancedStage[];
  private readonly objectiveUnit: number;

  constructor(module: WebAssembly.Module, model: Model, { tables, cuts, floors, exploration, seed }: Setup) {
    const wasm = new WasmInstance(module);
    const { call } = wasm;
    const graph = stageGraph(model);
    const { stages: programs, objective, typical, largest } = balancedStages(model);
    this.graph = graph;
    this.programs = programs;
    this.objectiveUnit = objective;
    this.wasm = wasm;
    const stages = programs.map((program, t) => this.putStage(t, program));
    const none = wasm.reserve(1);
    const nothing = call.newSparse(0, none, none, none);
    const start = call.newStage(-1, call.newProgram(0, nothing, none, none, none, none, none), none, nothing, 0, none);
    this.futures = graph.futures.map(({ stage }, f) => {
      const count = cuts[f].length / (this.statesOf(f) + 2);
      return call.newFuture(
        f,
        stages[stage] ?? start,
        floors[f] / objective,
        count,
        wasm.put(this.rescaled(f, cuts[f], 1)),
      );
    });
    const noises = graph.noises.map(({ stage, places }, n) => {
      const entries = [...places].map((place) => programs[stage].entries[place]);
      const { count } = tables[n];
      const at = { values: wasm.reserve(count * places.length), probabilities: wasm.reserve(count) };
      this.noises.push(at);
      this.setTable(n, tables[n]);
      const shares = entries.every(({ array, at }) => array === "rhs" && at < programs[stage].below.length);
      const rows = wasm.put(Int32Array.from(entries, ({ at }) => at));
      return call.newNoise(count, places.length, wasm.put(places), at.values, at.probabilities, shares, rows);
    });
    this.nodes = graph.nodes.map(({ stage, fixed, noise, future }, n) =>
      call.newNode(n, wasm.put(this.signed(stage, fixed)), noises[noise], this.futures[future]),
    );
    for (const [f, { successors }] of graph.futures.entries()) {
      const nodes = wasm.put(Int32Array.from(successors, ({ node }) => this.nodes[node]));
      const chances = wasm.put(Float64Array.from(successors, ({ chance }) => chance));
      call.futureSetSuccessors(this.futures[f], successors.length, nodes, chances);
    }
    const most = (size: (program: StageProgram) => number) => programs.reduce((top, p) => Math.max(top, size(p)), 0);
    const [columns, states, entries] = [
      most(({ cost }) => cost.length),
      most(({ passed }) => passed.length),
      most((program) => program.entries.length),
    ];
    this.outcome = wasm.reserve(entries);
    this.sddp = call.newSddp(
      this.futures[0],
      programs.length,
      columns,
      states,
      entries,
      typical,
      largest,
      exploration,
      seed,
    );
  }

  /** Replaces a noise's outcomes by as many others. */
  setTable(noise: number, { count, values, weights }: Outcomes): void {
    const { stage, places } = this.graph.noises[noise];
    const { entries } = this.programs[stage];
    const target = this.wasm.doubles(this.noises[noise].values, values.length);
    for (let k = 0; k < values.length; k++) target[k] = values[k] * entries[places[k % places.length]].sign;
    const probabilities = this.wasm.doubles(this.noises[noise].probabilities, count);
    if (weights) probabilities.set(weights);
    else probabilities.fill(1 / count);
  }

  iterate(stride: number): WasmVerdict {
    return verdictOf(this.wasm.call.sddpIterate(this.sddp, stride));
  }

  /** The expected optimum of the LPs that follow a future, from these states. */
  expect(future: number, state: Float64Array): { status: WasmVerdict; value: number } {
    const { wasm } = this;
    this.setPoint(future, state);
    const status = verdictOf(wasm.call.sddpExpect(this.sddp, this.futures[future], wasm.figures));
    return { status, value: this.objectiveUnit * wasm.doubles(wasm.figures, 1)[0] };
  }

  /** What the policy does at a node that follows `future`. `outcome` has a value for each of the stage's entries. */
  decide(future: number, state: Float64Array, node: number, outcome: Float64Array): StageDecision {
    const { wasm, sddp } = this;
    const { stage } = this.graph.nodes[node];
    this.setPoint(future, state);
    wasm.doubles(this.outcome, outcome.length).set(this.signed(stage, outcome));
    const status = wasm.call.sddpDecide(sddp, this.futures[future], this.nodes[node], this.outcome, wasm.figures);
    const [relaxed, value, bound] = wasm.doubles(wasm.figures, 3).map((figure) => figure * this.objectiveUnit);
    const { units } = this.programs[stage];
    const values = wasm.read(wasm.call.sddpValues(sddp), units.length);
    for (let j = 0; j < units.length; j++) values[j] *= units[j];
    return { status: verdictOf(status), relaxed, value, bound, values };
  }

  /** After `unbounded`. */
  unboundedAt(): Failure {
    this.wasm.call.sddpRead(this.sddp, this.wasm.figures);
    const [, future, node, outcome] = this.wasm.readFigures();
    return { node, outcome, state: this.stateAt(future, this.pointOf(future)) };
  }

  /** The cuts made since the instance began, in order. */
  newCuts(): LoggedCut[] {
    const { wasm } = this;
    const data = wasm.call.sddpRead(this.sddp, wasm.figures);
    const log = wasm.doubles(data, wasm.readFigures()[0]);
    const found: LoggedCut[] = [];
    let at = 0;
    const take = (length: number) => {
      at += length;
      return log.slice(at - length, at);
    };
    while (at < log.length) {
      const future = log[at++];
      const cut = this.rescaled(future, take(this.statesOf(future) + 2), -1);
      const point = this.stateAt(future, take(this.statesOf(future)));
      if (cut.at(-1) !== 0) {
        found.push({ future, cut, point });
        continue;
      }
      const [node, outcome, inherited, ...rows] = take(3 + ROWS_NAMED);
      const failure = { node, outcome, inherited, state: point, rows: rows.filter((row) => row >= 0) };
      found.push({ future, cut, point, failure });
    }
    return found;
  }

  private unitsOf(future: number): Float64Array {
    return this.programs[this.graph.futures[future].stage]?.stateUnits ?? NO_UNITS;
  }

  private statesOf(future: number): number {
    return this.unitsOf(future).length;
  }

  /** Cuts in the core's units, or with the power −1 back in the model's. */
  private rescaled(future: number, given: Float64Array, power: 1 | -1): Float64Array {
    const factors = this.unitsOf(future).map((unit) => (power > 0 ? unit : 1 / unit));
    const money = power > 0 ? 1 / this.objectiveUnit : this.objectiveUnit;
    const size = factors.length;
    const cuts = given.slice();
    for (let at = 0; at < cuts.length; at += size + 2) {
      const own = cuts[at + size + 1] === 0 ? 1 : money;
      for (let k = 0; k < size; k++) cuts[at + k] *= own * factors[k];
      cuts[at + size] *= own;
    }
    return cuts;
  }

  private stateAt(future: number, point: Float64Array): Float64Array {
    return this.unitsOf(future).map((unit, k) => unit * point[k]);
  }

  private setPoint(future: number, state: Float64Array): void {
    const [point, units] = [this.pointOf(future), this.unitsOf(future)];
    for (let k = 0; k < units.length; k++) point[k] = state[k] / units[k];
  }

  private pointOf(future: number): Float64Array {
    return this.wasm.doubles(this.wasm.call.futurePoint(this.futures[future]), this.statesOf(future));
  }

  private signed(stage: number, values: Float64Array): Float64Array {
    const { entries } = this.programs[stage];
    return values.map((value, place) => value * entries[place].sign);
  }

  private putStage(number: number, program: StageProgram): Address {
    const { wasm } = this;
    const { matrix, link, entries, integers, outgoing } = program;
    const at = {
      matrix: wasm.put(matrix.values),
      link: wasm.put(link.values),
      rhs: wasm.put(program.rhs),
      cost: wasm.put(program.cost),
      lower: wasm.put(program.lower),
      upper: wasm.put(program.upper),
    };
    const sparse = ({ starts, rows }: typeof matrix, values: Address) =>
      wasm.call.newSparse(starts.length - 1, wasm.put(starts), wasm.put(rows), values);
    const [below, above] = [wasm.put(program.below), wasm.put(program.above)];
    const rows = program.below.length;
    const lp = wasm.call.newProgram(rows, sparse(matrix, at.matrix), at.cost, at.lower, at.upper, below, above);
    const stage = wasm.call.newStage(number, lp, at.rhs, sparse(link, at.link), outgoing.length, wasm.put(outgoing));
    const targets = wasm.put(Int32Array.from(entries, (entry) => at[entry.array] + 8 * entry.at));
    wasm.call.stageSetEntries(stage, entries.length, entries.filter(({ array }) => array === "matrix").length, targets);
    wasm.call.stageSetIntegers(stage, integers.length, wasm.put(integers));
    return stage;
  }
}
