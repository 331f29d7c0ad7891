// A model as its author gave it, before `assemble` has checked it and put it in order.
// Both the file reader and `buildModel` fill one in.
import { StodecError } from "../errors.js";
import type { Column, Law, Origin, QuadraticTerm, RandomEntry, Row, Sense, Stage } from "../model.js";
import { Warnings } from "../warnings.js";
import { NameIndex } from "./name-index.js";

export type Mutable<T> = { -readonly [K in keyof T]: T[K] };

/** A number of the program, by indices into the draft's rows and columns. */
export type Place = Omit<RandomEntry, "origin">;

interface DraftSourceBase {
  name: string;
  /** Names the source in a message: `block "DEMAND"`. */
  title: string;
  origin?: Origin;
  /** Indices into `Draft.random`. */
  entries: number[];
  /** The stage that the author named for it, and where. */
  declared?: { stage: number; origin?: Origin };
}

export interface DraftDiscrete extends DraftSourceBase {
  kind: "discrete";
  probabilities: ArrayLike<number>;
  values: Float64Array;
  /** Of a scenario tree: as `DiscreteSource.nodes`, with any numbering, and the scenario behind each realisation. */
  tree?: { nodes: Int32Array; scenarios: readonly { name: string; origin?: Origin }[] };
}

export interface DraftLinear extends DraftSourceBase {
  kind: "linear";
  offsets: Float64Array;
  drivers: Law[];
  coefficients: Float64Array;
}

export type DraftSource = DraftDiscrete | DraftLinear;

/** Matrix entries in any order, each with the line of the core file that gave it. */
export class Triplets {
  count = 0;
  rows = new Int32Array(256);
  columns = new Int32Array(256);
  lines = new Int32Array(256);
  values = new Float64Array(256);

  add(row: number, column: number, value: number, line = 0): void {
    if (this.count === this.values.length) {
      this.rows = grown(this.rows, Int32Array);
      this.columns = grown(this.columns, Int32Array);
      this.lines = grown(this.lines, Int32Array);
      this.values = grown(this.values, Float64Array);
    }
    const k = this.count++;
    this.rows[k] = row;
    this.columns[k] = column;
    this.lines[k] = line;
    this.values[k] = value;
  }
}

/** Memory that is never touched costs nothing, whereas each copy does, so the steps are large. */
function grown<T extends Int32Array | Float64Array>(array: T, Type: new (length: number) => T): T {
  const larger = new Type((array.length < 2 ** 22 ? 8 : 2) * array.length);
  larger.set(array);
  return larger;
}

/** The most numbers that one block or scenario tree may hold, inherited ones included. */
const MOST_SOURCE_VALUES = 100_000_000;

/** Room for one source's table of realisations (or drivers) by entries. */
export function sourceTable(count: number, width: number, title: string, origin?: Origin): Float64Array {
  if (count * width <= MOST_SOURCE_VALUES) return new Float64Array(count * width);
  const size = `${count} lists of ${width} entries in ${title}, and the limit is ${MOST_SOURCE_VALUES} numbers`;
  throw new StodecError(`there are ${size}. Split them into independent blocks, or use fewer outcomes.`, origin);
}

export class Draft {
  name = "";
  sense: Sense = "min";
  objectiveName = "OBJ";
  constant = 0;
  stages: Stage[] = [];
  readonly columns: Mutable<Column>[] = [];
  readonly rows: Mutable<Row>[] = [];
  readonly columnIndex = new NameIndex();
  readonly rowIndex = new NameIndex();
  readonly matrix = new Triplets();
  readonly quadratic: QuadraticTerm[] = [];
  readonly random: Mutable<RandomEntry>[] = [];
  readonly sources: DraftSource[] = [];
  readonly warnings = new Warnings();
  /** The file that `matrix.lines` refers to. */
  coreFile?: string;
  private positions?: Map<number, number>;

  addColumn(name: string): number {
    this.columnIndex.add(name);
    // Starting from NaN makes V8 store a field as a double, and spares it reshaping every column at the first fraction.
    const column = { name, stage: 0, cost: NaN, lower: NaN, upper: Infinity, integer: false };
    column.cost = 0;
    column.lower = 0;
    return this.columns.push(column) - 1;
  }

  addRow(name: string, below: number, above: number): number {
    this.rowIndex.add(name);
    // Keys depend on the number of rows.
    this.positions = undefined;
    // NaN, as for a column.
    const row = { name, stage: 0, rhs: NaN, below, above };
    row.rhs = 0;
    return this.rows.push(row) - 1;
  }

  /** A number that is the same for two places only if they are the same place. */
  keyOf({ kind, row, column }: Place): number {
    const slot = kind === "lower" ? 1 : kind === "upper" ? 2 : kind === "cost" || kind === "constant" ? 0 : row + 3;
    return (column + 1) * (this.rows.length + 3) + slot;
  }

  /** The program's own value at a place. The matrix must be complete. */
  valueAt({ kind, row, column }: Place): number {
    if (kind === "constant") return this.constant;
    if (kind === "rhs") return this.rows[row].rhs;
    if (kind !== "matrix") return this.columns[column][kind];
    const position = this.positionOf(row, column);
    return position === undefined ? 0 : this.matrix.values[position];
  }

  /** Each place is set at most once, and not read afterwards. */
  setValue({ kind, row, column }: Place, value: number): void {
    if (kind === "constant") this.constant = value;
    else if (kind === "rhs") this.rows[row].rhs = value;
    else if (kind !== "matrix") this.columns[column][kind] = value;
    else {
      const position = this.positionOf(row, column);
      if (position === undefined) this.matrix.add(row, column, value);
      else this.matrix.values[position] = value;
    }
  }

  /** The stage by which a place's value must be known. */
  stageOf({ kind, row, column }: Place): number {
    if (kind === "constant") return this.stages.length - 1;
    return kind === "rhs" || kind === "matrix" ? this.rows[row].stage : this.columns[column].stage;
  }

  describe({ kind, row, column }: Place): string {
    if (kind === "constant") return "the objective's constant";
    if (kind === "rhs") return `the right-hand side of "${this.rows[row].name}"`;
    const name = `"${this.columns[column].name}"`;
    if (kind === "matrix") return `the coefficient of ${name} in "${this.rows[row].name}"`;
    return kind === "cost" ? `the cost of ${name}` : `the ${kind} bound of ${name}`;
  }

  private positionOf(row: number, column: number): number | undefined {
    const { count, rows, columns } = this.matrix;
    if (!this.positions) {
      // Only random places are ever asked for.
      const wanted = new Set(this.random.filter(({ kind }) => kind === "matrix").map((place) => this.keyOf(place)));
      this.positions = new Map();
      for (let k = 0; k < count; k++) {
        const key = this.keyOf({ kind: "matrix", row: rows[k], column: columns[k] });
        if (wanted.has(key)) this.positions.set(key, k);
      }
    }
    return this.positions.get(this.keyOf({ kind: "matrix", row, column }));
  }
}
