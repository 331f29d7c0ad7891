// A saved policy, run on fresh paths or on the user's own.
import type { HeldTable } from "../../formats/scenario-table/held.js";
import { type Job, runPhase } from "../../job/job.js";
import type { Decision, Objective, StateFan, Status } from "../../job/result.js";
import { StodecError } from "../../model/errors.js";
import { type Model, type Sense, signOf } from "../../model/model.js";
import { outcomeAt } from "../../model/scenarios.js";
import { type StageGraph, stageGraph } from "../../model/stages/graph.js";
import { inFull } from "../../model/words.js";
import { blockSizes } from "../../sampling/sampler.js";
import { meanInterval } from "../../stats/intervals.js";
import { fansOf, keptColumns } from "./fans.js";
import { isSampled, tablesOf } from "./outcomes.js";
import type { Path, PolicyCuts, SimulationTask } from "./tasks.js";

export interface SimulateResult {
  format: 1;
  status: Status;
  message?: string;
  sense: Sense;
  /** The first stage's. */
  decision: Decision;
  /** The mean over the paths on which the policy did not fail. */
  objective: Objective | null;
  /** With `data`: the objective of each row; `null` where the policy failed. */
  paths?: (number | null)[];
  states: StateFan[];
  settings: { samples: number | null; seed: number; timeLimit: number | null; relax: boolean };
  warnings: string[];
  seconds: number;
}

type GivenPath = NonNullable<SimulationTask["given"]>[number];

/** The stages that one task decides. */
const STAGES_PER_TASK = 3000;
const SAMPLE = { sampling: "lhs", purpose: "simulation", index: 0, size: 8 } as const;

const agree = (a: number, b: number): boolean =>
  a === b || Math.abs(a - b) <= 1e-9 * Math.min(Math.abs(a), Math.abs(b));

/** Where stages depend on each other, a row's values must show which node it passed at each. */
function nodesOf(graph: StageGraph, outcome: Float64Array, refuse: (why: string) => never): number[] {
  const fits = (node: number, isExact: boolean) => {
    const { stage, fixed, noise } = graph.nodes[node];
    const { places } = graph.noises[noise];
    const given = graph.programs[stage].entries.map(({ entry }) => outcome[entry]);
    if (!given.every((value, k) => places.includes(k) || agree(value, fixed[k]))) return false;
    if (!isExact || isSampled(graph.noises[noise])) return true;
    const [{ count, values }] = tablesOf({ ...graph, noises: [graph.noises[noise]] }, { ...SAMPLE, seed: 0 });
    const isRow = (o: number) => places.every((place, k) => agree(given[place], values[o * places.length + k]));
    return Array.from({ length: count }).some((_, o) => isRow(o));
  };
  const path: number[] = [];
  for (let { successors } = graph.futures[0]; successors.length > 0; ) {
    let found = successors.map(({ node }) => node);
    for (const isExact of [false, true]) if (found.length > 1) found = found.filter((node) => fits(node, isExact));
    if (found.length !== 1)
      refuse(`fits ${found.length > 1 ? "several" : "none"} of the nodes of stage ${path.length + 1}`);
    path.push(found[0]);
    ({ successors } = graph.futures[graph.nodes[found[0]].future]);
  }
  return path;
}

export function pathsIn(model: Model, table: HeldTable, file: string): GivenPath[] {
  return table.rows.map((row, r) => {
    const outcome = outcomeAt(model, table.outcomes, r).slice();
    const refuse = (why: string): never => {
      throw new StodecError(`data row ${row} ${why}, so the policy cannot tell what to expect after it.`, { file });
    };
    return { outcome, nodes: nodesOf(stageGraph(model), outcome, refuse) };
  });
}

export interface Simulation {
  readonly policy: PolicyCuts;
  readonly samples: number;
  readonly given?: GivenPath[];
  /** Whether the paths are to hold every column's value. */
  readonly keepsAll: boolean;
}

export async function simulateJob(job: Job, { policy, samples, given, keepsAll }: Simulation) {
  const { model, settings } = job;
  const sign = signOf(model);
  const first = [...model.columns.keys()].filter((j) => model.columns[j].stage === 0);
  const columns = keepsAll ? Int32Array.from(model.columns.keys()) : keptColumns(model);
  const count = given?.length ?? samples;
  const sample = { ...SAMPLE, seed: settings.seed };
  let from = 0;
  const sizes = blockSizes(count, Math.min(count, Math.ceil((count * model.stages.length) / STAGES_PER_TASK)));
  const tasks = sizes.map((size, index): SimulationTask => {
    from += size;
    const paths = { ...sample, purpose: "simulated paths", index };
    return {
      kind: "sddpSimulation",
      policy,
      sample,
      paths,
      count: size,
      columns,
      ...(given && { given: given.slice(from - size, from) }),
    };
  });
  const paths: Path[] = (await runPhase(job, "paths", tasks)).flatMap((result) => result.paths);
  const costs = paths.filter(({ failure }) => !failure).map(({ cost }) => sign * cost + 0);
  const failed = paths.findIndex(({ failure }) => failure);
  const { mean, halfWidth } = meanInterval(costs);
  const lost = failed >= 0 && { infeasibleShare: 1 - costs.length / paths.length };
  const stopped = paths.length < count ? (job.stopped() ?? "limit") : null;
  const message = lost
    ? `The policy failed on ${inFull(paths.length - costs.length)} of ${inFull(paths.length)} paths, first on path ${failed + 1}. ${paths[failed].failure}`
    : stopped && `The run was stopped after ${inFull(paths.length)} of ${inFull(count)} paths.`;
  const decided = first.filter((j) => Number.isFinite(paths[0]?.values[j]));
  const result: Omit<SimulateResult, "seconds"> = {
    format: 1,
    status: lost ? "infeasible" : (stopped ?? "converged"),
    ...(message && { message }),
    sense: model.sense,
    decision: Object.fromEntries(decided.map((j) => [model.columns[j].name, paths[0].values[j] + 0])),
    objective: costs.length > 0 ? { mean, halfWidth, samples: paths.length, ...lost } : null,
    ...(given && { paths: paths.map(({ cost, failure }) => (failure ? null : sign * cost + 0)) }),
    states: fansOf(model, columns, paths),
    settings: {
      samples: given ? null : samples,
      seed: settings.seed,
      timeLimit: settings.timeLimit,
      relax: settings.relax,
    },
    warnings: job.warnings,
  };
  return { result, paths };
}
