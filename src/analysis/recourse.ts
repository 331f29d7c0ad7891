// What is done after a decision, outcome by outcome: each later column's value and each later row's dual, by name.
//
// A dual is the rate at which that outcome's objective changes with the row's right-hand side, in the model's own sense
// and not weighted by probability. With more than two stages it is the rate for the expected objective from the row's
// node on, and scenarios repeat the rows of the nodes that they share. Integer recourse has values but no duals.

import { openRecourse, type Recourse } from "../engines/highs/recourse.js";
import type { Solution } from "../engines/highs/run.js";
import { decisionVector } from "../evaluation/decision.js";
import { solveBranches } from "../evaluation/extensive.js";
import type { Sampling } from "../job/options.js";
import type { Decision } from "../job/result.js";
import type { Model, Outcomes } from "../model/model.js";
import { nodesOf, weightOf } from "../model/nodes.js";
import { profileOf } from "../model/profile.js";
import { Placement } from "../model/rewriting/expansion.js";
import { pricedAs } from "../model/rewriting/split.js";
import { describeScenarios, outcomeAt, scenarioRange } from "../model/scenarios.js";
import { Sampler } from "../sampling/sampler.js";

export interface RecourseOptions {
  readonly seed: number;
  readonly sampling: Sampling;
  /** How many outcomes to show. A model with no more scenarios than this, or with more than two stages, shows them all. */
  readonly samples?: number;
}

export interface RecourseRow {
  /** Counted from 1. */
  readonly outcome: number;
  readonly probability: number;
  /** Counted from 1, so the second stage is 2. */
  readonly stage: number;
  /** An outcome without an optimum has a single row that says so, with the objective's name and NaN or an infinity. */
  readonly kind: "value" | "dual" | "infeasible" | "unbounded";
  readonly name: string;
  readonly value: number;
}

const DEFAULT_SAMPLES = 1000;
const BLOCK = 1000;

const showsAll = (model: Model, samples: number) => model.stages.length > 2 || profileOf(model).scenarios <= samples;

/** What a reader of the rows should be told about them. */
export function recourseNotes(model: Model, { samples = DEFAULT_SAMPLES }: Pick<RecourseOptions, "samples">): string[] {
  const notes: string[] = [];
  if (!showsAll(model, samples)) {
    notes.push(`The recourse is shown for a sample of ${samples} outcomes, out of ${describeScenarios(model)}.`);
  }
  if (model.whole) {
    notes.push("A whole problem's scenarios are shown together as one outcome, with duals weighted as its costs are.");
  }
  if (profileOf(pricedAs(model)).hasIntegerRecourse) {
    notes.push("The recourse has integer columns, so it has values but no duals. Use --relax to see duals.");
  }
  return notes;
}

/** How to read one outcome's numbers from a solution. */
interface View {
  value(column: number): number;
  dual(row: number): number;
}

function* rowsOf(model: Model, s: number, probability: number, solution: Solution, view: View): Generator<RecourseRow> {
  const row = (stage: number, kind: RecourseRow["kind"], name: string, value: number): RecourseRow => {
    return { outcome: s + 1, probability, stage: stage + 1, kind, name, value };
  };
  if (solution.status === "infeasible" || solution.status === "unbounded") {
    yield row(1, solution.status, model.objectiveName, solution.objective);
    return;
  }
  for (const [j, { stage, name }] of model.columns.entries())
    if (stage > 0) yield row(stage, "value", name, view.value(j));
  if (!solution.duals) return;
  for (const [i, { stage, name }] of model.rows.entries()) if (stage > 0) yield row(stage, "dual", name, view.dual(i));
}

const at = (numbers: Float64Array | null, index: number) => numbers?.[index] ?? Number.NaN;

async function* treeRows(model: Model, x: Float64Array): AsyncGenerator<RecourseRow> {
  for await (const [branch, solution] of solveBranches(model, x)) {
    const columns = new Placement(model.columns, branch);
    const rows = new Placement(model.rows, branch);
    const nodes = nodesOf(branch);
    for (const [k, s] of branch.scenarios.entries()) {
      yield* rowsOf(model, s, branch.probability * weightOf(branch.outcomes, k), solution, {
        value: (j) => at(solution.values, columns.at(j, branch.nodes[model.columns[j].stage][k])),
        dual: (i) => {
          const { stage } = model.rows[i];
          const node = branch.nodes[stage][k];
          return at(solution.duals, rows.at(i, node)) / nodes[stage][node].probability;
        },
      });
    }
  }
}

/** Every scenario where there are few, and otherwise a seeded sample. */
export async function* recourseRows(
  given: Model,
  decision: Decision,
  { seed, sampling, samples = DEFAULT_SAMPLES }: RecourseOptions,
): AsyncGenerator<RecourseRow> {
  const model = pricedAs(given);
  const x = decisionVector(model, decision);
  if (model.stages.length > 2) return yield* treeRows(model, x);

  const all = showsAll(model, samples);
  const count = all ? profileOf(model).scenarios : samples;
  const sampler = new Sampler(model, { seed, sampling, purpose: "recourse", index: 0 });
  let recourse: Recourse | undefined;
  try {
    for (let from = 0; from < count; from += BLOCK) {
      const size = Math.min(BLOCK, count - from);
      const block: Outcomes = all ? scenarioRange(model, from, from + size) : sampler.draw(size);
      recourse ??= await openRecourse(model, x, block);
      for (let s = 0; s < size; s++) {
        const solution = recourse.solve(outcomeAt(model, block, s), true);
        const view = { value: (j: number) => at(solution.values, j), dual: (i: number) => at(solution.duals, i) };
        yield* rowsOf(model, from + s, block.weights?.[s] ?? 1 / count, solution, view);
      }
    }
  } finally {
    recourse?.dispose();
  }
}
