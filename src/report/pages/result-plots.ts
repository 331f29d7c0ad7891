// The plots on the page of `solve` and `evaluate`.
import type { Distribution } from "../../analysis/distribution.js";
import type { Risk } from "../../job/result.js";
import type { SolveResult } from "../../methods/result.js";
import { labelOf, objectiveWord, type Result, shareText } from "../answer.js";
import { formatNumber } from "../numbers.js";
import { printable } from "../table.js";
import type { Content } from "./page.js";
import { figure, marginFor, type Plot } from "./plot.js";
import { PALETTE } from "./style.js";

const [BLUE, ORANGE, THIRD, FOURTH] = PALETTE;
const LABEL_HEIGHT = 14;
const MOST_BARS = 30;
const LONGEST_NAME = 22;
const MOST_LINES = 30;
const MOST_POINTS = 200;
/** Up to this many scenarios are drawn one by one. */
const FEW_SCENARIOS = 30;

const shortened = (name: string) => (name.length > LONGEST_NAME ? `…${name.slice(1 - LONGEST_NAME)}` : name);

export function decisionPlot({ decision, labels }: Result): Promise<Content> | null {
  const nonzero = Object.entries(decision).filter(([, value]) => value !== 0);
  const bars = nonzero
    .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a))
    .slice(0, MOST_BARS)
    .map(([name, value], rank) => ({ rank, value, name: shortened(printable(labelOf(name, labels))) }));
  if (bars.length === 0) return null;
  const which = nonzero.length > MOST_BARS ? `The ${MOST_BARS} largest values` : "The values that are not 0";
  return figure(`${which}, by size.`, (plot) => ({
    height: 50 + 20 * bars.length,
    marginTop: 4,
    marginLeft: 16 + 8 * Math.max(...bars.map(({ name }) => name.length)),
    x: { grid: true, label: null },
    y: { label: null, tickSize: 0, tickFormat: (rank: number) => bars[rank].name },
    marks: [plot.barX(bars, { x: "value", y: "rank", fill: BLUE }), plot.ruleX([0])],
  }));
}

/** Each label has a line of its own, since the three marks may lie close together or coincide. */
function riskMarks(plot: Plot, { mean, valueAtRisk, cvar }: Risk) {
  const marks = [
    { name: "mean", value: mean.mean, colour: ORANGE },
    { name: "VaR", value: valueAtRisk, colour: THIRD },
    { name: "CVaR", value: cvar.mean, colour: FOURTH },
  ];
  return [
    plot.ruleX(marks.slice(1), { x: "value", stroke: "colour", strokeWidth: 2 }),
    marks.map((mark, line) =>
      plot.text([mark], {
        x: "value",
        text: "name",
        fill: "colour",
        frameAnchor: "top",
        dy: LABEL_HEIGHT * (line - 3),
      }),
    ),
  ];
}

export function distributionPlot(
  { points, exact }: Distribution,
  mean: number,
  word: string,
  source: string,
  risk?: Risk,
): Promise<Content> {
  const masses = (plot: Plot) => {
    const channels = { x: "value", y: "probability" };
    if (!exact || points.length > FEW_SCENARIOS) {
      return plot.rectY(points, { ...plot.binX({ y: "sum" }, { ...channels, thresholds: 30 }), fill: BLUE });
    }
    return plot.ruleX(points, { ...plot.groupX({ y: "sum" }, channels), stroke: BLUE, strokeWidth: 8 });
  };
  const key = risk ? `, and the solid ones are VaR and CVaR at ${shareText(risk.level)}` : "";
  return figure(`The decision's ${word} over ${source}. The dashed line is the expected ${word}${key}.`, (plot) => ({
    ...(risk && { marginTop: 4 * LABEL_HEIGHT }),
    x: { label: word, type: "linear", inset: 8 },
    y: { label: "probability", grid: true, tickFormat: (share: number) => `${formatNumber(100 * share)}%` },
    marks: [
      masses(plot),
      plot.ruleY([0]),
      plot.ruleX([mean], { stroke: ORANGE, strokeWidth: 2, strokeDasharray: "5 3" }),
      risk && riskMarks(plot, risk),
    ],
  }));
}

/** The decision's expected objective as a line, with its interval as a band. */
function objectiveMarks(plot: Plot, { objective }: SolveResult) {
  if (!objective) return [];
  const reach = objective.halfWidth ?? 0;
  const band = { y1: objective.mean - reach, y2: objective.mean + reach, fill: ORANGE, fillOpacity: 0.15 };
  return [plot.rect([0], band), plot.ruleY([objective.mean], { stroke: ORANGE, strokeWidth: 2 })];
}

const OBJECTIVE_KEY = "The orange line is the final decision's objective on fresh outcomes, with its interval.";

export function convergencePlot(result: SolveResult, trace: NonNullable<SolveResult["trace"]>): Promise<Content> {
  const steps = trace.slice(0, MOST_LINES).flatMap((run, replication) => {
    const stride = Math.ceil(run.length / MOST_POINTS);
    // The first few estimates are wild, and would flatten the rest of the plot.
    const from = (run.at(-1)?.samples ?? 0) / 20;
    return run
      .filter(
        ({ samples, estimate }, at) =>
          (run.length - 1 - at) % stride === 0 && samples >= from && Number.isFinite(estimate),
      )
      .map((step) => ({ ...step, replication }));
  });
  const caption = `Each blue line is one replication's estimate as its sample grows. ${OBJECTIVE_KEY}`;
  return figure(caption, (plot) => ({
    marginLeft: marginFor(steps.map(({ estimate }) => estimate)),
    x: { label: "outcomes drawn" },
    y: { label: objectiveWord(result.sense), grid: true },
    marks: [
      plot.line(steps, {
        x: "samples",
        y: "estimate",
        z: "replication",
        stroke: BLUE,
        strokeOpacity: 0.5,
        strokeWidth: 1,
      }),
      objectiveMarks(plot, result),
    ],
  }));
}

export function replicationPlot(result: SolveResult): Promise<Content> {
  const runs = result.replications.map((run, at) => ({ ...run, number: at + 1 }));
  const caption = `Each replication's estimate (ring) and proven bound (dot), on its own sample. ${OBJECTIVE_KEY}`;
  return figure(caption, (plot) => ({
    height: 240,
    marginLeft: marginFor(runs.map(({ estimate }) => estimate)),
    x: { label: "replication", inset: 16, ticks: Math.min(runs.length - 1, 10) || 1, tickFormat: "d" },
    y: { label: objectiveWord(result.sense), grid: true, inset: 8 },
    marks: [
      objectiveMarks(plot, result),
      plot.dot(runs, { x: "number", y: "estimate", stroke: BLUE, r: 5 }),
      plot.dot(runs, { x: "number", y: "bound", fill: BLUE, r: 2.5 }),
    ],
  }));
}
