// A study's decisions as CSV. A cell is empty where there is no feasible decision or recourse.
import type { Backtest, StudyResult } from "../../leo/result.js";
import { csvText } from "../csv.js";

const LINES_PER_CHUNK = 2000;

export async function* backtestCsv({ columns, lines }: Backtest): AsyncIterable<string> {
  let chunk: (string | number)[][] = [["row", "candidate", "objective", ...columns]];
  for (const { row, candidate, objective, decision } of lines()) {
    chunk.push([row, candidate, objective ?? "", ...columns.map((name) => decision[name] ?? "")]);
    if (chunk.length < LINES_PER_CHUNK) continue;
    yield csvText(chunk);
    chunk = [];
  }
  yield csvText(chunk);
}

/** A line for each row of context. */
export function decisionsCsv({ decisions, contextRows = [], candidates }: StudyResult): string | undefined {
  if (!decisions) return undefined;
  const columns = Object.keys(candidates[0].decision);
  const names = (["row", "date"] as const).filter((key) => key in contextRows[0]);
  const lines = decisions.map((decision, at) => [
    ...names.map((key) => contextRows[at][key] ?? ""),
    ...columns.map((name) => decision[name] ?? ""),
  ]);
  return csvText([[...names, ...columns], ...lines]);
}
