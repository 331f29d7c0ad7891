// The units in which the parts of a recourse are solved, and the size that each first-stage column is expected to have.
import { sparseMatrix } from "../../model/algebra.js";
import { magnitudesOf } from "../../model/magnitudes.js";
import type { Model, SparseMatrix } from "../../model/model.js";
import { once } from "../../model/once.js";
import { profileOf } from "../../model/profile.js";
import { blocksOf } from "../../model/rewriting/blocks.js";
import { meanProgram } from "../../model/scenarios.js";
import { wasmProgram } from "./lp.js";
import { type Scales, scalesOf } from "./units.js";

export interface PartUnits extends Scales {
  /** A power of two for each first-stage column: a small quantity of it. */
  readonly first: Float64Array;
}

/** One in so many of a first-stage column's bounding rows has a say in its unit. */
const TELLING_STEP = 7;
/** A side or bound this large may only stand for "no limit", and would lend its tolerance to every other. */
const NO_LIMIT = 2 ** 30;

/** The power of two at the lower quartile of the sizes that are neither 0 nor infinite. */
function smallAmong(...lists: Float64Array[]): number | undefined {
  const counts = new Map<number, number>();
  let left = 0;
  for (const list of lists) {
    for (let k = 0; k < list.length; k++) {
      if (list[k] === 0 || !Number.isFinite(list[k])) continue;
      const order = Math.round(Math.log2(Math.abs(list[k])));
      counts.set(order, (counts.get(order) ?? 0) + 1);
      left += 0.25;
    }
  }
  for (const [order, count] of [...counts].sort((a, b) => a[0] - b[0])) {
    left -= count;
    if (left < 0) return 2 ** order;
  }
  return undefined;
}

/**
 * The rows that have a say in the units. A bounding row needs none, and most rows are such. It is kept where no other
 * row ties its column to anything, or one of its first-stage columns to its block. A few more keep one odd entry from
 * deciding a first-stage column's unit.
 */
function tellingRows(model: Model, { starts, rows, values }: SparseMatrix): number[] {
  const { count, ofRow } = blocksOf(model);
  const size = profileOf(model).firstColumns;
  const held = new Int32Array(model.rows.length);
  for (let k = starts[size]; k < values.length; k++) if (values[k] !== 0) held[rows[k]]++;
  const isTelling = held.map((columns) => Number(columns !== 1));
  const lastTied = new Int32Array(count).fill(-1);
  for (let j = 0; j < model.columns.length; j++) {
    for (let k = starts[j]; k < starts[j + 1]; k++)
      if (values[k] !== 0 && held[rows[k]] > 1) lastTied[ofRow[rows[k]]] = j;
    for (let k = starts[j]; k < starts[j + 1]; k++) {
      if (values[k] === 0 || held[rows[k]] !== 1) continue;
      if (lastTied[ofRow[rows[k]]] === j && (j >= size || k % TELLING_STEP > 0)) continue;
      isTelling[rows[k]] = 1;
      if (j < size) lastTied[ofRow[rows[k]]] = j;
    }
  }
  const telling: number[] = [];
  for (let i = 0; i < isTelling.length; i++) if (isTelling[i]) telling.push(i);
  return telling;
}

export const partUnits = once((model: Model): PartUnits => {
  const mean = meanProgram(model);
  const telling = tellingRows(model, mean.matrix);
  const places = new Int32Array(model.rows.length).fill(-1);
  for (let place = 0; place < telling.length; place++) places[telling[place]] = place;
  const { starts, rows: indices, values } = mean.matrix;
  const matrix = sparseMatrix(model.columns.length, (j, add) => {
    for (let k = starts[j]; k < starts[j + 1]; k++) if (places[indices[k]] >= 0) add(places[indices[k]], values[k]);
  });
  const program = wasmProgram({ ...mean, matrix, rows: telling.map((i) => mean.rows[i]) });
  const { typical } = magnitudesOf(model);
  for (const [e, { kind, row, column }] of model.random.entries()) {
    if (kind === "cost") program.cost[column] = typical[e];
    else if (kind === "rhs" && places[row] >= 0) program.rhs[places[row]] = typical[e];
  }
  const { rows, columns } = scalesOf(program);
  const inUnits = (some: Float64Array, units: Float64Array) => some.map((value, k) => value / units[k]);
  const sides = inUnits(program.rhs, rows);
  const bounds = [inUnits(program.lower, columns), inUnits(program.upper, columns)];
  const near = (sizes: Float64Array) => sizes.filter((size) => Math.abs(size) < NO_LIMIT);
  const quantity = smallAmong(near(sides)) ?? smallAmong(...bounds.map(near)) ?? smallAmong(sides, ...bounds) ?? 1;
  return {
    rows: new Float64Array(places.length).map((_, i) => (places[i] < 0 ? 1 : rows[places[i]])),
    columns,
    first: columns.slice(0, profileOf(model).firstColumns).map((unit) => unit * quantity),
  };
});
