// How the heading of a table's column names a number of a program.
import type { RandomEntry } from "../../model/model.js";

interface Names {
  readonly rows: readonly { name: string }[];
  readonly columns: readonly { name: string }[];
  readonly objectiveName: string;
}

/** The heading of a random entry's column in the table. */
export function headingOf({ rows, columns, objectiveName }: Names, { kind, row, column }: RandomEntry): string {
  if (kind === "constant") return objectiveName;
  if (kind === "rhs") return rows[row].name;
  const place = { matrix: rows[row]?.name, cost: objectiveName, lower: "LO", upper: "UP" }[kind];
  return `${columns[column].name}:${place}`;
}

/** As in an MPS file, the objective's right-hand side is minus its constant. */
export const cellSignOf = ({ kind }: RandomEntry): number => (kind === "constant" ? -1 : 1);
