// The plots of a study or a validation: the backtest, distribution curves of its objectives, and Q–Q plots of the errors.
import type { BacktestTrace, Candidate, ErrorComparison } from "../../leo/result.js";
import { normalQuantile } from "../../sampling/normal.js";
import { objectiveWord } from "../answer.js";
import type { Html } from "../pages/page.js";
import { figure, marginFor } from "../pages/plot.js";
import { PALETTE } from "../pages/style.js";
import { printable } from "../table.js";
import { bestFirst, type LeoView } from "./tables.js";

const [BLUE, ORANGE] = PALETTE;
const DIAGONAL = { stroke: "#888", strokeDasharray: "5 3" };

/** Infeasible outcomes lie beyond the worse end, so the curve starts above 0 or ends below 1. */
function steps({ name, validated: { quantiles } }: Candidate, ends: number[]) {
  const points = quantiles.flatMap((value, k) => (value === null ? [] : { value, share: (k + 1) / quantiles.length }));
  if (points.length === 0) return [];
  const before = { value: ends[0], share: points[0].share - 1 / quantiles.length };
  const after = { value: ends[1], share: points[points.length - 1].share };
  return [before, ...points, after].map((point) => ({ ...point, name: printable(name) }));
}

export function dominancePlot(result: LeoView): Promise<Html> {
  const word = objectiveWord(result.sense);
  const candidates = bestFirst(result).slice(0, PALETTE.length);
  const values = candidates.flatMap(({ validated }) => validated.quantiles).filter((value) => value !== null);
  const ends = [Math.min(...values), Math.max(...values)];
  const caption =
    `The share of outcomes in which each decision's ${word} is at most the amount on the axis. A curve that lies ` +
    `wholly to the ${result.sense === "min" ? "left" : "right"} of another dominates it: it is better at every level of luck. ` +
    `Curves that cross trade a safer bad case against a better good one.` +
    (candidates.length < result.candidates.length ? ` The best ${candidates.length} are drawn.` : "");
  return figure(caption, (plot) => ({
    x: { label: word },
    y: { label: "share of outcomes", grid: true, domain: [0, 1], tickFormat: "%" },
    color: { legend: true, domain: candidates.map(({ name }) => printable(name)) },
    // The best curve is drawn first and wider, so that one which nearly equals another still shows.
    marks: candidates.map((candidate, place) =>
      plot.line(steps(candidate, ends), {
        x: "value",
        y: "share",
        stroke: "name",
        curve: "step-after",
        strokeWidth: place === 0 ? 6 : 1.5,
        strokeOpacity: place === 0 ? 0.5 : 1,
      }),
    ),
  }));
}

export function backtestPlot({ rows }: BacktestTrace, response: BacktestTrace["responses"][number]): Promise<Html> {
  const { name, actual, forecast, decisions } = response;
  const isDated = rows.every(({ date }) => /^\d{4}-/.test(date ?? ""));
  const places = rows.map(({ row, date = "" }) =>
    isDated ? new Date(`${date.replace(" ", "T")}${date.includes(" ") ? "Z" : ""}`) : row,
  );
  const points = (label: string, values: (number | null)[]) =>
    values.map((value, at) => ({ place: places[at], value: value ?? Number.NaN, label: printable(label) }));
  const series = [
    points("what happened", actual),
    points("forecast", forecast),
    ...Object.entries(decisions).map(([column, values]) => points(`decided: ${column}`, values)),
  ];
  const caption = `${name} in ${rows.length} held-out rows, with the forecast and the recommended candidate's decision for each, both made without that row.`;
  const channels = { x: "place", y: "value" };
  return figure(caption, (plot) => ({
    marginLeft: marginFor(actual),
    x: { label: isDated ? null : "row" },
    y: { label: printable(name), grid: true },
    color: { legend: true, domain: series.map(([{ label }]) => label), range: ["#1c2430", "#a9b4c2", ...PALETTE] },
    marks: [
      ...series.slice(1).map((line) => plot.line(line, { ...channels, stroke: "label", strokeWidth: 1.2 })),
      plot.dot(series[0], { ...channels, fill: "label", r: 1.8 }),
    ],
  }));
}

type Axis = [label: string, values: number[]];

/** Each y against its x, and the diagonal between two `ends`. */
function qqPlot(caption: string, x: Axis, y: Axis, ends: number[], fill: string, marginLeft: number): Promise<Html> {
  const diagonal = ends.map((end) => [end, end]);
  const points = x[1].map((value, k) => [value, y[1][k]]);
  return figure(caption, (plot) => ({
    marginLeft,
    x: { label: x[0] },
    y: { label: y[0], grid: true },
    marks: [plot.line(diagonal, DIAGONAL), plot.dot(points, { r: 2.5, fill })],
  }));
}

export function holdoutPlot(name: string, errors: ErrorComparison, isResidual: boolean): Promise<Html> {
  const { training, validation } = errors;
  const [own, subject] = isResidual ? ["training", `Forecast errors in ${name}`] : ["model", name];
  const ends = [Math.min(training[0], validation[0]), Math.max(...training, ...validation)];
  const caption = `${subject}: held-out against ${own} values, in order of size. Points near the dashed line mean that the two agree.`;
  return qqPlot(caption, [own, training], ["held out", validation], ends, BLUE, marginFor(ends));
}

export function normalPlot(name: string, { training }: ErrorComparison, deviation: number): Promise<Html> {
  const normal = training.map((_, k) => deviation * normalQuantile((k + 0.5) / training.length));
  const caption = `Forecast errors in ${name}: training values against a normal law of the same spread. A bend away from the dashed line is a tail that the normal law misjudges.`;
  const ends = [normal[0], normal[normal.length - 1]];
  return qqPlot(caption, ["normal", normal], ["training", training], ends, ORANGE, marginFor(training));
}
