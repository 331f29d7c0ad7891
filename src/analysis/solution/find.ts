// Every value and dual of a model with nothing random, around a decision that has been found.
import { solveProgram } from "../../engines/highs/program.js";
import { openRecourse } from "../../engines/highs/recourse.js";
import type { Model } from "../../model/model.js";
import { allScenarios, outcomeAt } from "../../model/scenarios.js";
import { SAME_VALUE } from "../../model/tolerances.js";
import type { Point } from "./proof.js";

/** The decision, and the best later values for it. */
async function continued(model: Model, x: Float64Array): Promise<Float64Array | null> {
  if (x.length === model.columns.length) return x;
  const outcomes = allScenarios(model);
  const recourse = await openRecourse(model, x, outcomes);
  try {
    const values = recourse.solve(outcomeAt(model, outcomes, 0), true).values?.slice() ?? null;
    values?.set(x);
    return values;
  } finally {
    recourse.dispose();
  }
}

/** Any optimal duals prove any optimal values, so the decision stands even where HiGHS would choose another. */
export async function pointByHighs(model: Model, x: Float64Array, wantsDuals: boolean): Promise<Point | null> {
  const solved = wantsDuals ? await solveProgram(model) : undefined;
  if (solved && !solved.duals) return null;
  const own = solved?.values;
  const isSame = own && x.every((value, j) => Math.abs(value - own[j]) <= SAME_VALUE * Math.abs(value));
  const values = isSame ? own.map((value, j) => x[j] ?? value) : await continued(model, x);
  return values && { values, duals: solved?.duals ?? null };
}
