// A whole problem: one .lp or .mps file, whose stages are found from its matrix or named by the user.
import { assemble } from "../../model/building/assemble.js";
import type { Draft } from "../../model/building/draft.js";
import { StodecError } from "../../model/errors.js";
import type { Model, Whole } from "../../model/model.js";
import { listed } from "../../model/words.js";
import { noteFiles } from "../common/input-files.js";
import { columnsMatching } from "../common/patterns.js";
import type { ReaderOptions } from "../reader.js";
import { readCore, settleInfinities } from "../smps/read.js";
import { disk } from "../text/index.js";
import { type Graph, graphOf } from "./graph.js";
import { foundStructure, namedStructure, type Structure } from "./structure.js";
import { unsplitError } from "./unsplit.js";

const NO_STRUCTURE =
  "no few columns split this problem into independent blocks, so it is taken whole, and its decision has every column. " +
  "If it has a first stage, name that with --first-stage.";

/** One column for each of the first stage's sets of copies: the one that the others are tied to, or else the first. */
function shownColumns(graph: Graph, first: readonly number[], named?: readonly number[]): number[] {
  const ties = new Int32Array(graph.columns);
  for (const [, a, b] of graph.ties) for (const j of [a, b]) ties[j]++;
  const rank = (j: number) => (ties[j] > 2 ? ties[j] : 0);
  const shown = new Map(first.map((leader) => [leader, -1]));
  for (const j of named ?? graph.leaders.keys()) {
    const best = shown.get(graph.leaders[j]);
    if (best !== undefined && (best < 0 || rank(j) > rank(best))) shown.set(graph.leaders[j], j);
  }
  return [...shown.values()];
}

/** A row is in the first stage if all its columns are. */
function setStages(draft: Draft, first: readonly number[]): void {
  const { columns, rows, matrix } = draft;
  for (const column of columns) column.stage = 1;
  for (const j of first) columns[j].stage = 0;
  for (let k = 0; k < matrix.count; k++)
    if (matrix.values[k] !== 0 && columns[matrix.columns[k]].stage === 1) rows[matrix.rows[k]].stage = 1;
}

/** Where each will stand once they are in order of stage. */
function placesOf(parts: readonly { stage: number }[]): Int32Array {
  const next = [0, parts.reduce((count, { stage }) => count + 1 - stage, 0)];
  return new Int32Array(parts.length).map((_, k) => next[parts[k].stage]++);
}

function wholeOf(draft: Draft, graph: Graph, { first, spanning }: Structure, isNamed: boolean): Whole {
  const [columnPlaces, rowPlaces] = [placesOf(draft.columns), placesOf(draft.rows)];
  const isFirst = new Set(first);
  return {
    isNamed,
    columnPlaces,
    rowPlaces,
    ties: graph.ties
      .filter(([, j]) => isFirst.has(graph.leaders[j]))
      .map(([i, a, b]) => [rowPlaces[i], columnPlaces[a], columnPlaces[b]]),
    spanningRows: spanning.map((v) => rowPlaces[v - graph.columns]).sort((a, b) => a - b),
  };
}

function staged(draft: Draft, file: string, patterns?: readonly string[]): Whole {
  const graph = graphOf(draft);
  const names = patterns ? draft.columns.map(({ name }) => name) : [];
  const named = patterns && columnsMatching(patterns, names, file);
  const leaders = named && [...new Set(named.map((j) => graph.leaders[j]))];
  const structure = leaders ? namedStructure(graph, leaders) : foundStructure(graph);
  if (!structure) {
    if (leaders) throw unsplitError(draft, graph, leaders, file);
    draft.stages = [{ name: "WHOLE" }];
    draft.warnings.add("structure", NO_STRUCTURE, { file });
    return wholeOf(draft, graph, { first: [], spanning: [] }, false);
  }
  if (named && structure.spanning.length > 0) {
    const rows = structure.spanning.map((v) => draft.rows[v - graph.columns].name);
    const message = `after --first-stage the blocks are still joined by ${listed("row", rows)}, which they will share.`;
    draft.warnings.add("structure", message, { file });
  }
  draft.stages = [{ name: "FIRST" }, { name: "SECOND" }];
  setStages(draft, shownColumns(graph, structure.first, named));
  return wholeOf(draft, graph, structure, named !== undefined);
}

export async function readWhole(file: string, { firstStage, sense }: ReaderOptions): Promise<Model> {
  const { draft } = await readCore(file);
  if (draft.columns.length === 0) throw new StodecError("this problem has no columns. Check the file.", { file });
  draft.sense = sense ?? draft.sense;
  draft.name ||= disk.paths.basename(file).replace(/\.[^.]*(\.gz)?$/i, "");
  settleInfinities(draft);
  const whole = staged(draft, file, firstStage);
  const model = { ...assemble(draft), whole };
  noteFiles(model, [file]);
  return model;
}
