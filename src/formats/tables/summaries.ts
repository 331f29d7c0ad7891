// Finds the rows of a table that are totals, subtotals or averages of others, and would pass for observations.
//
// There are two witnesses: a row's label and its arithmetic. A row is left out only if both agree, since a shop may be
// called Total and a day may be average. One witness gets the row refused if it is strong, and a warning if it is weak.
import { Arithmetic, type Match, type Span } from "./arithmetic.js";
import { hasWords, type Label, labelOf } from "./labels.js";

export interface Summary {
  readonly row: number;
  readonly verdict: "leave out" | "refuse" | "warn";
  readonly label?: Label;
  readonly match?: Match;
}

/** Chances of a coincidence, below which arithmetic alone refuses a row, or warns of it. */
const TELLING = { sum: 1e-3, mean: 1e-4 };
const ODD = 5e-3;
/** A total is looked for over this many groups of rows, beside the whole table. */
const GROUPS_BACK = 16;
/** A block of statistics at a table's top or bottom has at most this many rows. */
const EDGE = 10;

export class Summaries {
  private readonly labels = new Map<number, Label>();
  /** For each column, its cells with words that are no label, its empty cells, and the row of each of the first few. */
  private readonly worded: number[] = [];
  private readonly blanks: number[][] = [];
  private count = 0;

  /** `wanted` are the positions of the columns of numbers. */
  constructor(
    private readonly width: number,
    private readonly wanted: readonly number[],
  ) {}

  /** Is given every row in turn. Says whether it has a label. */
  note(cells: readonly string[]): boolean {
    const row = this.count++;
    for (let at = 0; at < this.width; at++) {
      const cell = cells[at] ?? "";
      if (cell === "") {
        this.blanks[at] ??= [];
        if (this.blanks[at].length <= EDGE) this.blanks[at].push(row);
      } else if (hasWords(cell) || cell.endsWith("%")) {
        const label = labelOf(cell, at);
        if (!label) this.worded[at] = (this.worded[at] ?? 0) + 1;
        else if (!this.labels.get(row)?.isBare) this.labels.set(row, label);
      }
    }
    return this.labels.has(row);
  }

  /** `columns` have NaN for a cell without a number. */
  find(columns: readonly Float64Array[]): Summary[] {
    const matches = this.matchRows(new Arithmetic(columns));
    const unmatched = [...this.labels].filter(([row]) => !matches.has(row));
    const uses = new Map<string, number>();
    for (const [, { text }] of unmatched) uses.set(text, (uses.get(text) ?? 0) + 1);
    let tail = this.count;
    while (this.labels.has(tail - 1) || matches.has(tail - 1)) tail--;

    const found = new Map<number, Summary>();
    const rows = [...new Set([...matches.keys(), ...this.labels.keys()])].sort((a, b) => a - b);
    for (const row of rows) {
      const [label, match] = [this.labels.get(row), matches.get(row)];
      const isAtEdge = row === 0 || (row >= tail && tail > 0);
      const judge = (): Summary["verdict"] | undefined => {
        if (!label) return match && (match.chance < TELLING[match.statistic] ? "refuse" : "warn");
        // Labels stand out in a column of dates or row numbers. Among other words, they may be a name or a category.
        const standsOut = !this.worded[label.position] && this.isFilled(label.position);
        const others = (uses.get(label.text) ?? 0) - (match ? 0 : 1);
        if (match) {
          const isPlain = others === 0 && label.isBare && (match.statistic === "sum" || (isAtEdge && row > 0));
          if (match.chance < ODD || (standsOut && others === 0) || isPlain) return "leave out";
        }
        if (others > 0 && (!standsOut || this.labels.size > this.count / 2))
          return label.isBare && label.kind === "sum" ? "warn" : undefined;
        if (isAtEdge && label.isBare && found.get(row - 1)?.verdict === "leave out") return "leave out";
        if (standsOut) return "refuse";
        const isLone = !this.labels.has(row - 1) && !this.labels.has(row + 1);
        if (label.isBare) return isAtEdge && (label.kind !== "other" || !isLone) ? "refuse" : "warn";
        return isAtEdge || match || towers(row, columns) ? "warn" : undefined;
      };
      const verdict = judge();
      if (verdict) found.set(row, { row, verdict, label, match });
    }
    return [...found.values()];
  }

  private isFilled(position: number): boolean {
    return (this.blanks[position]?.length ?? 0) <= Math.min(EDGE, this.count / 4);
  }

  /** Rows that leave empty a cell which the others fill, such as the date, as an unlabelled total does. */
  private namelessRows(): Set<number> {
    const isName = (at: number) => !this.wanted.includes(at) && this.isFilled(at);
    return new Set(this.blanks.flatMap((rows, at) => (isName(at) ? rows : [])));
  }

  /** A labelled row matches at any chance; for another, the chance allows for all the rows that were tried. */
  private matchRows(arithmetic: Arithmetic): Map<number, Match> {
    const { count, labels } = this;
    const matches = new Map<number, Match>();
    const nameless = this.namelessRows();
    const consider = (row: number, spans: readonly Span[]) => {
      const match = arithmetic.match(row, spans);
      if (!match) return;
      const label = labels.get(row);
      // Summaries mostly stand last, or after another.
      const isExpected = row === count - 1 || matches.has(row - 1);
      const tries = isExpected ? 0.5 : row === 0 ? 2 : match.isLarge ? Math.min(count, EDGE) : 2 * count;
      const chance = match.chance * (label ? 1 : nameless.has(row) ? ODD : tries);
      if ((label || chance < ODD) && chance < (matches.get(row)?.chance ?? Infinity))
        matches.set(row, { ...match, chance });
    };

    // Summaries above their rows, as in a pivot table, and those that skip every labelled row.
    for (let row = 0; row < count; row++) arithmetic.take(row, !labels.has(row));
    const labelled = [...labels.keys()];
    for (const [k, row] of labelled.entries()) {
      const ends = [...labelled.slice(k + 1, k + 1 + GROUPS_BACK), count];
      const below = ends.map((end): Span => [row + 1, end]);
      consider(row, [[0, count], ...(labels.get(row)?.kind === "sum" ? below : [])]);
    }
    for (const row of [0, 1]) if (row < count && !labels.has(row)) consider(row, [[row + 1, count]]);

    const starts = [0];
    let spans: [number, number][] = [[0, 0]];
    for (let row = 0; row < count; row++) {
      for (const span of spans) span[1] = row;
      consider(row, spans);
      const match = matches.get(row);
      const isSummary = match !== undefined && (match.statistic === "sum" || match.chance < ODD || nameless.has(row));
      arithmetic.take(row, !isSummary);
      if (!isSummary && !(labels.has(row) && (match || labels.get(row)?.kind === "sum"))) continue;
      starts.push(row + 1);
      spans = [...new Set([0, ...starts.slice(-GROUPS_BACK)])].map((start) => [start, row]);
    }
    return matches;
  }
}

/** Whether each of the row's numbers is well above those around it. */
function towers(row: number, columns: readonly Float64Array[]): boolean {
  return columns.every((values) =>
    [row - 2, row - 1, row + 1].every((near) => !(2 * Math.abs(values[near]) > Math.abs(values[row]))),
  );
}

/** Why the row is doubted, and what to do about it. */
export function describe({ label, match, verdict }: Summary): string {
  if (label) {
    const cause = `is labelled "${label.text}"`;
    return verdict === "refuse"
      ? `${cause}, as a summary of other rows would be. Remove it or, if it is an observation, change that label.`
      : `${cause}, but is read as an observation. Remove it if it sums up other rows.`;
  }
  const cause = `holds the ${match?.statistic === "sum" ? "totals" : "averages"} of other rows`;
  return verdict === "refuse"
    ? `${cause}. Remove it or, if it is an observation, move it to another place in the table.`
    : `${cause}, perhaps by chance, and is read as an observation. Remove it if it is none.`;
}
