// One replication of SD, with its closing passes.
import type { ReplicationResult } from "../../evaluation/method-result.js";
import type { TaskContext } from "../../job/tasks.js";
import { hasRareOutcomes } from "../../sampling/rare.js";
import { Sampler } from "../../sampling/sampler.js";
import { beginRun, drive, finishSample, screened, secondsSince } from "../sample/solve.js";
import { growSample, sharesVertices } from "./growing-sample.js";
import { type SdTask, STOPPING_RULES } from "./task.js";

/** The argmax table takes up to 8 KB an outcome. */
const MOST_SD_SAMPLES = 16_384;
const TRACE_GROWTH = 1.15;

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
    const soFar = { decision, estimate, samples, trace, vertices: run.counts.vertices };
    return { ...soFar, status: ending, bound: -Infinity, seconds: secondsSince(started) };
  }
  trace.push({ samples, estimate });
  // SD's outcomes count alike, so with rare ones it only finds the size, the start and the vertices for a weighted sample.
  run.beginSample(hasRareOutcomes(context.model) ? sampler.drawWhole(samples) : null, task.optimality, false);
  const closed = await finishSample(run, context);
  const model = closed.model && { ...closed.model, weight };
  return { ...closed, model, samples, seconds: secondsSince(started), trace, reachedSampleCap: ending === "stalled" };
}
