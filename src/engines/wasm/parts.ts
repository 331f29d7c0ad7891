// The parts of a model's recourse, loaded into an instance of the core as they are first needed.
//
// Decisions, values, cuts and duals cross this boundary in the model's own units, as those of the minimisation. A solve
// depends only on its arguments, so one instance serves every task on the model.
import { sparseMatrix } from "../../model/algebra.js";
import { magnitudesOf } from "../../model/magnitudes.js";
import { type Model, signOf } from "../../model/model.js";
import { once } from "../../model/once.js";
import { type Part, partsOf } from "../../model/rewriting/blocks-parts.js";
import { type Address, WasmStatus } from "./exports.generated.js";
import { WasmInstance } from "./instance.js";
import { partUnits } from "./part-units.js";

/** Some instances of one part. */
export interface Run {
  readonly part: number;
  readonly count: number;
  readonly values: Float64Array;
  /** A basis for each instance, or one for them all, or none. One from a part of the same shape is tried too. */
  readonly bases: Int32Array | null;
}

export interface RunResult {
  /** A `WasmStatus` for each instance. */
  readonly statuses: Int32Array;
  /** For each instance its value, and then its slopes on the part's reach. Where it is infeasible, the value is by how much. */
  readonly cuts: Float64Array;
  readonly bases: Int32Array;
  readonly pivots: number;
  /** If asked for: for each instance, a dual for each of the part's rows. */
  readonly duals?: Float64Array;
}

/** A row of the part, or a random bound as a row of its own, which has no `row`. */
interface Line {
  readonly row: number;
  readonly unit: number;
  readonly below: number;
  readonly above: number;
  /** Of a bounding row: the place of its column in the part, and its coefficient. */
  column: number;
  coefficient: number;
  entries: number;
  rhs: number;
  typical: number;
  place: number;
}

interface Loaded {
  readonly address: Address;
  readonly basisLength: number;
  /** The part's rows come first. */
  readonly lines: readonly Pick<Line, "place" | "unit">[];
}

class WasmParts {
  private readonly wasm: WasmInstance;
  private readonly loaded: Loaded[] = [];
  private readonly scratch = { address: 0, length: 0 };
  /** For each first-stage column, the indices of its entries in each part's rows. */
  private readonly technology: number[][];
  /** A row's or a column's place in its part. */
  private readonly placeOfRow: Int32Array;

  constructor(
    module: WebAssembly.Module,
    private readonly model: Model,
  ) {
    const { matrix, rows } = model;
    const parts = partsOf(model);
    const partOfRow = new Int32Array(rows.length).fill(-1);
    this.wasm = new WasmInstance(module);
    this.placeOfRow = new Int32Array(rows.length);
    for (const [p, part] of parts.entries()) {
      for (let place = 0; place < part.rows.length; place++) {
        partOfRow[part.rows[place]] = p;
        this.placeOfRow[part.rows[place]] = place;
      }
    }
    this.technology = parts.map(() => []);
    for (let k = 0; k < matrix.starts[partUnits(model).first.length]; k++) {
      if (matrix.values[k] !== 0) this.technology[partOfRow[matrix.rows[k]]]?.push(k);
    }
  }

  solve(x: Float64Array, { part, count, values, bases }: Run, withDuals = false): RunResult {
    const { wasm } = this;
    const { reach, rows } = partsOf(this.model)[part];
    this.loaded[part] ??= this.load(part);
    const { address, basisLength, lines } = this.loaded[part];
    const lengths = [reach.length, values.length, count * basisLength, count, count * (reach.length + 1)];
    const [xAt, valuesAt, basesAt, statusesAt, cutsAt, dualsAt] = this.room([
      ...lengths,
      withDuals ? count * lines.length : 0,
    ]);
    const local = wasm.doubles(xAt, reach.length);
    for (let j = 0; j < reach.length; j++) local[j] = x[reach[j]];
    wasm.doubles(valuesAt, values.length).set(values);
    const target = wasm.integers(basesAt, count * basisLength);
    if (!bases || (bases.length !== basisLength && bases.length !== target.length)) target.fill(0);
    else for (let at = 0; at < target.length; at += bases.length) target.set(bases, at);
    const pivots = wasm.call.partSolve(address, xAt, count, valuesAt, basesAt, statusesAt, cutsAt, withDuals, dualsAt);
    const result = {
      statuses: wasm.integers(statusesAt, count).slice(),
      cuts: wasm.read(cutsAt, count * (reach.length + 1)),
      bases: wasm.integers(basesAt, count * basisLength).slice(),
      pivots,
    };
    if (!withDuals) return result;
    const byLine = wasm.doubles(dualsAt, count * lines.length);
    const duals = new Float64Array(count * rows.length);
    for (let s = 0; s < count; s++) {
      for (let i = 0; i < rows.length; i++)
        duals[s * rows.length + i] = byLine[s * lines.length + lines[i].place] / lines[i].unit;
    }
    return { ...result, duals };
  }

  /** The values of the part's columns in a run of one instance; `null` without an optimum. */
  valuesAt(x: Float64Array, run: Run): Float64Array | null {
    if (this.solve(x, run).statuses[0] !== WasmStatus.optimal) return null;
    const { columns } = partsOf(this.model)[run.part];
    const units = partUnits(this.model).columns;
    const [at] = this.room([columns.length]);
    this.wasm.call.partValues(this.loaded[run.part].address, at);
    return this.wasm.read(at, columns.length).map((value, place) => value * units[columns[place]]);
  }

  /** Stretches of so many doubles, which last until the next call. */
  private room(lengths: number[]): Address[] {
    const { scratch } = this;
    const needed = lengths.reduce((sum, length) => sum + length);
    if (needed > scratch.length || scratch.address === 0) {
      scratch.length = Math.ceil(1.5 * needed);
      scratch.address = this.wasm.reserve(scratch.length) >>> 0;
    }
    let end = scratch.address;
    return lengths.map((length) => {
      end += 8 * length;
      return end - 8 * length;
    });
  }

  /** The part's rows, with the recourse columns that each holds. */
  private linesOf({ rows, columns }: Part): Line[] {
    const { model, placeOfRow } = this;
    const units = partUnits(model);
    const lines = rows.map((row): Line => {
      const { rhs, below, above } = model.rows[row];
      const unit = units.rows[row];
      return { row, unit, below, above, column: -1, coefficient: 0, entries: 0, rhs, typical: Math.abs(rhs), place: 0 };
    });
    const { starts, rows: indices, values } = model.matrix;
    for (let place = 0; place < columns.length; place++) {
      for (let k = starts[columns[place]]; k < starts[columns[place] + 1]; k++) {
        if (values[k] === 0) continue;
        const line = lines[placeOfRow[indices[k]]];
        line.entries++;
        line.column = place;
        line.coefficient = values[k];
      }
    }
    return lines;
  }

  private load(p: number): Loaded {
    const { model, wasm, placeOfRow } = this;
    const { matrix } = model;
    const part = partsOf(model)[p];
    const units = partUnits(model);
    const sign = signOf(model);
    const typicalOf = magnitudesOf(model).typical;
    const lines = this.linesOf(part);
    const byColumn = (value: (j: number, unit: number) => number) => {
      const values = new Float64Array(part.columns.length);
      for (let place = 0; place < values.length; place++)
        values[place] = value(part.columns[place], units.columns[part.columns[place]]);
      return values;
    };
    const cost = byColumn((j, unit) => sign * model.columns[j].cost * unit);
    const lower = byColumn((j, unit) => model.columns[j].lower / unit);
    const upper = byColumn((j, unit) => model.columns[j].upper / unit);

    const placeOfColumn = new Map((part.entries.length > 0 ? part.columns : []).map((j, place) => [j, place]));
    const placeInReach = new Map(part.reach.map((j, place) => [j, place]));
    const randomTerms = new Set<number>();
    const given = new Float64Array(lines.length);
    const entries = part.entries.map((e): { line?: Line; column: number; factor: number } => {
      const { kind, row, column } = model.random[e];
      if (kind === "matrix") {
        randomTerms.add(column * model.rows.length + row);
        given[placeOfRow[row]] += typicalOf[e] * units.first[column];
        return {
          line: lines[placeOfRow[row]],
          column: placeInReach.get(column) as number,
          factor: 1 / units.rows[row],
        };
      }
      if (kind === "rhs") {
        const line = Object.assign(lines[placeOfRow[row]], { rhs: 0, typical: typicalOf[e] });
        return { line, column: -1, factor: 1 / line.unit };
      }
      const [place, unit] = [placeOfColumn.get(column) as number, units.columns[column]];
      if (kind === "cost") {
        cost[place] = typicalOf[e] * unit;
        return { column: place, factor: sign * unit };
      }
      if (kind === "lower") lower[place] = -Infinity;
      else upper[place] = Infinity;
      const [below, above] = kind === "lower" ? [0, Infinity] : [Infinity, 0];
      const line = {
        row: -1,
        unit,
        below,
        above,
        column: place,
        coefficient: 1,
        entries: 1,
        rhs: 0,
        typical: typicalOf[e],
        place: 0,
      };
      lines.push(line);
      return { line, column: -1, factor: 1 / unit };
    });

    const kept = lines.filter((line) => line.entries !== 1);
    const bounding = lines.filter((line) => line.entries === 1);
    const ordered = kept.concat(bounding);
    for (let place = 0; place < ordered.length; place++) ordered[place].place = place;
    const recourse = sparseMatrix(part.columns.length, (place, add) => {
      const j = part.columns[place];
      for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
        const line = lines[placeOfRow[matrix.rows[k]]];
        if (matrix.values[k] !== 0 && line.entries !== 1)
          add(line.place, (matrix.values[k] * units.columns[j]) / line.unit);
      }
    });
    const terms = this.technology[p];
    let next = 0;
    const technology = sparseMatrix(part.reach.length, (place, add) => {
      for (const j = part.reach[place]; terms[next] < matrix.starts[j + 1]; next++) {
        const [row, value] = [matrix.rows[terms[next]], matrix.values[terms[next]]];
        if (randomTerms.has(j * model.rows.length + row)) continue;
        given[placeOfRow[row]] += Math.abs(value) * units.first[j];
        add(lines[placeOfRow[row]].place, value / units.rows[row]);
      }
    });
    for (let i = 0; i < given.length; i++) lines[i].typical ||= given[i];

    const scaled = (some: Line[], value: (line: Line) => number) =>
      new Float64Array(some.map((line) => value(line) / line.unit));
    const [below, above] = [(line: Line) => line.below, (line: Line) => line.above];
    const sides = { rhs: new Float64Array(kept.length), below: scaled(kept, below), above: scaled(kept, above) };
    const program = wasm.putProgram({ matrix: recourse, cost, lower, upper, ...sides });
    const address = wasm.call.newPart(
      program,
      wasm.call.newBoundingRows(
        program,
        bounding.length,
        wasm.put(new Int32Array(bounding.map(({ column }) => column))),
        wasm.put(scaled(bounding, ({ column, coefficient }) => coefficient * units.columns[part.columns[column]])),
        wasm.put(scaled(bounding, below)),
        wasm.put(scaled(bounding, above)),
      ),
      wasm.put(scaled(ordered, ({ rhs }) => rhs)),
      wasm.put(scaled(ordered, ({ typical }) => typical)),
      wasm.putMatrix(technology),
      wasm.call.newPartEntries(
        entries.length,
        wasm.put(new Int32Array(entries.map(({ line }) => line?.place ?? -1))),
        wasm.put(new Int32Array(entries.map(({ column }) => column))),
        wasm.put(new Float64Array(entries.map(({ factor }) => factor))),
      ),
    );
    return { address, basisLength: wasm.call.partBasisLength(address), lines };
  }
}

const loadedOf = once((_: Model): { parts?: WasmParts } => ({}));

/** The model must have two stages, a linear objective and a fixed recourse matrix. Integrality is left out. */
export function wasmParts(module: WebAssembly.Module, model: Model): WasmParts {
  const loaded = loadedOf(model);
  loaded.parts ??= new WasmParts(module, model);
  return loaded.parts;
}
