// The extensive form: one copy of a stage's rows and columns for each node of the scenario tree at that stage.
//
// Copies are in order of stage, then node. A copy's costs carry its node's probability, and its rows reach the columns of
// the node's ancestors. The first stage has one node, so its rows and columns come first and keep their names.
import type { Mutable } from "../building/draft.js";
import { StodecError } from "../errors.js";
import type { Column, Model, Program, QuadraticTerm, RandomEntry, Row, SparseMatrix } from "../model.js";
import { nodesOf, type Tree, type TreeNode, weightOf } from "../nodes.js";
import { fixOutcome } from "../scenarios.js";

/** The model's matrix with a place for each random coefficient; `entries[k]` is its index in `random`, or −1. */
export function patternOf(model: Model): SparseMatrix & { entries: Int32Array } {
  const { matrix } = fixOutcome(model, new Float64Array(model.random.length).fill(1));
  const entries = new Int32Array(matrix.rows.length).fill(-1);
  model.random.forEach(({ kind, row, column }, e) => {
    if (kind === "matrix") entries[matrix.rows.indexOf(row, matrix.starts[column])] = e;
  });
  return { ...matrix, entries };
}

/** Where the copies of the model's rows, or of its columns, stand in the extensive form. */
export class Placement {
  readonly total: number;
  /** The model's indices at each stage. */
  readonly byStage: number[][];
  private readonly firsts: Int32Array;
  private readonly strides: Int32Array;

  constructor(parts: readonly { stage: number }[], tree: Tree) {
    this.byStage = tree.nodes.map(() => []);
    for (const [index, { stage }] of parts.entries()) this.byStage[stage].push(index);
    this.firsts = new Int32Array(parts.length);
    this.strides = new Int32Array(parts.length);
    let total = 0;
    this.byStage.forEach((indices, stage) => {
      for (const [k, index] of indices.entries())
        [this.firsts[index], this.strides[index]] = [total + k, indices.length];
      total += indices.length * tree.nodes[stage].reduce((most, node) => Math.max(most, node + 1), 0);
    });
    this.total = total;
  }

  at(index: number, node: number): number {
    return this.firsts[index] + node * this.strides[index];
  }
}

class Expansion {
  private readonly nodes: TreeNode[][];
  private readonly columnPlaces: Placement;
  private readonly rowPlaces: Placement;
  private readonly separator: string;

  constructor(
    private readonly model: Model,
    private readonly tree: Tree,
  ) {
    this.nodes = nodesOf(tree);
    this.columnPlaces = new Placement(model.columns, tree);
    this.rowPlaces = new Placement(model.rows, tree);
    // Copies cannot collide with each other, only with a kept name that ends as they do.
    const kept = [...model.columns, ...model.rows].filter(({ stage }) => stage === 0).map(({ name }) => name);
    const stems = [model.objectiveName, ...kept].filter((name) => /\d$/.test(name)).map((n) => n.replace(/\d+$/, ""));
    this.separator = "_s";
    while (stems.some((stem) => stem.endsWith(this.separator))) this.separator = `_${this.separator}`;
  }

  program(): Program {
    const { name, sense, objectiveName } = this.model;
    const columns = this.copies(this.model.columns, this.columnPlaces, (column, copy, probability) => {
      const { stage, cost, lower, upper, integer } = column;
      return stage === 0 ? { ...column } : { name: copy, stage, cost: cost * probability, lower, upper, integer };
    });
    const rows = this.copies(this.model.rows, this.rowPlaces, (row, copy) => ({ ...row, name: copy }));
    const constant = this.fillRandom(columns, rows);
    return { name, sense, objectiveName, constant, columns, rows, matrix: this.matrix(), quadratic: this.quadratic() };
  }

  private copies<Part extends Column | Row>(
    parts: readonly Part[],
    places: Placement,
    copy: (part: Part, name: string, probability: number) => Part,
  ): Mutable<Part>[] {
    const made: Part[] = [];
    this.nodes.forEach((nodes, stage) => {
      nodes.forEach(({ probability }, node) => {
        const suffix = stage === 0 ? "" : `${this.separator}${node + 1}`;
        for (const index of places.byStage[stage])
          made.push(copy(parts[index], parts[index].name + suffix, probability));
      });
    });
    return made;
  }

  private value(scenario: number, entry: number): number {
    return this.tree.outcomes.values[scenario * this.model.random.length + entry];
  }

  /** A cost that is still unknown at its node counts with its conditional mean. Returns the constant. */
  private fillRandom(columns: Mutable<Column>[], rows: Mutable<Row>[]): number {
    const { model, tree } = this;
    let constant = model.random.some(({ kind }) => kind === "constant") ? 0 : model.constant;
    model.random.forEach((entry, e) => {
      const { kind, row, column } = entry;
      const stage = kind === "constant" ? 0 : (row >= 0 ? model.rows[row] : model.columns[column]).stage;
      tree.nodes[stage].forEach((node, s) => {
        const value = this.value(s, e);
        const { scenario } = this.nodes[stage][node];
        if (kind === "constant") constant += weightOf(tree.outcomes, s) * value;
        else if (kind === "cost") {
          const copy = columns[this.columnPlaces.at(column, node)];
          copy.cost = (s === scenario ? 0 : copy.cost) + weightOf(tree.outcomes, s) * value;
        } else if (value !== this.value(scenario, e)) throw this.knownTooLate(entry, stage);
        else if (kind === "rhs") rows[this.rowPlaces.at(row, node)].rhs = value;
        else if (kind !== "matrix") columns[this.columnPlaces.at(column, node)][kind] = value;
      });
    });
    return constant;
  }

  private knownTooLate({ row, column, origin }: RandomEntry, stage: number): StodecError {
    const place = row >= 0 ? `row "${this.model.rows[row].name}"` : `column "${this.model.columns[column].name}"`;
    return new StodecError(
      `${place} belongs to stage ${stage + 1}, but its data differ between scenarios that part only later. ` +
        "Let those scenarios branch by that stage, or move it to a later one.",
      origin,
    );
  }

  /** Visits every nonzero, so that those of any one column come in order of row. */
  private eachNonzero(visit: (row: number, column: number, value: number) => void): void {
    const { model, tree } = this;
    const pattern = patternOf(model);
    model.columns.forEach(({ stage: columnStage }, j) => {
      for (let from = pattern.starts[j], to = from; from < pattern.starts[j + 1]; from = to) {
        const { stage } = model.rows[pattern.rows[from]];
        while (to < pattern.starts[j + 1] && model.rows[pattern.rows[to]].stage === stage) to++;
        this.nodes[stage].forEach(({ scenario }, node) => {
          const column = this.columnPlaces.at(j, tree.nodes[columnStage][scenario]);
          for (let k = from; k < to; k++) {
            const value = pattern.entries[k] < 0 ? pattern.values[k] : this.value(scenario, pattern.entries[k]);
            if (value !== 0) visit(this.rowPlaces.at(pattern.rows[k], node), column, value);
          }
        });
      }
    });
  }

  private matrix(): SparseMatrix {
    const count = this.columnPlaces.total;
    const starts = new Int32Array(count + 1);
    this.eachNonzero((_, column) => starts[column + 1]++);
    for (let j = 0; j < count; j++) starts[j + 1] += starts[j];
    const next = starts.slice();
    const rows = new Int32Array(starts[count]);
    const values = new Float64Array(starts[count]);
    this.eachNonzero((row, column, value) => {
      rows[next[column]] = row;
      values[next[column]++] = value;
    });
    return { starts, rows, values };
  }

  private quadratic(): QuadraticTerm[] {
    const { columns, quadratic } = this.model;
    return quadratic.flatMap(({ first, second, value }) =>
      this.nodes[columns[second].stage].map(({ scenario, probability }, node) => ({
        first: this.columnPlaces.at(first, this.tree.nodes[columns[first].stage][scenario]),
        second: this.columnPlaces.at(second, node),
        value: value * probability,
      })),
    );
  }
}

/** The extensive form of a tree, or of a branch of it, whose size has been checked. */
export function treeForm(model: Model, tree: Tree): Program {
  return new Expansion(model, tree).program();
}
