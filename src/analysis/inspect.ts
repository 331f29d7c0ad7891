// What a model holds, which methods can take it, and what in it looks like a mistake. Nothing is solved.
import { labelsOf } from "../evaluation/decision.js";
import { METHODS, type MethodName } from "../methods/list.js";
import { obstaclesOf } from "../methods/plan.js";
import { objectiveFault } from "../model/convexity.js";
import type { Model, RandomEntry, Sense, Source, Whole } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { blocksIn, originalsOf, solvedAs } from "../model/rewriting/split.js";
import { log10Scenarios } from "../model/scenarios.js";
import { type NumberRanges, numberRanges, suspicions } from "./suspicions.js";

export interface StageSize {
  /** The objective is not counted. */
  rows: number;
  columns: number;
}

/** `technology` is a first-stage column's coefficient in a later row, and `recourse` a later column's. */
export type RandomPlace = "rhs" | "technology" | "recourse" | "cost" | "bound" | "constant";

export interface Applicability {
  applies: boolean;
  /** Phrases that say why not; empty if it applies. */
  reasons: string[];
}

/** What was found in a whole problem. */
export interface WholeStructure {
  /** `none` where nothing splits the problem. */
  firstStageFrom: "matrix" | "option" | "none";
  firstStage: string[];
  /** Columns that rows hold equal to a first-stage column. They count towards the second stage. */
  copies: number;
  spanningRows: string[];
}

export interface Inspection {
  format: 1;
  name: string;
  sense: Sense;
  stages: number;
  firstStage: StageSize;
  /** With more than two stages, all the later ones together. */
  secondStage: StageSize;
  byStage: (StageSize & { name: string; integers: number })[];
  /** The independent parts that are left of one outcome once the first stage is fixed. */
  blocks: number;
  nonzeros: number;
  quadraticTerms: number;
  /** Distinct entries that the stoch file names, even those that never vary. */
  randomElements: number;
  /** Those that do vary. */
  varyingElements: number;
  /** How many of those are in each place. */
  random: Partial<Record<RandomPlace, number>>;
  /** How many independent sources follow each law. */
  laws: Record<string, number>;
  /** `null` with a continuous law, for a whole problem, and where it is too large to be exact. */
  scenarios: number | null;
  /** `null` with a continuous law, and for a whole problem. */
  log10Scenarios: number | null;
  methods: Record<MethodName, Applicability>;
  ranges: NumberRanges;
  whole?: WholeStructure;
  labels?: Record<string, string>;
  warnings: string[];
}

function tally<Key extends string>(keys: Key[]): Partial<Record<Key, number>> {
  const counts: Partial<Record<Key, number>> = {};
  for (const key of keys) counts[key] = (counts[key] ?? 0) + 1;
  return counts;
}

function placeOf(model: Model, { kind, column }: RandomEntry): RandomPlace {
  if (kind === "matrix") return model.columns[column].stage === 0 ? "technology" : "recourse";
  return kind === "lower" || kind === "upper" ? "bound" : kind;
}

const lawsOf = (source: Source): string[] =>
  source.kind === "discrete" ? ["discrete"] : source.drivers.map(({ kind }) => kind);

const UNKNOWN_SCENARIOS = "a whole problem does not state its scenarios and their probabilities";

function structureOf(model: Model, whole: Whole): WholeStructure {
  const isSplit = model.stages.length > 1;
  return {
    firstStageFrom: isSplit ? (whole.isNamed ? "option" : "matrix") : "none",
    firstStage: model.columns.flatMap(({ name, stage }) => (isSplit && stage === 0 ? name : [])),
    copies: originalsOf(model, whole).reduce((count, original, j) => count + Number(original !== j), 0),
    spanningRows: whole.spanningRows.map((i) => model.rows[i].name),
  };
}

function methodsOf(model: Model): Inspection["methods"] {
  const fault = objectiveFault(model)?.text;
  const entries = METHODS.map((method) => {
    const isBlind = model.whole && method.name !== "exact";
    const obstacles = isBlind ? [{ text: UNKNOWN_SCENARIOS }] : obstaclesOf(solvedAs(model), method);
    const reasons = [...(fault ? [fault] : []), ...obstacles.map(({ text }) => text)];
    return [method.name, { applies: reasons.length === 0, reasons }];
  });
  return Object.fromEntries(entries);
}

export function inspect(model: Model): Inspection {
  const byStage = model.stages.map(({ name }) => ({ name, rows: 0, columns: 0, integers: 0 }));
  for (const { stage } of model.rows) byStage[stage].rows++;
  for (const { stage, integer } of model.columns) {
    byStage[stage].columns++;
    if (integer) byStage[stage].integers++;
  }
  const { rows, columns } = byStage[0];
  const count = profileOf(model).scenarios;
  const ranges = numberRanges(model);
  const labels = labelsOf(model);
  return {
    format: 1,
    name: model.name,
    sense: model.sense,
    stages: model.stages.length,
    firstStage: { rows, columns },
    secondStage: { rows: model.rows.length - rows, columns: model.columns.length - columns },
    byStage,
    blocks: blocksIn(model),
    nonzeros: model.matrix.values.length,
    quadraticTerms: model.quadratic.length,
    randomElements: model.listedRandomEntries,
    varyingElements: model.random.length,
    random: tally(model.random.map((entry) => placeOf(model, entry))),
    laws: tally(model.sources.flatMap(lawsOf)) as Record<string, number>,
    scenarios: Number.isSafeInteger(count) && !model.whole ? count : null,
    log10Scenarios: model.whole ? null : log10Scenarios(model),
    methods: methodsOf(model),
    ranges,
    ...(model.whole && { whole: structureOf(model, model.whole) }),
    ...(labels && { labels }),
    warnings: [...model.warnings, ...suspicions(model, ranges)],
  };
}
