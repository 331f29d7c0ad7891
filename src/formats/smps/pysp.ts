// What PySP adds to SMPS: the modeller's names, and a column that carries the objective's constant.
import type { Draft } from "../../model/building/draft.js";
import type { Model } from "../../model/model.js";
import { detached, scanLines } from "../common/line.js";
import { disk } from "../text/index.js";

const CONSTANT_COLUMN = "ONE_VAR_CONSTANT";

export const symbolsFileOf = (core: string) => `${core.replace(/\.gz$/i, "")}.symbols`;

/** Labels the columns from the `.symbols` file beside the core. Returns its path, if there is one. */
export async function readSymbols(core: string, draft: Draft): Promise<string | undefined> {
  for (const file of [symbolsFileOf(core), `${symbolsFileOf(core)}.gz`]) {
    if ((await disk.kindOfPath(file)) !== "file") continue;
    await scanLines(file, draft.warnings, (line) => {
      line.split();
      const j = draft.columnIndex.get(line.fields[0]);
      if (line.count === 0 || (line.isComment && j === undefined)) return;
      if (j !== undefined && line.count > 1) draft.columns[j].label = detached(line.span(1));
      else
        draft.warnings.add(
          "symbols",
          "this line does not give a name to a column of the core, and is ignored.",
          line.origin(),
        );
    });
    return file;
  }
  return undefined;
}

/** A random cost of the column that is held at 1 is no random cost: it becomes the objective's random constant. */
export function costAsConstant(model: Model): Model {
  const { j, costEntry, constantEntry } = findConstant(model);
  if (costEntry < 0 || constantEntry >= 0 || !isHeldAtOne(model, j)) return model;
  const sources = model.sources.map((source) => {
    const slot = source.entries.indexOf(costEntry);
    if (slot < 0 || model.constant === 0) return source;
    const shift = (value: number, k: number) => (k % source.entries.length === slot ? value + model.constant : value);
    return source.kind === "discrete"
      ? { ...source, values: source.values.map(shift) }
      : { ...source, offsets: source.offsets.map(shift) };
  });
  return {
    ...model,
    constant: model.constant + model.columns[j].cost,
    columns: model.columns.with(j, { ...model.columns[j], cost: 0 }),
    random: model.random.with(costEntry, { ...model.random[costEntry], kind: "constant", column: -1 }),
    sources,
  };
}

/** The reverse, for writing. */
export function constantAsCost(model: Model): Model {
  const { j, costEntry, constantEntry } = findConstant(model);
  if (constantEntry < 0 || costEntry >= 0 || model.columns[j]?.cost !== 0 || !isHeldAtOne(model, j)) return model;
  return {
    ...model,
    constant: 0,
    columns: model.columns.with(j, { ...model.columns[j], cost: model.constant }),
    random: model.random.with(constantEntry, { kind: "cost", row: -1, column: j }),
  };
}

/** The column, in the last stage, and the random entries of its cost and of the constant. Each may be −1. */
function findConstant({ columns, random, stages }: Model) {
  const j = columns.findIndex(({ name, stage }) => name === CONSTANT_COLUMN && stage === stages.length - 1);
  const costEntry = random.findIndex(({ kind, column }) => kind === "cost" && column === j);
  return { j, costEntry, constantEntry: random.findIndex(({ kind }) => kind === "constant") };
}

/** By its bounds or by an equation of its own, in every outcome. */
function isHeldAtOne({ columns, rows, random, matrix }: Model, j: number): boolean {
  const randomBounds = random.some(({ kind, column }) => column === j && (kind === "lower" || kind === "upper"));
  if (columns[j].lower === 1 && columns[j].upper === 1 && !randomBounds) return true;
  const entryCounts = new Int32Array(rows.length);
  for (const i of matrix.rows) entryCounts[i]++;
  for (const { row } of random) if (row >= 0) entryCounts[row]++;
  const from = matrix.starts[j];
  return matrix.rows
    .subarray(from, matrix.starts[j + 1])
    .some(
      (i, k) => entryCounts[i] === 1 && rows[i].below + rows[i].above === 0 && rows[i].rhs === matrix.values[from + k],
    );
}
