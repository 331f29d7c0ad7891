// A policy graph as a model. Each layer of nodes is a stage, and whatever differs within it is a random entry.
//
// A line of single nodes is an ordinary model, with its discounts in the costs. Any other graph becomes `Model.chain`.
// A graph that starts at random gets a first stage in which nothing is decided.
import { matrixOf, type Term } from "../../model/algebra.js";
import type { ChainNode, Column, DiscreteSource, Model, RandomEntry, Row, Sense } from "../../model/model.js";
import type { PolicyGraph, PolicyNode, Realisation } from "./graph.js";
import { realised } from "./subproblem.js";

/** A number of the stage, with its value in each realisation. Where one does not set it, it is 0. */
type Cell = RandomEntry & { readonly values: Float64Array };

const sumOf = (chances: ReadonlyMap<string, number>): number => [...chances.values()].reduce((a, b) => a + b, 0);

class Builder {
  readonly columns: { -readonly [Key in keyof Column]: Column[Key] }[] = [];
  readonly rows: { -readonly [Key in keyof Row]: Row[Key] }[] = [];
  readonly terms: Term[][] = [];
  readonly random: RandomEntry[] = [];
  readonly sources: DiscreteSource[] = [];
  constant = 0;
  /** Each state's column in the stage before. */
  private states = new Map<string, number>();
  private readonly names = new Set<string>();

  constructor(private readonly initial: PolicyGraph["initial"]) {}

  /** `reached` is the probability of each node, and `discount` multiplies the costs. */
  addStage(stage: number, layer: readonly PolicyNode[], reached: readonly number[], discount: number): void {
    const all = layer.flatMap((node, n) =>
      node.realisations.map((each) => ({ node, each, weight: reached[n] * each.probability })),
    );
    const cells = new Map<string, Cell>();
    const places = new Map<string, number>();
    const states = new Map<string, number>();
    for (const [r, { node, each }] of all.entries()) {
      const set = (kind: Cell["kind"], row: number, column: number, value: number) => {
        const key = `${kind} ${row} ${column}`;
        const cell = cells.get(key) ?? { kind, row, column, values: new Float64Array(all.length) };
        cell.values[r] += value;
        cells.set(key, cell);
      };
      this.describe(stage, node, each, discount, { set, places, states });
    }
    const varying = [...cells.values()].filter(({ values }) => values.some((value) => value !== values[0]));
    for (const { kind, row, column, values } of cells.values()) {
      if (kind === "rhs") this.rows[row].rhs = values[0];
      else if (kind === "constant") this.constant += values[0];
      else if (kind !== "matrix") this.columns[column][kind] = values[0];
      else if (values[0] !== 0) this.terms[column].push([row, values[0]]);
    }
    this.states = states;
    if (varying.length === 0) return;
    const whole = all.reduce((sum, { weight }) => sum + weight, 0);
    this.sources.push({
      kind: "discrete",
      name: `stage ${stage + 1}`,
      stage,
      entries: Int32Array.from(varying, ({ kind, row, column }) => this.random.push({ kind, row, column }) - 1),
      probabilities: Float64Array.from(all, ({ weight }) => weight / whole),
      values: Float64Array.from(all.flatMap((_, r) => varying.map(({ values }) => values[r]))),
    });
  }

  private nameAt(stage: number, kind: string, own: string): string {
    let name = stage === 0 ? own : `${own}@${stage + 1}`;
    while (this.names.has(`${kind} ${name}`)) name += "'";
    this.names.add(`${kind} ${name}`);
    return name;
  }

  /** Nodes share a column or a row of the same name and kind. One that a node lacks is all zeros there. */
  private describe(
    stage: number,
    { subproblem }: PolicyNode,
    { support }: Realisation,
    discount: number,
    sheet: {
      set(kind: Cell["kind"], row: number, column: number, value: number): void;
      places: Map<string, number>;
      states: Map<string, number>;
    },
  ): void {
    const { set, places, states } = sheet;
    const placed = (key: unknown[], add: () => number) => {
      const text = key.join(" ");
      if (!places.has(text)) places.set(text, add() - 1);
      return places.get(text) as number;
    };
    const addColumn = (name: string, integer: boolean) => {
      this.terms.push([]);
      return this.columns.push({
        name: this.nameAt(stage, "column", name),
        stage,
        cost: 0,
        lower: 0,
        upper: 0,
        integer,
      });
    };
    const row = (kind: string, name: string, below: number, above: number) =>
      placed([kind, below, above, name], () =>
        this.rows.push({ name: this.nameAt(stage, "row", name), stage, rhs: 0, below, above }),
      );
    const stateOf = new Map([...subproblem.states].map(([state, { out }]) => [out, state]));
    const columns = new Map<string, number>();
    for (const [name, { lower, upper, integer }] of subproblem.variables) {
      const key = stateOf.has(name) ? ["state", stateOf.get(name)] : ["column", integer, name];
      const j = placed(key, () => addColumn(name, integer));
      if (this.columns[j].integer !== integer)
        subproblem.place.fail(`differs from another of its stage in whether "${name}" is integer`);
      columns.set(name, j);
      set("lower", -1, j, lower);
      set("upper", -1, j, upper);
    }
    const column = (name: string) => columns.get(name) as number;
    for (const [state, ends] of subproblem.states) {
      const [i, before] = [row("link", `${state} carried`, 0, 0), this.states.get(state)];
      set("matrix", i, column(ends.in), 1);
      if (before === undefined) set("rhs", i, -1, this.initial.get(state) ?? 0);
      else set("matrix", i, before, -1);
      if ((states.get(state) ?? column(ends.out)) !== column(ends.out))
        subproblem.place.fail(`gives "${ends.out}" to two states, unlike another of its stage`);
      states.set(state, column(ends.out));
    }
    for (const { name, products, rhs, below, above } of subproblem.constraints) {
      const [i, { terms, constant }] = [row("row", name, below, above), realised(products, support)];
      set("rhs", i, -1, rhs - constant);
      for (const [variable, value] of terms) set("matrix", i, column(variable), value);
    }
    const { terms, constant } = realised(subproblem.objective, support);
    for (const [variable, value] of terms) set("cost", -1, column(variable), discount * value);
    if (constant === 0) return;
    // A later constant may be random or discounted, so it is the cost of a column fixed at 1.
    if (stage === 0) {
      set("constant", -1, -1, discount * constant);
      return;
    }
    const one = placed(["constant"], () => addColumn("constant", false));
    Object.assign(this.columns[one], { lower: 1, upper: 1 });
    set("cost", -1, one, discount * constant);
  }
}

function senseOf({ layers }: PolicyGraph): Sense {
  const stated = layers.flat().flatMap(({ subproblem }) => (subproblem.sense ? [subproblem] : []));
  stated.find(({ sense }) => sense !== stated[0].sense)?.place.fail("has another objective sense than the first node");
  return stated[0]?.sense ?? "min";
}

export function modelOf(graph: PolicyGraph, name: string, file: string, sense = senseOf(graph)): Model {
  const { first, layers, warnings } = graph;
  const isLine = layers.every((layer) => layer.length === 1);
  const startsAtRandom = layers[0].length > 1 || layers[0][0].realisations.length > 1;
  const builder = new Builder(graph.initial);
  const edgesTo = (layer: readonly PolicyNode[] = [], chances: ReadonlyMap<string, number>, factor = 1) =>
    layer.flatMap(({ name }, node) => (chances.has(name) ? [{ node, chance: factor * (chances.get(name) ?? 0) }] : []));
  const start = { name: "", realisations: Int32Array.of(0), probabilities: Float64Array.of(1) };
  const chain: ChainNode[][] = startsAtRandom ? [[{ ...start, successors: edgesTo(layers[0], first) }]] : [];
  let reached = layers[0].map(({ name }) => first.get(name) ?? 0);
  for (const [t, layer] of layers.entries()) {
    // The root's chance of a sure first node has no edge of the chain to stand on.
    const own = t === 0 && !startsAtRandom ? sumOf(first) : 1;
    builder.addStage(chain.length, layer, reached, isLine ? reached[0] : own);
    let r = 0;
    chain.push(
      layer.map(({ name, successors, realisations }) => ({
        name,
        successors: edgesTo(layers[t + 1], successors, own),
        realisations: Int32Array.from(realisations, () => r++),
        probabilities: Float64Array.from(realisations, ({ probability }) => probability),
      })),
    );
    const before = reached;
    reached = (layers[t + 1] ?? []).map(({ name }) =>
      layer.reduce((sum, { successors }, n) => sum + before[n] * (successors.get(name) ?? 0), 0),
    );
  }
  const { columns, rows, random, sources, constant } = builder;
  const stages = chain.map((layer, t) => ({
    name: (layer.length === 1 && layer[0].name) || `stage ${t + 1}`,
    origin: { file },
  }));
  if (stages.length === 1) stages.push({ name: "stage 2", origin: { file } });
  const matrix = matrixOf(builder.terms.map((terms) => terms.sort((a, b) => a[0] - b[0])));
  const program = { name, sense, objectiveName: "objective", constant, columns, rows, matrix, quadratic: [] };
  return {
    ...program,
    stages,
    random,
    sources,
    listedRandomEntries: random.length,
    warnings,
    ...(!isLine && { chain }),
  };
}
