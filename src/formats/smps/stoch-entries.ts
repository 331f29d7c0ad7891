// The random entries that a stoch file names: which place each line means, and which source owns it.
import type { Place } from "../../model/building/draft.js";
import { StodecError } from "../../model/errors.js";
import type { RandomEntry } from "../../model/model.js";
import { checkRoom } from "../common/limits.js";
import type { Line } from "../common/line.js";
import { type Core, DROPPED, OBJECTIVE } from "../common/program-file.js";
import { BOUND_TYPES, checkedBound } from "../mps/limits.js";

export type Mode = "REPLACE" | "ADD" | "MULTIPLY";

/** A source in the making. */
export interface Owner {
  readonly title: string;
  /** Indices into `Draft.random`. */
  readonly entries: number[];
}

/** What the start of a line names: one place, both bounds of a column, or nothing if its row is left out. */
export interface Target {
  readonly places: readonly Place[];
  /** The field after the names. */
  readonly next: number;
}

/** Stands for the right-hand side where a column is expected. */
const RHS = -1;

export class Entries {
  private readonly known = new Map<number, number>();
  private readonly owners: Owner[] = [];
  /** Each entry's position in its owner's list. */
  readonly slots: number[] = [];
  private readonly warnedOfZero = new Set<Place>();
  private warnedOfSet = false;
  private lastName = "";
  private lastColumn = RHS;

  constructor(private readonly core: Core) {}

  /** Whether the line starts with a column and a row, whatever else its first word might mean. */
  namesEntry({ fields, count }: Line): boolean {
    return count > 1 && (this.core.hasColumn(fields[0]) || this.isRhs(fields[0])) && this.core.hasRow(fields[1]);
  }

  target(line: Line): Target {
    const { core } = this;
    const [first, second] = line.fields;
    if (line.count < 2) line.fail("expected a column and a row. Correct the line.");
    if (first.length === 2 && BOUND_TYPES.has(line.keyword) && !this.namesEntry(line)) return this.bound(line);
    if (first !== this.lastName) {
      const column = core.draft.columnIndex.get(first) ?? (this.isRhs(first) ? RHS : undefined);
      if (column === undefined) return this.withoutSet(line);
      if (column !== RHS && this.isRhs(first) && first === (core.sets.get("RHS") ?? first)) {
        const other = first === "rhs" ? "RHS" : "rhs";
        line.fail(
          `"${first}" names both a column and the right-hand side. Rename the column, or write ${other} for the right-hand side.`,
        );
      }
      this.lastName = first;
      this.lastColumn = column;
    }
    if (second === core.sets.get("BOUNDS") && !core.hasRow(second)) {
      line.fail(`this random bound has no bound type. Write type, set, column and value: UP ${second} ${first} …`);
    }
    return { places: placesAt(core.row(line, second), this.lastColumn), next: 2 };
  }

  /** The place of a second pair of row and value on the line. */
  secondTarget(line: Line, { next }: Target): Target {
    if (next + 3 !== line.count || (next === 2 && line.fields[0] !== this.lastName) || next === 3) {
      line.fail("expected a column and one or two pairs of row and value. Look for a missing or extra field.");
    }
    return {
      places: placesAt(this.core.row(line, line.fields[next + 1]), next === 1 ? RHS : this.lastColumn),
      next: next + 2,
    };
  }

  ownerOf(place: Place): Owner | undefined {
    const entry = this.known.get(this.core.draft.keyOf(place));
    return entry === undefined ? undefined : this.owners[entry];
  }

  /** The index of the entry at a place, which may belong to no other source. */
  claim(line: Line, place: Place, owner: Owner): number {
    const { draft } = this.core;
    const key = draft.keyOf(place);
    const entry = this.known.get(key);
    if (entry !== undefined) {
      if (this.owners[entry] === owner) return entry;
      const earlier = draft.random[entry].origin?.line;
      line.fail(
        `${draft.describe(place)} has two distributions, here and on line ${earlier}. Remove one, or correct its name.`,
      );
    }
    checkRoom(line, "random entries", draft.random.length);
    this.known.set(key, draft.random.length);
    this.owners.push(owner);
    this.slots.push(owner.entries.push(draft.random.length) - 1);
    return draft.random.push(this.core.entryAt(place, line.origin())) - 1;
  }

  /** Field k as a value for a place. Only a bound may be infinite. */
  value(line: Line, k: number, { kind }: Place): number {
    return kind === "lower" || kind === "upper" ? checkedBound(line, kind, line.limit(k)) : line.finite(k);
  }

  /** The final value of an entry is `offset + factor × written`. Call this once every entry is known. */
  transform(entry: number, mode: Mode): { offset: number; factor: number } {
    const { draft } = this.core;
    const place = draft.random[entry];
    // The objective's right-hand side is minus its constant.
    const sign = place.kind === "constant" ? -1 : 1;
    // The stoch file means the right-hand side as it was written, before a constant on the left was moved there.
    const moved = (place.kind === "rhs" && this.core.rowConstants.get(place.row)) || 0;
    if (mode === "REPLACE") return { offset: 0 - moved, factor: sign };
    const base = draft.valueAt(place);
    if (!Number.isFinite(base)) {
      throw new StodecError(
        `${mode} cannot act on ${draft.describe(place)}, which is infinite in the core. Use REPLACE.`,
        place.origin,
      );
    }
    if (mode === "ADD") return { offset: base, factor: sign };
    if (base + moved === 0) this.warnOfZero(place);
    return { offset: 0 - moved, factor: base + moved };
  }

  private warnOfZero(place: RandomEntry): void {
    if (this.warnedOfZero.has(place)) return;
    this.warnedOfZero.add(place);
    const { draft } = this.core;
    draft.warnings.add("MULTIPLY", `${draft.describe(place)} is 0 in the core, so MULTIPLY leaves it 0.`, place.origin);
  }

  private isRhs(name: string): boolean {
    const upper = name.toUpperCase();
    return upper === "RHS" || upper === this.core.sets.get("RHS")?.toUpperCase();
  }

  /** A line that starts with neither a column nor the right-hand side. */
  private withoutSet(line: Line): Target {
    const { core } = this;
    const name = line.fields[0];
    const set = core.sets.get("RHS");
    // Where the core's right-hand side has no name, the stoch file has none to give either.
    if (core.hasRow(name) && line.isNumber(1)) {
      if (!core.hasUnnamedRhs) line.fail(`the line names only the row "${name}". Put a column, or RHS, before it.`);
      const message = "the line names no column, so it is taken as a right-hand side. Put RHS first to say so.";
      if (!this.warnedOfSet) core.draft.warnings.add("lines without a column", message, line.origin());
      this.warnedOfSet = true;
      return { places: placesAt(core.row(line, name), RHS), next: 1 };
    }
    if (name === core.sets.get("RANGES") || line.keyword === "RANGES") {
      line.fail(
        "random RANGES are not supported. Write the range as two rows, and make their right-hand sides random.",
      );
    }
    if (name === core.sets.get("BOUNDS"))
      line.fail(`this random bound has no bound type. Put UP, LO or FX before "${name}".`);
    return core.unknown(line, "column", name, [set ?? "RHS", "RHS", ...core.draft.columnIndex.keys()]);
  }

  private bound(line: Line): Target {
    const { core } = this;
    const { fields, count } = line;
    const type = line.keyword;
    const setless =
      count < 3 ||
      (core.hasColumn(fields[1]) &&
        fields[1] !== core.sets.get("BOUNDS") &&
        !(core.hasColumn(fields[2]) && !line.isNumber(2)));
    const at = setless ? 1 : 2;
    const column = core.column(line, fields[at]);
    const isInteger = core.draft.columns[column].integer;
    if (!(type === "UP" || type === "LO" || type === "FX" || (isInteger && (type === "UI" || type === "LI")))) {
      line.fail(`a random bound cannot be of type ${type} here. Use UP, LO or FX; 1e30 stands for infinity.`);
    }
    const kinds = type === "FX" ? (["lower", "upper"] as const) : ([type[0] === "U" ? "upper" : "lower"] as const);
    return { places: kinds.map((kind) => ({ kind, row: -1, column })), next: at + 1 };
  }
}

function placesAt(row: number, column: number): Place[] {
  if (row === DROPPED) return [];
  if (row === OBJECTIVE) return [{ kind: column === RHS ? "constant" : "cost", row: -1, column }];
  return [{ kind: column === RHS ? "rhs" : "matrix", row, column }];
}
