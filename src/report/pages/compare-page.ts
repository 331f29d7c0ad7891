// The page of `compare --report`: quality against time, the figures, and the decisions side by side.
import type { CompareResult, Contender } from "../../analysis/compare.js";
import { decisionTexts, labelOf, objectiveWord } from "../answer.js";
import { constantsTable, pricingText, runsTable, theoryText, verdictText } from "../comparison.js";
import { formatNumber } from "../numbers.js";
import { type Content, note, page, paragraph, section, table } from "./page.js";
import { figure, marginFor } from "./plot.js";
import { settingsNote } from "./result-page.js";

/** One labelled dot for each run that has a reading, at the time that the run took. */
function againstTime(
  runs: readonly Contender[],
  label: string,
  caption: string,
  read: (run: Contender) => { value: number; reach: number } | null,
): Promise<Content> | null {
  const dots = runs.flatMap((run) => {
    const reading = read(run);
    if (!reading) return [];
    const { value, reach } = reading;
    return [
      { name: run.name, method: run.method, seconds: run.seconds, value, low: value - reach, high: value + reach },
    ];
  });
  if (dots.length === 0) return null;
  const at = { x: "seconds", y: "value" };
  const saa = dots.filter(({ method }) => method !== runs[0].method);
  return figure(caption, (plot) => ({
    marginLeft: marginFor(dots.map(({ value }) => value)),
    marginRight: 64,
    color: { domain: ["saa", "sd"] },
    x: { label: "seconds", zero: true, nice: true },
    y: { label, grid: true, inset: 12, tickFormat: (value: number) => formatNumber(value) },
    marks: [
      plot.ruleY([0]),
      plot.line(saa, { ...at, stroke: "method", strokeOpacity: 0.3 }),
      plot.ruleX(dots, { x: "seconds", y1: "low", y2: "high", stroke: "method", strokeWidth: 2 }),
      plot.dot(dots, { ...at, fill: "method", r: 5 }),
      plot.text(dots, { ...at, text: "name", fill: "method", stroke: "white", textAnchor: "start", dx: 8, dy: -9 }),
    ],
  }));
}

async function qualitySection({ runs, sense }: CompareResult): Promise<Content> {
  const loss = ({ difference }: Contender) =>
    difference && { value: difference.mean, reach: difference.halfWidth ?? 0 };
  const label = `${objectiveWord(sense)} minus SD's`;
  const better = `${sense === "min" ? "Lower" : "Higher"} and left is better.`;
  const lossCaption = `Each decision against SD's on the same outcomes, with 95% intervals. ${better}`;
  const isShare = runs.every(({ gap }) => gap?.relative !== null);
  const limit = ({ gap }: Contender) => gap && { value: isShare ? 100 * (gap.relative ?? 0) : gap.absolute, reach: 0 };
  const gapCaption = "How far from optimal each method could show its own decision to be, with 95% confidence.";
  return section(
    "Quality against time",
    await againstTime(runs, label, lossCaption, loss),
    await againstTime(runs, isShare ? "gap limit, %" : "gap limit", gapCaption, limit),
  );
}

function decisionsSection({ runs, labels }: CompareResult): Content {
  const columns = runs.map(({ decision }) => decisionTexts(decision, 4));
  const rows = columns[0].map(([name], j) => [labelOf(name, labels), ...columns.map((texts) => texts[j][1])]);
  const head = ["Column", ...runs.map(({ name }) => name)];
  return section("Decisions", table({ head, rows }));
}

export async function comparisonPage(modelName: string, result: CompareResult): Promise<string> {
  const { runs, theory, message, warnings } = result;
  return page({
    title: `SD and SAA on ${modelName || "the model"}`,
    lead: verdictText(result),
    warnings: message ? [message, ...warnings] : warnings,
    body: [
      runs.length > 0 && [table(runsTable(result)), note(pricingText(result)), await qualitySection(result)],
      theory && section("Sample size in theory", paragraph(theoryText(theory, runs[0])), table(constantsTable(theory))),
      runs.length > 0 && decisionsSection(result),
      settingsNote(result.settings),
    ],
  });
}
