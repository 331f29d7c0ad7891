// Which scenarios share their history up to each stage.
import { concatenated } from "./algebra.js";
import { StodecError } from "./errors.js";
import type { DiscreteSource, Model, Outcomes } from "./model.js";
import { allScenarios, discreteSources, outcomeAt } from "./scenarios.js";

export interface Tree {
  readonly outcomes: Outcomes;
  /** Scenario s passes through node `nodes[t][s]` at stage t. Nodes count from 0, in order of their first scenario. */
  readonly nodes: readonly Int32Array[];
}

/** The part of a tree that follows one second-stage node, with probabilities conditional on reaching it. */
export interface Branch extends Tree {
  readonly probability: number;
  /** The numbers that its scenarios have in the whole tree. */
  readonly scenarios: readonly number[];
}

export const weightOf = (outcomes: Outcomes, s: number): number => outcomes.weights?.[s] ?? 1 / outcomes.count;

function inOrderOfAppearance(keys: ArrayLike<number>): Int32Array {
  const numbers = new Map<number, number>();
  return Int32Array.from(keys, (key) => {
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key) as number;
  });
}

/** What is known of a source at a stage: realisations with the same number cannot yet be told apart. */
export function knowledge(model: Model, source: DiscreteSource, stage: number): { nodes: Int32Array; count: number } {
  const known = (r: number) => source.nodes?.[r * model.stages.length + stage] ?? (stage < source.stage ? 0 : r);
  const nodes = inOrderOfAppearance(source.probabilities.map((_, r) => (stage === 0 ? 0 : known(r))));
  return { nodes, count: nodes.reduce((most, node) => Math.max(most, node + 1), 0) };
}

/** The number of nodes at each stage of the whole tree, without building it. Infinite from a continuous law on. */
export function nodeCounts(model: Model): number[] {
  return model.stages.map((_, stage) =>
    model.sources.reduce((product, source) => {
      if (source.kind === "discrete") return product * knowledge(model, source, stage).count;
      return stage < source.stage ? product : Infinity;
    }, 1),
  );
}

export function wholeTree(model: Model): Tree {
  const outcomes = allScenarios(model);
  const nodes = model.stages.map((_, stage) => {
    const keys = new Float64Array(outcomes.count);
    let period = outcomes.count;
    for (const source of discreteSources(model)) {
      const known = knowledge(model, source, stage);
      const size = source.probabilities.length;
      period /= size;
      for (let s = 0; s < keys.length; s++)
        keys[s] = keys[s] * known.count + known.nodes[Math.floor(s / period) % size];
    }
    return inOrderOfAppearance(keys);
  });
  return { outcomes, nodes };
}

/** Outcomes that all part after the first stage. With more stages that would let decisions see the future. */
export function fanTree(model: Model, outcomes: Outcomes): Tree {
  if (model.stages.length > 2 && outcomes.count > 1) {
    throw new StodecError(
      `a sample of outcomes cannot stand for a model with ${model.stages.length} stages, because it does not say ` +
        "what is known at each. Use the whole tree instead.",
      model.stages[2].origin,
    );
  }
  const nodes = model.stages.map((_, stage) => new Int32Array(outcomes.count).map((_, s) => (stage === 0 ? 0 : s)));
  return { outcomes, nodes };
}

/** Once the first stage is decided, the branches are separate problems. */
export function* branchesOf(model: Model, { outcomes, nodes }: Tree): Generator<Branch> {
  const groups: number[][] = [];
  (nodes[1] ?? nodes[0]).forEach((node, s) => {
    groups[node] ??= [];
    groups[node].push(s);
  });
  for (const scenarios of groups) {
    const probability = scenarios.reduce((sum, s) => sum + weightOf(outcomes, s), 0);
    const weights = Float64Array.from(scenarios, (s) => weightOf(outcomes, s) / probability);
    const values = concatenated(scenarios.map((s) => outcomeAt(model, outcomes, s)));
    yield {
      probability,
      scenarios,
      outcomes: { count: scenarios.length, values, weights },
      nodes: nodes.map((stage) => inOrderOfAppearance(scenarios.map((s) => stage[s]))),
    };
  }
}

export interface TreeNode {
  probability: number;
  /** The first scenario through the node, which supplies its data. */
  readonly scenario: number;
}

export function nodesOf({ outcomes, nodes }: Tree): TreeNode[][] {
  return nodes.map((ofScenario, stage) => {
    const found: TreeNode[] = [];
    ofScenario.forEach((node, scenario) => {
      found[node] ??= { probability: 0, scenario };
      found[node].probability += weightOf(outcomes, scenario);
    });
    if (stage === 0) found[0].probability = 1;
    return found;
  });
}
