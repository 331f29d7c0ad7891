// The full solution of a whole problem, found around a result of `solve` and checked before it is written.

import { activitiesOf, faultOf, objectiveAt, type Point, reducedCosts } from "../analysis/solution/proof.js";
import { unsplit } from "../analysis/solution/unsplit.js";
import { highsPoint, partsPoint } from "../analysis/tasks.js";
import type { Content } from "../formats/text/index.js";
import { solutionText } from "../formats/whole/write-solution.js";
import { isSolvedByParts } from "../job/by-parts.js";
import type { RunOptions } from "../job/options.js";
import { runStep } from "../job/steps.js";
import type { SolveResult } from "../methods/result.js";
import { StodecError } from "../model/errors.js";
import type { Model, Whole } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { relaxed } from "../model/rewriting/relax.js";
import { solvedAs } from "../model/rewriting/split.js";
import { Backend } from "../run/backend.js";
import { runJob } from "./job.js";
import { decisionWithShares, wholeFor } from "./whole.js";

export interface SolutionFile {
  /** Absent where the result has no solution to give. */
  readonly content?: Content;
  readonly warnings: readonly string[];
}

const notWritten = (why: string): SolutionFile => ({ warnings: [`The file for --solution was not written: ${why}.`] });

function textOf(model: Model, whole: Whole, { values, duals }: Point, isOptimal: boolean): Content {
  return solutionText(model, whole, {
    isOptimal,
    objective: objectiveAt(model, values).objective,
    primal: { columns: values, rows: activitiesOf(model, values) },
    dual: duals ? { columns: reducedCosts(model, values, duals).reduced, rows: duals } : undefined,
  });
}

/** `result` is the very object that `solve` gave for the model. */
export async function solutionFile(
  given: Model,
  result: SolveResult,
  options: Pick<RunOptions, "signal" | "threads">,
): Promise<SolutionFile> {
  const whole = wholeFor(given);
  const { objective, settings, status } = result;
  if (options.signal?.aborted) return notWritten("the run was interrupted");
  if (!objective || objective.infeasibleShare) return notWritten("no solution was found");
  const model = settings.relax ? relaxed(given) : given;
  const wantsDuals = status === "optimal" && !profileOf(model).hasIntegers;
  const optimality = settings.optimality ?? 0;
  const x = decisionWithShares(result, solvedAs(model));
  const parts = {
    model: solvedAs(model),
    settings: { ...settings, timeLimit: null },
    engine: "highs" as const,
    warnings: [],
  };

  return runJob(Backend.plain, parts, options, async (job): Promise<SolutionFile> => {
    const checked = (found: Point | null): Point | string => {
      const point = found && unsplit(model, whole, found);
      return point ? (faultOf(model, point, objective.mean, optimality) ?? point) : "none was found";
    };
    const isByParts = wantsDuals && settings.engine === "core" && isSolvedByParts(job.model);
    let point = checked(isByParts ? await runStep(job, partsPoint, x, optimality) : null);
    if (typeof point === "string" && !job.stopped()) point = checked(await runStep(job, highsPoint, x, wantsDuals));
    if (job.stopped()) return notWritten("the run was interrupted");
    if (typeof point === "string") {
      throw new StodecError(
        `The file for --solution was not written, as the full solution failed its check: ${point}. ` +
          "Look for very large or very small numbers with `stodec inspect`, or try --engine highs.",
      );
    }
    const why = status === "optimal" ? "the problem has integer columns" : "the run ended short of the optimum";
    const warnings = wantsDuals ? [] : [`The solution has values but no duals, as ${why}.`];
    return { content: textOf(model, whole, point, status === "optimal"), warnings };
  });
}
