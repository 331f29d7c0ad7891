// What a page shows of a policy: its bounds by iteration, and a fan chart of each state.
import type { StateFan } from "../../job/result.js";
import type { SolveResult } from "../../methods/result.js";
import { boundTitle, objectiveWord } from "../answer.js";
import { printable } from "../table.js";
import { type Content, section } from "./page.js";
import { figure, marginFor } from "./plot.js";
import { PALETTE } from "./style.js";

const [BLUE, ORANGE] = PALETTE;

export async function boundsSection({ convergence = [], objective, sense }: SolveResult): Promise<Content> {
  if (convergence.length < 2) return null;
  const pilots = convergence.filter((round) => round.objective !== undefined);
  const word = objectiveWord(sense);
  const caption = `${boundTitle(sense)} (blue line), rough figures for the policy's ${word} (orange dots), and its final expected ${word} (dashed).`;
  const plotted = await figure(caption, (plot) => ({
    marginLeft: marginFor(convergence.map(({ bound }) => bound)),
    x: { label: "Iteration" },
    y: { grid: true, label: `Expected ${word}` },
    marks: [
      plot.ruleY(objective ? [objective.mean] : [], { stroke: ORANGE, strokeDasharray: "4 4" }),
      plot.lineY(convergence, { x: "iterations", y: "bound", stroke: BLUE, strokeWidth: 2 }),
      plot.dot(pilots, { x: "iterations", y: "objective", fill: ORANGE }),
    ],
  }));
  return section("Bounds by iteration", plotted);
}

function fanPlot({ name, stages }: StateFan): Promise<Content> {
  const at = (level: number) => (each: StateFan["stages"][number]) => each.quantiles[level];
  const caption = `${printable(name)} at the end of each stage: the median, the middle half of the paths, and the middle 90%.`;
  return figure(caption, (plot) => ({
    height: 240,
    marginLeft: marginFor(stages.flatMap(({ quantiles }) => quantiles)),
    x: { label: "Stage", tickFormat: (stage: number) => (Number.isInteger(stage) ? `${stage}` : "") },
    y: { grid: true, label: printable(name) },
    marks: [
      plot.areaY(stages, { x: "stage", y1: at(0), y2: at(4), fill: BLUE, fillOpacity: 0.18 }),
      plot.areaY(stages, { x: "stage", y1: at(1), y2: at(3), fill: BLUE, fillOpacity: 0.3 }),
      plot.lineY(stages, { x: "stage", y: at(2), stroke: BLUE, strokeWidth: 2 }),
    ],
  }));
}

export async function statesSection(states: readonly StateFan[] = []): Promise<Content> {
  const lasting = states.filter(({ stages }) => stages.length > 1);
  return lasting.length > 0 ? section("States over time", await Promise.all(lasting.map(fanPlot))) : null;
}
