// The features of a model that a method or an engine may be unable to take.
import { magnitudesOf } from "./magnitudes.js";
import type { Model, Origin } from "./model.js";
import { inFull } from "./words.js";
export type Feature = "stages" | "integer" | "quadratic" | "recourse" | "range" | "size";

export interface Obstacle {
  readonly feature: Feature;
  /** A phrase that names the first case, such as `column "Y" is integer`. */
  readonly text: string;
  readonly origin?: Origin;
}

/** The core's quadratic recourse is dense in the columns of the second stage. */
const MOST_QUADRATIC_RECOURSE = 1000;
/** The core keeps outcomes as deviations from their mean, which a value this large beside the others would swamp. */
const WIDEST_RANGE = 1e8;

/** At most one of each. */
export function featuresOf(model: Model): Obstacle[] {
  const { stages, columns, rows, random } = model;
  const found: Obstacle[] = [];
  const add = (feature: Feature, text: string, origin?: Origin) => found.push({ feature, text, origin });

  if (stages.length > 2) add("stages", `the model has ${stages.length} stages`, stages[2].origin);

  const integer = columns.find((column) => column.integer);
  if (integer) add("integer", `column "${integer.name}" is integer`, integer.origin);

  const term = model.quadratic.find(({ value, second }) => value !== 0 && columns[second].stage > 0);
  if (term && columns.filter(({ stage }) => stage > 0).length > MOST_QUADRATIC_RECOURSE) {
    const size = `more than ${inFull(MOST_QUADRATIC_RECOURSE)} columns`;
    add("quadratic", `the second stage has ${size} and is quadratic in "${columns[term.second].name}"`, term.origin);
  }

  const { typical, largest } = magnitudesOf(model);
  const wide = largest.findIndex((size, e) => size >= WIDEST_RANGE * Math.max(1, typical[e]));
  if (wide >= 0) {
    const { row, column, origin } = random[wide];
    const name = (rows[row] ?? columns[column])?.name ?? model.objectiveName;
    add(
      "range",
      `the random values of "${name}" reach ${largest[wide].toExponential(0)}, far beyond its others`,
      origin,
    );
  }

  const entry = random.find(({ kind, column }) => kind === "matrix" && columns[column].stage > 0);
  if (entry) {
    const place = `recourse column "${columns[entry.column].name}" in row "${rows[entry.row].name}"`;
    add("recourse", `the coefficient of ${place} is random`, entry.origin);
  }
  return found;
}
