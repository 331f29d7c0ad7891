// The policy graph of a StochOptFormat file, in either of its forms, as layers of nodes.
import type { Json } from "./json.js";
import { readSubproblem, type Subproblem } from "./subproblem.js";

export interface Realisation {
  readonly probability: number;
  readonly support: ReadonlyMap<string, number>;
}

export interface PolicyNode {
  readonly name: string;
  readonly subproblem: Subproblem;
  readonly realisations: readonly Realisation[];
  readonly successors: Map<string, number>;
}

export interface PolicyGraph {
  readonly initial: ReadonlyMap<string, number>;
  readonly first: ReadonlyMap<string, number>;
  /** A node that paths of several lengths reach is in several layers. */
  readonly layers: readonly PolicyNode[][];
  readonly warnings: string[];
}

/** Probabilities typed to a few digits may miss 1 by this much. */
const ROUNDING = 1e-3;
const ROUND_OFF = 1e-9;

function realisationsOf(node: Json, { random }: Subproblem, warnings: string[]): Realisation[] {
  const list = node.at("realizations");
  const found = list.items().map((each) => {
    const support = each.at("support");
    for (const [name, value] of support.entries()) value.among(random, "a random variable of the subproblem", name);
    const values = [...random].map((name) => [name, support.at(name).number()] as const);
    return { probability: each.at("probability").probability(), support: new Map(values) };
  });
  if (found.length === 0)
    return random.size > 0
      ? list.fail("must give values to the random variables")
      : [{ probability: 1, support: new Map() }];
  const sum = found.reduce((total, { probability }) => total + probability, 0);
  if (Math.abs(sum - 1) > ROUNDING) list.fail(`has probabilities that sum to ${+sum.toPrecision(6)}, not 1`);
  if (Math.abs(sum - 1) > ROUND_OFF)
    warnings.push("Some realisations' probabilities did not quite sum to 1, and were rescaled.");
  return found
    .filter(({ probability }) => probability > 0)
    .map((each) => ({ ...each, probability: each.probability / sum }));
}

function readNodes(file: Json, warnings: string[]): Map<string, PolicyNode> {
  const places = new Map(file.at("subproblems").entries());
  const shared = new Map<string, Subproblem>();
  const subproblemOf = (node: Json) => {
    if (typeof node.at("subproblem").value !== "string") return readSubproblem(node);
    const name = node.at("subproblem").among(places, "one of the subproblems");
    if (!shared.has(name)) shared.set(name, readSubproblem(places.get(name) as Json));
    return shared.get(name) as Subproblem;
  };
  const entries = file.at("nodes").entries();
  if (entries.length === 0) file.at("nodes").fail("must hold at least one node");
  return new Map(
    entries.map(([name, node]) => {
      const subproblem = subproblemOf(node);
      return [
        name,
        { name, subproblem, realisations: realisationsOf(node, subproblem, warnings), successors: new Map() },
      ];
    }),
  );
}

/** Fills in each node's successors, and gives the root's. */
function readEdges(file: Json, nodes: Map<string, PolicyNode>): Map<string, number> {
  const first = new Map<string, number>();
  const add = (from: Map<string, number>, to: string, chance: Json) => {
    if (chance.probability() > 0) from.set(to, (from.get(to) ?? 0) + chance.probability());
    const sum = [...from.values()].reduce((total, each) => total + each, 0);
    if (sum > 1 + ROUND_OFF)
      chance.fail(`brings the probabilities of a node's successors to ${+sum.toPrecision(10)}, above 1`);
  };
  const addAll = (from: Map<string, number>, owner: Json) => {
    for (const [to, chance] of owner.at("successors").entries()) add(from, chance.among(nodes, "a node", to), chance);
  };
  addAll(first, file.at("root"));
  for (const { name, successors } of nodes.values()) addAll(successors, file.at("nodes").at(name));
  for (const edge of file.at("edges").items()) {
    const isRoot = edge.at("from").text() === file.at("root").at("name").text();
    const from = isRoot ? first : (nodes.get(edge.at("from").among(nodes, "a node")) as PolicyNode).successors;
    add(from, edge.at("to").among(nodes, "a node"), edge.at("probability"));
  }
  return first.size > 0 ? first : file.at("root").fail("has no successor");
}

export function readPolicyGraph(file: Json): PolicyGraph {
  const major = file.at("version").at("major");
  if (major.number() > 1) major.fail(`is ${major.number()}, but only versions 0 and 1 are read`);
  const warnings: string[] = [];
  const nodes = readNodes(file, warnings);
  const first = readEdges(file, nodes);
  const values = file.at("root").at("state_variables").entries();
  const initial = new Map(
    values.map(([name, at]) => [name, (typeof at.value === "object" ? at.at("initial_value") : at).number()]),
  );
  const layers: PolicyNode[][] = [];
  for (let names = [...first.keys()]; names.length > 0; ) {
    if (layers.length >= nodes.size)
      file
        .at("nodes")
        .fail(
          "form a cycle, which is an infinite horizon. stodec solves finite ones: repeat the nodes for as many stages as matter",
        );
    const layer = names.sort().map((name) => nodes.get(name) as PolicyNode);
    layers.push(layer);
    names = [...new Set(layer.flatMap(({ successors }) => [...successors.keys()]))];
  }
  const reached = new Set(layers.flat());
  for (const node of nodes.values()) {
    if (!reached.has(node)) warnings.push(`No path leads to node "${node.name}", so it is left out.`);
    const { states, place } = node.subproblem;
    for (const name of states.keys()) place.at("state_variables").among(initial, "a state of the root", name);
    for (const name of initial.keys()) if (!states.has(name)) place.at("state_variables").at(name).fail("is missing");
  }
  return { initial, first, layers, warnings: [...new Set(warnings)] };
}
