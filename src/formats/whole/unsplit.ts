// What to say when the first stage that the user named does not split the problem.
import type { Draft } from "../../model/building/draft.js";
import { StodecError } from "../../model/errors.js";
import { listed } from "../../model/words.js";
import { degreeOf, type Graph, neighboursOf } from "./graph.js";
import { hubsOf } from "./hubs.js";
import { foundStructure } from "./structure.js";

export function unsplitError(draft: Draft, graph: Graph, first: readonly number[], file: string): StodecError {
  if (first.length === graph.distinct) {
    return new StodecError("--first-stage matches every column, so no second stage is left. Name fewer.", { file });
  }
  const named = new Set(first);
  const found = foundStructure(graph);
  const missing = found?.first.filter((j) => !named.has(j)) ?? [];
  const joints = found && missing.length > 0 ? [...found.spanning, ...missing] : hubsOf(graph, first);
  const isRow = (v: number) => v >= graph.columns && v < graph.columns + graph.rows;
  const isLater = (v: number) => degreeOf(graph, v) > neighboursOf(graph, v).filter((j) => named.has(j)).length + 1;
  const rows = [...new Set(joints.flatMap((v) => (v < graph.columns ? [...neighboursOf(graph, v)] : v)))]
    .filter((v) => isRow(v) && isLater(v))
    .map((v) => draft.rows[v - graph.columns].name);
  const rest = rows.length > 0 ? `The rest is still joined by ${listed("row", rows)}` : "The rest is a single block";
  const names = missing.map((j) => draft.columns[j].name);
  const remedy =
    names.length > 0
      ? `, through ${listed("column", names)}. Add ${names.length > 1 ? "those" : "it"} to --first-stage, or leave the option out.`
      : ". Add the columns that the scenarios share. If the file holds only one scenario, give the others with --scenarios.";
  return new StodecError(`--first-stage does not split the problem. ${rest}${remedy}`, { file });
}
