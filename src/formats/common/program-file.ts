// What a core file yields, in either format: a draft, and the names that the time and stoch files may use.
import { Draft, type Place } from "../../model/building/draft.js";
import type { Origin, RandomEntry } from "../../model/model.js";
import { didYouMean } from "../../model/names/suggest.js";
import { SHOWN_PER_TOPIC } from "../../model/warnings.js";
import { disk } from "../text/index.js";
import { checkRoom } from "./limits.js";
import { detached, type Line } from "./line.js";

/** What `Core.row` returns for rows that are not constraints. */
export const OBJECTIVE = -1;
export const DROPPED = -2;

export class Core {
  readonly draft = new Draft();
  /** The objective and the other N rows, each with the number of constraints that precede it. */
  readonly freeRows = new Map<string, number>();
  /** Names that hold blanks. */
  readonly spacedNames = new Set<string>();
  /** The name of the set that is in use, for each section that names one. */
  readonly sets = new Map<"RHS" | "RANGES" | "BOUNDS", string>();
  /** Some line of the RHS section names no set. */
  hasUnnamedRhs = false;
  /** By row, a constant that was written among its columns. It has been taken off the draft's right-hand side. */
  readonly rowConstants = new Map<number, number>();
  /** Columns that so far have only a bound or a type, and where they got it. */
  readonly unused = new Map<number, Origin>();
  /** Columns of an MPS file that are in the quadratic objective, but not in COLUMNS. */
  readonly unplaced = new Map<number, Origin>();

  constructor(readonly file: string) {
    this.draft.coreFile = file;
  }

  entryAt(place: Place, origin: Origin): RandomEntry {
    const constant = place.kind === "rhs" && this.rowConstants.get(place.row);
    return constant ? { ...place, origin, written: { constant } } : { ...place, origin };
  }

  addColumn(line: Line, name: string): number {
    checkRoom(line, "columns", this.draft.columns.length);
    return this.draft.addColumn(detached(name));
  }

  addUnusedColumn(line: Line, name: string): number {
    const j = this.addColumn(line, name);
    this.unused.set(j, { file: line.file, line: line.number });
    return j;
  }

  /** Tools list the columns that a model declares and never uses, but a misspelt name looks just the same. */
  warnOfUnusedColumns(): void {
    let count = 0;
    for (const [j, origin] of this.unused) {
      const { name } = this.draft.columns[j];
      const suggestion = count++ < SHOWN_PER_TOPIC ? didYouMean(name, this.usedColumns()) : "";
      const message = `column "${name}" has a bound or a type, but is in neither the objective nor a row.${suggestion}`;
      this.draft.warnings.add("unused columns", message, origin);
    }
  }

  usedColumns(): string[] {
    return this.draft.columns.filter((_, j) => !this.unused.has(j)).map(({ name }) => name);
  }

  addRow(line: Line, name: string, below: number, above: number): number {
    this.checkNewRow(line, name);
    return this.draft.addRow(detached(name), below, above);
  }

  addFreeRow(line: Line, name: string): void {
    this.checkNewRow(line, name);
    this.freeRows.set(detached(name), this.draft.rows.length);
  }

  hasRow(name: string): boolean {
    return this.draft.rowIndex.has(name) || this.freeRows.has(name);
  }

  hasColumn(name: string): boolean {
    return this.draft.columnIndex.has(name);
  }

  /** The index of a constraint, `OBJECTIVE` or `DROPPED`. */
  row(line: Line, name: string): number {
    const index = this.draft.rowIndex.get(name);
    if (index !== undefined) return index;
    if (this.freeRows.has(name)) return name === this.draft.objectiveName ? OBJECTIVE : DROPPED;
    return this.unknown(line, "row", name, [...this.freeRows.keys(), ...this.draft.rowIndex.keys()]);
  }

  column(line: Line, name: string): number {
    return this.draft.columnIndex.get(name) ?? this.unknown(line, "column", name, this.draft.columnIndex.keys());
  }

  unknown(line: Line, what: "row" | "column", name: string, known: Iterable<string>): never {
    const where = line.file === this.file ? `the ${what.toUpperCase()}S section` : disk.paths.basename(this.file);
    const suggestion = didYouMean(name, known);
    const onlyCase = suggestion.toLowerCase().includes(`"${name.toLowerCase()}"`) ? " Case matters in names." : "";
    const remedy = suggestion ? suggestion + onlyCase : ` Correct the name, or add the ${what} there.`;
    return line.fail(`${what} "${name.slice(0, 255)}" is not in ${where}.${remedy}`);
  }

  private checkNewRow(line: Line, name: string): void {
    if (this.hasRow(name)) line.fail(`duplicate row name "${name}". Give each row a name of its own.`);
    checkRoom(line, "rows", Math.max(this.draft.rows.length, this.freeRows.size));
  }
}
