// The last step of both reading and building: checks a draft and turns it into a model.
import { StodecError } from "../errors.js";
import type { Model, Origin, RandomEntry, SparseMatrix } from "../model.js";
import type { Draft } from "./draft.js";
import { settleSources } from "./sources.js";

/** Uses up the draft. */
export function assemble(draft: Draft): Model {
  checkStages(draft);
  const { random, sources } = settleSources(draft);
  for (const entry of random) if (entry.kind === "matrix") checkOrder(draft, entry.row, entry.column, entry.origin);
  warnOfCrossedBounds(draft, random);

  const columns = byStage(draft.columns, draft.stages.length);
  const rows = byStage(draft.rows, draft.stages.length);
  return {
    name: draft.name,
    sense: draft.sense,
    objectiveName: draft.objectiveName,
    constant: draft.constant + 0,
    columns: columns.sorted,
    rows: rows.sorted,
    matrix: compress(draft, rows.position, columns.position),
    quadratic: draft.quadratic
      .filter((term) => term.value !== 0)
      .map((term) => {
        const pair = [columns.position[term.first], columns.position[term.second]];
        return { ...term, first: Math.min(...pair), second: Math.max(...pair) };
      })
      .sort((a, b) => a.first - b.first || a.second - b.second),
    stages: draft.stages,
    random: random.map((entry) => ({
      ...entry,
      row: entry.row < 0 ? -1 : rows.position[entry.row],
      column: entry.column < 0 ? -1 : columns.position[entry.column],
    })),
    sources,
    listedRandomEntries: draft.random.length,
    warnings: draft.warnings.list(),
  };
}

function checkStages({ stages, columns }: Draft): void {
  const used = new Uint8Array(stages.length);
  for (const column of columns) used[column.stage] = 1;
  const empty = stages[used.indexOf(0)];
  if (empty) {
    throw new StodecError(`stage "${empty.name}" has no columns. Give it one, or leave the stage out.`, empty.origin);
  }
}

function checkOrder({ rows, columns, stages }: Draft, i: number, j: number, origin?: Origin): void {
  const [row, column] = [rows[i], columns[j]];
  if (column.stage <= row.stage) return;
  const cause = `column "${column.name}" of stage "${stages[column.stage].name}" is in row "${row.name}" of the earlier stage "${stages[row.stage].name}"`;
  throw new StodecError(`${cause}. A row cannot hold a later decision: move the row, or correct the stages.`, origin);
}

function warnOfCrossedBounds(draft: Draft, random: readonly RandomEntry[]): void {
  const bounded = new Set(random.filter(({ row, kind }) => row < 0 && kind !== "cost").map(({ column }) => column));
  draft.columns.forEach(({ name, lower, upper }, j) => {
    if (lower <= upper || bounded.has(j)) return;
    const message = `column "${name}" has a lower bound, ${lower}, above its upper bound, ${upper}.`;
    draft.warnings.add("crossed bounds", message);
  });
}

/** A stable counting sort of the indices below `count`. Those with key k are `order[starts[k] … starts[k + 1])`. */
function sortBy(keyOf: (index: number) => number, count: number, keys: number) {
  const starts = new Int32Array(keys + 1);
  for (let index = 0; index < count; index++) starts[keyOf(index) + 1]++;
  for (let key = 0; key < keys; key++) starts[key + 1] += starts[key];
  const next = starts.slice();
  const order = new Int32Array(count);
  for (let index = 0; index < count; index++) order[next[keyOf(index)]++] = index;
  return { order, starts };
}

function byStage<T extends { stage: number }>(items: T[], stages: number): { sorted: T[]; position: Int32Array } {
  const { order } = sortBy((index) => items[index].stage, items.length, stages);
  const position = new Int32Array(items.length);
  const sorted = items.map((_, k) => {
    position[order[k]] = k;
    return items[order[k]];
  });
  return { sorted, position };
}

/** Compressed columns in the new order, without zeros. */
function compress(draft: Draft, rowPosition: Int32Array, columnPosition: Int32Array): SparseMatrix {
  const { count, rows, columns, values, lines } = draft.matrix;
  const originOf = (k: number) =>
    draft.coreFile === undefined ? undefined : { file: draft.coreFile, line: lines[k] || undefined };
  const byRow = (a: number, b: number) => rowPosition[rows[a]] - rowPosition[rows[b]] || a - b;
  const { order, starts } = sortBy((k) => columnPosition[columns[k]], count, draft.columns.length);
  const matrix = {
    starts: new Int32Array(starts.length),
    rows: new Int32Array(count),
    values: new Float64Array(count),
  };
  let filled = 0;
  for (let j = 0; j < draft.columns.length; j++) {
    const from = starts[j];
    const to = starts[j + 1];
    let ascending = from + 1;
    while (ascending < to && byRow(order[ascending - 1], order[ascending]) < 0) ascending++;
    if (ascending < to) order.subarray(from, to).sort(byRow);
    for (let at = from; at < to; at++) {
      const k = order[at];
      if (at > from && rows[k] === rows[order[at - 1]]) {
        const entry = draft.describe({ kind: "matrix", row: rows[k], column: columns[k] });
        throw new StodecError(`${entry} was already given on line ${lines[order[at - 1]]}. Keep one.`, originOf(k));
      }
      if (values[k] === 0) continue;
      // Rows are in order of stage, so only a column's first can be too early.
      if (filled === matrix.starts[j] && draft.columns[columns[k]].stage > draft.rows[rows[k]].stage) {
        checkOrder(draft, rows[k], columns[k], originOf(k));
      }
      matrix.rows[filled] = rowPosition[rows[k]];
      matrix.values[filled++] = values[k];
    }
    matrix.starts[j + 1] = filled;
  }
  if (filled === count) return matrix;
  return { starts: matrix.starts, rows: matrix.rows.slice(0, filled), values: matrix.values.slice(0, filled) };
}
