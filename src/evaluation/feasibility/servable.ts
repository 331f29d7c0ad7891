// Whether outcomes have a feasible recourse: after one decision, or after any. An outcome that has none whatever is
// decided is hopeless, and the others are servable.
import { openRecourse, type Recourse } from "../../engines/highs/recourse.js";
import type { TaskContext } from "../../job/tasks.js";
import { viewedModel } from "../../job/views.js";
import { concatenated, total } from "../../model/algebra.js";
import type { Model, Outcomes, Program } from "../../model/model.js";
import { weightOf } from "../../model/nodes.js";
import { constraintsOf } from "../../model/rewriting/constraints.js";
import { fixDecision } from "../../model/rewriting/decided.js";
import { fixOutcome, meanOutcome, outcomeAt } from "../../model/scenarios.js";
import { Sampler } from "../../sampling/sampler.js";
import { distinctOutcomes } from "../distinct.js";

/** So many outcomes are typical: HiGHS takes its units from them, and if all are hopeless, so is the model. */
const TYPICAL = 32;

/** What is done to a replication's outcomes where the recourse is incomplete. */
export interface Screen {
  readonly skipsHopeless: boolean;
  /** Outcomes that must have a recourse, but count for nothing in the objective. */
  readonly guards: readonly Float64Array[];
}

export class FeasibilityTest {
  /** `model` has no objective. Call `dispose` when done. */
  static async after(model: Model, decision: Float64Array): Promise<FeasibilityTest> {
    const typical = new Sampler(model, { seed: 1, purpose: "units", index: 0, sampling: "lhs" }).draw(TYPICAL);
    return new FeasibilityTest(model, decision, await openRecourse(model, decision, typical));
  }

  /** Passes the servable outcomes. */
  static afterAny(model: Model): Promise<FeasibilityTest> {
    return FeasibilityTest.after(viewedModel(constraintsOf(model), { kind: "foresight" }), new Float64Array(0));
  }

  private constructor(
    readonly model: Model,
    readonly decision: Float64Array,
    private readonly recourse: Recourse,
  ) {}

  passes(outcome: Float64Array): boolean {
    return this.recourse.solve(outcome, false).status !== "infeasible";
  }

  program(outcome: Float64Array): Program {
    return fixDecision(fixOutcome(this.model, outcome), this.decision);
  }

  dispose(): void {
    this.recourse.dispose();
  }
}

/** A hopeless outcome gives its place to a servable one, which in a weighted block counts for nothing. */
export function servableOnly(model: Model, test: FeasibilityTest, outcomes: Outcomes): Outcomes {
  const { count } = outcomes;
  const passed = Array.from({ length: count }, (_, s) => test.passes(outcomeAt(model, outcomes, s)));
  const kept = [...passed.keys()].filter((s) => passed[s]);
  if (kept.length === count || (kept.length === 0 && count >= TYPICAL)) return outcomes;
  const values = outcomes.values.slice();
  for (let s = 0, used = 0; s < count; s++) {
    if (passed[s]) continue;
    const other = kept.length > 0 ? outcomeAt(model, outcomes, kept[used++ % kept.length]) : meanOutcome(model);
    values.set(other, s * model.random.length);
  }
  if (!outcomes.weights || kept.length === 0) return { ...outcomes, values };
  const weights = outcomes.weights.map((weight, s) => (passed[s] ? weight : 0));
  const growth = total(outcomes.weights) / total(weights);
  return { count, values, weights: weights.map((weight) => growth * weight) };
}

/** The outcomes, and after them the guards, which must have a recourse but count for nothing. */
export function withGuards(model: Model, outcomes: Outcomes, guards: readonly Float64Array[]): Outcomes {
  if (guards.length === 0) return outcomes;
  const drawn = distinctOutcomes(model, outcomes);
  const count = drawn.count + guards.length;
  const weights = Float64Array.from({ length: count }, (_, s) => (s < drawn.count ? weightOf(drawn, s) : 0));
  return { count, values: concatenated([drawn.values, ...guards]), weights };
}

/** Does a replication in a context that screens its outcomes. A model whose very mean is hopeless is left infeasible. */
export async function screening<Result>(
  { skipsHopeless, guards }: Screen,
  context: TaskContext,
  work: (context: TaskContext) => Promise<Result>,
): Promise<Result> {
  const { model } = context;
  const test = skipsHopeless ? await FeasibilityTest.afterAny(model) : null;
  try {
    const skips = test?.passes(meanOutcome(model));
    const screen = (drawn: Outcomes) =>
      withGuards(model, test && skips ? servableOnly(model, test, drawn) : drawn, guards);
    return await work({ ...context, screen, skipsHopeless });
  } finally {
    test?.dispose();
  }
}
