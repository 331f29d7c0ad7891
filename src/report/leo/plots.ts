// The plots of a study or a validation: distribution curves of the validated objectives, and Q–Q plots of the errors.
import type { Candidate, ErrorComparison } from "../../leo/result.js";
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
