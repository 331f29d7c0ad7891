// One replication: SD and its closing passes, or the solving of a given sample.
import type { WasmVerdict } from "../../engines/wasm/exports.js";
import { numericalFailure } from "../../engines/wasm/instance.js";
import { WasmProblem } from "../../engines/wasm/problem.js";
import { WasmRun } from "../../engines/wasm/run.js";
import type { ExtensiveSolution } from "../../evaluation/extensive.js";
import type { Tolerance } from "../../job/options.js";
import type { Draw, ReplicationResult, SampleTask, SdTask, Start, TaskContext } from "../../job/tasks.js";
import type { Model, Outcomes } from "../../model/model.js";
import { allScenarios } from "../../model/scenarios.js";
import { signOf } from "../../model/sense.js";
import { hasRareOutcomes } from "../../sampling/rare.js";
import { Sampler } from "../../sampling/sampler.js";
import { growSample, sharesVertices } from "../sd/growing-sample.js";

/** The stopping rule's relative gap, and its scan window, which is also the size of a Latin hypercube block. */
export const STOPPING_RULES: Record<Tolerance, { readonly epsilon: number; readonly window: number }> = {
  loose: { epsilon: 1e-2, window: 64 },
  nominal: { epsilon: 1e-3, window: 256 },
  tight: { epsilon: 1e-5, window: 512 },
};

/** The argmax table takes up to 8 KB an outcome. */
export const MOST_SD_SAMPLES = 16_384;
const VERTICES_AN_OUTCOME = 32;
const SLICE_MILLISECONDS = 4;
const TRACE_GROWTH = 1.15;

type Ending = Exclude<WasmVerdict, "running" | "needsOutcomes" | "failed"> | "stopped";

/** Takes steps until one ends the work, pausing now and then. */
async function drive(step: () => WasmVerdict, context: TaskContext): Promise<Ending> {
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

const secondsSince = (started: number): number => (performance.now() - started) / 1000;

export async function finishSample(
  run: WasmRun,
  context: TaskContext,
): Promise<Omit<ReplicationResult, "samples" | "seconds">> {
  const status = await drive(() => run.stepSample(), context);
  const { decision, estimate, bound, weight } = run.readSample(status === "stopped" || status === "stalled");
  const model = { cuts: run.optimalityCuts(), feasibilityCuts: run.feasibilityCuts(), weight };
  return { status, decision, estimate, bound, vertices: run.counts.vertices, model };
}

export async function replicateSd(task: SdTask, context: TaskContext): Promise<ReplicationResult> {
  const started = performance.now();
  const { epsilon, window } = STOPPING_RULES[task.tolerance];
  const source = new Sampler(context.model, task.draw);
  const sampler = {
    draw: (count: number) => screened(context, source.draw(count)),
    drawWhole: (count: number) => screened(context, source.drawWhole(count)),
  };
  const isShared = sharesVertices(context.model);
  const run = beginRun(task.start, true, context, isShared ? 2 * MOST_SD_SAMPLES : undefined);
  if (!isShared) {
    const rule = { epsilon, window, optimality: task.optimality };
    return {
      ...(await growSample(run, sampler, rule, () => finishSample(run, context))),
      seconds: secondsSince(started),
    };
  }
  const trace: { samples: number; estimate: number }[] = [];
  let steps = 0;
  run.beginDecomposition(epsilon, window, MOST_SD_SAMPLES, task.draw.index + 1);
  const ending = await drive(() => {
    const status = run.stepDecomposition();
    if (status === "needsOutcomes") run.addOutcomes(sampler.draw(window));
    else if (status === "running" && ++steps >= TRACE_GROWTH * (trace.at(-1)?.samples ?? 0)) {
      trace.push({ samples: steps, estimate: run.readDecomposition().estimate });
    }
    return status;
  }, context);

  const { samples, decision, estimate, weight } = run.readDecomposition();
  if (ending !== "optimal" && ending !== "stalled") {
    const { vertices } = run.counts;
    return {
      status: ending,
      decision,
      estimate,
      bound: -Infinity,
      samples,
      vertices,
      seconds: secondsSince(started),
      trace,
    };
  }
  trace.push({ samples, estimate });
  // SD's outcomes count alike, so with rare ones it only finds the size, the start and the vertices for a weighted sample.
  run.beginSample(hasRareOutcomes(context.model) ? sampler.drawWhole(samples) : null, task.optimality, false);
  const closed = await finishSample(run, context);
  const model = closed.model && { ...closed.model, weight };
  return { ...closed, model, samples, seconds: secondsSince(started), trace, reachedSampleCap: ending === "stalled" };
}

async function solveWithHighs(task: SampleTask, outcomes: Outcomes | null, context: TaskContext) {
  const { solveExtensive } = await import("../../evaluation/extensive.js");
  const sign = signOf(context.model);
  const started = performance.now();
  const resultOf = ({ status, decision, estimate, bound }: ExtensiveSolution): ReplicationResult => ({
    status: status === "limit" ? "stopped" : status,
    decision,
    estimate: sign * estimate,
    bound: sign * bound,
    samples: task.samples,
    vertices: 0,
    seconds: secondsSince(started),
  });
  const limits = { optimality: task.optimality, seconds: context.secondsLeft() };
  return resultOf(await solveExtensive(context.model, outcomes, limits, (best) => context.offer(resultOf(best))));
}

/** One replication alone has no interval to keep true, and stays the very sample that `convert` writes. */
export function sampleOf(model: Model, draw: Draw, { samples, guardsSupport }: SampleTask): Outcomes {
  const sampler = new Sampler(model, draw);
  return guardsSupport ? sampler.drawWhole(samples) : sampler.draw(samples);
}

export async function solveSample(task: SampleTask, context: TaskContext): Promise<ReplicationResult> {
  const started = performance.now();
  const { draw, samples } = task;
  const outcomes = draw && screened(context, sampleOf(context.model, draw, task));
  if (!task.start)
    return { ...(await solveWithHighs(task, outcomes, context)), samples, seconds: secondsSince(started) };
  const run = beginRun(task.start, task.guardsSupport, context, VERTICES_AN_OUTCOME * samples);
  run.beginSample(outcomes ?? allScenarios(context.model), task.optimality, draw === null);
  return { ...(await finishSample(run, context)), samples, seconds: secondsSince(started) };
}
