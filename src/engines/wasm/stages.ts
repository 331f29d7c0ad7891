// A two-stage continuous model as the arrays that the core takes: a minimisation, split by stage, about its mean outcome.
//
// The core knows only random right-hand sides, T and recourse costs. So a random bound becomes a row, and a random constant
// becomes a free column that a row holds at that value.
import { matrixOf, sparseMatrix } from "../../model/algebra.js";
import { magnitudesOf } from "../../model/magnitudes.js";
import { type Column, type Model, type Program, type Row, type SparseMatrix, signOf } from "../../model/model.js";
import { once } from "../../model/once.js";
import { profileOf } from "../../model/profile.js";
import { fixOutcome, meanOutcome } from "../../model/scenarios.js";
import { wasmProgram } from "./lp.js";
import { type Scales, scalesOf, type WasmProgram } from "./units.js";

export interface WasmStages {
  readonly first: WasmProgram;
  readonly second: WasmProgram;
  readonly technology: SparseMatrix;
  /** Of the minimisation. */
  readonly constant: number;
  /** By index into `Model.random`. */
  readonly means: Float64Array;
  /** The random entries of r and T: each one's index, second-stage row, and column or −1 for a right-hand side. */
  readonly shifts: readonly { readonly entry: number; readonly row: number; readonly column: number }[];
  /** The random costs: each one's index and second-stage column. */
  readonly costs: readonly { readonly entry: number; readonly column: number }[];
  /** The blocks of Q for the minimisation, each by columns and whole. */
  readonly curvature: Record<"first" | "cross" | "second", SparseMatrix> | null;
  /** The units that the core should count each stage in. The arrays above are in the model's own. */
  readonly scales: Record<"first" | "second", Scales>;
}

/** Columns `from ≤ j < to` within rows `top ≤ i < bottom`, with any `extra` rows of each holding a 1. */
function block(
  matrix: SparseMatrix,
  [from, to]: number[],
  [top, bottom]: number[],
  extra?: Map<number, number[]>,
): SparseMatrix {
  return sparseMatrix(to - from, (place, add) => {
    const j = from + place;
    for (let k = matrix.starts[j] ?? 0, end = matrix.starts[j + 1] ?? 0; k < end; k++) {
      if (matrix.rows[k] >= top && matrix.rows[k] < bottom) add(matrix.rows[k] - top, matrix.values[k]);
    }
    for (const row of extra?.get(j) ?? []) add(row - top, 1);
  });
}

function curvatureOf(program: Program, early: number[], late: number[]): WasmStages["curvature"] {
  const columns = Array.from({ length: late[1] }, (): [number, number][] => []);
  for (const { first, second, value } of program.quadratic) {
    if (value === 0) continue;
    columns[first].push([second, signOf(program) * value]);
    if (first !== second) columns[second].push([first, signOf(program) * value]);
  }
  const q = matrixOf(columns);
  if (q.values.length === 0) return null;
  return { first: block(q, early, early), cross: block(q, early, late), second: block(q, late, late) };
}

/** The model must have no obstacle to the core. */
export const wasmStages = once((model: Model): WasmStages => {
  const means = meanOutcome(model);
  const mean: Program = fixOutcome(model, means);
  const columns: Column[] = [...mean.columns];
  const rows: Row[] = [...mean.rows];
  const extra = new Map<number, number[]>();
  let constant = mean.constant;
  const ownRows = model.random.map(({ kind, row, column: given }, e) => {
    if (kind === "rhs" || kind === "matrix" || kind === "cost") return row;
    const column = kind === "constant" ? columns.length : given;
    if (kind === "constant") {
      constant = 0;
      columns.push({ name: "", stage: 1, cost: 1, lower: -Infinity, upper: Infinity, integer: false });
    } else columns[column] = { ...columns[column], [kind]: kind === "lower" ? -Infinity : Infinity };
    extra.set(column, [...(extra.get(column) ?? []), rows.length]);
    const below = kind === "upper" ? Infinity : 0;
    return rows.push({ name: "", stage: 1, rhs: means[e], below, above: kind === "lower" ? Infinity : 0 }) - 1;
  });

  const size = profileOf(model).firstColumns;
  const firstRows = rows.filter(({ stage }) => stage === 0).length;
  const part = (across: number[], down: number[]) =>
    wasmProgram({
      ...mean,
      columns: columns.slice(across[0], across[1]),
      rows: rows.slice(down[0], down[1]),
      matrix: block(mean.matrix, across, down, extra),
    });
  const whole = part([0, columns.length], [0, rows.length]);
  const { typical } = magnitudesOf(model);
  model.random.forEach(({ kind, column }, e) => {
    if (kind === "cost") whole.cost[column] = typical[e];
    else if (kind !== "matrix") whole.rhs[ownRows[e]] = typical[e];
  });
  const integer = Int32Array.from(columns, (column) => Number(column.integer));
  const scales = scalesOf(whole, { integer, quadratic: mean.quadratic });
  return {
    scales: {
      first: { columns: scales.columns.slice(0, size), rows: scales.rows.slice(0, firstRows) },
      second: { columns: scales.columns.slice(size), rows: scales.rows.slice(firstRows) },
    },
    first: part([0, size], [0, firstRows]),
    second: part([size, columns.length], [firstRows, rows.length]),
    technology: block(mean.matrix, [0, size], [firstRows, rows.length]),
    constant: signOf(model) * constant,
    means,
    shifts: model.random.flatMap(({ kind, column }, entry) =>
      kind === "cost" ? [] : [{ entry, row: ownRows[entry] - firstRows, column: kind === "matrix" ? column : -1 }],
    ),
    costs: model.random.flatMap(({ kind, column }, entry) =>
      kind === "cost" ? [{ entry, column: column - size }] : [],
    ),
    curvature: curvatureOf(mean, [0, size], [size, columns.length]),
  };
});
