// What a result of `solve` or `evaluate` says, as sentences and tables that the terminal and the page share.
import type { Bound, Decision, Gap, Risk } from "../job/result.js";
import { methodNamed } from "../methods/list.js";
import type { EvaluateResult, SolveResult } from "../methods/result.js";
import type { Sense } from "../model/model.js";
import { PRINTED_NOISE } from "../model/tolerances.js";
import { counted, formatInterval, formatLimit, formatNumber, formatPercent, formatSeconds } from "./numbers.js";
import type { Table } from "./table.js";

export type Result = SolveResult | EvaluateResult;

export const isSolved = (result: Result): result is SolveResult => "method" in result;

export const objectiveWord = (sense: Sense): string => (sense === "min" ? "cost" : "value");

export const boundTitle = (sense: Sense): string => (sense === "min" ? "Lower bound" : "Upper bound");

export const gapText = ({ absolute, relative }: Gap): string =>
  relative === null ? formatLimit(absolute) : `${formatLimit(100 * relative)}%`;

export interface Answer {
  readonly title: string;
  /** The expected objective; empty when there is none. */
  readonly value: string;
  /** How good the decision is, as a phrase; may be empty. */
  readonly quality: string;
}

export const WITHOUT_OBJECTIVE: Partial<Record<Result["status"], string>> = {
  infeasible: "Infeasible",
  unbounded: "Unbounded",
  limit: "Stopped at a limit",
  interrupted: "Interrupted",
};

export function answerOf(result: Result): Answer {
  const { objective, status } = result;
  if (!objective) return { title: WITHOUT_OBJECTIVE[status] ?? "Not evaluated", value: "", quality: "" };
  const title = result.blocks
    ? "Objective"
    : `${result.risk?.weight ? "Risk-weighted" : "Expected"} ${objectiveWord(result.sense)}`;
  const value = formatInterval(objective);
  if (objective.infeasibleShare) {
    const quality = `where feasible; ${formatPercent(objective.infeasibleShare)} of outcomes have no feasible recourse`;
    return { title, value, quality };
  }
  return { title, value, quality: qualityOf(result) };
}

function qualityOf(result: Result): string {
  const halfWidth = result.objective?.halfWidth;
  const precision = halfWidth === null ? "from too few outcomes for an interval" : "with 95% confidence";
  if (!isSolved(result)) {
    if (result.status === "optimal") return "exact";
    return halfWidth === 0 ? "from a sample that showed no spread" : precision;
  }
  const { guarantee } = methodNamed(result.method);
  if (guarantee === "none") return "for the plan that takes every random number at its mean";
  if (result.status === "optimal") return "optimal";
  if (!result.gap) return halfWidth === null ? precision : "with no limit on its distance from optimal";
  // A stopped search may be left with a sampled price or bound.
  if (guarantee === "proof" && !halfWidth && !result.bound?.halfWidth)
    return `within ${gapText(result.gap)} of optimal`;
  return `${result.gap.absolute === 0 ? "optimal" : `within ${gapText(result.gap)} of optimal`}, with 95% confidence`;
}

export const labelOf = (name: string, labels?: Record<string, string>): string =>
  labels && Object.hasOwn(labels, name) ? labels[name] : name;

/** A decision's values as text, by name. */
export function decisionTexts(decision: Decision, digits: number): [name: string, text: string][] {
  const entries = Object.entries(decision);
  const largest = entries.reduce((most, [, value]) => Math.max(most, Math.abs(value)), 0);
  return entries.map(([name, value]) => [
    name,
    formatNumber(Math.abs(value) < PRINTED_NOISE * largest ? 0 : value, digits),
  ]);
}

/** Each row is the modeller's name, the file's name if there are both, and the value. */
export function decisionTable(result: Result): Table {
  const sampled = isSolved(result) && result.status !== "optimal" && methodNamed(result.method).guarantee !== "none";
  const { labels } = result;
  const rows = decisionTexts(result.decision, sampled ? 4 : 7).map(([name, text]) =>
    labels ? [labelOf(name, labels), name, text] : [name, text],
  );
  return { rows, textColumns: labels ? 2 : 1 };
}

function methodText({ method, replications, iterations, outcomesPerStage }: SolveResult): string {
  const { title, guarantee } = methodNamed(method);
  const name = `${method} (${title})`;
  const sample = outcomesPerStage ? `, ${counted(outcomesPerStage, "outcome")} a stage` : "";
  if (iterations !== undefined) return `${name}, ${counted(iterations, "iteration")}${sample}`;
  if (replications.length === 0 || guarantee !== "confidence") return name;
  const sizes = replications.map(({ samples }) => samples);
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  const from = least === most ? "" : `${formatNumber(least)} to `;
  return `${name}, ${counted(replications.length, "replication")} of ${from}${counted(most, "outcome")}`;
}

/** "95%", with as many digits as were given. */
export const shareText = (share: number): string => `${formatNumber(100 * share, 12)}%`;

function riskRows({ level, weight, mean, valueAtRisk, cvar }: Risk, sense: Sense): string[][] {
  const [word, tail] = [objectiveWord(sense), shareText(1 - level)];
  const digits = cvar.halfWidth === 0 ? 9 : 4;
  return [
    ["Measure", `${formatNumber(1 - weight)} × mean + ${formatNumber(weight)} × CVaR`],
    [`Mean ${word}`, formatInterval(mean)],
    [`VaR at ${shareText(level)}`, `${formatNumber(valueAtRisk, digits)}, where the worst ${tail} of outcomes begin`],
    [`CVaR at ${shareText(level)}`, `${formatInterval(cvar)}, the mean over those`],
  ];
}

function worthRows({ vss, vssNote, evpi, evpiNote }: SolveResult): string[][] {
  if (vss === undefined) return [];
  return [
    ["VSS", vss ? `${formatInterval(vss)}, lost by planning for the mean outcome` : (vssNote ?? "")],
    ["EVPI", evpi ? `${formatInterval(evpi)}, gained by knowing the outcome first` : (evpiNote ?? "")],
  ];
}

/** How the answer was reached. */
function boundText({ objective, sense }: SolveResult, bound: Bound): string {
  const text = formatInterval(bound);
  const isBeyond =
    objective &&
    !objective.infeasibleShare &&
    (sense === "min" ? bound.mean > objective.mean : bound.mean < objective.mean);
  if (!isBeyond) return text;
  return `${text}, ${sense === "min" ? "above the cost" : "below the value"} only by chance, as it comes from samples`;
}

export function factsTable(result: Result): Table {
  const rows = result.risk ? riskRows(result.risk, result.sense) : [];
  if (isSolved(result)) {
    const { bound, meanValueObjective } = result;
    if (bound && result.status !== "optimal") rows.push([boundTitle(result.sense), boundText(result, bound)]);
    if (meanValueObjective !== undefined) {
      rows.push(["At the means", `${formatNumber(meanValueObjective, 9)}, the optimum if nothing were uncertain`]);
    }
    rows.push(...worthRows(result), ["Method", methodText(result)]);
    if (result.reason) rows.push(["Why", result.reason]);
  }
  if (result.blocks) rows.push(["Blocks", formatNumber(result.blocks)]);
  else if (result.objective) {
    const { samples, halfWidth } = result.objective;
    const unit = "iterations" in result ? "path" : "outcome";
    rows.push(["Evaluated on", counted(samples, halfWidth === 0 ? unit : `fresh ${unit}`)]);
  }
  rows.push(["Time", formatSeconds(result.seconds)]);
  return { rows, textColumns: 2 };
}
