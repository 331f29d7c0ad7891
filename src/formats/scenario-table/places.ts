// Finds the number of the program that a heading names, or says why it names none.
import type { Place } from "../../model/building/draft.js";
import type { NameIndex } from "../../model/building/name-index.js";
import { asPyomoWrites } from "../../model/names/pyomo.js";
import { didYouMean } from "../../model/names/suggest.js";
import { firstFew, quoted } from "../../model/words.js";
import { headingOf, type Names } from "../tables/headings.js";
import { folded } from "../tables/sheet.js";

export const PROBABILITY = "probability";

const LONGEST_HEADING = 1000;
const OBJECTIVE = -1;
/** Pyomo writes the row `demand` as `c_l_demand_`. */
const PYOMO_ROW = /^c_[elu]_(.+)_$/;

/** Positions by name as it is written, and by any spelling that is loosely the same. */
class Spellings {
  private readonly loose = new Map<string, number[]>();

  constructor(private readonly exact: (name: string) => number | undefined) {}

  add(name: string, position: number): void {
    const key = folded(name);
    const known = this.loose.get(key);
    if (!known) this.loose.set(key, [position]);
    else if (known.at(-1) !== position) known.push(position);
  }

  find(name: string, loosely: boolean): number[] {
    const exact = this.exact(name);
    if (exact !== undefined) return [exact];
    return loosely ? (this.loose.get(folded(name)) ?? this.loose.get(folded(asPyomoWrites(name.trim()))) ?? []) : [];
  }
}

export class Places {
  private readonly rows: Spellings;
  private readonly columns: Spellings;

  constructor(private readonly draft: Names & Record<"rowIndex" | "columnIndex", Pick<NameIndex, "get">>) {
    this.rows = new Spellings((name) => (name === draft.objectiveName ? OBJECTIVE : draft.rowIndex.get(name)));
    this.columns = new Spellings((name) => draft.columnIndex.get(name));
    this.rows.add(draft.objectiveName, OBJECTIVE);
    for (const [i, { name }] of draft.rows.entries()) {
      this.rows.add(name, i);
      if (PYOMO_ROW.test(name)) this.rows.add(name.replace(PYOMO_ROW, "$1"), i);
    }
    for (const [j, { name }] of draft.columns.entries()) this.columns.add(name, j);
  }

  /** All that a heading could name. Letter case and spaces count only where they tell names apart. */
  named(heading: string): Place[] {
    if (heading.length > LONGEST_HEADING) return [];
    const exact = this.readings(heading, false);
    return exact.length > 0 ? exact : this.readings(heading, true);
  }

  private readings(heading: string, loosely: boolean): Place[] {
    const ofRows = this.rows
      .find(heading, loosely)
      .map((row): Place => ({ kind: row === OBJECTIVE ? "constant" : "rhs", row, column: -1 }));
    const ofColumns = halvesOf(heading).flatMap(([name, part]) =>
      this.columns.find(name, loosely).flatMap((column) => this.ofColumn(column, part, loosely)),
    );
    return [...ofRows, ...ofColumns];
  }

  private ofColumn(column: number, part: string, loosely: boolean): Place[] {
    const places = this.rows
      .find(part, loosely)
      .map((row): Place => ({ kind: row === OBJECTIVE ? "cost" : "matrix", row, column }));
    const word = loosely ? part.trim().toUpperCase() : part;
    if (word === "LO" || word === "UP") places.push({ kind: word === "LO" ? "lower" : "upper", row: -1, column });
    if (word === "OBJ" && loosely && places.length === 0) places.push({ kind: "cost", row: -1, column });
    return places;
  }

  /** What the author of a heading that names nothing may have meant, as sentences after a blank; or "". */
  hint(heading: string): string {
    const { draft } = this;
    const [j] = this.columns.find(heading, true);
    if (j !== undefined) {
      const { name } = draft.columns[j];
      const forms = `"${name}:${draft.objectiveName}" for its cost, "${name}:ROW" for its coefficient in a row, or "${name}:LO" or "${name}:UP" for a bound`;
      return ` It is a column of the model, so say which of its numbers varies: ${forms}.`;
    }
    const near = didYouMean(heading, [...this.rowNames(), PROBABILITY]);
    const halves = halvesOf(heading.slice(0, LONGEST_HEADING).replace(/^([^:]*)[./ |,;]([^:]*)$/, "$1:$2"));
    return near || (halves.map((pair) => this.hintOfPair(...pair)).find(Boolean) ?? "");
  }

  private hintOfPair(first: string, second: string): string {
    const { draft } = this;
    const alone = [first, second].filter((half) => folded(half) !== "rhs");
    const tries = alone.length === 1 ? alone : [`${first}:${second}`, `${second}:${first}`];
    const [meant] = tries.flatMap((heading) => this.named(heading));
    if (meant) return ` Did you mean ${quoted(headingOf(draft, meant))}?`;
    if (this.columns.find(first, true).length > 0) {
      const parts = [...this.rowNames(), draft.objectiveName, "LO", "UP"];
      const choices = ` After the colon comes a row's name, "${draft.objectiveName}" for the cost, or LO or UP for a bound.`;
      return ` The model has no row ${quoted(second)}.${didYouMean(second, parts) || choices}`;
    }
    if (this.ofColumn(0, second, true).length === 0) return "";
    return ` The model has no column ${quoted(first)}.${didYouMean(
      first,
      draft.columns.map(({ name }) => name),
    )}`;
  }

  private rowNames(): string[] {
    return this.draft.rows.map(({ name }) => name.replace(PYOMO_ROW, "$1"));
  }

  /** The forms of a heading, and the rows of this model. */
  guide(): string {
    const { objectiveName, rows } = this.draft;
    const forms = `Head a column with ROW for a right-hand side, COLUMN:ROW for a coefficient, COLUMN:${objectiveName} for a cost, or COLUMN:LO or COLUMN:UP for a bound.`;
    return rows.length > 0 ? `${forms} The model's rows are ${firstFew(this.rowNames().map(quoted))}.` : forms;
  }
}

/** A name may hold colons of its own, so each is tried. */
const halvesOf = (heading: string): [string, string][] =>
  [...heading.matchAll(/:/g)].map(({ index }) => [heading.slice(0, index), heading.slice(index + 1)]);
