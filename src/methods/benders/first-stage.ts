// The first stage as the master's region. A row that holds one column becomes a bound, which the master never oversteps.
import type { Region } from "../../engines/interior/cut-program.js";
import { sparseMatrix, type Term } from "../../model/algebra.js";
import { type Model, signOf } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";

export interface FirstStage extends Region {
  /** The model's row behind each row of the region; −1 for a feasibility cut that was given. */
  readonly modelRows: number[];
  /** By column: the model's row that sets the bound, and the column's coefficient there. */
  readonly lowerRows: (Term | undefined)[];
  readonly upperRows: (Term | undefined)[];
}

/** Each feasibility cut is its slopes and then its constant. */
export function firstStageOf(model: Model, feasibilityCuts: Float64Array): FirstStage {
  const { matrix } = model;
  const size = profileOf(model).firstColumns;
  const columns = model.columns.slice(0, size);
  const lines = model.rows
    .filter(({ stage }) => stage === 0)
    .map(({ rhs, below, above }, row) => ({ row, low: rhs - below, high: rhs + above, terms: [] as Term[] }));
  for (let j = 0; j < size; j++) {
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
      if (matrix.values[k] !== 0) lines[matrix.rows[k]]?.terms.push([j, matrix.values[k]]);
    }
  }
  for (let at = 0; at < feasibilityCuts.length; at += size + 1) {
    const terms = [...feasibilityCuts.subarray(at, at + size).entries()].filter(([, slope]) => slope !== 0);
    lines.push({ row: -1, low: -Infinity, high: -feasibilityCuts[at + size], terms });
  }

  const lower = Float64Array.from(columns, (column) => column.lower);
  const upper = Float64Array.from(columns, (column) => column.upper);
  const [lowerRows, upperRows]: FirstStage["lowerRows"][] = [[], []];
  const kept = lines.filter(({ row, low, high, terms }) => {
    if (terms.length !== 1) return low > -Infinity || high < Infinity;
    const [[j, value]] = terms;
    const [least, most] = value > 0 ? [low / value, high / value] : [high / value, low / value];
    // Whether bounds cross by more than round-off is for the simplex to say.
    if (least > upper[j] || most < lower[j]) return true;
    if (least > lower[j]) [lower[j], lowerRows[j]] = [least + 0, [row, value]];
    if (most < upper[j]) [upper[j], upperRows[j]] = [most + 0, [row, value]];
    return false;
  });
  return {
    cost: Float64Array.from(columns, ({ cost }) => signOf(model) * cost),
    lower,
    upper,
    byRow: sparseMatrix(kept.length, (i, add) => {
      for (const [j, value] of kept[i].terms) add(j, value);
    }),
    rowLower: Float64Array.from(kept, ({ low }) => low),
    rowUpper: Float64Array.from(kept, ({ high }) => high),
    modelRows: kept.map(({ row }) => row),
    lowerRows,
    upperRows,
  };
}
