// The probabilities of a table's rows, and what they tell about rows that look like summaries.
import { sumsToOne } from "../../model/building/scenario-set.js";
import { StodecError } from "../../model/errors.js";
import type { Origin } from "../../model/model.js";
import type { Summary } from "../tables/summaries.js";
import type { DataTable } from "../tables/table.js";

/** So few rows are cases that someone chose, such as bad, average and good. */
const FEW_ROWS = 9;

const shown = (value: number) => Number(value.toPrecision(9));

export function probabilitiesOf(table: DataTable, heading: string | undefined, origin: Origin): number[] {
  if (heading === undefined) return table.rows.map(() => 1 / table.count);
  const given = [...table.column(heading).values];
  const negative = given.findIndex((p) => p < 0);
  if (negative >= 0) {
    const message = `row ${table.rows[negative]} has a negative probability, ${given[negative]}. Give a number from 0 to 1.`;
    throw new StodecError(message, { file: origin.file, line: table.lines[negative] });
  }
  if (sumsToOne(given)) return given;
  const shares = given.map((p) => p / 100);
  if (heading.includes("%") && sumsToOne(shares)) return shares;
  const total = shown(given.reduce((sum, p) => sum + p, 0));
  const remedy = sumsToOne(shares)
    ? `If they are percentages, divide them by 100, or head the column "${heading} %".`
    : table.dropped > 0
      ? "The rows that were dropped took their share with them: fill their empty cells."
      : total === 0
        ? "Fill them in, or remove the column to make the scenarios equally likely."
        : `Look for a row that is missing, repeated or mistyped. If they are weights or counts, divide each by ${total}.`;
  throw new StodecError(`the probabilities of the ${table.count} rows sum to ${total}, not 1. ${remedy}`, origin);
}

/** Of the rows that look like summaries, those that may be no scenario. `probabilities` has NaN for an empty cell. */
export function realSummaries(found: readonly Summary[], count: number, probabilities?: Float64Array): Summary[] {
  if (probabilities && [1, 100].some((whole) => sumsToOne([...probabilities].map((p) => p / whole)))) return [];
  if (probabilities || count > FEW_ROWS) return [...found];
  const doubted = new Set(found.map(({ row }) => row));
  let tail = count;
  while (doubted.has(tail - 1)) tail--;
  return found.flatMap((summary): Summary[] => {
    const isMean = (summary.label?.kind ?? summary.match?.statistic) === "mean" && summary.label?.isBare !== false;
    if (!isMean || (summary.label && summary.row >= tail)) return [summary];
    return summary.row === 0 || summary.row >= tail ? [{ ...summary, verdict: "warn" }] : [];
  });
}
