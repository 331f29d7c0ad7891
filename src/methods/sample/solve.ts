// Solves one sample without integers by decomposition, or any sample as an extensive form.
import type { WasmVerdict } from "../../engines/wasm/exports.generated.js";
import { numericalFailure } from "../../engines/wasm/instance.js";
import { WasmProblem } from "../../engines/wasm/problem.js";
import { WasmRun } from "../../engines/wasm/run.js";
import type { ExtensiveSolution } from "../../evaluation/extensive.js";
import type { ReplicationResult } from "../../evaluation/method-result.js";
import { isSolvedByParts } from "../../job/by-parts.js";
import type { Draw, TaskContext } from "../../job/tasks.js";
import { type Model, type Outcomes, signOf } from "../../model/model.js";
import { allScenarios } from "../../model/scenarios.js";
import { Sampler } from "../../sampling/sampler.js";
import type { PartsResult } from "../benders/solve.js";
import type { SampleTask, Start } from "./task.js";

const VERTICES_AN_OUTCOME = 32;
const SLICE_MILLISECONDS = 4;

type Ending = Exclude<WasmVerdict, "running" | "needsOutcomes" | "failed"> | "stopped";

/** Takes steps until one ends the work, pausing now and then. */
export async function drive(step: () => WasmVerdict, context: TaskContext): Promise<Ending> {
  for (let resumed = performance.now(); ; ) {
    const status = step();
    if (status === "failed") throw numericalFailure();
    if (status !== "running" && status !== "needsOutcomes") return status;
    if (performance.now() - resumed < SLICE_MILLISECONDS) continue;
    await context.pause();
    if (context.shouldStop()) return "stopped";
    resumed = performance.now();
  }
}

export function beginRun(
  { decision, units, feasibilityCuts }: Start,
  guardsSupport: boolean,
  context: TaskContext,
  vertices?: number,
): WasmRun {
  const problem = new WasmProblem(context.module, context.model, units);
  if (guardsSupport && !context.skipsHopeless) problem.useSupport();
  return new WasmRun(problem, decision, feasibilityCuts, vertices);
}

export const screened = (context: TaskContext, drawn: Outcomes): Outcomes => context.screen?.(drawn) ?? drawn;

export const secondsSince = (started: number): number => (performance.now() - started) / 1000;

export async function finishSample(
  run: WasmRun,
  context: TaskContext,
): Promise<Omit<ReplicationResult, "samples" | "seconds">> {
  const status = await drive(() => run.stepSample(), context);
  const { decision, estimate, bound, weight } = run.readSample(status === "stopped" || status === "stalled");
  const model = { cuts: run.optimalityCuts(), feasibilityCuts: run.feasibilityCuts(), weight };
  return { status, decision, estimate, bound, vertices: run.counts.vertices, model };
}

async function solveWithHighs(task: SampleTask, outcomes: Outcomes | null, context: TaskContext, started: number) {
  const { solveExtensive } = await import("../../evaluation/extensive.js");
  const sign = signOf(context.model);
  const resultOf = ({ status, decision, estimate, bound }: ExtensiveSolution): ReplicationResult => ({
    status: status === "limit" ? "stopped" : status,
    decision,
    estimate: sign * estimate,
    bound: sign * bound,
    samples: task.samples,
    vertices: 0,
    seconds: secondsSince(started),
  });
  const limits = { optimality: task.optimality, seconds: context.secondsLeft(), wantsVertex: task.wantsVertex };
  return resultOf(await solveExtensive(context.model, outcomes, limits, (best) => context.offer(resultOf(best))));
}

async function solveInParts(
  task: SampleTask & { start: Start },
  outcomes: Outcomes | null,
  context: TaskContext,
  started: number,
): Promise<ReplicationResult> {
  const { solveByParts } = await import("../benders/solve.js");
  const { start, optimality, samples } = task;
  const request = {
    start: start.decision,
    units: start.units,
    feasibilityCuts: start.feasibilityCuts,
    optimality,
    wantsCorner: !outcomes,
  };
  const resultOf = (found: PartsResult) => ({ ...found, samples, vertices: 0, seconds: secondsSince(started) });
  return resultOf(await solveByParts(context, outcomes, request, (found) => context.offer(resultOf(found))));
}

/** One replication alone has no interval to keep true, and stays the very sample that `convert` writes. */
export function sampleOf(model: Model, draw: Draw, { samples, guardsSupport }: SampleTask): Outcomes {
  const sampler = new Sampler(model, draw);
  return guardsSupport ? sampler.drawWhole(samples) : sampler.draw(samples);
}

/** With `needsCuts` the result has the dense cuts of the level method, however large the model is. */
export async function solveSample(
  task: SampleTask,
  context: TaskContext,
  needsCuts = false,
): Promise<ReplicationResult> {
  const started = performance.now();
  const { draw, samples } = task;
  const outcomes = draw && screened(context, sampleOf(context.model, draw, task));
  if (!task.start) return solveWithHighs(task, outcomes, context, started);
  if (!needsCuts && isSolvedByParts(context.model))
    return solveInParts({ ...task, start: task.start }, outcomes, context, started);
  const run = beginRun(task.start, task.guardsSupport, context, VERTICES_AN_OUTCOME * samples);
  run.beginSample(outcomes ?? allScenarios(context.model), task.optimality, draw === null);
  return { ...(await finishSample(run, context)), samples, seconds: secondsSince(started) };
}
