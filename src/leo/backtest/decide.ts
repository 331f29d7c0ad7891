// A candidate's decision for each of some rows: together in the core where it can, and otherwise one by one by `solve`.
import { decisionVector, namedDecision } from "../../evaluation/decision.js";
import { pricingEngine } from "../../job/engines.js";
import type { Decision } from "../../job/result.js";
import { hasSwitches } from "../../methods/sample/big-m.js";
import { isWide } from "../../methods/sample/engine.js";
import { concatenated } from "../../model/algebra.js";
import { StodecError } from "../../model/errors.js";
import type { Model, Outcomes } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { outcomeAt } from "../../model/scenarios.js";
import type { Stream } from "../../sampling/stream.js";
import type { StudySettings } from "../options.js";
import { optionsFor, type Trial } from "../predictors/candidate.js";
import type { Learner, Prospect } from "../predictors/learner.js";
import type { ContextFit } from "../table/design.js";
import { refuseUnbounded } from "../validation/ranking.js";
import { Programs } from "./programs.js";
import type { RowProgram, RowVerdict } from "./rows.js";

/** Where the row's program is infeasible, the decision is empty and every figure is NaN. */
export interface RowDecision {
  readonly decision: Decision;
  readonly estimate: number;
  /** The objective on what happened, and on one outcome drawn from those that the candidate expected. */
  readonly met: number;
  readonly expected: number;
}

type Setting = Pick<Trial, "program" | "settings" | "runner">;

const ROWS_A_TASK = 64;
/** Up to `whole` training rows are each an outcome, and more are thinned. An integer recourse is a MIP for each. */
const OUTCOMES = { whole: 1000, thinned: 400, integerRecourse: 200 };
const OPTIMALITY = 1e-7;

const suitsCore = (program: Model, { engine }: StudySettings): boolean =>
  engine !== "highs" && pricingEngine(program) === "core" && !isWide(profileOf(program)) && !hasSwitches(program);

export function learn(learner: Learner, fit: ContextFit, { program, settings }: Omit<Setting, "runner">) {
  const usual = fit.split.training.length <= OUTCOMES.whole ? OUTCOMES.whole : OUTCOMES.thinned;
  const most = profileOf(program).hasIntegerRecourse ? OUTCOMES.integerRecourse : usual;
  return { prospectAt: learner({ fit, seed: settings.seed, most }), programs: new Programs(program, fit) };
}

function drawnFrom(model: Model, outcomes: Outcomes, stream: Stream): Float64Array {
  let left = stream.uniform();
  const passed = (outcomes.weights ?? new Float64Array(0)).findIndex((weight) => {
    left -= weight;
    return left <= 0;
  });
  return outcomeAt(model, outcomes, passed < 0 ? outcomes.count - 1 : passed).slice();
}

/** Remembers its last solution, since a candidate may give all rows the same outcomes. */
function oneByOne(programs: Programs, { program, settings, runner }: Setting) {
  let last: { outcomes: Outcomes; result: Awaited<ReturnType<typeof runner.solve>> } | undefined;
  return async ({ outcomes, trials }: RowProgram): Promise<Exclude<RowVerdict, "open">> => {
    if (last?.outcomes !== outcomes)
      last = { outcomes, result: await runner.solve(programs.toSolve(outcomes), optionsFor("exact", settings)) };
    const { decision, objective, status, message } = last.result;
    if (status === "unbounded")
      throw new StodecError(`its model is unbounded. ${message ?? ""}`.trimEnd(), undefined, status);
    if (Object.keys(decision).length === 0) return "infeasible";
    const prices = await runner.price(programs.over(outcomes), decision, {
      count: trials.length,
      values: concatenated(trials),
    });
    return {
      decision: decisionVector(program, decision),
      estimate: objective?.mean ?? Number.NaN,
      prices: [...refuseUnbounded(prices, "of a held-out row")],
    };
  };
}

/** With a `stream`, the rows are held-out ones, and each decision is priced. */
export async function decideRows(
  learner: Learner,
  fit: ContextFit,
  rows: Int32Array,
  setting: Setting,
  stream?: Stream,
): Promise<RowDecision[]> {
  const { program, settings, runner } = setting;
  const { prospectAt, programs } = learn(learner, fit, setting);
  const alone = oneByOne(programs, setting);
  const typical = programs.typical(prospectAt(rows[0]));
  const programAt = (row: number, prospect: Prospect): RowProgram => {
    const outcomes = programs.outcomesOf(prospect);
    return { outcomes, trials: stream ? [programs.actualAt(row, prospect), drawnFrom(typical, outcomes, stream)] : [] };
  };
  const decisions: RowDecision[] = [];
  for (let from = 0; from < rows.length; from += ROWS_A_TASK) {
    const batch = Array.from(rows.subarray(from, from + ROWS_A_TASK), (row) => programAt(row, prospectAt(row)));
    const verdicts = suitsCore(typical, settings)
      ? await runner.decideRows(typical, batch, settings.optimality ?? OPTIMALITY)
      : batch.map((): RowVerdict => "open");
    for (const [at, verdict] of verdicts.entries()) {
      const answer = verdict === "open" ? await alone(batch[at]) : verdict;
      const [met = Number.NaN, expected = Number.NaN] = answer === "infeasible" ? [] : answer.prices;
      decisions.push(
        answer === "infeasible"
          ? { decision: {}, estimate: Number.NaN, met, expected }
          : { decision: namedDecision(program, answer.decision), estimate: answer.estimate, met, expected },
      );
    }
  }
  return decisions;
}
