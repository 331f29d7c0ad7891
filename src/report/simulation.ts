// A result of `simulate`, for the terminal and as a page.
import type { SimulateResult } from "../methods/sddp/simulate.js";
import { objectiveWord, WITHOUT_OBJECTIVE } from "./answer.js";
import { counted, formatInterval, formatSeconds } from "./numbers.js";
import { html, page, section, table } from "./pages/page.js";
import { statesSection } from "./pages/policy-plots.js";
import { settingsNote } from "./pages/result-page.js";
import { blocks, type Emphasis, printableLines, type Table, tableText } from "./table.js";

function answerOf({ objective, sense, status, paths }: SimulateResult) {
  if (!objective) return { title: WITHOUT_OBJECTIVE[status] ?? "", value: "", quality: "" };
  const over = `over ${counted(objective.samples, paths ? "given path" : "fresh path")}`;
  const quality = objective.infeasibleShare ? `${over}, less those that failed` : over;
  return { title: `Mean ${objectiveWord(sense)}`, value: formatInterval(objective), quality };
}

const factsOf = ({ seconds }: SimulateResult): Table => ({ rows: [["Time", formatSeconds(seconds)]], textColumns: 2 });

export function simulationText(result: SimulateResult, strong: Emphasis = String): string {
  const { title, value, quality } = answerOf(result);
  return blocks(
    `${strong(`${title}  ${value}`.trimEnd())}   ${quality}`.trimEnd(),
    result.message && printableLines(result.message),
    tableText(factsOf(result)),
  );
}

export async function simulationPage(modelName: string, result: SimulateResult): Promise<string> {
  const { title, value, quality } = answerOf(result);
  return page({
    title: `A policy for ${modelName || "the model"}`,
    lead: [title, value && html` <strong>${value}</strong>`, quality && `, ${quality}`, "."],
    warnings: result.message ? [result.message, ...result.warnings] : result.warnings,
    body: [
      await statesSection(result.states),
      section("The run", table(factsOf(result)), settingsNote(result.settings)),
    ],
  });
}
