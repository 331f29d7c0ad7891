// How a table's column stands for a number of a program: by its heading, and with cells as the model's file would have them.
import type { RandomEntry } from "../../model/model.js";

export interface Names {
  readonly rows: readonly { name: string }[];
  readonly columns: readonly { name: string }[];
  readonly objectiveName: string;
}

/** The heading of a random entry's column in the table. */
export function headingOf({ rows, columns, objectiveName }: Names, entry: RandomEntry): string {
  const { row, column, written } = entry;
  const kind = written && "meanCost" in written ? "cost" : entry.kind;
  if (kind === "constant") return objectiveName;
  if (kind === "rhs") return rows[row].name;
  const place = { matrix: rows[row]?.name, cost: objectiveName, lower: "LO", upper: "UP" }[kind];
  return `${columns[column].name}:${place}`;
}

/** The model holds `offset + sign · cell`. As in an MPS file, the objective's right-hand side is minus its constant. */
function lineOf({ kind, written }: RandomEntry): [offset: number, sign: number] {
  if (!written) return [0, kind === "constant" ? -1 : 1];
  return "meanCost" in written ? [written.meanCost, -1] : [0 - (written.constant ?? 0), 1];
}

export function valueOfCell(entry: RandomEntry, cell: number): number {
  const [offset, sign] = lineOf(entry);
  return offset + sign * cell;
}

export function cellOfValue(entry: RandomEntry, value: number): number {
  const [offset, sign] = lineOf(entry);
  return sign * (value - offset) + 0;
}
