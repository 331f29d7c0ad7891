// Solving and pricing with HiGHS, for the models and methods that decomposition in the core does not cover.
import { solveByInterior } from "../engines/highs/interior.js";
import { solveProgram } from "../engines/highs/program.js";
import { openRecourse } from "../engines/highs/recourse.js";
import { type Solution, settled } from "../engines/highs/run.js";
import type { Limits } from "../engines/highs/session.js";
import { clamp } from "../model/algebra.js";
import { checkObjective } from "../model/convexity.js";
import type { Model, Outcomes } from "../model/model.js";
import { type Branch, branchesOf, wholeTree } from "../model/nodes.js";
import { profileOf } from "../model/profile.js";
import { fixDecision } from "../model/rewriting/decided.js";
import { treeForm } from "../model/rewriting/expansion.js";
import { checkExtensiveSize, extensiveForm } from "../model/rewriting/extensive.js";
import { outcomeAt } from "../model/scenarios.js";
import { answerCache, distinctOutcomes } from "./distinct.js";
import { suitsInterior } from "./interior-choice.js";

export interface ExtensiveSolution {
  readonly status: Solution["status"];
  /** `null` when no feasible decision was found. */
  readonly decision: Float64Array | null;
  /** The objective that HiGHS reached with that decision; without one, NaN, or infinite if unbounded. */
  readonly estimate: number;
  /** Proven, also when the search was stopped; infinite if it had proven nothing by then. */
  readonly bound: number;
}

const reusing = answerCache<ExtensiveSolution>(({ status }) => status !== "limit");

/** Solves the extensive form over `outcomes`, or over the whole tree. With more than two stages, pass `null` or one outcome. */
export function solveExtensive(
  model: Model,
  outcomes: Outcomes | null,
  { optimality, seconds = Infinity, wantsVertex = false }: Limits & { readonly wantsVertex?: boolean },
  onBest?: (solution: ExtensiveSolution) => void,
): Promise<ExtensiveSolution> {
  const distinct = outcomes && distinctOutcomes(model, outcomes);
  return reusing(model, distinct, [optimality, Number(wantsVertex)], async () => {
    const started = performance.now();
    // Checked on the model, so that a refusal names the user's own column and line.
    checkObjective(model);
    const program = extensiveForm(model, distinct ?? undefined);
    const left = () => seconds - (performance.now() - started) / 1000;
    const withinBounds = (value: number, j: number) => clamp(value, model.columns[j].lower, model.columns[j].upper);
    const firstStage = ({ status, values, objective, bound }: Solution): ExtensiveSolution => {
      const decision = values?.slice(0, profileOf(model).firstColumns).map(withinBounds) ?? null;
      return { status, decision, estimate: objective, bound };
    };
    const onIncumbent = onBest && ((solution: Solution) => onBest(firstStage(solution)));
    const inner =
      optimality !== undefined &&
      suitsInterior(model, { rows: program.rows.length, columns: program.columns.length }) &&
      (await solveByInterior(program, { optimality, seconds: left() }, wantsVertex));
    return firstStage(inner || (await solveProgram(program, { optimality, seconds: left(), onIncumbent })));
  });
}

/**
 * The whole objective of a decision in each outcome of a two-stage model: NaN where no recourse is feasible, and
 * infinite in the improving direction where it is unbounded.
 */
export async function priceWithHighs(model: Model, decision: Float64Array, outcomes: Outcomes): Promise<Float64Array> {
  const recourse = await openRecourse(model, decision, outcomes);
  try {
    const priceOf = (s: number) => recourse.solve(outcomeAt(model, outcomes, s), false).objective;
    return new Float64Array(outcomes.count).map((_, s) => priceOf(s));
  } finally {
    recourse.dispose();
  }
}

/** The best continuation of a decision in each branch of the tree. Indices are those of the branch's extensive form. */
export async function* solveBranches(model: Model, decision: Float64Array): AsyncGenerator<[Branch, Solution]> {
  checkExtensiveSize(model);
  checkObjective(fixDecision(model, decision));
  for (const branch of branchesOf(model, wholeTree(model))) {
    yield [branch, settled(await solveProgram(fixDecision(treeForm(model, branch), decision)))];
  }
}

/** The expected objective of a decision, with any number of stages. NaN and infinities are as in `priceWithHighs`. */
export async function priceTree(model: Model, decision: Float64Array): Promise<number> {
  let total = 0;
  for await (const [{ probability }, { objective }] of solveBranches(model, decision)) total += probability * objective;
  return total;
}
