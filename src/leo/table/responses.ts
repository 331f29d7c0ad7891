// Ties a study's responses and predictors to the rows and columns of its program.
import { StodecError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { didYouMean } from "../../model/names/suggest.js";
import type { Study } from "../schema.js";

/** A first-stage column, or a known number. */
export type Predictor = { readonly name: string } & ({ readonly column: number } | { readonly known: number });

/** One period of a response of the study. */
export interface Response {
  readonly name: string;
  /** The study's own entry, and how many rows after the one decided for this period is. */
  readonly source: Study["responses"][number];
  readonly ahead: number;
  /** The second-stage row whose right-hand side it is, and the constant that the core file has on that row's left. */
  readonly row: number;
  readonly constant: number;
  readonly predictors: readonly Predictor[];
}

const firstRepeat = <T>(items: readonly T[]): T | undefined => items.find((item, at) => items.indexOf(item) < at);

function findRow(program: Model, study: Study, name: string): number {
  const row = program.rows.findIndex((candidate) => candidate.name === name);
  if (program.rows[row]?.stage === 1) return row;
  const later = program.rows.filter(({ stage }) => stage === 1).map((candidate) => candidate.name);
  const cause =
    row >= 0
      ? `row "${name}" belongs to the first stage, which is decided before a response is known.`
      : name === program.objectiveName
        ? `row "${name}" is the objective.`
        : `row "${name}" is not in ${study.core}.`;
  throw new StodecError(
    `${cause}${didYouMean(name, later) || " Name a second-stage row."}`,
    study.originOf("responses", name),
  );
}

function findColumn(program: Model, study: Study, predictor: string, name: string): number {
  const exact = program.columns.findIndex((candidate) => candidate.name === name);
  const column = exact >= 0 ? exact : program.columns.findIndex(({ label }) => label === name);
  if (program.columns[column]?.stage === 0) return column;
  const first = program.columns.filter(({ stage }) => stage === 0).map((candidate) => candidate.name);
  const cause = column >= 0 ? "belongs to the second stage" : `is not in ${study.core}`;
  throw new StodecError(
    `column "${name}", the decision for "${predictor}", ${cause}.${didYouMean(name, first) || " Name a first-stage column."}`,
    study.originOf("decisions", predictor),
  );
}

function bindPredictor(program: Model, study: Study, name: string): Predictor {
  const [decision, known] = [study.decisions.get(name), study.context.get(name)];
  if (decision !== undefined && known !== undefined) {
    throw new StodecError(
      `predictor "${name}" is in both "decisions" and "context". Keep one.`,
      study.originOf("context", name),
    );
  }
  // A fit puts in the value of the row that it decides for.
  return decision === undefined
    ? { name, known: Number.NaN }
    : { name, column: findColumn(program, study, name, decision) };
}

const rowsOf = ({ row, rows }: Response["source"]): string[] => rows ?? (row === undefined ? [] : [row]);

function checkNames(study: Study): void {
  const refuse = (message: string, ...words: string[]) => new StodecError(message, study.originOf(...words));
  const column = firstRepeat(study.responses.map((response) => response.column));
  if (column !== undefined) {
    throw refuse(
      `response "${column}" is listed twice. Give it one row, and tie other rows to that one in the core file.`,
      column,
    );
  }
  const row = firstRepeat(study.responses.flatMap(rowsOf));
  if (row !== undefined)
    throw refuse(`two responses are the right-hand side of row "${row}". Give each its own row.`, row);
  for (const { column: response, predictors, least } of study.responses) {
    if (typeof least === "number" && predictors.some((name) => study.decisions.has(name))) {
      throw refuse(
        `"${response}" depends on a decision, so a floor would make the program nonlinear. Remove its "least".`,
        "least",
      );
    }
    const repeated = firstRepeat(predictors);
    if (repeated !== undefined)
      throw refuse(`predictor "${repeated}" of "${response}" is listed twice. Keep one.`, "predictors", repeated);
    if (predictors.includes(response))
      throw refuse(`"${response}" cannot predict itself. Remove it from its predictors.`, response, "predictors");
    if (predictors.includes("intercept")) {
      throw refuse(
        'every regression has an intercept already. Remove "intercept" from the predictors, or rename that column.',
        "intercept",
      );
    }
    const shared = firstRepeat(predictors.flatMap((name) => study.decisions.get(name) ?? []));
    if (shared !== undefined)
      throw refuse(
        `two predictors of "${response}" are the same decision, "${shared}". Give each its own column.`,
        "decisions",
        shared,
      );
  }
}

function refuseUnused(study: Study): void {
  const predictors = new Set(study.responses.flatMap((response) => response.predictors));
  const context = [...study.context.keys()].filter((name) => name !== study.date);
  const named = { decisions: [...study.decisions.keys()], context, categories: study.categories };
  for (const [key, names] of Object.entries(named)) {
    const unused = names.find((name) => !predictors.has(name));
    if (unused === undefined) continue;
    const hint = didYouMean(unused, predictors) || ' Add it to "predictors", or remove it.';
    throw new StodecError(
      `"${key}" names "${unused}", which predicts no response.${hint}`,
      study.originOf(key, unused),
    );
  }
}

function checkKinds({ calendar, date, categories, decisions, responses, originOf }: Study): void {
  if (calendar.length > 0 && date === undefined)
    throw new StodecError('"calendar" is derived from "date". Name the column of dates there.', originOf("calendar"));
  const number = categories.find((name) => decisions.has(name) || responses.some(({ column }) => column === name));
  if (number === undefined) return;
  throw new StodecError(
    `"${number}" is a decision or a response, so it must be a number. Remove it from "categories".`,
    originOf("categories", number),
  );
}

/** `constants` are those on the left of the core file's rows, by name. */
export function bindResponses(study: Study, program: Model, constants: ReadonlyMap<string, number>): Response[] {
  if (program.stages.length !== 2) {
    throw new StodecError(
      `a study needs two stages, and ${study.time} has ${program.stages.length}. Give a time file with two.`,
      study.originOf("time"),
    );
  }
  checkNames(study);
  refuseUnused(study);
  checkKinds(study);
  return study.responses.flatMap((source) =>
    rowsOf(source).map((row, ahead) => ({
      name: ahead === 0 ? source.column : `${source.column}[+${ahead}]`,
      source,
      ahead,
      row: findRow(program, study, row),
      constant: constants.get(row) ?? 0,
      predictors: source.predictors.map((name) => bindPredictor(program, study, name)),
    })),
  );
}

/** A coefficient that the program has may be meant, or may be an old copy of the slope, which would count twice. */
export function overlapWarnings(responses: readonly Response[], { columns, rows, matrix }: Model): string[] {
  return responses.flatMap(({ name, row, predictors }) =>
    predictors.flatMap((predictor) => {
      if (!("column" in predictor)) return [];
      const { column } = predictor;
      if (!matrix.rows.subarray(matrix.starts[column], matrix.starts[column + 1]).includes(row)) return [];
      return (
        `Column "${columns[column].name}" already has a coefficient in row "${rows[row].name}". It is kept, and the ` +
        `fitted effect of "${predictor.name}" on "${name}" comes on top; if it stands for that effect, remove it from the core file.`
      );
    }),
  );
}

/** z at a decision, with its leading 1. */
export const predictorsAt = ({ predictors }: Response, x: ArrayLike<number>): number[] => [
  1,
  ...predictors.map((predictor) => ("column" in predictor ? x[predictor.column] : predictor.known)),
];
