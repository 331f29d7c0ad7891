// What `study` and `validate` return. Objectives keep the model's sign and its constant.
import type { Decision } from "../job/result.js";
import type { SolveResult } from "../methods/result.js";
import type { Sense } from "../model/model.js";
import type { Test } from "../stats/hypothesis.js";
import type { StudySettings, ValidateSettings } from "./options.js";

/** A decision, or the result of `solve` that holds it. */
export type Proposal = Decision | SolveResult;

export interface Verdict extends Test {
  rejected: boolean;
}

/** Training objectives against validation objectives. A test is `null` where the samples do not allow it. */
export interface Fidelity {
  t: Verdict | null;
  f: Verdict | null;
  chiSquare: Verdict | null;
}

/** A decision's objective over the outcomes that every candidate faces. */
export interface Validated {
  /** `null` when any outcome has no feasible recourse. */
  mean: number | null;
  /** Of the mean's 95% confidence interval. */
  halfWidth: number | null;
  /** The shortest interval that holds 95% of the outcomes. */
  predictionInterval: [low: number, high: number] | null;
  samples: number;
  /** In a backtest: the mean that the candidate expected of its decisions for the same rows. */
  expected?: number | null;
  /** How many of the outcomes have no feasible recourse. */
  infeasible: number;
  /** Over the other outcomes alone, where some are infeasible and some are not. */
  whereFeasible?: { mean: number; halfWidth: number | null };
  /** Evenly spaced quantiles, ascending; an infeasible outcome is `null`, at the worse end. */
  quantiles: (number | null)[];
}

/** How sure it is that an SD decision lies within `tolerance` of its model's optimum. */
export interface Optimality {
  /** δ, from the compromise decision. */
  delta: number;
  /** Δ: 1% of the validated mean. */
  tolerance: number;
  replications: number;
  /** Of the shortest replication. */
  samples: number;
  /** `null` where there is no finite one. */
  lipschitz: number | null;
  diameter: number | null;
  /** The theoretical lower bound on the probability; 0 where it is vacuous. */
  gamma: number;
  vacuous: boolean;
  /** Samples a replication that would lift `gamma` to 95%; `null` where no number would. */
  samplesNeeded: number | null;
  /** How confident the run's own bound and objective make us that the gap is at most Δ. */
  practicalGamma: number | null;
}

export interface Fold {
  decision: Decision;
  estimated: number | null;
  validatedMean: number | null;
  tests: Fidelity;
}

export interface Candidate {
  name: string;
  decision: Decision;
  /** What the candidate's own model expects of the decision. */
  estimated: number | null;
  validated: Validated;
  tests: Fidelity;
  /** `study`: the χ² test of each response's training errors against its validation errors. */
  errorTests?: Record<string, Verdict | null>;
  /** How far the validated mean is from the best one. */
  optimizationError: number | null;
  /** Efron's covariance penalty, in the objective's units squared. */
  generalizationError: number | null;
  optimality: Optimality | null;
  /** With cross-validation, the decisions that were validated; `decision` is refitted on all rows. */
  folds?: Fold[];
}

/** A test of whether candidates `a` and `b` differ. */
export interface Difference extends Verdict {
  a: string;
  b: string;
}

export interface PairedDifference extends Difference {
  /** The mean of a's objective minus b's. */
  difference: number;
}

export interface Ranking {
  /** Names, from the best validated mean to the worst. */
  ranking: string[];
  kruskalWallis: Difference[];
  /** Paired t tests; none for a candidate with infeasible outcomes. */
  paired: PairedDifference[];
  /** `null` only when the run was stopped before any candidate was finished. */
  recommended: string | null;
  /** Candidates that neither test tells from the recommended one. */
  indistinguishable: string[];
}

/** Matching quantiles of one response's residuals, or of one random entry, and the χ² test between the two sides. */
export interface ErrorComparison {
  training: number[];
  validation: number[];
  chiSquare: Verdict | null;
}

export interface LeoResult extends Ranking {
  format: 1;
  status: "converged" | "limit" | "interrupted";
  /** Why the status is not `converged`. */
  message?: string;
  sense: Sense;
  labels?: Record<string, string>;
  candidates: Candidate[];
  errors: Record<string, ErrorComparison>;
  warnings: string[];
  seconds: number;
}

export interface Regression {
  coefficients: Record<string, number>;
  standardErrors: Record<string, number>;
  residualStandardError: number;
  rSquared: number | null;
  jarqueBera: number | null;
  jarqueBeraP: number | null;
  rows: number;
}

export interface Outlier {
  /** Among the table's data rows, from 1. */
  row: number;
  line: number;
  response: string;
  studentized: number;
  removed: boolean;
}

/** What a held-out row saves, on average, when it is decided by the candidate that was best on other rows. */
export interface Gain {
  over: string;
  /** Positive is better, in either sense. */
  mean: number;
  halfWidth: number | null;
}

/** Tests of one response's errors along the table. */
export interface Stability {
  cusum: Verdict | null;
  cusumOfSize: Verdict | null;
  brownForsythe: Verdict | null;
}

/** Its number among its file's data rows, from 1, and its date. */
export interface RowName {
  row?: number;
  date?: string;
}

/** The last held-out rows, with the recommended candidate's decisions that bear on each response. */
export interface BacktestTrace {
  rows: RowName[];
  responses: { name: string; actual: number[]; forecast: number[]; decisions: Record<string, (number | null)[]> }[];
}

/** Every candidate's decision for every held-out row. It is too long to be part of the result. */
export interface Backtest {
  readonly columns: readonly string[];
  lines(): Iterable<{ row: number; candidate: string; objective: number | null; decision: Decision }>;
}

export interface StudyResult extends LeoResult {
  /** `null` where the plain forecast, or a chosen candidate, is infeasible in some row. */
  gain: Gain | null;
  /** With `context`: the recommended decision for each of its rows, which is empty where none is feasible. */
  decisions?: Decision[];
  contextRows?: RowName[];
  /** Where each row has its own decision: the row that the candidates' `decision` is for, a new or a held-out one. */
  decidedFor?: RowName & { isNew: boolean };
  backtest?: BacktestTrace;
  stability: Record<string, Stability>;
  /** The study file's own. */
  description?: string;
  /** `rows` were used; `dropped` more had an empty or non-numeric cell. */
  data: { rows: number; dropped: number };
  validation: ({ folds: number } | { trainRows: number; refitEvery?: number }) & { forward?: boolean };
  regression: Record<string, Regression>;
  outliers: {
    rows: Outlier[];
    /** Where outliers are removed: the χ² test of each response's residuals with them and without. */
    chiSquare?: Record<string, { before: Verdict | null; after: Verdict | null }>;
  };
  /** Candidates that gave no decision, and why. */
  unsolved: { name: string; reason: string }[];
  /** The files written for `export`. */
  exported?: string[];
  /** Those of the `warnings` that are only about these files. */
  exportWarnings?: string[];
  settings: StudySettings;
}

export interface ValidateResult extends LeoResult {
  /** `null` where the decisions were ranked on the model's own outcomes. */
  data: { rows: number; dropped: number } | null;
  settings: ValidateSettings;
}
