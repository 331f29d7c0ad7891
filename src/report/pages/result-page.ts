// The page of `solve --report` and `evaluate --report`.
import { type Distribution, quantileOf } from "../../analysis/distribution.js";
import { flagOf } from "../../job/checks.js";
import { methodNamed } from "../../methods/list.js";
import type { SolveResult } from "../../methods/result.js";
import {
  answerOf,
  boundTitle,
  decisionTable,
  factsTable,
  gapText,
  isSolved,
  objectiveWord,
  type Result,
} from "../answer.js";
import { counted, formatInterval, formatNumber, formatSeconds } from "../numbers.js";
import { split } from "../table.js";
import { type Content, html, note, page, paragraph, section, table } from "./page.js";
import { boundsSection, statesSection } from "./policy-plots.js";
import { convergencePlot, decisionPlot, distributionPlot, replicationPlot } from "./result-plots.js";

const QUANTILES = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99];
/** A longer decision is split into tables that stand side by side. */
const SHORT_TABLE = 12;

async function decisionSection(result: Result): Promise<Content> {
  const { rows, textColumns } = decisionTable(result);
  if (rows.length === 0) return null;
  const head = [...(result.labels ? ["Name"] : []), "Column", "Value"];
  const tables = split(rows, rows.length > SHORT_TABLE ? 4 : 1).map((part) => table({ head, rows: part, textColumns }));
  return section(
    "Decision",
    rows.length > 1 && (await decisionPlot(result)),
    html`<div class="beside">${tables}</div>`,
  );
}

async function distributionSection(result: Result, distribution?: Distribution): Promise<Content> {
  if (!distribution || !result.objective) return null;
  const word = objectiveWord(result.sense);
  const heading = `Distribution of the ${word}`;
  const { points, exact, outcomes } = distribution;
  const source = exact ? `all ${counted(outcomes, "scenario")}` : `a sample of ${counted(outcomes, "outcome")}`;
  const [least, most] = [points[0].value, points[points.length - 1].value].map((value) => formatNumber(value, 9));
  if (least === most) return section(heading, paragraph(`The ${word} is ${least} in every outcome that was priced.`));
  const rows = QUANTILES.map((p) => [`${Math.round(100 * p)}%`, formatNumber(quantileOf(distribution, p), 4)]);
  return section(
    heading,
    await distributionPlot(distribution, result.risk?.mean.mean ?? result.objective.mean, word, source, result.risk),
    table({ head: ["With probability", `The ${word} is at most`], rows }),
  );
}

function roundsTable({ rounds, sense }: SolveResult): Content {
  if (!rounds || rounds.length === 0) return null;
  const head = ["Round", "Outcomes", "Replications", "Objective", boundTitle(sense), "Gap limit", "Time"];
  const rows = rounds.map((round, at) => [
    `${at + 1}`,
    formatNumber(round.samples),
    formatNumber(round.replications),
    round.objective ? formatInterval(round.objective) : "",
    round.bound ? formatInterval(round.bound) : "",
    round.gap ? gapText(round.gap) : "",
    formatSeconds(round.seconds),
  ]);
  return [html`<h3>Rounds towards the gap</h3>`, table({ head, rows })];
}

async function convergenceSection(result: SolveResult): Promise<Content> {
  const { replications, trace } = result;
  if (replications.length === 0 || methodNamed(result.method).guarantee === "proof") return null;
  const rows = replications.map(({ samples, estimate, bound, vertices, seconds }, at) => [
    `${at + 1}`,
    formatNumber(samples),
    formatNumber(estimate),
    bound === null ? "none" : formatNumber(bound),
    formatNumber(vertices),
    formatSeconds(seconds),
  ]);
  const head = ["Replication", "Outcomes", "Estimate", "Proven bound", "Dual vertices", "Time"];
  return section(
    "Convergence",
    trace?.some((steps) => steps.length > 1) && (await convergencePlot(result, trace)),
    await replicationPlot(result),
    table({ head, rows }),
    note(
      "Estimate and bound are for the replication's own sample. The mean of the bounds is the bound on the optimum.",
    ),
    roundsTable(result),
  );
}

/** The flags that repeat the run. */
export function settingsNote(settings: object): Content {
  const flags = Object.entries(settings)
    .filter(([, value]) => value !== null && value !== false)
    .map(([name, value]) => (value === true ? flagOf(name) : `${flagOf(name)} ${value}`));
  return note(
    "Settings: ",
    flags.map((flag) => html`<code class="flag">${flag}</code> `),
  );
}

export async function resultPage(modelName: string, result: Result, distribution?: Distribution): Promise<string> {
  const { title, value, quality } = answerOf(result);
  const { message } = result;
  return page({
    title: `${isSolved(result) ? "Solution of" : "A decision for"} ${modelName || "the model"}`,
    lead: [title, value && html` <strong>${value}</strong>`, quality && `, ${quality}`, "."],
    warnings: message ? [message, ...result.warnings] : result.warnings,
    body: [
      await decisionSection(result),
      await distributionSection(result, distribution),
      isSolved(result) && (await convergenceSection(result)),
      isSolved(result) && (await boundsSection(result)),
      isSolved(result) && (await statesSection(result.states)),
      section("The run", table(factsTable(result)), settingsNote(result.settings)),
    ],
  });
}
