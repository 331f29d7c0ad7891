// Turns scenarios that list only what differs from their parent into one discrete source.
import type { Origin } from "../model.js";
import { type Draft, type DraftDiscrete, sourceTable } from "./draft.js";

export interface DraftScenario {
  name: string;
  origin?: Origin;
  probability: number;
  /** An earlier scenario, or −1 for the program's own values. */
  parent: number;
  /** The first stage at which it can be told from its parent. By default, the first at which their values differ. */
  stage?: number;
}

/** A scenario gives the source's entry `slots[k]` the final value `values[k]`, for `from ≤ k < to`. */
export interface Changes {
  slots: ArrayLike<number>;
  values: ArrayLike<number>;
  from: number;
  to: number;
}

export function treeSource(
  draft: Draft,
  { title, origin, entries }: Pick<DraftDiscrete, "title" | "origin" | "entries">,
  scenarios: readonly DraftScenario[],
  changesOf: (scenario: number) => Changes,
): DraftDiscrete {
  const width = entries.length;
  const depth = draft.stages.length;
  const values = sourceTable(scenarios.length, width, title, origin);
  const root = Float64Array.from(entries, (entry) => draft.valueAt(draft.random[entry]));
  const stages = entries.map((entry) => draft.stageOf(draft.random[entry]));
  // Node 0 of each stage lies on the path of the program's own values; scenario s opens the nodes s + 1.
  const nodes = new Int32Array(scenarios.length * depth);

  scenarios.forEach(({ parent, stage }, s) => {
    if (parent < 0) values.set(root, s * width);
    else values.copyWithin(s * width, parent * width, (parent + 1) * width);
    const changes = changesOf(s);
    let firstChange = depth - 1;
    for (let k = changes.from; k < changes.to; k++) {
      const slot = changes.slots[k];
      if (changes.values[k] !== values[s * width + slot] && stages[slot] > 0) {
        firstChange = Math.min(firstChange, stages[slot]);
      }
      values[s * width + slot] = changes.values[k];
    }
    const branch = stage ?? firstChange;
    for (let t = 1; t < depth; t++) {
      nodes[s * depth + t] = t >= branch ? s + 1 : parent < 0 ? 0 : nodes[parent * depth + t];
    }
  });

  const probabilities = scenarios.map((scenario) => scenario.probability);
  const tree = depth > 2 ? { nodes, scenarios } : undefined;
  return { kind: "discrete", name: "SCENARIOS", title, origin, entries, probabilities, values, tree };
}
