// A result of `study` or `validate` for the terminal: the recommendation, its decision, then the ranking.
import { objectiveWord, WITHOUT_OBJECTIVE } from "../answer.js";
import { counted, formatSeconds } from "../numbers.js";
import { blocks, type Emphasis, printable, tableText, wrapped } from "../table.js";
import { contextTable, decidedForText, gainParts } from "./policy.js";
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
const MOST_CONTEXT = { rows: 14, columns: 8 };

/** The decisions for several rows of context. */
function contextText(result: LeoView): string | undefined {
  const count = isStudy(result) ? (result.decisions?.length ?? 0) : 0;
  const table = isStudy(result) && count > 1 && contextTable(result, MOST_CONTEXT);
  if (!table) return undefined;
  const isCut = count > MOST_CONTEXT.rows || Object.keys(result.candidates[0].decision).length > MOST_CONTEXT.columns;
  return tableText(table) + (isCut ? "\n  and more; --output FILE.csv saves them all" : "");
}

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
  const subject = isStudy(result) && decidedForText(result);
  const measure = chosen.validated.mean === null ? "" : `${objectiveWord(result.sense)} `;
  const title = isStudy(result) || result.candidates.length > 1 ? "Recommended" : "Validated";
  return blocks(
    `${strong(`${title}  ${printable(chosen.name)}`)}   ${measure}${meanText(chosen.validated)} on ${evidenceText(result)}`,
    stop,
    contextText(result) ??
      `${subject ? `${subject}:\n` : ""}${tableText({ rows: decision.slice(0, MOST_COLUMNS) })}${more}`,
    isStudy(result) && gainParts(result) && wrapped(gainParts(result)?.join("") ?? ""),
    tableText(rankingTable(result)),
    wrapped(printable(standingText(result).join(" "))),
    factsText(result),
  );
}
