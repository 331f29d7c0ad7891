// Writes one part of a model's recourse into an instance of the core, in the units of `partUnits`.
//
// A part's lines are its rows, and then a row for each random bound. A line with one recourse column bounds that column.
import { sparseMatrix } from "../../model/algebra.js";
import { magnitudesOf } from "../../model/magnitudes.js";
import { type Model, signOf } from "../../model/model.js";
import { type Part, partsOf } from "../../model/rewriting/blocks-parts.js";
import type { Address } from "./exports.generated.js";
import type { WasmInstance } from "./instance.js";
import { partUnits } from "./part-units.js";

export interface LoadedPart {
  readonly address: Address;
  readonly basisLength: number;
  /** By line: its place in the core, where the bounding lines come last, and its unit. */
  readonly places: Int32Array;
  readonly units: Float64Array;
}

class Lines {
  readonly unit: Float64Array;
  readonly below: Float64Array;
  readonly above: Float64Array;
  readonly rhs: Float64Array;
  /** The usual size of the right-hand side. */
  readonly typical: Float64Array;
  /** How many recourse columns the line holds; and the place in the part, and the coefficient, of the last. */
  readonly held: Int32Array;
  readonly column: Int32Array;
  readonly coefficient: Float64Array;

  constructor(readonly count: number) {
    const doubles = () => new Float64Array(count);
    [this.unit, this.below, this.above] = [doubles(), doubles(), doubles()];
    [this.rhs, this.typical, this.coefficient] = [doubles(), doubles(), doubles()];
    [this.held, this.column] = [new Int32Array(count), new Int32Array(count)];
  }

  /** The lines in the core's order, the place of each, and how many are no bounds. */
  ordered(): { order: Int32Array; places: Int32Array; kept: number } {
    const { count, held } = this;
    const [order, places] = [new Int32Array(count), new Int32Array(count)];
    const kept = held.reduce((sum, columns) => sum + Number(columns !== 1), 0);
    for (let line = 0, row = 0, bound = kept; line < count; line++) {
      places[line] = held[line] === 1 ? bound++ : row++;
      order[places[line]] = line;
    }
    return { order, places, kept };
  }

  inUnits(values: Float64Array, lines: Int32Array): Float64Array {
    const scaled = new Float64Array(lines.length);
    for (let k = 0; k < lines.length; k++) scaled[k] = values[lines[k]] / this.unit[lines[k]];
    return scaled;
  }
}

type Columns = Record<"cost" | "lower" | "upper", Float64Array>;

/** Its value times `factor` is a cost (no line), a right-hand side (no column), or else an entry of T. */
interface Entry {
  readonly line: number;
  readonly column: number;
  readonly factor: number;
}

export class PartLoader {
  /** For each part, the indices in the matrix of the first stage's entries in its rows. */
  private readonly technology: number[][];
  /** A row's place in its part. */
  private readonly lineOfRow: Int32Array;

  constructor(
    private readonly wasm: WasmInstance,
    private readonly model: Model,
  ) {
    const { matrix, rows } = model;
    const parts = partsOf(model);
    const partOfRow = new Int32Array(rows.length).fill(-1);
    this.lineOfRow = new Int32Array(rows.length);
    for (const [p, part] of parts.entries()) {
      for (let line = 0; line < part.rows.length; line++) {
        partOfRow[part.rows[line]] = p;
        this.lineOfRow[part.rows[line]] = line;
      }
    }
    this.technology = parts.map(() => []);
    for (let k = 0, end = matrix.starts[partUnits(model).first.length]; k < end; k++) {
      if (matrix.values[k] !== 0) this.technology[partOfRow[matrix.rows[k]]]?.push(k);
    }
  }

  load(p: number): LoadedPart {
    const { model, wasm, lineOfRow } = this;
    const part = partsOf(model)[p];
    const units = partUnits(model).columns;
    const [lines, columns] = [this.linesOf(part), this.columnsOf(part)];
    const entries = this.entriesOf(part, lines, columns);
    const { order, places, kept } = lines.ordered();
    const [rows, bounding] = [order.subarray(0, kept), order.subarray(kept)];
    const { starts, rows: indices, values } = model.matrix;
    const recourse = sparseMatrix(part.columns.length, (place, add) => {
      const j = part.columns[place];
      for (let k = starts[j]; k < starts[j + 1]; k++) {
        const line = lineOfRow[indices[k]];
        if (values[k] !== 0 && lines.held[line] !== 1) add(places[line], (values[k] * units[j]) / lines.unit[line]);
      }
    });
    const technology = this.technologyOf(p, lines, places);
    for (const line of bounding) lines.coefficient[line] *= units[part.columns[lines.column[line]]];

    const sides = { below: lines.inUnits(lines.below, rows), above: lines.inUnits(lines.above, rows) };
    const program = wasm.putProgram({ matrix: recourse, ...columns, rhs: new Float64Array(kept), ...sides });
    const address = wasm.call.newPart(
      program,
      wasm.call.newBoundingRows(
        program,
        bounding.length,
        wasm.put(bounding.map((line) => lines.column[line])),
        wasm.put(lines.inUnits(lines.coefficient, bounding)),
        wasm.put(lines.inUnits(lines.below, bounding)),
        wasm.put(lines.inUnits(lines.above, bounding)),
      ),
      wasm.put(lines.inUnits(lines.rhs, order)),
      wasm.put(lines.inUnits(lines.typical, order)),
      wasm.putMatrix(technology),
      wasm.call.newPartEntries(
        entries.length,
        wasm.put(new Int32Array(entries.map(({ line }) => (line < 0 ? -1 : places[line])))),
        wasm.put(new Int32Array(entries.map(({ column }) => column))),
        wasm.put(new Float64Array(entries.map(({ factor }) => factor))),
      ),
    );
    return { address, basisLength: wasm.call.partBasisLength(address), places, units: lines.unit };
  }

  /** Those of the random bounds are still empty. */
  private linesOf({ rows, columns, entries }: Part): Lines {
    const { model, lineOfRow } = this;
    const units = partUnits(model).rows;
    const bounds = entries.filter((e) => model.random[e].kind === "lower" || model.random[e].kind === "upper");
    const lines = new Lines(rows.length + bounds.length);
    for (let line = 0; line < rows.length; line++) {
      const { rhs, below, above } = model.rows[rows[line]];
      lines.unit[line] = units[rows[line]];
      lines.below[line] = below;
      lines.above[line] = above;
      lines.rhs[line] = rhs;
      lines.typical[line] = Math.abs(rhs);
    }
    const { starts, rows: indices, values } = model.matrix;
    for (let place = 0; place < columns.length; place++) {
      for (let k = starts[columns[place]]; k < starts[columns[place] + 1]; k++) {
        if (values[k] === 0) continue;
        const line = lineOfRow[indices[k]];
        lines.held[line]++;
        lines.column[line] = place;
        lines.coefficient[line] = values[k];
      }
    }
    return lines;
  }

  private columnsOf({ columns }: Part): Columns {
    const { model } = this;
    const [units, sign] = [partUnits(model).columns, signOf(model)];
    const [cost, lower, upper] = [0, 0, 0].map(() => new Float64Array(columns.length));
    for (let place = 0; place < columns.length; place++) {
      const column = model.columns[columns[place]];
      const unit = units[columns[place]];
      cost[place] = sign * column.cost * unit;
      lower[place] = column.lower / unit;
      upper[place] = column.upper / unit;
    }
    return { cost, lower, upper };
  }

  /** Takes what is random out of `lines` and `columns`. */
  private entriesOf(part: Part, lines: Lines, { cost, lower, upper }: Columns): Entry[] {
    const { model, lineOfRow } = this;
    if (part.entries.length === 0) return [];
    const units = partUnits(model);
    const { typical } = magnitudesOf(model);
    const placeOfColumn = new Map(part.columns.map((j, place) => [j, place]));
    const placeInReach = new Map(part.reach.map((j, place) => [j, place]));
    let spare = part.rows.length;
    return part.entries.map((e) => {
      const { kind, row, column } = model.random[e];
      if (kind === "matrix")
        return { line: lineOfRow[row], column: placeInReach.get(column) as number, factor: 1 / units.rows[row] };
      const [place, unit] = [placeOfColumn.get(column) as number, units.columns[column]];
      if (kind === "cost") {
        cost[place] = typical[e] * unit;
        return { line: -1, column: place, factor: signOf(model) * unit };
      }
      const line = kind === "rhs" ? lineOfRow[row] : spare++;
      [lines.rhs[line], lines.typical[line]] = [0, typical[e]];
      if (kind !== "rhs") {
        if (kind === "lower") [lower[place], lines.above[line]] = [-Infinity, Infinity];
        else [upper[place], lines.below[line]] = [Infinity, Infinity];
        [lines.unit[line], lines.held[line], lines.column[line], lines.coefficient[line]] = [unit, 1, place, 1];
      }
      return { line, column: -1, factor: 1 / lines.unit[line] };
    });
  }

  /** T without its random entries. A line with no usual size of its own gets that of the first stage's terms. */
  private technologyOf(p: number, lines: Lines, places: Int32Array) {
    const { model, lineOfRow } = this;
    const { matrix } = model;
    const { entries, reach } = partsOf(model)[p];
    const units = partUnits(model);
    const given = new Float64Array(lines.count);
    const random = new Set<number>();
    for (const e of entries) {
      const { kind, row, column } = model.random[e];
      if (kind !== "matrix") continue;
      random.add(column * model.rows.length + row);
      given[lineOfRow[row]] += magnitudesOf(model).typical[e] * units.first[column];
    }
    const terms = this.technology[p];
    let next = 0;
    const technology = sparseMatrix(reach.length, (place, add) => {
      for (const j = reach[place]; next < terms.length && terms[next] < matrix.starts[j + 1]; next++) {
        const row = matrix.rows[terms[next]];
        const value = matrix.values[terms[next]];
        if (random.size > 0 && random.has(j * model.rows.length + row)) continue;
        given[lineOfRow[row]] += Math.abs(value) * units.first[j];
        add(places[lineOfRow[row]], value / units.rows[row]);
      }
    });
    for (let line = 0; line < lines.count; line++) lines.typical[line] ||= given[line];
    return technology;
  }
}
