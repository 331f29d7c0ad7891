// What is known when, as a graph of nodes.
//
// A source that is revealed and used within one stage is that stage's noise. Any other ties stages together, so the
// graph remembers it: there is a node for each thing that can be known of it, until its last entry has been used.
// Nodes that leave the same things to remember share a future.
import { StodecError } from "../errors.js";
import type { Obstacle } from "../features.js";
import type { ChainNode, DiscreteSource, Model, Source } from "../model.js";
import { knowledge } from "../nodes.js";
import { once } from "../once.js";
import { inFull } from "../words.js";
import { entryStages, type StageProgram, stagePrograms } from "./programs.js";

export interface Noise {
  readonly stage: number;
  /** Its sources as a model's own, to be listed or sampled. Random entry k of it is the stage's entry `places[k]`. */
  readonly law: Model;
  readonly places: Int32Array;
}

export interface GraphNode {
  readonly stage: number;
  /** Empty where a stage has only one. */
  readonly name: string;
  /** The model's value for each of the stage's entries that is not left to the noise. */
  readonly fixed: Float64Array;
  readonly noise: number;
  readonly future: number;
}

export interface Future {
  /** The stage that it follows. Future 0 has −1, and leads to node 0, which is the first stage. */
  readonly stage: number;
  /** Tells it from the others of its stage. Saved policies hold this text. */
  readonly after: string;
  readonly successors: { readonly node: number; readonly chance: number }[];
}

/** Nodes and futures are in order of stage. */
export interface StageGraph {
  readonly programs: readonly StageProgram[];
  readonly noises: Noise[];
  readonly nodes: GraphNode[];
  readonly futures: Future[];
}

const MOST_NODES = 100_000;

export function checkNoChain({ chain }: Model): void {
  if (!chain) return;
  throw new StodecError(
    "The stages of this model follow a Markov chain, which only inspect, solve --method sddp and simulate can take.",
  );
}

const lastStageOf = (model: Model, { entries }: Source): number =>
  entries.reduce((last, e) => Math.max(last, entryStages(model)[e]), 0);

function isNoise(model: Model, source: Source): boolean {
  const last = lastStageOf(model, source);
  if (!source.entries.every((e) => entryStages(model)[e] === last)) return false;
  return source.kind === "linear" ? source.stage === last : knowledge(model, source, last - 1).count === 1;
}

/** The sources that tie stages together: the last stage that uses each, and what is known of it at each stage. */
const tiesOf = once((model: Model) =>
  model.sources
    .filter((source): source is DiscreteSource => source.kind === "discrete" && !isNoise(model, source))
    .map((source) => ({
      source,
      last: lastStageOf(model, source),
      known: model.stages.map((_, t) => knowledge(model, source, t)),
    })),
);

export function graphObstacles(model: Model): Obstacle[] {
  if (model.chain) return [];
  const lasting = model.sources.find((source) => source.kind === "linear" && !isNoise(model, source));
  if (lasting) {
    const text = `the continuous law "${lasting.name}" ties stages together (carry its value in a column instead)`;
    return [{ feature: "stages", text, origin: model.random[lasting.entries[0]].origin }];
  }
  const nodesAt = (t: number) => tiesOf(model).reduce((n, tie) => n * (t <= tie.last ? tie.known[t].count : 1), 1);
  if (model.stages.reduce((sum, _, t) => sum + nodesAt(t), 0) <= MOST_NODES) return [];
  return [
    { feature: "size", text: `its stages depend on each other through more than ${inFull(MOST_NODES)} histories` },
  ];
}

const placesOf = once(({ entries }: StageProgram) => new Map(entries.map(({ entry }, place) => [entry, place])));

function noiseOf(model: Model, stage: number, sources: readonly Source[]): Noise {
  const entries = sources.flatMap((source) => [...source.entries]);
  let next = 0;
  const own = sources.map((source) => ({ ...source, nodes: undefined, entries: source.entries.map(() => next++) }));
  const places = placesOf(stagePrograms(model)[stage]);
  return {
    stage,
    law: { ...model, chain: undefined, random: entries.map((e) => model.random[e]), sources: own },
    places: Int32Array.from(entries, (e) => places.get(e) as number),
  };
}

/** Writes the entries that a realisation gives this stage. */
function fix(fixed: Float64Array, program: StageProgram, { entries, values }: DiscreteSource, r: number): void {
  for (const [k, entry] of entries.entries()) {
    const place = placesOf(program).get(entry);
    if (place !== undefined) fixed[place] = values[r * entries.length + k];
  }
}

/** For each thing known of a tie before a stage, what can be known at it: one realisation of each, and its chance. */
function branchesAt({ source, known }: ReturnType<typeof tiesOf>[number], t: number) {
  const branches = new Map<number, Map<number, { realisation: number; chance: number }>>();
  const totals = new Map<number, number>();
  for (const [realisation, probability] of source.probabilities.entries()) {
    const [before, now] = [t > 0 ? known[t - 1].nodes[realisation] : 0, known[t].nodes[realisation]];
    const found = branches.get(before) ?? new Map();
    const branch = found.get(now) ?? { realisation, chance: 0 };
    branch.chance += probability;
    branches.set(before, found.set(now, branch));
    totals.set(before, (totals.get(before) ?? 0) + probability);
  }
  for (const [before, found] of branches) for (const branch of found.values()) branch.chance /= totals.get(before) ?? 1;
  return branches;
}

function addSourceNodes(model: Model, { programs, noises, nodes, futures }: StageGraph): void {
  const noiseAt = model.stages.map((): Source[] => []);
  for (const source of model.sources) if (isNoise(model, source)) noiseAt[lastStageOf(model, source)].push(source);
  // Each future of the stage before, with a realisation of each tie that agrees with what it remembers.
  let open = [{ future: 0, examples: tiesOf(model).map(() => 0) }];
  for (const [t, program] of programs.entries()) {
    const ties = tiesOf(model).flatMap((tie, k) =>
      t <= tie.last ? [{ ...tie, k, branches: branchesAt(tie, t) }] : [],
    );
    const noise = noises.push(noiseOf(model, t, noiseAt[t])) - 1;
    const next = new Map<string, (typeof open)[number]>();
    for (const before of open) {
      let ways = [{ examples: before.examples, chance: 1 }];
      for (const { k, known, branches } of ties) {
        const options = [...(branches.get(t > 0 ? known[t - 1].nodes[before.examples[k]] : 0)?.values() ?? [])];
        ways = ways.flatMap((way) =>
          options.map(({ realisation, chance }) => ({
            examples: way.examples.map((r, at) => (at === k ? realisation : r)),
            chance: way.chance * chance,
          })),
        );
      }
      for (const { examples, chance } of ways) {
        const nameOf = (some: typeof ties) =>
          some
            .filter(({ known }) => known[t].count > 1)
            .map(({ source, k }) => `${source.name} ${examples[k] + 1}`)
            .join(", ");
        const after = nameOf(ties.filter(({ last }) => t < last));
        const entry = next.get(after) ?? { future: futures.push({ stage: t, after, successors: [] }) - 1, examples };
        next.set(after, entry);
        const fixed = new Float64Array(program.entries.length);
        for (const { source, k } of ties) fix(fixed, program, source, examples[k]);
        const node = nodes.push({ stage: t, name: nameOf(ties), fixed, noise, future: entry.future }) - 1;
        futures[before.future].successors.push({ node, chance });
      }
    }
    open = [...next.values()];
  }
}

/** The law of the entries that vary within one node of a chain. */
function sourceWithin(source: DiscreteSource, { realisations, probabilities }: ChainNode): DiscreteSource[] {
  const value = (r: number, k: number) => source.values[r * source.entries.length + k];
  const varying = [...source.entries.keys()].filter((k) =>
    realisations.some((r) => value(r, k) !== value(realisations[0], k)),
  );
  if (varying.length === 0) return [];
  const entries = Int32Array.from(varying, (k) => source.entries[k]);
  const values = Float64Array.from([...realisations].flatMap((r) => varying.map((k) => value(r, k))));
  return [{ ...source, entries, values, probabilities }];
}

function addChainNodes(model: Model, { programs, noises, nodes, futures }: StageGraph): void {
  futures[0].successors.push({ node: 0, chance: 1 });
  for (const [t, layer] of (model.chain ?? []).entries()) {
    const source = model.sources.find(({ stage }) => stage === t) as DiscreteSource | undefined;
    const firstOfNext = nodes.length + layer.length;
    for (const each of layer) {
      const fixed = new Float64Array(programs[t].entries.length);
      if (source) fix(fixed, programs[t], source, each.realisations[0]);
      const successors = each.successors.map(({ node, chance }) => ({ node: firstOfNext + node, chance }));
      nodes.push({
        stage: t,
        name: each.name,
        fixed,
        noise: noises.push(noiseOf(model, t, source ? sourceWithin(source, each) : [])) - 1,
        future: futures.push({ stage: t, after: each.name, successors }) - 1,
      });
    }
  }
}

export const stageGraph = once((model: Model): StageGraph => {
  const root = { stage: -1, after: "", successors: [] };
  const graph: StageGraph = { programs: stagePrograms(model), noises: [], nodes: [], futures: [root] };
  (model.chain ? addChainNodes : addSourceNodes)(model, graph);
  return graph;
});

/** For each future, a cost to go that no state can beat; −∞ where the columns' bounds give none. */
export function futureFloors({ programs, nodes, futures }: StageGraph): number[] {
  const floors = futures.map(() => 0);
  for (let f = futures.length - 1; f >= 0; f--) {
    for (const { node, chance } of futures[f].successors)
      floors[f] += chance * (programs[nodes[node].stage].floor + floors[nodes[node].future]);
  }
  return floors;
}
