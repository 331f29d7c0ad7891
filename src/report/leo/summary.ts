// A result of `study` or `validate` for the terminal: the recommendation, its decision, then the ranking.
import { objectiveWord, WITHOUT_OBJECTIVE } from "../answer.js";
import { counted, formatSeconds } from "../numbers.js";
import { blocks, type Emphasis, printable, tableText, wrapped } from "../table.js";
import {
  decisionOf,
  equationText,
  evidenceText,
  isStudy,
  type LeoView,
  meanText,
  outliersText,
  rankingTable,
  recommendedOf,
  splitText,
  standingText,
} from "./tables.js";

const MOST_COLUMNS = 20;

function factsText(result: LeoView): string {
  const rows = isStudy(result)
    ? [
        ...Object.entries(result.regression).map(([name, regression]) => ["Forecast", equationText(name, regression)]),
        ["Data", splitText(result)],
        ["Outliers", outliersText(result)],
      ]
    : [];
  return tableText({ rows: [...rows, ["Time", formatSeconds(result.seconds)]], textColumns: 2 });
}

export function leoText(result: LeoView, strong: Emphasis = String): string {
  const chosen = recommendedOf(result);
  const stop = result.message && printable(result.message);
  if (!chosen) return blocks(strong(WITHOUT_OBJECTIVE[result.status] ?? ""), stop, factsText(result));
  const decision = decisionOf(result, chosen);
  const more =
    decision.length > MOST_COLUMNS
      ? `\n  and ${counted(decision.length - MOST_COLUMNS, "more column")}; --json gives them all`
      : "";
  const measure = chosen.validated.mean === null ? "" : `${objectiveWord(result.sense)} `;
  const title = isStudy(result) || result.candidates.length > 1 ? "Recommended" : "Validated";
  return blocks(
    `${strong(`${title}  ${printable(chosen.name)}`)}   ${measure}${meanText(chosen.validated)} on ${evidenceText(result)}`,
    stop,
    tableText({ rows: decision.slice(0, MOST_COLUMNS) }) + more,
    tableText(rankingTable(result)),
    wrapped(printable(standingText(result).join(" "))),
    factsText(result),
  );
}
