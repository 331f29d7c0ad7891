// The task that decides for a run of rows, whose programs differ only in their outcomes and weights.
import { step } from "../../job/steps.js";
import type { Start } from "../../methods/sample/task.js";
import type { RowProgram } from "./rows.js";

/** `null` if it was stopped. */
export const rowsStep = step(
  "rows",
  async (context, rows: readonly RowProgram[], start: Start, optimality: number) =>
    (await import("./series.js")).solveRows(context, rows, start, optimality),
  { engineOf: () => "core", isCutShort: (verdicts) => verdicts === null },
);
