// What a result of `compare` says: sentences and a table, for the terminal and for the page.
import type { CompareResult, Contender, Theory } from "../analysis/compare.js";
import { SAME_VALUE } from "../model/tolerances.js";
import { allOf } from "../model/words.js";
import { boundTitle, gapText, objectiveWord, WITHOUT_OBJECTIVE } from "./answer.js";
import {
  counted,
  formatHuge,
  formatInterval,
  formatLimit,
  formatNumber,
  formatPercent,
  formatSeconds,
} from "./numbers.js";
import { blocks, type Emphasis, printableLines, type Table, tableText, wrapped } from "./table.js";

/** Samples are solved to this share of the objective, so a smaller difference says nothing about the methods. */
const SOLVED_TO = 1e-4;

function verdictOn({ difference, objective }: Contender, { sense, settings }: CompareResult): string | undefined {
  if (!difference || difference.halfWidth === null || !objective) return undefined;
  const [size, slight] = [Math.abs(difference.mean), (settings.optimality ?? SOLVED_TO) * Math.abs(objective.mean)];
  if (size + difference.halfWidth <= slight) return "is as good as";
  if (size <= Math.max(difference.halfWidth, slight)) return "cannot be told from";
  return difference.mean > 0 === (sense === "min") ? "is better than" : "is worse than";
}

/** How SD's decision stands against the others. */
export function verdictText(result: CompareResult): string {
  const [sd, ...others] = result.runs;
  if (!sd) return `${WITHOUT_OBJECTIVE[result.status] ?? "No decision"}.`;
  const clauses = ["is better than", "is as good as", "cannot be told from", "is worse than"].flatMap((verdict) => {
    const sizes = others.filter((run) => verdictOn(run, result) === verdict).map((run) => formatNumber(run.samples));
    return sizes.length > 0 ? [`${verdict} SAA's with ${allOf(sizes, "or")} outcomes`] : [];
  });
  const used = `SD used ${counted(Math.round(sd.samples), "outcome")} a replication.`;
  return clauses.length > 0 ? `${used} Its decision ${clauses.join(", and ")}.` : used;
}

function priceText({ objective }: Contender): string {
  if (!objective) return "infeasible";
  const lost = objective.infeasibleShare ? ` (${formatPercent(objective.infeasibleShare)} infeasible)` : "";
  return formatInterval(objective) + lost;
}

function differenceText({ difference, objective }: Contender): string {
  if (!difference || !objective) return "";
  if (Math.abs(difference.mean) + (difference.halfWidth ?? 0) <= SAME_VALUE * Math.abs(objective.mean)) return "0";
  const text = difference.halfWidth === 0 ? formatNumber(difference.mean, 3) : formatInterval(difference);
  return difference.mean > 0 ? `+${text}` : text;
}

export function runsTable({ runs, sense }: CompareResult): Table {
  const head = ["Method", "Outcomes", "Time", boundTitle(sense), "Gap limit", `Expected ${objectiveWord(sense)}`];
  const rows = runs.map((run) => [
    run.status === "limit" || run.status === "interrupted" ? `${run.method} (stopped)` : run.method,
    formatNumber(Math.round(run.samples)),
    formatSeconds(run.seconds),
    run.bound ? formatInterval(run.bound) : "",
    run.gap ? gapText(run.gap) : "",
    priceText(run),
    run === runs[0] ? "" : differenceText(run),
  ]);
  return { head: [...head, "Against sd"], rows };
}

export function pricingText({ runs, sense, settings }: CompareResult): string {
  const { samples = 0, halfWidth } = runs.find(({ objective }) => objective)?.objective ?? {};
  const where = halfWidth === 0 ? counted(samples, "outcome") : counted(samples, "fresh outcome");
  return (
    `Each method was given ${counted(settings.replications, "replication")}. Every decision is priced on the same ${where}, ` +
    `and the last column is its ${objectiveWord(sense)} minus SD's. Intervals hold with 95% confidence. A difference ` +
    `below ${formatPercent(settings.optimality ?? SOLVED_TO)}, to which samples are solved, makes no decision better.`
  );
}

export function theoryText({ samples, sdSamples, accuracy, confidence }: Theory, { gap }: Contender): string {
  const aim = `to come within ${gap?.absolute === accuracy ? gapText(gap) : formatLimit(accuracy)} of optimal with probability ${formatPercent(confidence)}`;
  const asked =
    samples === null ? "gives no finite sample size" : `asks for ${formatHuge(Math.log10(samples))} outcomes`;
  return `Theory ${asked} ${aim}; SD used ${formatNumber(Math.round(sdSamples))} a replication.`;
}

export function constantsTable({ columns, diameter, diameterFrom, lipschitz, lipschitzFrom }: Theory): Table {
  const size = (value: number | null) => (value === null ? "none" : formatNumber(value, 3));
  const rows = [
    ["Columns n", formatNumber(columns), "the first stage"],
    ["Diameter D", size(diameter), diameterFrom],
    ["Lipschitz constant L", size(lipschitz), lipschitzFrom],
  ];
  return { rows, textColumns: 3 };
}

export function comparisonText(result: CompareResult, strong: Emphasis = String): string {
  const { runs, theory, message } = result;
  return blocks(
    strong(wrapped(verdictText(result))),
    message && printableLines(message),
    runs.length > 0 && tableText(runsTable(result)),
    runs.length > 0 && wrapped(pricingText(result)),
    theory && `${wrapped(theoryText(theory, runs[0]))}\n${tableText(constantsTable(theory))}`,
  );
}
