// Gives a draft scenarios that are each a whole deterministic program, and stages its rows to suit them.
//
// The draft's columns have their stages. The result has the optimum of the programs side by side, weighted by their
// probabilities, with a column of stage t held equal in the scenarios that share a node at t:
//   - A row takes the latest stage of its columns, or the first later one at which its numbers are known.
//   - A bound that is not known when its column is decided holds in every scenario, so the tightest is taken.
//   - Such a cost c is split into its mean and a last-stage column z = (c − mean)·x. Each scenario then pays its own
//     price, which the expectation would not need, but CVaR and the value of perfect information do.
import { StodecError } from "../errors.js";
import type { Origin } from "../model.js";
import { PROBABILITY_SUM } from "../tolerances.js";
import { quoted } from "../words.js";
import type { Draft } from "./draft.js";

export interface NamedScenario {
  /** As a message names it: `row 3`, or its file. */
  readonly name: string;
  readonly origin: Origin;
  readonly probability: number;
}

export interface ScenarioSet {
  /** The table or the folder. */
  readonly file: string;
  readonly scenarios: readonly NamedScenario[];
  /** Scenario s gives `draft.random[e]` the value `values[s * draft.random.length + e]`. */
  readonly values: Float64Array;
  /** As `DiscreteSource.nodes`, with any numbering. Two stages need none. */
  readonly nodes?: Int32Array;
}

const DEVIATION = "cost_deviation";

/** Whether probabilities with this sum only lack digits. A shortfall that one more scenario would fill is no such case. */
export function sumsToOne(probabilities: readonly number[]): boolean {
  const error = Math.abs(probabilities.reduce((sum, p) => sum + p, 0) - 1);
  const least = probabilities.reduce((best, p) => (p > 0 ? Math.min(best, p) : best), 1);
  return error <= PROBABILITY_SUM.silent || (error <= PROBABILITY_SUM.largest && error < 0.99 * least);
}

/** Uses up `set.values`. */
export function addScenarios(draft: Draft, set: ScenarioSet): void {
  const { file, scenarios, values, nodes } = set;
  for (const { name, origin, probability } of scenarios) {
    if (probability === 0) draft.warnings.add("probability 0", `${name} has probability 0, and is left out.`, origin);
  }
  const staging = new Staging(draft, set);
  staging.stageRows();
  staging.settleColumns();
  draft.sources.push({
    kind: "discrete",
    name: "SCENARIOS",
    title: "the scenarios",
    origin: { file },
    entries: draft.random.map((_, e) => e),
    probabilities: scenarios.map(({ probability }) => probability),
    values,
    tree: nodes && draft.stages.length > 2 ? { nodes, scenarios } : undefined,
  });
}

class Staging {
  private readonly last: number;
  private readonly width: number;
  /** The scenarios that can happen. */
  private readonly possible: number[];
  /** `leaders[t][s]` is the first scenario that shares stage t with s. */
  private readonly leaders: Int32Array[];
  private deviationRow?: number;

  constructor(
    private readonly draft: Draft,
    private readonly set: ScenarioSet,
  ) {
    const depth = draft.stages.length;
    this.last = depth - 1;
    this.width = draft.random.length;
    this.possible = set.scenarios.flatMap(({ probability }, s) => (probability > 0 ? s : []));
    this.leaders = draft.stages.slice(0, -1).map((_, t) => {
      const leaders = new Int32Array(set.scenarios.length);
      const firstAt = new Map<number, number>();
      for (const s of this.possible) {
        const node = set.nodes?.[s * depth + t] ?? 0;
        if (!firstAt.has(node)) firstAt.set(node, s);
        leaders[s] = firstAt.get(node) as number;
      }
      return leaders;
    });
  }

  private value(s: number, e: number): number {
    return this.set.values[s * this.width + e];
  }

  /** A scenario that shares stage t with an earlier one, and differs from it in entry e. */
  private dissenter(e: number, t: number): number | undefined {
    if (t === this.last) return undefined;
    return this.possible.find((s) => this.value(s, e) !== this.value(this.leaders[t][s], e));
  }

  private difference(e: number, t: number, s: number): string {
    const [first, second] = [this.leaders[t][s], s].map(
      (one) => `${this.value(one, e)} in ${this.set.scenarios[one].name}`,
    );
    return `${this.draft.describe(this.draft.random[e])} is ${first} and ${second}`;
  }

  stageRows(): void {
    const { rows, columns, matrix, random, warnings } = this.draft;
    const include = (i: number, j: number) => {
      rows[i].stage = Math.max(rows[i].stage, columns[j].stage);
    };
    for (let k = 0; k < matrix.count; k++) if (matrix.values[k] !== 0) include(matrix.rows[k], matrix.columns[k]);
    for (const { kind, row, column } of random) if (kind === "matrix") include(row, column);
    for (const [e, { row: i }] of random.entries()) {
      if (i < 0) continue;
      const row = rows[i];
      for (let s = this.dissenter(e, row.stage); s !== undefined; s = this.dissenter(e, ++row.stage)) {
        if (row.stage > 0) continue;
        const cause = `${this.difference(e, 0, s)}, but the row holds only first-stage columns`;
        const effect = "so the one decision must satisfy it in every scenario";
        const remedy = "If it may be missed at a price, add a second-stage column to it.";
        warnings.add("first-stage rows that vary", `${cause}, ${effect}. ${remedy}`, this.set.scenarios[s].origin);
      }
    }
  }

  settleColumns(): void {
    const { columns, random } = this.draft;
    const lowers = new Map<number, number>();
    const uppers = new Map<number, number>();
    for (const [e, { kind, row, column }] of random.entries()) {
      if (row >= 0 || column < 0) continue;
      const { stage } = columns[column];
      const s = this.dissenter(e, stage);
      if (s === undefined) continue;
      if (kind === "cost") this.splitCost(e, stage, s);
      else (kind === "lower" ? lowers : uppers).set(column, e);
    }
    for (const j of new Set([...lowers.keys(), ...uppers.keys()])) this.tighten(j, lowers.get(j), uppers.get(j));
  }

  private tighten(j: number, lower?: number, upper?: number): void {
    const { name, stage } = this.draft.columns[j];
    const leaders = this.leaders[stage];
    /** By leader, the scenario of its node whose bound is the tightest. */
    const tightest = (e: number, sign: number) => {
      const best = leaders.slice();
      for (const s of this.possible) {
        if (sign * this.value(s, e) > sign * this.value(best[leaders[s]], e)) best[leaders[s]] = s;
      }
      return best;
    };
    const sides = [lower, upper].flatMap((e, side) => (e === undefined ? [] : { e, best: tightest(e, 1 - 2 * side) }));
    const cause = `${quoted(name)} is decided before these scenarios can be told apart`;
    for (const s of sides.length === 2 ? this.possible : []) {
      const [low, high] = sides.map(({ e, best }) => ({
        bound: this.value(best[leaders[s]], e),
        scenario: this.set.scenarios[best[leaders[s]]],
      }));
      if (low.bound <= high.bound) continue;
      const clash = `at least ${low.bound} in ${low.scenario.name} and at most ${high.bound} in ${high.scenario.name}`;
      throw new StodecError(`${cause}, yet must be ${clash}. Give it the same bounds in both.`, high.scenario.origin);
    }
    for (const { e, best } of sides) {
      const s = this.dissenter(e, stage) as number;
      const message = `${this.difference(e, stage, s)}. ${cause}, so the tightest bound holds in all of them.`;
      this.draft.warnings.add("early bounds that vary", message, this.set.scenarios[s].origin);
      for (const one of this.possible) this.set.values[one * this.width + e] = this.value(best[leaders[one]], e);
    }
  }

  private splitCost(e: number, stage: number, dissenter: number): void {
    const { draft, possible } = this;
    const { scenarios, values } = this.set;
    const entry = draft.random[e];
    const column = draft.columns[entry.column];
    const total = (f: (s: number) => number) => possible.reduce((sum, s) => sum + scenarios[s].probability * f(s), 0);
    column.cost = total((s) => this.value(s, e)) / total(() => 1);
    this.deviationRow ??= this.addDeviation();
    const cause = `${this.difference(e, stage, dissenter)}, but ${quoted(column.name)} is decided before that is known`;
    const effect = `It costs the mean, ${Number(column.cost.toPrecision(9))}, and the added column ${quoted(draft.rows[this.deviationRow].name)} has what each scenario pays beyond that.`;
    draft.warnings.add("early costs that vary", `${cause}. ${effect}`, scenarios[dissenter].origin);
    for (const s of possible) values[s * this.width + e] = column.cost - this.value(s, e);
    Object.assign(entry, { kind: "matrix", row: this.deviationRow, written: { meanCost: column.cost } });
  }

  /** Adds z and its row, under one name. Returns the row. */
  private addDeviation(): number {
    const { draft } = this;
    let name = DEVIATION;
    while (draft.columnIndex.has(name) || draft.rowIndex.has(name) || name === draft.objectiveName) name += "_";
    const [i, j] = [draft.addRow(name, 0, 0), draft.addColumn(name)];
    draft.rows[i].stage = this.last;
    Object.assign(draft.columns[j], { stage: this.last, cost: 1, lower: -Infinity });
    draft.matrix.add(i, j, 1);
    return i;
  }
}
