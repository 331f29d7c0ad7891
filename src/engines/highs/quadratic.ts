// Convex quadratic programs, in HiGHS's units.
//
// HiGHS's active-set solver is quick, but where Q is singular, as it nearly always is in an extensive form, it can
// cycle, crash, or call a wrong point optimal. So it runs in an instance of its own, and its answer counts only if it
// meets the KKT conditions. Every other case, infeasible and unbounded ones included, is settled by a sequence of LPs.
import type { DetachedModelData, Highs, Model as HighsModel, Solution as HighsPoint } from "highs";
import { squaresOf } from "../../model/convexity.js";
import type { QuadraticTerm } from "../../model/model.js";
import { HIGHS } from "../../model/tolerances.js";
import { newHighs, OPTIONS, run, type Solution } from "./run.js";
import { solveByTangents } from "./tangents.js";

/** The active-set solver works with a dense matrix of up to this order, and past it the LPs are the quicker. */
const MOST_COLUMNS = 3000;

function termsOf({ hessian }: DetachedModelData): QuadraticTerm[] {
  const terms: QuadraticTerm[] = [];
  for (let j = 0; hessian && j < hessian.dimension; j++) {
    for (let k = hessian.starts[j]; k < hessian.starts[j + 1]; k++) {
      terms.push({ first: j, second: hessian.indices[k], value: hessian.values[k] });
    }
  }
  return terms;
}

/** The objective at the point, if the point is feasible and its duals prove it optimal. */
function provenObjective(data: DetachedModelData, terms: QuadraticTerm[], point: HighsPoint): number | null {
  const { matrix, colCost } = data;
  const { colValue: x, rowDual } = point;
  const curvature = new Float64Array(x.length);
  for (const { first, second, value } of terms) {
    curvature[first] += value * x[second];
    if (first !== second) curvature[second] += value * x[first];
  }
  let [objective, size, gap, breach, sound] = [data.offset, 0, 0, 0, true];
  // A multiplier must push against a bound that the value touches; what it pushes against from afar adds to the gap.
  const check = (value: number, lower: number, upper: number, multiplier: number, scale: number) => {
    const distance = multiplier > 0 ? value - lower : upper - value;
    sound &&= Math.max(lower - value, value - upper) <= HIGHS.feasibility * (1 + Math.abs(value));
    breach = Math.max(breach, lower - value, value - upper);
    if (Math.abs(multiplier) > HIGHS.feasibility * scale) gap += Math.abs(multiplier * distance);
  };
  const activity = new Float64Array(data.numRows);
  for (let j = 0; j < x.length; j++) {
    let reduced = colCost[j] + curvature[j];
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
      activity[matrix.indices[k]] += matrix.values[k] * x[j];
      reduced -= matrix.values[k] * rowDual[matrix.indices[k]];
    }
    check(x[j], data.colLower[j], data.colUpper[j], reduced, 1 + Math.abs(colCost[j]) / 10);
    objective += (colCost[j] + curvature[j] / 2) * x[j];
    size += Math.abs(colCost[j] * x[j]) + Math.abs(curvature[j] * x[j]);
  }
  for (const [i, value] of activity.entries()) check(value, data.rowLower[i], data.rowUpper[i], rowDual[i], 1);
  // A breach within the tolerance may still cost a penalty times as much to mend.
  const dearest = colCost.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0);
  return sound && gap <= 1e-10 * size && breach * dearest <= 1e-8 * size ? objective : null;
}

let spare: Highs | undefined;

/** Call before solving a quadratic program, which otherwise takes the slower way. */
export async function prepareActiveSet(): Promise<void> {
  spare ??= await newHighs();
}

function activeSetPoint(data: DetachedModelData, deadline: number): HighsPoint | null {
  const highs = spare;
  if (!highs || data.numCols > MOST_COLUMNS) return null;
  // The default regularisation, 1e-7, would move the answer by more than the tolerance.
  const options = { qp_regularization_value: 1e-12, qp_iteration_limit: 100 + 10 * (data.numCols + data.numRows) };
  try {
    return highs.withModel((model) => {
      model.options.set({ ...OPTIONS, ...options });
      model.passModel({ ...data, integrality: undefined });
      return run(highs, model, deadline) === "optimal" ? model.getSolution() : null;
    });
  } catch {
    spare = undefined;
    return null;
  }
}

/** `model` only supplies the data. */
export function solveQuadratic(highs: Highs, model: HighsModel, deadline: number): Solution {
  const data = model.getModel("csc");
  const terms = termsOf(data);
  const point = activeSetPoint(data, deadline);
  const objective = point && provenObjective(data, terms, point);
  if (!point || objective === null) return solveByTangents(highs, data, squaresOf(terms), deadline);
  return { status: "optimal", objective, bound: objective, values: point.colValue, duals: point.rowDual };
}
