// SD's replication where a dual solution seldom serves any outcome but its own: the costs are very varied, or the
// recourse is quadratic, so that its dual solutions are never the same twice.
//
// Then older outcomes learn nothing from new ones, and must be solved again as the decision moves. So the sample is
// doubled and solved, again and again, until the last decision is within the rule's gap of optimal on the larger sample.
import type { WasmRun } from "../../engines/wasm/run.js";
import type { ReplicationResult } from "../../evaluation/method-result.js";
import { concatenated } from "../../model/algebra.js";
import type { Model, Outcomes } from "../../model/model.js";
import type { Sampler } from "../../sampling/sampler.js";

/** With at most this many different cost vectors, every outcome soon finds vertices of its own kind. */
const FEW_COST_VECTORS = 32;
/** The cap on the sample, in scan windows. */
const MOST_WINDOWS = 16;

type Solved = Omit<ReplicationResult, "samples" | "seconds">;

export function sharesVertices(model: Model): boolean {
  if (model.quadratic.some(({ second, value }) => value !== 0 && model.columns[second].stage > 0)) return false;
  let vectors = 1;
  for (const source of model.sources) {
    const costs = [...source.entries.keys()].filter((e) => model.random[source.entries[e]].kind === "cost");
    if (costs.length === 0) continue;
    if (source.kind !== "discrete") return false;
    const seen = new Set<string>();
    for (let r = 0; r < source.probabilities.length && seen.size <= FEW_COST_VECTORS; r++) {
      seen.add(costs.map((e) => source.values[r * source.entries.length + e]).join());
    }
    vectors *= seen.size;
  }
  return vectors <= FEW_COST_VECTORS;
}

/** Two samples of one size, as one. */
function joined(first: Outcomes, second: Outcomes): Outcomes {
  const sample = { count: 2 * first.count, values: concatenated([first.values, second.values]) };
  if (!first.weights && !second.weights) return sample;
  const halves = [first, second].map(({ count, weights }) => weights ?? new Float64Array(count).fill(1 / count));
  return { ...sample, weights: concatenated(halves).map((weight) => weight / 2) };
}

export async function growSample(
  run: WasmRun,
  sampler: Pick<Sampler, "drawWhole">,
  rule: { readonly epsilon: number; readonly window: number; readonly optimality: number },
  finish: () => Promise<Solved>,
): Promise<Omit<ReplicationResult, "seconds">> {
  const trace: { samples: number; estimate: number }[] = [];
  let sample: Outcomes = sampler.drawWhole(rule.window);
  for (;;) {
    run.beginSample(sample, rule.optimality, false);
    const solved = await finish();
    const before = trace.length > 0 ? run.readSample(false).startValue : Infinity;
    const samples = sample.count;
    if (Number.isFinite(solved.estimate)) trace.push({ samples, estimate: solved.estimate });
    const isSettled = before - solved.bound <= rule.epsilon * Math.abs(solved.estimate);
    const reachedSampleCap = !isSettled && samples >= MOST_WINDOWS * rule.window;
    const mayGrow = solved.status === "optimal" || solved.status === "stalled";
    if (isSettled || reachedSampleCap || !mayGrow) return { ...solved, samples, trace, reachedSampleCap };
    sample = joined(sample, sampler.drawWhole(samples));
  }
}
