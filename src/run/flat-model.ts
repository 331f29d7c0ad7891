// A model in the form in which it goes to a thread. Cloning one object for each row and column takes seconds on a large
// model, so their fields travel as arrays.
import type { Column, Model, Row } from "../model/model.js";

interface FlatLines {
  readonly names: string;
  readonly nameEnds: Int32Array;
  /** The stage, and then three numbers, for each line. */
  readonly numbers: Float64Array;
}

export interface FlatModel extends Omit<Model, "columns" | "rows"> {
  readonly columns: FlatLines;
  readonly rows: FlatLines;
  /** By position, the columns that have more to say than their numbers. */
  readonly marked: ReadonlyMap<number, Column>;
}

function flatLines<Line extends Row | Column>(
  lines: readonly Line[],
  write: (line: Line, numbers: Float64Array, at: number) => void,
): FlatLines {
  const nameEnds = new Int32Array(lines.length);
  const numbers = new Float64Array(4 * lines.length);
  for (let k = 0, end = 0; k < lines.length; k++) {
    end += lines[k].name.length;
    nameEnds[k] = end;
    numbers[4 * k] = lines[k].stage;
    write(lines[k], numbers, 4 * k + 1);
  }
  return { names: lines.map(({ name }) => name).join(""), nameEnds, numbers };
}

function linesOf<Line>(
  { names, nameEnds, numbers }: FlatLines,
  read: (name: string, stage: number, k: number) => Line,
) {
  return Array.from(nameEnds, (end, k) => read(names.slice(k > 0 ? nameEnds[k - 1] : 0, end), numbers[4 * k] | 0, k));
}

export function flatModel(model: Model): FlatModel {
  const marked = new Map<number, Column>();
  model.columns.forEach((column, j) => {
    if (column.integer || column.label !== undefined || column.origin) marked.set(j, column);
  });
  const columns = flatLines(model.columns, ({ cost, lower, upper }, numbers, at) => {
    numbers[at] = cost;
    numbers[at + 1] = lower;
    numbers[at + 2] = upper;
  });
  const rows = flatLines(model.rows, ({ rhs, below, above }, numbers, at) => {
    numbers[at] = rhs;
    numbers[at + 1] = below;
    numbers[at + 2] = above;
  });
  return { ...model, columns, rows, marked };
}

export function unflattened({ columns, rows, marked, ...rest }: FlatModel): Model {
  const [c, r] = [columns.numbers, rows.numbers];
  return {
    ...rest,
    columns: linesOf(
      columns,
      (name, stage, j): Column =>
        marked.get(j) ?? { name, stage, cost: c[4 * j + 1], lower: c[4 * j + 2], upper: c[4 * j + 3], integer: false },
    ),
    rows: linesOf(rows, (name, stage, i) => ({
      name,
      stage,
      rhs: r[4 * i + 1],
      below: r[4 * i + 2],
      above: r[4 * i + 3],
    })),
  };
}
