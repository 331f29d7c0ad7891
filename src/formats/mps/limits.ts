// The RHS, RANGES and BOUNDS sections of an MPS file.
import type { Mutable } from "../../model/building/draft.js";
import { StodecError } from "../../model/errors.js";
import type { Column } from "../../model/model.js";
import { didYouMean } from "../../model/names/suggest.js";
import type { Line } from "../common/line.js";
import { type Core, DROPPED, OBJECTIVE } from "../common/program-file.js";

type Section = "RHS" | "RANGES" | "BOUNDS";

export const BOUND_TYPES = new Set(["UP", "LO", "FX", "FR", "MI", "PL", "BV", "LI", "UI"]);
const WITHOUT_VALUE = new Set(["FR", "MI", "PL", "BV"]);
const MOST_SPELLING_CHECKS = 10;

export class Limits {
  /** The set that the section's header names, if any. */
  private headerSet = "";
  private readonly ignored = new Set<string>();
  /** The line that last gave each row its value, with the objective's at the end. */
  private given?: Record<"RHS" | "RANGES", Int32Array>;
  private readonly ranges = new Map<number, number>();
  private readonly bounds: Bounds;

  constructor(private readonly core: Core) {
    this.bounds = new Bounds(core);
  }

  open(section: Section, set: string): void {
    this.headerSet = set;
    if (set !== "" && !this.core.sets.has(section)) this.core.sets.set(section, set);
    if (set.includes(" ")) this.core.spacedNames.add(set);
  }

  readRowValues(line: Line, section: "RHS" | "RANGES"): void {
    const { core } = this;
    const { count, fields } = line;
    if (count < 2 || count > 5 || (count % 2 === 0 && !core.hasRow(fields[0]) && core.hasRow(fields[1]))) {
      line.fail("expected a set's name and one or two pairs of row and value. Look for a missing or extra field.");
    }
    if (section === "RHS" && count % 2 === 0) core.hasUnnamedRhs = true;
    const used = this.isInUse(line, section, count % 2 === 1 ? fields[0] : this.headerSet);
    for (let k = count % 2; k < count; k += 2) {
      const row = core.row(line, fields[k]);
      const value = row === OBJECTIVE ? line.finite(k + 1) : line.limit(k + 1);
      if (!used || row === DROPPED) continue;
      if (section === "RHS") this.setRhs(line, row, value);
      else if (row === OBJECTIVE) line.fail("the objective cannot have a range. Remove the entry.");
      else this.ranges.set(row, value);
      const lines = this.lines()[section];
      const slot = row === OBJECTIVE ? lines.length - 1 : row;
      if (lines[slot] > 0) warnOfRepeat(core, line, `the ${section} value of "${fields[k]}"`, lines[slot]);
      lines[slot] = line.number;
    }
  }

  readBound(line: Line): void {
    const type = line.keyword;
    if (type === "SC" || type === "SI")
      line.fail(`${type} bounds (semi-continuous) are not supported. Use a binary column.`);
    if (!BOUND_TYPES.has(type))
      line.fail(`"${line.fields[0]}" is not a bound type. Use ${[...BOUND_TYPES].join(", ")}.`);
    if (line.count < 2 || line.count > 4) line.fail("a bound takes a type, a set's name, a column and a value.");
    const at = this.columnField(line, type);
    const { core, bounds } = this;
    const j = core.draft.columnIndex.get(line.fields[at]) ?? this.newColumn(line, type, at);
    const value = WITHOUT_VALUE.has(type) && at + 1 === line.count ? 0 : line.limit(at + 1);
    if (!this.isInUse(line, "BOUNDS", at === 2 ? line.fields[1] : this.headerSet)) return;
    const column = core.draft.columns[j];
    if (type === "LO" || type === "LI" || type === "FX") bounds.set(line, j, "lower", value);
    if (type === "UP" || type === "UI" || type === "FX") bounds.set(line, j, "upper", value);
    if (type === "FR" || type === "MI" || type === "BV") bounds.set(line, j, "lower", type === "BV" ? 0 : -Infinity);
    if (type === "FR" || type === "PL" || type === "BV") bounds.set(line, j, "upper", type === "BV" ? 1 : Infinity);
    if (type === "BV" || type === "LI" || type === "UI") makeInteger(column, line);
  }

  finish(): void {
    const { draft, file } = this.core;
    for (const [i, range] of this.ranges) {
      const row = draft.rows[i];
      if (!Number.isFinite(row.rhs)) {
        const origin = { file, line: this.lines().RANGES[i] };
        throw new StodecError(
          `row "${row.name}" has a range, but an infinite right-hand side. Make it finite.`,
          origin,
        );
      }
      const isEquation = row.below === row.above;
      row[(isEquation ? range < 0 : row.below > 0) ? "below" : "above"] = Math.abs(range);
    }
    draft.columns.forEach((column, j) => {
      if (column.upper >= 0 || this.bounds.lineOf(j, "lower") > 0) return;
      column.lower = -Infinity;
      const message = `column "${column.name}" has a negative upper bound and no lower one, so its lower bound is -infinity.`;
      draft.warnings.add("negative upper bounds", message, { file, line: this.bounds.lineOf(j, "upper") });
    });
  }

  /** Fails for a bound on a column that nothing else holds, if its name is nearly that of another. */
  checkUnusedColumns(): void {
    const { core } = this;
    const used = core.unused.size > 0 ? core.usedColumns() : [];
    for (const [j, origin] of [...core.unused].slice(0, MOST_SPELLING_CHECKS)) {
      const { name } = core.draft.columns[j];
      const suggestion = didYouMean(name, used);
      if (suggestion) throw new StodecError(`column "${name}" is not in the COLUMNS section.${suggestion}`, origin);
    }
  }

  /** A line with a field missing names no new column. */
  private newColumn(line: Line, type: string, at: number): number {
    const isComplete = at + (WITHOUT_VALUE.has(type) ? 1 : 2) <= line.count && !line.isNumber(at);
    return isComplete ? this.core.addUnusedColumn(line, line.fields[at]) : this.core.column(line, line.fields[at]);
  }

  /** Where the column stands: after the set's name, if there is one. */
  private columnField({ count, fields }: Line, type: string): 1 | 2 {
    if (count !== 3) return count === 2 ? 1 : 2;
    const [second, third] = [this.core.hasColumn(fields[1]), this.core.hasColumn(fields[2])];
    if (!WITHOUT_VALUE.has(type)) return !second && third ? 2 : 1;
    return second && !third ? 1 : 2;
  }

  private lines() {
    const size = this.core.draft.rows.length + 1;
    this.given ??= { RHS: new Int32Array(size), RANGES: new Int32Array(size) };
    return this.given;
  }

  /** A section may hold several sets, of which the first counts. */
  private isInUse(line: Line, section: Section, set: string): boolean {
    const first = this.core.sets.get(section);
    if (set === first || set === "") return true;
    if (first === undefined) this.core.sets.set(section, set);
    if (first === undefined || first.toUpperCase() === set.toUpperCase()) return true;
    if (first === this.headerSet)
      line.fail(`the header names the set "${first}", but this line names "${set}". Use one name.`);
    if (!this.ignored.has(`${section} ${set}`)) {
      const message = `${section} set "${set}" is ignored: only the first, "${first}", is used. To use both, give them one name.`;
      this.core.draft.warnings.add("further sets", message, line.origin());
    }
    this.ignored.add(`${section} ${set}`);
    return false;
  }

  private setRhs(line: Line, i: number, value: number): void {
    const { draft } = this.core;
    if (i === OBJECTIVE) draft.constant = -value;
    else draft.rows[i].rhs = checkedRhs(line, draft.rows[i], value);
  }
}

/** Sets the bounds of columns, in either format. */
export class Bounds {
  /** For each column, the lines that last gave its lower and its upper bound. */
  private lines = new Int32Array(0);

  constructor(private readonly core: Core) {}

  lineOf(j: number, side: "lower" | "upper"): number {
    return 2 * j < this.lines.length ? this.lines[2 * j + (side === "lower" ? 0 : 1)] : 0;
  }

  set(line: Line, j: number, side: "lower" | "upper", value: number): void {
    const { columns } = this.core.draft;
    const column = columns[j];
    const earlier = this.lineOf(j, side);
    if (earlier > 0 && column[side] !== value && Number.isFinite(column[side]))
      warnOfRepeat(this.core, line, `the ${side} bound of "${column.name}"`, earlier);
    if (side === "lower") column.lower = checkedBound(line, side, value);
    else column.upper = checkedBound(line, side, value);
    if (2 * j >= this.lines.length) {
      const larger = new Int32Array(2 * Math.max(columns.length, this.lines.length));
      larger.set(this.lines);
      this.lines = larger;
    }
    this.lines[2 * j + (side === "lower" ? 0 : 1)] = line.number;
  }
}

function warnOfRepeat({ draft }: Core, line: Line, what: string, earlier: number): void {
  const message = `${what} was already given on line ${earlier}. The later one is used.`;
  draft.warnings.add("values given twice", message, line.origin());
}

export function makeInteger(column: Mutable<Column>, line: Line): void {
  column.integer = true;
  column.origin ??= line.origin();
}

export function checkedBound(line: Line, side: "lower" | "upper", value: number): number {
  if (value !== (side === "lower" ? Infinity : -Infinity)) return value;
  return line.fail(`no value meets this infinite ${side} bound. Check its sign; 1e20 and above is infinite.`);
}

/** A right-hand side may be infinite only on the side where that leaves the row free. */
export function checkedRhs(line: Line, row: { name: string; below: number; above: number }, value: number): number {
  if (Number.isFinite(value) || (value > 0 ? row.below : row.above) === Infinity) return value;
  return line.fail(`nothing meets the infinite right-hand side of "${row.name}". Keep it below 1e20.`);
}
