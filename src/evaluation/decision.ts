// Between a decision by name and the vector of first-stage values, which are the model's first columns.
//
// A decision from outside must be feasible in the first stage. The test has no absolute tolerance, so it gives the
// same verdict in any units: a value may be off by a millionth of its own size, or of the smallest quantity that the
// model ties to its column.
import type { Decision } from "../job/result.js";
import { clamp, largestSize, rowValues } from "../model/algebra.js";
import { StodecError } from "../model/errors.js";
import type { Column, Model, Program } from "../model/model.js";
import { asPyomoWrites, pyomoKey } from "../model/names/pyomo.js";
import { didYouMean } from "../model/names/suggest.js";
import { once } from "../model/once.js";
import { profileOf } from "../model/profile.js";
import { meanProgram } from "../model/scenarios.js";
import { DECISION_NOISE, FEASIBILITY, SUM_NOISE } from "../model/tolerances.js";
import { firstFew } from "../model/words.js";

/** Noise is measured against the decision's largest value, which counts for at most this many usual quantities. */
const USUAL = 1000;

const firstStage = (model: Model): Column[] => model.columns.slice(0, profileOf(model).firstColumns);

const title = ({ name, label }: Column): string => (label === undefined ? `"${name}"` : `"${name}" (${label})`);

export function namedDecision(model: Model, x: Float64Array): Decision {
  // Adding 0 turns −0 into 0.
  return Object.fromEntries(firstStage(model).map((column, j) => [column.name, x[j] + 0]));
}

export function labelsOf(model: Model): Record<string, string> | undefined {
  const pairs = firstStage(model).flatMap(({ name, label }) => (label === undefined ? [] : [[name, label]]));
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

/** The decision's values in column order, checked as by `feasibleDecision`. */
export const decisionVector = (model: Model, decision: Decision): Float64Array =>
  feasibleDecision(model, valuesInOrder(model, firstStage(model), decision));

/** The values moved onto the bounds and whole numbers that they miss only by rounding. Refuses any that miss by more. */
export function feasibleDecision(model: Model, given: Float64Array): Float64Array {
  const { columns } = model;
  const largest = largestSize(given);
  const noise = DECISION_NOISE * Math.min(largest, USUAL * usualQuantity(model));
  const slack = given.map((value, j) => {
    // A huge bound may only stand for "no bound", so it never counts for more than the decision's own size.
    const quantity = smallestQuantity(model, j);
    const size = Math.max(Math.abs(value), Math.min(quantity, largest));
    return FEASIBILITY * size + noise + SUM_NOISE * quantity;
  });
  const x = given.map((value, j) => withinColumn(columns[j], value, slack[j]));
  checkRows(model, x, slack);
  return x;
}

function valuesInOrder(model: Model, columns: Column[], decision: Decision): Float64Array {
  if (typeof decision !== "object" || decision === null || Symbol.iterator in decision) {
    throw new StodecError('A decision must be an object of first-stage values by name, such as { "X1": 2.5 }.');
  }
  const positions = new Map<string, number>();
  for (const [j, { label }] of columns.entries()) if (label !== undefined) positions.set(label, j);
  for (const [j, { name }] of columns.entries()) positions.set(name, j);

  const x = new Float64Array(columns.length).fill(Number.NaN);
  for (const [name, value] of Object.entries(decision)) {
    const j = positions.get(name) ?? positions.get(asPyomoWrites(name)) ?? positions.get(pyomoKey(name));
    if (j === undefined) throw unknownColumn(model, name, positions.keys());
    if (typeof value !== "number" || !Number.isFinite(value)) {
      const shown = typeof value === "string" ? `the text "${value}"` : String(value);
      throw new StodecError(`The decision's value for "${name}" is ${shown}. Give a finite number.`);
    }
    if (!Number.isNaN(x[j])) {
      throw new StodecError(`The decision gives column ${title(columns[j])} by both of its names. Keep one.`);
    }
    x[j] = value;
  }
  const missing = columns.filter((_, j) => Number.isNaN(x[j]));
  if (missing.length > 0) {
    const names = firstFew(missing.map(title));
    throw new StodecError(`The decision has no value for ${names}. Give every first-stage column, even those at 0.`);
  }
  return x;
}

function unknownColumn(model: Model, name: string, known: Iterable<string>): StodecError {
  const later = model.columns.find(
    (column) => [name, asPyomoWrites(name)].includes(column.name) || column.label === name,
  );
  if (later) {
    return new StodecError(
      `The decision names "${name}", a column of stage ${later.stage + 1}. Give first-stage columns only.`,
    );
  }
  const hint = didYouMean(name, known) || " Check that the decision belongs to this model.";
  return new StodecError(`The decision names "${name}", which is not a column of the model.${hint}`);
}

/** The least nonzero value at which column j meets one of its bounds, or alone fills one of its rows; else 0. */
function smallestQuantity({ columns, rows, matrix }: Program, j: number): number {
  let least = Math.min(Math.abs(columns[j].lower) || Infinity, Math.abs(columns[j].upper) || Infinity);
  for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
    least = Math.min(least, Math.abs(rows[matrix.rows[k]].rhs / matrix.values[k]) || Infinity);
  }
  return Number.isFinite(least) ? least : 0;
}

/** By column, the `smallestQuantity` at the mean outcome. */
export const typicalQuantities = once((model: Model): Float64Array => {
  const program = meanProgram(model);
  return new Float64Array(model.columns.length).map((_, j) => smallestQuantity(program, j));
});

/** A column that costs nothing may run far out, and must lend no tolerance to the others. */
const usualQuantity = once((model: Model): number => {
  const known = typicalQuantities(model).filter((quantity, j) => quantity > 0 && !model.columns[j].integer);
  return known.sort()[known.length >> 1] ?? Infinity;
});

function infeasible(cause: string, remedy: string): StodecError {
  return new StodecError(`The decision is infeasible in the first stage: ${cause}. ${remedy}`, undefined, "infeasible");
}

function withinColumn(column: Column, value: number, slack: number): number {
  const inside = clamp(value, column.lower, column.upper);
  if (Math.abs(value - inside) > slack) {
    const side = value < inside ? "below its lower" : "above its upper";
    throw infeasible(`column ${title(column)} is ${value}, ${side} bound of ${inside}`, "Change that value.");
  }
  if (!column.integer) return inside;
  if (Math.abs(inside - Math.round(inside)) > FEASIBILITY) {
    throw infeasible(`integer column ${title(column)} is ${value}`, "Round it, or drop integrality with --relax.");
  }
  return Math.round(inside);
}

function checkRows(model: Model, x: Float64Array, slack: Float64Array): void {
  const doubt = x.map((value, j) => (model.columns[j].integer ? DECISION_NOISE * Math.abs(value) : slack[j]));
  const { sums: activity, doubts: allowed } = rowValues(model, x, doubt);
  for (const [i, { name, stage, rhs, below, above }] of model.rows.entries()) {
    if (stage > 0) break;
    const limit = clamp(activity[i], rhs - below, rhs + above);
    if (Math.abs(activity[i] - limit) <= allowed[i]) continue;
    const wanted = below === 0 && above === 0 ? "equal" : activity[i] < limit ? "be at least" : "be at most";
    throw infeasible(
      `row "${name}" comes to ${Number(activity[i].toPrecision(12))} but must ${wanted} ${limit}`,
      "Change the values in that row; if they were rounded, give all their digits.",
    );
  }
}
