// From a solution of the split model to one of the whole problem.
import { termsOf } from "../../model/algebra.js";
import { type Model, signOf, type Whole } from "../../model/model.js";
import { originalsOf, splitOf } from "../../model/rewriting/split.js";
import { type Point, reducedCosts, withRightSigns } from "./proof.js";

/**
 * Fills in the duals of the ties. They carry the reduced costs of all copies of a column to the one copy whose bound is
 * tightest, along a tree of ties from its leaves.
 */
function settleTies(model: Model, whole: Whole, values: Float64Array, duals: Float64Array): void {
  const { reduced } = reducedCosts(model, values, duals);
  const links = new Map<number, [row: number, other: number][]>();
  const link = (from: number, row: number, to: number) =>
    links.get(from)?.push([row, to]) ?? links.set(from, [[row, to]]);
  for (const [i, a, b] of whole.ties) {
    link(a, i, b);
    link(b, i, a);
  }
  const originals = originalsOf(model, whole);
  const sets = new Map<number, number[]>();
  for (const j of links.keys()) sets.get(originals[j])?.push(j) ?? sets.set(originals[j], [j]);
  for (const copies of sets.values()) {
    const isPushedDown = signOf(model) * copies.reduce((sum, j) => sum + reduced[j], 0) > 0;
    const tightness = (j: number) => (isPushedDown ? model.columns[j].lower : -model.columns[j].upper);
    const root = copies.reduce((best, j) => (tightness(j) > tightness(best) ? j : best));
    const tree = new Map([[root, [-1, -1]]]);
    for (const j of tree.keys())
      for (const [i, other] of links.get(j) ?? []) if (!tree.has(other)) tree.set(other, [i, j]);
    for (const [j, [i, parent]] of [...tree].slice(1).reverse()) {
      const [, entry] = termsOf(model.matrix, j).find(([row]) => row === i) ?? [i, 1];
      duals[i] = reduced[j] / entry;
      reduced[parent] += reduced[j];
    }
  }
}

export function unsplit(model: Model, whole: Whole, point: Point): Point {
  const { columnPlaces, rowPlaces } = splitOf(model);
  const values = Float64Array.from(columnPlaces, (place, j) =>
    model.columns[j].integer ? Math.round(point.values[place]) + 0 : point.values[place] + 0,
  );
  const given = point.duals;
  if (!given) return { values, duals: null };
  const duals = withRightSigns(
    model,
    Float64Array.from(rowPlaces, (place) => (place < 0 ? 0 : given[place])),
  );
  if (whole.ties.length > 0) settleTies(model, whole, values, duals);
  return { values, duals };
}
