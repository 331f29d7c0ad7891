// A result of `simulate`, for the terminal and as a page.
import type { SimulateResult } from "../methods/sddp/simulate.js";
import { objectiveWord, WITHOUT_OBJECTIVE } from "./answer.js";
import { counted, formatInterval, formatNumber, formatSeconds } from "./numbers.js";
import { html, page, section, table } from "./pages/page.js";
import { statesSection } from "./pages/policy-plots.js";
import { settingsNote } from "./pages/result-page.js";
import { blocks, type Emphasis, printableLines, type Table, tableText } from "./table.js";

const MOST_PATHS_SHOWN = 30;

function answerOf({ objective, sense, status, paths }: SimulateResult) {
  if (!objective) return { title: WITHOUT_OBJECTIVE[status] ?? "", value: "", quality: "" };
  const over = `over ${counted(objective.samples, paths ? "given path" : "fresh path")}`;
  const quality = objective.infeasibleShare ? `${over}, less those that failed` : over;
  // The user's own paths need be no random sample, so their mean is shown as it is.
  const value = paths ? formatNumber(objective.mean) : formatInterval(objective);
  return { title: `Mean ${objectiveWord(sense)}`, value, quality };
}

function pathsOf({ paths, sense }: SimulateResult): Table | undefined {
  if (!paths || paths.length > MOST_PATHS_SHOWN) return undefined;
  const rows = paths.map((value, at) => [String(at + 1), value === null ? "failed" : formatNumber(value)]);
  return { head: ["Path", `Its ${objectiveWord(sense)}`], rows };
}

const factsOf = ({ seconds }: SimulateResult): Table => ({ rows: [["Time", formatSeconds(seconds)]], textColumns: 2 });

export function simulationText(result: SimulateResult, strong: Emphasis = String): string {
  const { title, value, quality } = answerOf(result);
  const paths = pathsOf(result);
  return blocks(
    `${strong(`${title}  ${value}`.trimEnd())}   ${quality}`.trimEnd(),
    result.message && printableLines(result.message),
    paths && tableText(paths),
    tableText(factsOf(result)),
  );
}

export async function simulationPage(modelName: string, result: SimulateResult): Promise<string> {
  const { title, value, quality } = answerOf(result);
  const paths = pathsOf(result);
  return page({
    title: `A policy for ${modelName || "the model"}`,
    lead: [title, value && html` <strong>${value}</strong>`, quality && `, ${quality}`, "."],
    warnings: result.message ? [result.message, ...result.warnings] : result.warnings,
    body: [
      paths && section("The given paths", table(paths)),
      await statesSection(result.states),
      section("The run", table(factsOf(result)), settingsNote(result.settings)),
    ],
  });
}
