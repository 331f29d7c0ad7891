// The outcomes of each node: all of them where they can be listed, and otherwise a sample.
import { total } from "../../model/algebra.js";
import type { Model, Outcomes } from "../../model/model.js";
import { weightOf } from "../../model/nodes.js";
import { once } from "../../model/once.js";
import { allScenarios, outcomeAt, scenarioCount } from "../../model/scenarios.js";
import { type Noise, type StageGraph, stageGraph } from "../../model/stages/graph.js";
import { Sampler } from "../../sampling/sampler.js";
import type { Sample } from "./tasks.js";

const MOST_LISTED = 2000;

export const isSampled = ({ law }: Noise): boolean => scenarioCount(law) > MOST_LISTED;

/** Neighbours in this order tend to share a basis. */
function inOrder(law: Model, outcomes: Outcomes): Outcomes {
  const sums = Array.from({ length: outcomes.count }, (_, s) => total(outcomeAt(law, outcomes, s)));
  const order = [...sums.keys()].sort((a, b) => sums[a] - sums[b]);
  const values = new Float64Array(outcomes.values.length);
  for (const [at, s] of order.entries()) values.set(outcomeAt(law, outcomes, s), at * law.random.length);
  return { count: outcomes.count, values, weights: Float64Array.from(order, (s) => weightOf(outcomes, s)) };
}

const listed = once(({ law }: Noise) => inOrder(law, allScenarios(law)));

/** Gives a fresh sample of a noise at each call. Noises are independent of each other. */
export function samplerOf({ noises }: StageGraph, sample: Sample): (noise: number) => Outcomes {
  const samplers: Sampler[] = [];
  return (n) => {
    const { law } = noises[n];
    samplers[n] ??= new Sampler(law, { ...sample, purpose: `${sample.purpose} ${n}` });
    return inOrder(law, samplers[n].drawWhole(sample.size));
  };
}

export function tablesOf(graph: StageGraph, sample: Sample): Outcomes[] {
  const draw = samplerOf(graph, sample);
  return graph.noises.map((noise, n) => (isSampled(noise) ? draw(n) : listed(noise)));
}

/** A value for each entry of a node's stage. */
export function stageOutcome({ nodes, noises }: StageGraph, node: number, table: Outcomes, o: number): Float64Array {
  const { places } = noises[nodes[node].noise];
  const values = nodes[node].fixed.slice();
  for (let k = 0; k < places.length; k++) values[places[k]] = table.values[o * places.length + k];
  return values;
}

/** Counts that size the work without the clock. `work` is in nonzeros and columns handled. */
export function sizesOf(model: Model, sampleSize: number) {
  const { futures, nodes, noises, programs } = stageGraph(model);
  const counts = noises.map((noise) => (isSampled(noise) ? sampleSize : scenarioCount(noise.law)));
  const [tree, path, scenarios] = [0, 0, 0].map(() => futures.map(() => 0));
  for (let f = futures.length - 1; f >= 0; f--) {
    let deepest = 0;
    for (const { node } of futures[f].successors) {
      const { noise, future, stage } = nodes[node];
      const work = 50 + programs[stage].cost.length + programs[stage].matrix.values.length;
      tree[f] += counts[noise] * (work + tree[future]);
      path[f] += counts[noise] * work;
      scenarios[f] += counts[noise] * (scenarios[future] || 1);
      deepest = Math.max(deepest, path[future]);
    }
    path[f] += deepest;
  }
  return { treeWork: tree[0], pathWork: path[0], scenarios: scenarios[0] };
}
