// The check of a full solution against the program as it was read: its values satisfy every row, and its duals prove them best.
import { clamp, largestSize, rowValues } from "../../model/algebra.js";
import { type Program, signOf } from "../../model/model.js";
import { CANCELLED, FEASIBILITY, HIGHS, SUM_NOISE } from "../../model/tolerances.js";

/** In the program's own sense and order. A dual is the rate at which the optimum changes with the row's right-hand side. */
export interface Point {
  readonly values: Float64Array;
  readonly duals: Float64Array | null;
}

export const activitiesOf = (program: Program, values: Float64Array): Float64Array =>
  rowValues(program, values, values).sums;

function gradientOf({ columns, quadratic }: Program, values: Float64Array): Float64Array {
  const gradient = new Float64Array(columns.length).map((_, j) => columns[j].cost);
  for (const { first, second, value } of quadratic) {
    gradient[first] += value * values[second];
    if (first !== second) gradient[second] += value * values[first];
  }
  return gradient;
}

/** The objective, and the sum of its terms' sizes. */
export function objectiveAt(program: Program, values: Float64Array): { objective: number; size: number } {
  const gradient = gradientOf(program, values);
  let [objective, size] = [program.constant, 0];
  for (const [j, { cost }] of program.columns.entries()) {
    const term = ((cost + gradient[j]) / 2) * values[j];
    objective += term;
    size += Math.abs(term);
  }
  return { objective, size };
}

/** Each column's reduced cost, and the sum of the sizes of its terms. */
export function reducedCosts(program: Program, values: Float64Array, duals: Float64Array) {
  const { starts, rows, values: entries } = program.matrix;
  const reduced = gradientOf(program, values);
  const sizes = reduced.map(Math.abs);
  for (let j = 0; j < reduced.length; j++) {
    for (let k = starts[j]; k < starts[j + 1]; k++) {
      reduced[j] -= entries[k] * duals[rows[k]];
      sizes[j] += Math.abs(entries[k] * duals[rows[k]]);
    }
  }
  return { reduced, sizes };
}

/** A dual that pushes against a side which its row lacks becomes 0. If that was more than round-off, the proof fails. */
export function withRightSigns(program: Program, duals: Float64Array): Float64Array {
  const sign = signOf(program);
  return duals.map((dual, i) =>
    (sign * dual > 0 ? program.rows[i].below : program.rows[i].above) < Infinity ? dual : 0,
  );
}

function primalFault(program: Program, values: Float64Array): string | undefined {
  const largest = largestSize(values);
  const noise = clamp(HIGHS.feasibility, SUM_NOISE * largest, HIGHS.feasibility * largest);
  const doubt = values.map((value) => FEASIBILITY * Math.abs(value) + noise);
  for (const [j, { name, lower, upper, integer }] of program.columns.entries()) {
    const wanted = clamp(integer ? Math.round(values[j]) : values[j], lower, upper);
    if (!(Math.abs(values[j] - wanted) <= (integer ? 0 : doubt[j]))) return `column "${name}" cannot be ${values[j]}`;
    if (integer) doubt[j] = CANCELLED * Math.abs(values[j]);
  }
  const { sums, doubts } = rowValues(program, values, doubt);
  for (const [i, { name, rhs, below, above }] of program.rows.entries()) {
    const miss = Math.abs(sums[i] - clamp(sums[i], rhs - below, rhs + above));
    if (!(miss <= doubts[i])) return `row "${name}" is missed by ${miss.toPrecision(3)}`;
  }
  return undefined;
}

/** The objective is above the duals' bound by each dual and reduced cost times the room that its constraint has left. */
function dualFault(program: Program, values: Float64Array, duals: Float64Array, allowed: number): string | undefined {
  const sign = signOf(program);
  const { reduced, sizes } = reducedCosts(program, values, duals);
  const noise = CANCELLED * largestSize(sizes);
  let gap = 0;
  for (const [j, { name, lower, upper }] of program.columns.entries()) {
    const bound = sign * reduced[j] > 0 ? lower : upper;
    const isRoundOff = Math.abs(reduced[j]) <= FEASIBILITY * sizes[j] + noise;
    if (!isRoundOff && !Number.isFinite(bound)) return `column "${name}" is left with a reduced cost of ${reduced[j]}`;
    const room = Math.abs(values[j] - bound);
    gap += Math.abs(reduced[j]) * (isRoundOff ? Math.min(room, Math.abs(values[j])) : room);
  }
  const activities = activitiesOf(program, values);
  for (const [i, { rhs, below, above }] of program.rows.entries())
    if (duals[i] !== 0) gap += Math.abs(duals[i] * (activities[i] - (sign * duals[i] > 0 ? rhs - below : rhs + above)));
  return gap <= allowed ? undefined : `its duals leave a gap of ${gap.toPrecision(3)}`;
}

/** What is wrong with the point, if anything. It must be as good as `claimed`, to the relative gap `optimality`. */
export function faultOf(program: Program, { values, duals }: Point, claimed: number, optimality: number) {
  const { objective, size } = objectiveAt(program, values);
  const noise = SUM_NOISE * largestSize(values) * largestSize(gradientOf(program, values));
  const allowed = (optimality + FEASIBILITY / 2) * Math.abs(objective) + CANCELLED * size + noise;
  return (
    primalFault(program, values) ??
    (signOf(program) * (objective - claimed) <= allowed ? undefined : `its objective is ${objective}`) ??
    (duals ? dualFault(program, values, duals, allowed) : undefined)
  );
}
