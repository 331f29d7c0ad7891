// A solution in the format that HiGHS writes and `Highs.readSolution` loads.
import type { Model, Whole } from "../../model/model.js";

/** By the model's columns and rows. */
export interface Figures {
  readonly columns: Float64Array;
  readonly rows: Float64Array;
}

export interface WrittenSolution {
  readonly isOptimal: boolean;
  readonly objective: number;
  readonly primal: Figures;
  readonly dual?: Figures;
}

const LINES_AT_ONCE = 4096;

/** The format has no quotes, so blanks in a name become underscores, as they do in HiGHS. */
function* section(title: string, parts: readonly { name: string }[], places: Int32Array, values: Float64Array) {
  yield `# ${title} ${places.length}\n`;
  for (let from = 0; from < places.length; from += LINES_AT_ONCE) {
    const line = (k: number) => `${parts[k].name.replace(/\s/g, "_")} ${values[k]}\n`;
    yield Array.from(places.subarray(from, from + LINES_AT_ONCE), line).join("");
  }
}

export function* solutionText(model: Model, whole: Whole, solution: WrittenSolution): Generator<string> {
  function* both({ columns, rows }: Figures) {
    yield* section("Columns", model.columns, whole.columnPlaces, columns);
    yield* section("Rows", model.rows, whole.rowPlaces, rows);
  }
  yield `Model status\n${solution.isOptimal ? "Optimal" : "Unknown"}\n\n`;
  yield `# Primal solution values\nFeasible\nObjective ${solution.objective}\n`;
  yield* both(solution.primal);
  yield `\n# Dual solution values\n${solution.dual ? "Feasible" : "None"}\n`;
  if (solution.dual) yield* both(solution.dual);
}
