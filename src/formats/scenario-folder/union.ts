// The programs of all scenarios, matched by name. The draft gets every row and column that any of them has.
//
// Each program is kept as a few typed arrays, so memory grows with the files. Where a program lacks a row, that row
// reads 0 = 0 there. Where it lacks a column, that column has no cost and no coefficient there.
import { Draft, type Place, sourceTable } from "../../model/building/draft.js";
import { StodecError } from "../../model/errors.js";
import type { RandomKind } from "../../model/model.js";
import { quoted } from "../../model/words.js";
import type { Core } from "../common/program-file.js";
import { disk } from "../text/index.js";

export interface Member {
  readonly file: string;
  readonly constant: number;
  /** For each of its columns, the position in the union. */
  readonly columns: Int32Array;
  /** Cost, lower and upper bound, column by column. */
  readonly columnData: Float64Array;
  readonly rows: Int32Array;
  /** Right-hand side, `below` and `above`, row by row. */
  readonly rowData: Float64Array;
  /** By its own rows and columns. */
  readonly matrix: { rows: Int32Array; columns: Int32Array; values: Float64Array };
}

type Visit = (kind: RandomKind, row: number, column: number, value: number) => void;

const isBound = (kind: RandomKind) => kind === "lower" || kind === "upper";

export class Union {
  readonly draft = new Draft();
  readonly members: Member[] = [];
  /** By column, the first member that has it. */
  readonly owners: number[] = [];
  /** Rows whose sense or range differs between members. Each keeps its lower end, and gets a twin for the upper. */
  private readonly twins = new Map<number, number>();
  /** By row, the constant on its left; `null` where the members have different ones. */
  private readonly constants: (number | null)[] = [];
  private quadratic = "";

  add({ draft: own, file, rowConstants }: Core): void {
    const { draft } = this;
    const isFirst = this.members.length === 0;
    if (isFirst) Object.assign(draft, { name: own.name, sense: own.sense, objectiveName: own.objectiveName });
    const differs = (cause: string, other = 0): never => {
      const name = disk.paths.basename(this.members[other].file);
      throw new StodecError(`${cause} in ${name}. Make the files agree.`, { file });
    };
    if (own.sense !== draft.sense) differs(`the objective is ${own.sense}imised here, but ${draft.sense}imised`);

    const columnData = new Float64Array(3 * own.columns.length);
    const columns = Int32Array.from(own.columns, ({ name, cost, lower, upper, integer, origin }, k) => {
      columnData.set([cost, lower, upper], 3 * k);
      let j = draft.columnIndex.get(name);
      if (j === undefined) {
        j = draft.addColumn(name);
        Object.assign(draft.columns[j], { integer }, origin && { origin });
        this.owners.push(this.members.length);
      }
      if (draft.columns[j].integer === integer) return j;
      return differs(
        `column ${quoted(name)} is ${integer ? "integer here, but not" : "not integer here, but is"}`,
        this.owners[j],
      );
    });

    const rowData = new Float64Array(3 * own.rows.length);
    const rows = Int32Array.from(own.rows, (row, k) => {
      const { rhs, below, above } = Number.isFinite(row.rhs) ? row : { rhs: 0, below: Infinity, above: Infinity };
      rowData.set([rhs, below, above], 3 * k);
      const i = draft.rowIndex.get(row.name) ?? draft.addRow(row.name, below, above);
      if (draft.rows[i].below !== below || draft.rows[i].above !== above) this.twins.set(i, -1);
      const constant = rowConstants.get(k) ?? 0;
      this.constants[i] = i === this.constants.length || this.constants[i] === constant ? constant : null;
      return i;
    });

    const terms = own.quadratic.flatMap((term) => {
      const [first, second] = [columns[term.first], columns[term.second]].sort((a, b) => a - b);
      return term.value === 0 ? [] : { ...term, first, second };
    });
    const quadratic = terms
      .map(({ first, second, value }) => `${first} ${second} ${value}`)
      .sort()
      .join();
    if (isFirst) for (const term of terms) draft.quadratic.push(term);
    else if (quadratic !== this.quadratic) differs("quadratic terms cannot vary, but those here differ from those");
    this.quadratic = quadratic;

    const { count, ...all } = own.matrix;
    const matrix = {
      rows: all.rows.slice(0, count),
      columns: all.columns.slice(0, count),
      values: all.values.slice(0, count),
    };
    this.members.push({ file, constant: own.constant, columns, columnData, rows, rowData, matrix });
    checkNoRepeats(own, file);
  }

  /** Writes the numbers on which all members agree into the draft. The others become its random entries, with these values. */
  settle(folder: string): Float64Array {
    const { draft, members } = this;
    this.addTwins();
    const slots = new Map<number, number>();
    const seen: (Place & { value: number; count: number; varies: boolean; entry: number })[] = [];
    for (const member of members) {
      this.visit(member, (kind, row, column, value) => {
        const key = draft.keyOf({ kind, row, column });
        const slot = slots.get(key) ?? seen.push({ kind, row, column, value, count: 0, varies: false, entry: -1 }) - 1;
        if (seen[slot].count++ === 0) slots.set(key, slot);
        seen[slot].varies ||= seen[slot].value !== value;
      });
    }
    // A member that lacks a column may give it any bounds.
    const absent: number[] = [];
    for (const place of seen) {
      const { kind, row, column, value } = place;
      if (place.varies || (place.count < members.length && value !== 0 && !isBound(kind))) {
        const constant = kind === "rhs" && row < this.constants.length ? this.constants[row] : 0;
        const written = constant !== 0 && { written: { constant } };
        place.entry = draft.random.push({ kind, row, column, origin: { file: folder }, ...written }) - 1;
        absent.push(isBound(kind) ? value : 0);
      }
      if (kind === "matrix") draft.matrix.add(row, column, value);
      else draft.setValue(place, value);
    }
    const values = sourceTable(members.length, absent.length, "the scenarios", { file: folder });
    for (const [s, member] of members.entries()) {
      values.set(absent, s * absent.length);
      this.visit(member, (kind, row, column, value) => {
        const { entry } = seen[slots.get(draft.keyOf({ kind, row, column })) as number];
        if (entry >= 0) values[s * absent.length + entry] = value;
      });
    }
    return values;
  }

  private addTwins(): void {
    const { draft } = this;
    for (const i of this.twins.keys()) {
      let name = `${draft.rows[i].name}_upper`;
      while (draft.rowIndex.has(name)) name += "_";
      Object.assign(draft.rows[i], { below: 0, above: Infinity });
      this.twins.set(i, draft.addRow(name, Infinity, 0));
    }
    // One file's objective may have the name of another's row.
    while (draft.rowIndex.has(draft.objectiveName)) draft.objectiveName += "_";
  }

  /** Every number of a member, by its place in the union. */
  private visit({ constant, columns, columnData, rows, rowData, matrix }: Member, visit: Visit): void {
    visit("constant", -1, -1, constant);
    columns.forEach((j, k) => {
      visit("cost", -1, j, columnData[3 * k]);
      visit("lower", -1, j, columnData[3 * k + 1]);
      visit("upper", -1, j, columnData[3 * k + 2]);
    });
    /** For each of its rows, those of the union that stand for it; −1 for none. */
    const targets = new Int32Array(2 * rows.length).fill(-1);
    rows.forEach((i, k) => {
      const [rhs, twin] = [rowData[3 * k], this.twins.get(i)];
      const ends = twin === undefined ? [rhs] : [rhs - rowData[3 * k + 1], rhs + rowData[3 * k + 2]];
      for (const [side, end] of ends.entries()) {
        if (!Number.isFinite(end)) continue;
        targets[2 * k + side] = side === 0 ? i : (twin as number);
        visit("rhs", targets[2 * k + side], -1, end);
      }
    });
    matrix.values.forEach((value, k) => {
      for (let side = 0; side < 2 && value !== 0; side++) {
        const i = targets[2 * matrix.rows[k] + side];
        if (i >= 0) visit("matrix", i, columns[matrix.columns[k]], value);
      }
    });
  }
}

/** An MPS file can give a coefficient twice, which would count as two members. */
function checkNoRepeats(own: Draft, file: string): void {
  const { count, rows, columns, lines } = own.matrix;
  const placeOf = (k: number): Place => ({ kind: "matrix", row: rows[k], column: columns[k] });
  const keys = new Float64Array(count).map((_, k) => own.keyOf(placeOf(k)));
  const repeated = keys.toSorted().find((key, k, sorted) => key === sorted[k - 1]);
  if (repeated === undefined) return;
  const [first, last] = [keys.indexOf(repeated), keys.lastIndexOf(repeated)];
  const message = `${own.describe(placeOf(first))} was already given on line ${lines[first]}. Keep one.`;
  throw new StodecError(message, { file, line: lines[last] });
}
