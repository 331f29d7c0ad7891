// A program as free MPS, one entry a line.
import { StodecError } from "../../model/errors.js";
import type { Column, Program, RandomEntry, Row } from "../../model/model.js";
import { dataLine, headerLine, type Names, numberText } from "../common/write-names.js";

/** Each of the `random` places is written even where it holds 0, since other readers look for it in the core. */
export function* coreLines(program: Program, names: Names, random: readonly RandomEntry[] = []): Generator<string> {
  // Without FREE, CLP takes short names by their columns in the line.
  yield headerLine("NAME", `${names.problem} FREE`);
  if (program.sense === "max") yield "OBJSENSE\n    MAX\n";
  yield "ROWS\n";
  yield dataLine("N", names.objective);
  for (const [i, row] of program.rows.entries()) yield dataLine(typeOf(row), names.rows[i]);
  yield "COLUMNS\n";
  yield* columnLines(program, names, random);
  yield "RHS\n";
  yield* rhsLines(program, names, random);
  yield* section("RANGES", rangeLines(program, names));
  yield* section("BOUNDS", boundLines(program, names));
  yield* section(
    "QUADOBJ",
    program.quadratic.map(({ first, second, value }) =>
      dataLine("", names.columns[first], names.columns[second], numberText(value)),
    ),
  );
  yield "ENDATA\n";
}

/** Nothing, if there are no lines. */
function* section(header: string, lines: Iterable<string>): Generator<string> {
  let opening = `${header}\n`;
  for (const line of lines) {
    yield opening + line;
    opening = "";
  }
}

const isFree = ({ below, above }: Row) => below === Infinity && above === Infinity;

function typeOf(row: Row): "E" | "L" | "G" {
  if (row.above === 0) return row.below === 0 ? "E" : "L";
  if (row.below === 0) return "G";
  if (isFree(row)) return "L";
  throw new StodecError(
    `row "${row.name}" reaches to both sides of its right-hand side, which MPS cannot say. Put it at one end.`,
  );
}

function* columnLines({ columns, matrix }: Program, names: Names, random: readonly RandomEntry[]): Generator<string> {
  const randomRows = new Map<number, Set<number>>();
  for (const { kind, row, column } of random) {
    if (kind === "matrix" || kind === "cost")
      randomRows.set(column, (randomRows.get(column) ?? new Set<number>()).add(row));
  }
  const marker = (kind: string) => dataLine("", "MARKER", "'MARKER'", " ", `'${kind}'`);
  for (const [j, { cost, integer }] of columns.entries()) {
    const name = names.columns[j];
    const [from, to] = [matrix.starts[j], matrix.starts[j + 1]];
    const missing = randomRows.get(j);
    let text = integer && !columns[j - 1]?.integer ? marker("INTORG") : "";
    if (missing?.delete(-1) || cost !== 0 || from === to) text += dataLine("", name, names.objective, numberText(cost));
    for (let k = from; k < to; k++) {
      text += dataLine("", name, names.rows[matrix.rows[k]], numberText(matrix.values[k]));
      missing?.delete(matrix.rows[k]);
    }
    for (const row of missing ?? []) text += dataLine("", name, names.rows[row], "0");
    yield integer && !columns[j + 1]?.integer ? text + marker("INTEND") : text;
  }
}

function* rhsLines({ constant, rows }: Program, names: Names, random: readonly RandomEntry[]): Generator<string> {
  const randomRows = new Set(random.filter(({ column }) => column < 0).map(({ row }) => row));
  if (constant !== 0 || randomRows.has(-1)) yield dataLine("", names.rhs, names.objective, numberText(-constant));
  for (const [i, row] of rows.entries()) {
    const rhs = isFree(row) ? Infinity : row.rhs;
    if (rhs !== 0 || randomRows.has(i)) yield dataLine("", names.rhs, names.rows[i], numberText(rhs));
  }
}

function* rangeLines({ rows }: Program, names: Names): Generator<string> {
  for (const [i, { below, above }] of rows.entries()) {
    const range = below + above;
    if (range > 0 && range < Infinity) yield dataLine("", names.ranges, names.rows[i], numberText(range));
  }
}

function* boundLines({ columns }: Program, names: Names): Generator<string> {
  for (const [j, column] of columns.entries()) {
    for (const [type, value] of boundsOf(column)) {
      yield dataLine(type, names.bounds, names.columns[j], value === undefined ? "" : numberText(value));
    }
  }
}

/** Leaves nothing to the defaults on which readers differ: a negative upper bound, and an integer with none. */
function boundsOf({ lower, upper, integer }: Column): [type: string, value?: number][] {
  if (lower === upper) return [["FX", lower]];
  if (lower === -Infinity && upper === Infinity) return [["FR"]];
  const bounds: [string, number?][] = [];
  if (lower === -Infinity) bounds.push(["MI"]);
  else if (lower !== 0 || upper < 0) bounds.push(["LO", lower]);
  if (upper < Infinity) bounds.push(["UP", upper]);
  else if (integer) bounds.push(["PL"]);
  return bounds;
}
