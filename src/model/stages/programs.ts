// Each stage as an LP of its own, to be minimised, that sees the past only through its incoming states.
//
// A state is a column that a later stage reads. One that is read more than a stage later is carried: each stage
// between gets a copy, and a row that holds the copy equal to the incoming state. The last column is θ, the cost to go.
import { matrixOf, type Term, termsOf } from "../algebra.js";
import { type Model, type SparseMatrix, signOf } from "../model.js";
import { once } from "../once.js";
import { supportOf } from "../scenarios.js";

export interface StageEntry {
  /** In `Model.random`. */
  readonly entry: number;
  /** The array that it is written to, and the place there. */
  readonly array: "matrix" | "link" | "rhs" | "cost" | "lower" | "upper";
  readonly at: number;
  /** −1 for what a maximisation's objective holds. */
  readonly sign: number;
}

export interface StageProgram {
  /** The model's columns and rows that come first in it. */
  readonly own: { readonly firstColumn: number; readonly columns: number; firstRow: number; rows: number };
  /** The model's columns that it is given and that it passes on, and its own column for each of the latter. */
  readonly incoming: readonly number[];
  readonly passed: readonly number[];
  readonly outgoing: Int32Array;
  readonly matrix: SparseMatrix;
  /** The coefficients of the incoming states. */
  readonly link: SparseMatrix;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** By row, and then the objective's constant. */
  readonly rhs: Float64Array;
  readonly below: Float64Array;
  readonly above: Float64Array;
  readonly integers: Int32Array;
  /** Those in `matrix` come first. */
  readonly entries: readonly StageEntry[];
  /** No outcome and no state gives the stage a lower cost. May be −∞. */
  readonly floor: number;
}

/** The stage whose LP holds each random entry. */
export const entryStages = once(({ random, rows, columns, sources, stages }: Model): number[] =>
  random.map(({ kind, row, column }, e) => {
    if (kind !== "constant") return row >= 0 ? rows[row].stage : columns[column].stage;
    const source = sources.find(({ entries }) => entries.includes(e));
    return source && !(source.kind === "discrete" && source.nodes) ? source.stage : stages.length - 1;
  }),
);

function groupedByStage(stages: number, stageOf: readonly number[]): number[][] {
  const groups = Array.from({ length: stages }, (): number[] => []);
  for (const [index, stage] of stageOf.entries()) groups[stage].push(index);
  return groups;
}

/** Each column's terms, with a place for every random one. */
function termsWithRandom(model: Model): Term[][] {
  const terms = model.columns.map((_, j) => termsOf(model.matrix, j));
  for (const { kind, row, column } of model.random) {
    if (kind !== "matrix") continue;
    terms[column] = [...terms[column].filter(([i]) => i !== row), [row, 1] as const].sort((a, b) => a[0] - b[0]);
  }
  return terms;
}

const placeIn = ({ starts, rows }: SparseMatrix, line: number, row: number): number => rows.indexOf(row, starts[line]);

function floorOf(program: Omit<StageProgram, "floor">, support: ReturnType<typeof supportOf>): number {
  const [lower, upper, cheap, dear] = [program.lower, program.upper, program.cost, program.cost].map((a) => a.slice());
  let floor = program.rhs[program.below.length];
  for (const { entry, array, at, sign } of program.entries) {
    const ends = [sign * support.low[entry], sign * support.high[entry]];
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    if (array === "lower") lower[at] = low;
    else if (array === "upper") upper[at] = high;
    else if (array === "cost") [cheap[at], dear[at]] = [low, high];
    else if (array === "rhs" && at === program.below.length) floor = low;
  }
  for (let j = 0; j < lower.length - 1; j++) {
    const corners = [cheap[j] * lower[j], cheap[j] * upper[j], dear[j] * lower[j], dear[j] * upper[j]];
    floor += Math.min(...corners.map((product) => product || 0));
  }
  return Number.isFinite(floor) ? floor : -Infinity;
}

export const stagePrograms = once((model: Model): StageProgram[] => {
  const { columns, rows, random } = model;
  const sign = signOf(model);
  const terms = termsWithRandom(model);
  const lastRead = terms.map((list) => list.reduce((last, [i]) => Math.max(last, rows[i].stage), 0));
  const [columnsAt, rowsAt, entriesAt] = [
    columns.map(({ stage }) => stage),
    rows.map(({ stage }) => stage),
    entryStages(model),
  ].map((stageOf) => groupedByStage(model.stages.length, stageOf));
  const support = supportOf(model);
  let passedBefore: number[] = [];

  return model.stages.map((_, t) => {
    const incoming = passedBefore;
    const [ownColumns, ownRows] = [columnsAt[t], rowsAt[t]];
    const [firstColumn, firstRow] = [ownColumns[0] ?? 0, ownRows[0] ?? 0];
    const carried = incoming.filter((j) => lastRead[j] > t);
    const copyRow = new Map(carried.map((j, k) => [j, ownRows.length + k]));
    const kept = ownColumns.filter((j) => lastRead[j] > t);
    const here = (j: number) => terms[j].flatMap(([i, a]): Term[] => (rows[i].stage === t ? [[i - firstRow, a]] : []));
    const copy = (j: number, value: number): Term[] => (copyRow.has(j) ? [[copyRow.get(j) as number, value]] : []);
    const matrix = matrixOf([...ownColumns.map(here), ...carried.map((j) => copy(j, 1)), []]);
    const link = matrixOf(incoming.map((j) => [...here(j), ...copy(j, -1)]));
    const byColumn = (value: (j: number) => number, ofCopy: number, ofTheta: number) =>
      Float64Array.from([...ownColumns.map(value), ...carried.map(() => ofCopy), ofTheta]);
    const byRow = (side: "rhs" | "below" | "above") => [...ownRows.map((i) => rows[i][side]), ...carried.map(() => 0)];
    const hasConstant = t === 0 && !random.some(({ kind }) => kind === "constant");

    const entries = entriesAt[t].map((entry): StageEntry => {
      const { kind, row, column } = random[entry];
      if (kind === "constant") return { entry, array: "rhs", at: ownRows.length + carried.length, sign };
      if (kind === "rhs") return { entry, array: "rhs", at: row - firstRow, sign: 1 };
      if (kind !== "matrix") return { entry, array: kind, at: column - firstColumn, sign: kind === "cost" ? sign : 1 };
      return columns[column].stage === t
        ? { entry, array: "matrix", at: placeIn(matrix, column - firstColumn, row - firstRow), sign: 1 }
        : { entry, array: "link", at: placeIn(link, incoming.indexOf(column), row - firstRow), sign: 1 };
    });
    entries.sort((a, b) => Number(b.array === "matrix") - Number(a.array === "matrix"));
    passedBefore = [...kept, ...carried];
    const program = {
      own: { firstColumn, columns: ownColumns.length, firstRow, rows: ownRows.length },
      incoming,
      passed: passedBefore,
      outgoing: Int32Array.from([...kept.map((j) => j - firstColumn), ...carried.map((_, k) => ownColumns.length + k)]),
      matrix,
      link,
      cost: byColumn((j) => sign * columns[j].cost, 0, 1),
      lower: byColumn((j) => columns[j].lower, -Infinity, 0),
      upper: byColumn((j) => columns[j].upper, Infinity, 0),
      rhs: Float64Array.from([...byRow("rhs"), hasConstant ? sign * model.constant : 0]),
      below: Float64Array.from(byRow("below")),
      above: Float64Array.from(byRow("above")),
      integers: Int32Array.from(ownColumns.flatMap((j) => (columns[j].integer ? [j - firstColumn] : []))),
      entries,
    };
    return { ...program, floor: floorOf(program, support) };
  });
});
