// The study file: its schema, from which docs/study.schema.json is made, and its messages.
import { z } from "zod";
import { StodecError } from "../model/errors.js";
import type { Origin } from "../model/model.js";
import { didYouMean } from "../model/names/suggest.js";

const MOST_FOLDS = 100;
const name = z.string().min(1);

/** A number in quotes is a slip, since a category's numeric code may be given as a number too. */
const contextValue = z
  .union([z.number(), name])
  .refine((value) => typeof value === "number" || Number.isNaN(Number(value)), {
    error: "must be a number, without quotes",
  });

const response = z
  .strictObject({
    column: name.describe("The table's column to predict."),
    row: name.optional().describe("The second-stage row whose right-hand side it becomes."),
    predictors: z
      .array(name)
      .default([])
      .describe("The table's columns that predict it. One that is not in decisions is context."),
    rows: z.array(name).min(1).optional().describe("In place of row: one row for each of the next periods."),
    lags: z.array(z.int().min(1)).optional().describe("Earlier values of the response as predictors, counted in rows."),
    least: z
      .number()
      .nullable()
      .optional()
      .describe(
        "A floor for the response, or null for none. It is 0 where no predictor is decided and no training value is negative.",
      ),
  })
  .refine(({ row, rows }) => (row === undefined) !== (rows === undefined), {
    error: 'needs either "row" or "rows". Give one of them',
  });

const validation = z
  .strictObject({
    folds: z
      .int()
      .min(2)
      .max(MOST_FOLDS)
      .optional()
      .describe("Validate over this many folds: shuffled, or forward in time."),
    trainRows: z.int().min(1).optional().describe("Train on the first rows of the table, and validate on the rest."),
    refitEvery: z.int().min(1).optional().describe("With trainRows: fit again after so many rows."),
  })
  .refine(({ trainRows, refitEvery }) => refitEvery === undefined || trainRows !== undefined, {
    error: 'holds "refitEvery", which needs "trainRows". Add that key',
  })
  .refine(({ folds, trainRows }) => folds === undefined || trainRows === undefined, {
    error: 'holds both "folds" and "trainRows". Keep one of them',
  })
  .meta({
    not: { required: ["folds", "trainRows"] },
    description: "How rows are held out. The default is five folds.",
  });

const studySchema = z
  .strictObject({
    $schema: z.string().optional().describe("Where an editor finds this schema."),
    description: z.string().optional().describe("What the study is about. The report page shows it."),
    data: name.describe("The data table (CSV). Paths are relative to the study file."),
    core: name.describe("The SMPS core file."),
    time: name.describe("The SMPS time file, with two stages."),
    responses: z.array(response).min(1).describe("What is uncertain, and what predicts it."),
    decisions: z
      .record(z.string(), name)
      .optional()
      .describe("For each predictor that is decided, its first-stage column."),
    context: z
      .record(z.string(), contextValue)
      .optional()
      .describe("The value of each predictor of context, in the row to decide for."),
    date: name.optional().describe("The column that orders the rows. Validation then runs forward in time."),
    dateOrder: z
      .enum(["day-first", "month-first"])
      .optional()
      .describe("How to read 03/04/2024, where the dates leave that open."),
    categories: z
      .array(name)
      .optional()
      .describe("Columns of numeric codes to treat as categories. A column of text always is one."),
    calendar: z
      .array(z.enum(["weekday", "month", "trend"]))
      .optional()
      .describe("Effects derived from date, as predictors of every response."),
    candidates: z.array(name).min(1).optional().describe("The names to try. All that apply, unless given."),
    validation: validation.optional(),
    outliers: z
      .enum(["report", "remove"])
      .default("report")
      .describe("What to do with training rows far from the fit."),
    missing: z
      .enum(["error", "drop"])
      .default("error")
      .describe("What to do with a row that has an empty or non-numeric cell."),
    decimal: z.enum([".", ","]).optional().describe("The table's decimal mark, where its numbers leave that open."),
  })
  .meta({ title: "stodec study" });

/** A study as it is written. This is the schema's input, spelled out so that the package's types need no zod. */
export interface StudyFile {
  $schema?: string;
  description?: string;
  data: string;
  core: string;
  time: string;
  responses: {
    column: string;
    row?: string;
    rows?: string[];
    predictors: string[];
    lags?: number[];
    least?: number | null;
  }[];
  decisions?: Record<string, string>;
  context?: Record<string, number | string>;
  date?: string;
  dateOrder?: "day-first" | "month-first";
  categories?: string[];
  calendar?: ("weekday" | "month" | "trend")[];
  candidates?: string[];
  validation?: { folds?: number; trainRows?: number; refitEvery?: number };
  outliers?: "report" | "remove";
  missing?: "error" | "drop";
  decimal?: "." | ",";
}

/** A study of the right shape, with its defaults filled in. */
export interface Study extends Omit<StudyFile, "decisions" | "context" | "validation"> {
  readonly decisions: ReadonlyMap<string, string>;
  readonly context: ReadonlyMap<string, number | string>;
  readonly categories: string[];
  readonly calendar: NonNullable<StudyFile["calendar"]>;
  readonly validation: { folds: number } | { trainRows: number; refitEvery?: number };
  readonly outliers: "report" | "remove";
  readonly missing: "error" | "drop";
  /** Where the file has the last of these keys or strings, each looked for after the one before. */
  readonly originOf: (...words: string[]) => Origin | undefined;
}

/** The table's columns that predict and are not decided. */
export const contextColumns = ({ responses, decisions }: Study): string[] =>
  [...new Set(responses.flatMap(({ predictors }) => predictors))].filter((name) => !decisions.has(name));

/** How many rows one decision looks back, and how many it covers. */
export const reachOf = ({ responses }: Study): { back: number; ahead: number } => ({
  back: Math.max(0, ...responses.flatMap(({ lags = [] }) => lags)),
  ahead: Math.max(...responses.map(({ rows }) => rows?.length ?? 1)),
});

export const countsRows = (study: Study): boolean => reachOf(study).back + reachOf(study).ahead > 1;

/** Whether validation runs forward in time, and the offered decisions are then fitted on all rows. */
export const runsForward = (study: Study): boolean =>
  study.date !== undefined || countsRows(study) || "refitEvery" in study.validation;

/** Whether each row gets a decision of its own. */
export const isPolicy = (study: Study): boolean =>
  contextColumns(study).length + study.calendar.length > 0 ||
  countsRows(study) ||
  study.responses.some(({ least }) => typeof least === "number");

export const studyJsonSchema = (): object => z.toJSONSchema(studySchema, { io: "input", target: "draft-7" });

type Path = readonly PropertyKey[];

const KINDS: Record<string, string> = {
  string: "text in quotes",
  number: "a number",
  int: "a whole number",
  array: "a list in [ ]",
  object: "an object in { }",
  record: "an object in { }",
};

const spelled = (path: Path): string =>
  path.length === 0
    ? "the study"
    : `"${path.map((key, i) => (typeof key === "number" ? `[${key}]` : `${i > 0 ? "." : ""}${String(key)}`)).join("")}"`;

function explain(issue: z.core.$ZodIssue): string {
  const place = spelled(issue.path);
  const found = typeof issue.input === "number" ? String(issue.input) : JSON.stringify(issue.input)?.slice(0, 60);
  switch (issue.code) {
    case "unrecognized_keys": {
      const schema = issue.path.length === 0 ? studySchema : issue.path[0] === "responses" ? response : validation;
      const known = Object.keys(schema.shape);
      const hint = didYouMean(issue.keys[0], known) || ` The keys are ${known.join(", ")}.`;
      return `unknown key "${issue.keys[0]}" in ${place}.${hint}`;
    }
    case "invalid_type":
      if (issue.input === undefined) return `${place} is missing. Add it, as ${KINDS[issue.expected]}.`;
      return `${place} must be ${KINDS[issue.expected]}, not ${found}.`;
    case "invalid_union":
      return `${place} must be a number, or a category in quotes, not ${found}.`;
    case "invalid_value":
      return `${place} must be ${issue.values.map((value) => `"${String(value)}"`).join(" or ")}, not ${found}.`;
    case "too_small":
      return typeof issue.input === "number"
        ? `${place} must be at least ${issue.minimum}, not ${found}.`
        : `${place} must not be empty.`;
    case "too_big":
      return `${place} must be at most ${issue.maximum}, not ${found}.`;
    default:
      return `${place} ${issue.message}.`;
  }
}

function originAt(offset: number, text: string, file: string): Origin {
  const line = text.slice(0, offset).split("\n").length;
  return { file, line, text: text.split(/\r?\n/)[line - 1] };
}

function checked<T>(schema: z.ZodType<T>, value: unknown, prefix: Path, originOf: Study["originOf"]): T {
  const result = schema.safeParse(value, { reportInput: true });
  if (result.success) return result.data;
  // A misspelt key also shows as a missing one, and the misspelling is the cause.
  const issue = result.error.issues.find(({ code }) => code === "unrecognized_keys") ?? result.error.issues[0];
  const path = [...prefix, ...issue.path];
  const words = [...path.filter((key) => typeof key === "string"), ...("keys" in issue ? [issue.keys[0]] : [])];
  throw new StodecError(explain({ ...issue, path }), originOf(...words));
}

export function checkStudy(value: unknown, originOf: Study["originOf"] = () => undefined): Study {
  const file: StudyFile & Pick<Study, "outliers" | "missing"> = checked(studySchema, value, [], originOf);
  // zod passes over a key named __proto__, which is a fair name for a column.
  const mapOf = <T>(key: "decisions" | "context", schema: z.ZodType<T>) =>
    new Map(
      Object.entries((value as StudyFile)[key] ?? {}).map(([predictor, entry]) => [
        predictor,
        checked(schema, entry, [key, predictor], originOf),
      ]),
    );
  const { folds = 5, trainRows, refitEvery } = file.validation ?? {};
  return {
    ...file,
    decisions: mapOf("decisions", name),
    context: mapOf("context", contextValue),
    categories: file.categories ?? [],
    calendar: [...new Set(file.calendar)],
    validation: trainRows === undefined ? { folds } : { trainRows, ...(refitEvery && { refitEvery }) },
    originOf,
  };
}

export function parseStudy(text: string, file: string): Study {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /position (\d+)/.exec(message);
    throw new StodecError(
      `this is not valid JSON (${message.replace(/ in JSON at position.*| is not valid JSON$/, "").replace(/\s+/g, " ")}). ` +
        "Look for a missing or extra comma, a comment, a single backslash in a path, or quotes that are not straight double ones.",
      position ? originAt(Number(position[1]), text, file) : { file },
    );
  }
  return checkStudy(value, (...words) => {
    let offset = -1;
    for (const word of words) {
      offset = text.indexOf(JSON.stringify(word), offset + 1);
      if (offset < 0) break;
    }
    return offset < 0 ? { file } : originAt(offset, text, file);
  });
}
