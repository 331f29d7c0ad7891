// A whole problem as it is solved: an equal model whose second stage falls into independent blocks.
//
// Copies of a first-stage column are merged into it, and the rows that tied them are dropped. A row that spans the blocks
// moves to the first stage. There each block's part of it is a new column, its share, which a new row of the block keeps to.
// The first stage starts with the file's own first-stage columns, in their order, and ends with the shares.
import { sparseMatrix, type Term, termsOf } from "../algebra.js";
import { DisjointSets } from "../disjoint-sets.js";
import type { Column, Model, QuadraticTerm, Row, Whole } from "../model.js";
import { once } from "../once.js";
import { blocksOf } from "./blocks.js";

export interface Split {
  readonly model: Model;
  /** For each column of the whole problem, the column of `model` that has its value. */
  readonly columnPlaces: Int32Array;
  /** For each of its rows, the row of `model` that has its dual; −1 for one that was dropped. */
  readonly rowPlaces: Int32Array;
  readonly shares: number;
}

/** A block's part of a spanning row, and the least and the most that its columns' bounds allow it. */
interface Share {
  readonly row: number;
  lower: number;
  upper: number;
}

/** For each column, the first-stage column that it copies, or else itself. */
export function originalsOf({ columns }: Model, { ties }: Whole): Int32Array {
  const sets = new DisjointSets(columns.length);
  for (const [, first, second] of ties) sets.join(first, second);
  const originals = new Int32Array(columns.length).map((_, j) => j);
  const byRoot = originals.slice();
  for (let j = 0; j < columns.length && columns[j].stage === 0; j++) byRoot[sets.find(j)] = j;
  return originals.map((j) => byRoot[sets.find(j)]);
}

/** The shares, and the share to which each entry of the matrix goes, if it is a later column's in a spanning row. */
function sharesOf(model: Model, spanning: ReadonlySet<number>, isLater: (j: number) => boolean) {
  const { columns, rows, matrix, quadratic } = model;
  const shares: Share[] = [];
  const shareAt = new Map<number, number>();
  if (spanning.size === 0) return { shares, shareAt };
  const blocks = new DisjointSets(columns.length + rows.length);
  const entries: [column: number, entry: number][] = [];
  for (let j = 0; j < columns.length; j++) {
    for (let k = matrix.starts[j]; isLater(j) && k < matrix.starts[j + 1]; k++) {
      if (spanning.has(matrix.rows[k])) entries.push([j, k]);
      else blocks.join(j, columns.length + matrix.rows[k]);
    }
  }
  for (const { first, second } of quadratic) if (isLater(first) && isLater(second)) blocks.join(first, second);
  const known = new Map<string, number>();
  for (const [j, k] of entries) {
    const [row, value] = [matrix.rows[k], matrix.values[k]];
    const key = `${row} ${blocks.find(j)}`;
    const s = known.get(key) ?? shares.push({ row, lower: 0, upper: 0 }) - 1;
    known.set(key, s);
    shareAt.set(k, s);
    shares[s].lower += value * (value > 0 ? columns[j].lower : columns[j].upper);
    shares[s].upper += value * (value > 0 ? columns[j].upper : columns[j].lower);
  }
  return { shares, shareAt };
}

/** The rows that are left in the first stage, each once, and those of the second. */
function rowsByStage(model: Model, whole: Whole, originals: Int32Array, isLater: (j: number) => boolean): number[][] {
  const { columns, rows, matrix } = model;
  const stages = new Int8Array(rows.length);
  for (let j = 0; j < columns.length; j++)
    for (let k = matrix.starts[j]; isLater(j) && k < matrix.starts[j + 1]; k++) stages[matrix.rows[k]] = 1;
  for (const [i] of whole.ties) stages[i] = -1;
  const terms = new Map<number, string[]>();
  for (const [i, stage] of stages.entries()) if (stage === 0) terms.set(i, []);
  for (let j = 0; j < columns.length; j++)
    if (!isLater(j)) for (const [i, value] of termsOf(matrix, j)) terms.get(i)?.push(`${originals[j]}:${value}`);
  const seen = new Set<string>();
  for (const [i, list] of terms) {
    const key = `${rows[i].rhs} ${rows[i].below} ${rows[i].above} ${list.sort()}`;
    if (seen.has(key)) stages[i] = -1;
    seen.add(key);
  }
  for (const i of whole.spanningRows) stages[i] = 0;
  return [0, 1].map((stage) => [...stages.keys()].filter((i) => stages[i] === stage));
}

const merged = (a: Column, b: Column): Column => ({
  ...a,
  cost: a.cost + b.cost,
  lower: Math.max(a.lower, b.lower),
  upper: Math.min(a.upper, b.upper),
  integer: a.integer || b.integer,
});

function movedQuadratic(terms: readonly QuadraticTerm[], places: Int32Array): QuadraticTerm[] {
  const sums = new Map<string, QuadraticTerm>();
  for (const term of terms) {
    const [first, second] = [places[term.first], places[term.second]].sort((a, b) => a - b);
    // A product of two copies stood in Q twice.
    const value = first === second && term.first !== term.second ? 2 * term.value : term.value;
    const key = `${first} ${second}`;
    sums.set(key, { ...term, first, second, value: value + (sums.get(key)?.value ?? 0) });
  }
  return [...sums.values()].filter(({ value }) => value !== 0).sort((a, b) => a.first - b.first || a.second - b.second);
}

/** A block may use less than its share of a limit. Only a row with two limits holds it to the share exactly. */
function shareRow({ name, below, above }: Row): Row {
  const room = (side: number) => (side === Infinity ? Infinity : 0);
  return { name, stage: 1, rhs: 0, below: room(below), above: room(above) };
}

function rewritten(given: Model, whole: Whole): Split {
  const originals = originalsOf(given, whole);
  const isLater = (j: number) => given.columns[originals[j]].stage > 0;
  const { shares, shareAt } = sharesOf(given, new Set(whole.spanningRows), isLater);

  const [early, late] = rowsByStage(given, whole, originals, isLater);
  const rowPlaces = new Int32Array(given.rows.length).fill(-1);
  const rows = [...early, ...late].map((i, place): Row => {
    rowPlaces[i] = place;
    return { ...given.rows[i], stage: place < early.length ? 0 : 1 };
  });
  const firstShareRow = rows.length;
  for (const { row } of shares) rows.push(shareRow(given.rows[row]));

  const columns = given.columns.filter(({ stage }) => stage === 0);
  const lines = columns.map((): Term[] => []);
  for (const [s, { row, lower, upper }] of shares.entries()) {
    columns.push({ name: `${given.rows[row].name} (share ${s + 1})`, stage: 0, cost: 0, lower, upper, integer: false });
    lines.push([
      [rowPlaces[row], 1],
      [firstShareRow + s, -1],
    ]);
  }
  const columnPlaces = originals.slice();
  for (const [j, column] of given.columns.entries()) {
    if (isLater(j)) {
      columnPlaces[j] = columns.push(column) - 1;
      lines.push([]);
    } else if (originals[j] !== j) columns[originals[j]] = merged(columns[originals[j]], column);
    for (let k = given.matrix.starts[j]; k < given.matrix.starts[j + 1]; k++) {
      const share = shareAt.get(k);
      const i = share === undefined ? rowPlaces[given.matrix.rows[k]] : firstShareRow + share;
      if (i >= 0) lines[columnPlaces[j]].push([i, given.matrix.values[k]]);
    }
  }
  const matrix = sparseMatrix(columns.length, (j, add) => {
    const line = lines[j].sort((a, b) => a[0] - b[0]);
    for (let k = 0, sum = 0; k < line.length; k++) {
      sum += line[k][1];
      if (line[k + 1]?.[0] === line[k][0]) continue;
      if (sum !== 0) add(line[k][0], sum);
      sum = 0;
    }
  });
  const quadratic = movedQuadratic(given.quadratic, columnPlaces);
  const model = { ...given, columns, rows, matrix, quadratic, whole: undefined };
  return { model, columnPlaces, rowPlaces, shares: shares.length };
}

/** Any model that needs no rewriting is its own split. */
export const splitOf = once((model: Model): Split => {
  const { whole, columns, rows } = model;
  if (whole && whole.ties.length + whole.spanningRows.length > 0) return rewritten(model, whole);
  const same = (count: number) => new Int32Array(count).map((_, k) => k);
  return { model, columnPlaces: same(columns.length), rowPlaces: same(rows.length), shares: 0 };
});

/** The model that the methods work on. */
export const solvedAs = (model: Model): Model => (model.whole ? splitOf(model).model : model);

/** Shares are no part of a decision, and must be chosen anew for it. So with them the problem is priced as it stands. */
export const pricedAs = (model: Model): Model => (model.whole?.spanningRows.length ? model : solvedAs(model));

/** A whole problem with no structure is one block. */
export const blocksIn = (model: Model): number =>
  model.whole && model.stages.length === 1 ? 1 : blocksOf(solvedAs(model)).count;
