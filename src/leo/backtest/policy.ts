// A study in which each row has its own context, and so its own decision. A candidate is then a policy, and is judged
// by deciding for every held-out row with a fit that never saw it, and pricing that decision on what happened.
import type { Decision } from "../../job/result.js";
import { largestSize, termsOf } from "../../model/algebra.js";
import { StodecError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { SOLVE_NOISE } from "../../model/tolerances.js";
import { firstFew } from "../../model/words.js";
import { Stream } from "../../sampling/stream.js";
import type { StudySettings } from "../options.js";
import { decide, describeCandidate, type Finished, type FoldOutcome, type Trial } from "../predictors/candidate.js";
import { forecastAt, type Learner } from "../predictors/learner.js";
import type { Recipe } from "../predictors/list.js";
import type { BacktestTrace, RowName } from "../result.js";
import { runsForward } from "../schema.js";
import { timeText } from "../table/calendar.js";
import { type ContextFit, Design } from "../table/design.js";
import { giveawayWarnings } from "../table/giveaways.js";
import type { StudyInput } from "../table/load.js";
import { allRows, type Split } from "../table/training.js";
import { testFidelity } from "../validation/ranking.js";
import { decideRows, learn, type RowDecision } from "./decide.js";

/** Of the held-out rows, and of the responses, that the result keeps for a plot. */
const TRACED = { rows: 365, responses: 4, columns: 3 };

const orNull = (value: number | undefined): number | null =>
  value === undefined || Number.isNaN(value) ? null : value;

export class Policy {
  readonly folds: readonly ContextFit[];
  /** The fit that the result describes. */
  readonly final: ContextFit;
  /** The row for which each candidate offers its decision: the first new one, or else the last that was held out. */
  readonly offered: { readonly fit: ContextFit; readonly row: number };
  readonly warnings: string[];
  private readonly design: Design;
  private readonly newRows: Int32Array;
  private readonly backtests = new Map<Learner, RowDecision[][]>();

  constructor(
    private readonly input: StudyInput,
    splits: readonly Split[],
  ) {
    const { study, responses, table, newRows } = input;
    this.design = new Design(study, responses, input, newRows.rows);
    this.newRows = Int32Array.from(newRows.rows, (_, at) => table.count + at);
    const lastOf = ({ validation }: Split) => validation[validation.length - 1];
    const last = lastOf(splits[splits.length - 1]);
    const finalSplit = splits.length === 1 && !runsForward(study) ? splits[0] : allRows(study, table);
    this.final = this.design.fit(finalSplit, this.newRows.at(0) ?? last);
    this.folds = splits.map((split) => this.design.fit(split, lastOf(split)));
    this.offered =
      this.newRows.length > 0
        ? { fit: this.final, row: table.count }
        : { fit: this.folds[this.folds.length - 1], row: last };
    this.warnings = [
      ...giveawayWarnings(this.final),
      ...newRows.warnings,
      ...this.forecastUnknownLags(),
      ...this.design.unseenWarnings([...splits, { ...finalSplit, validation: this.newRows }]),
      ...this.final.warnings,
    ];
  }

  /** The fit on all rows, with no outlier removed. */
  get whole(): ContextFit {
    return this.design.fit(allRows(this.input.study, this.input.table), this.offered.row, false);
  }

  /** A new row's lag may be the response of an earlier new row. Where that is not given, its forecast stands in. */
  private forecastUnknownLags(): string[] {
    const { final, newRows } = this;
    const guessed = new Set<string>();
    for (const row of newRows) {
      for (const [r, { response }] of final.responses.entries()) {
        const { lags = [], rows = [""] } = response.source;
        const left = newRows[newRows.length - 1] - row;
        const isNeeded = lags.some((lag) => lag - rows.length < left);
        if (response.ahead > 0 || left === 0 || !isNeeded || !Number.isNaN(final.observed[r][row])) continue;
        if (response.predictors.some((predictor) => "column" in predictor)) {
          throw new StodecError(
            `a later row of context has a lag of "${response.name}", which depends on a decision that is not yet made. Give one row at a time.`,
          );
        }
        final.observed[r][row] = Math.max(final.floors[r], forecastAt(final, row)[r]);
        guessed.add(response.name);
      }
    }
    return [...guessed].map(
      (name) =>
        `Some rows of context have a lag of "${name}" that is not known yet, and its forecast stands in. Their decisions allow for too little doubt: decide again when the value is known, or give it in a column of the context.`,
    );
  }

  nameOf(row: number): RowName {
    const { table, dates, newRows } = this.input;
    const { row: number, time } = newRows.rows[row - table.count] ?? { row: table.rows[row], time: dates?.times[row] };
    return {
      ...(number !== undefined && { row: number }),
      ...(dates && time !== undefined && { date: timeText(dates, time) }),
    };
  }

  /** Of the offered row. A normal law is kept as such, so that SD can sample it. */
  modelOf({ learner, errorModel }: Recipe, settings: StudySettings): Model {
    const { program } = this.input;
    const { fit, row } = this.offered;
    if (errorModel?.isContinuous) return errorModel.modelOf(program, fit);
    const { prospectAt, programs } = learn(learner, fit, { program, settings });
    return programs.toSolve(programs.outcomesOf(prospectAt(row)));
  }

  private async backtest(learner: Learner, trial: Trial): Promise<RowDecision[][]> {
    const known = this.backtests.get(learner);
    const stream = new Stream(trial.settings.seed, "expected", 0);
    const folds: RowDecision[][] = [];
    for (const [k, fit] of this.folds.entries()) {
      folds.push(known?.[k] ?? (await decideRows(learner, fit, fit.split.validation, trial, stream)));
      trial.advance();
    }
    this.backtests.set(learner, folds);
    return folds;
  }

  /** Throws a StodecError of kind `infeasible` or `unbounded` where the candidate has no decision to offer. */
  async run(recipe: Recipe, trial: Trial): Promise<Finished> {
    const model = this.modelOf(recipe, trial.settings);
    const solved = await decide(recipe, model, "", trial);
    const backtest = await this.backtest(recipe.learner, trial);
    const testsOf = (rows: readonly RowDecision[]) =>
      testFidelity(
        Float64Array.from(rows, ({ expected }) => expected),
        Float64Array.from(rows, ({ met }) => met),
        model.sense,
      );
    const folds = backtest.map(
      (rows): FoldOutcome => ({
        decisions: rows.map(({ decision }) => decision),
        estimated: orNull(rows[rows.length - 1].estimate),
        common: Float64Array.from(rows, ({ met }) => met),
        tests: testsOf(rows),
      }),
    );
    const expected = backtest.flat().reduce((sum, { estimate }, _, all) => sum + estimate / all.length, 0);
    const finished = await describeCandidate(recipe, { solved, model, fit: this.offered.fit, folds }, trial);
    const isNoise = Math.abs(expected) < SOLVE_NOISE * largestSize(finished.objectives);
    const validated = { ...finished.candidate.validated, expected: isNoise ? 0 : orNull(expected) };
    return { ...finished, candidate: { ...finished.candidate, validated, tests: testsOf(backtest.flat()) } };
  }

  /** For each row of the file of context, in the file's order. */
  async decideNewRows(recipe: Recipe, offered: Decision, trial: Trial) {
    const later = this.newRows.subarray(1);
    const rest = later.length > 0 ? await decideRows(recipe.learner, this.final, later, trial) : [];
    const rows = [offered, ...rest.map(({ decision }) => decision)]
      .map((decision, at) => ({ decision, name: this.nameOf(this.newRows[at]) }))
      .sort((a, b) => (a.name.row ?? 0) - (b.name.row ?? 0));
    const failed = rows
      .filter(({ decision }) => Object.keys(decision).length === 0)
      .map(({ name }) => String(name.row));
    return {
      decisions: rows.map(({ decision }) => decision),
      contextRows: rows.map(({ name }) => name),
      warnings: failed.length > 0 ? [`These rows of context have no feasible decision: ${firstFew(failed)}.`] : [],
    };
  }

  /** The first-stage columns to draw beside a response: those in its row, or the only one that there is. */
  private columnsFor(row: number): string[] {
    const { program } = this.input;
    const first = program.columns.slice(0, profileOf(program).firstColumns);
    const own = first.filter((_, j) => first.length === 1 || termsOf(program.matrix, j).some(([i]) => i === row));
    return own.slice(0, TRACED.columns).map(({ name }) => name);
  }

  /** `decisions` are those of the held-out rows, fold by fold. */
  trace(decisions: readonly Decision[]): BacktestTrace {
    const held = this.folds
      .flatMap((fit) => Array.from(fit.split.validation, (row, at) => ({ fit, row, at })))
      .map((place, k) => ({ ...place, decision: decisions[k] }))
      .sort((a, b) => a.row - b.row)
      .slice(-TRACED.rows);
    const responses = this.final.responses.flatMap(({ response: { name, row: own, ahead } }, r) => {
      if (ahead > 0) return [];
      const actual = held.map(({ fit, row }) => fit.observed[r][row]);
      const forecast = held.map(({ fit, at }, k) =>
        Math.max(fit.floors[r], actual[k] - fit.responses[r].residuals.validation[at]),
      );
      const columns = this.columnsFor(own).map((column) => [
        column,
        held.map(({ decision }) => orNull(decision[column])),
      ]);
      return { name, actual, forecast, decisions: Object.fromEntries(columns) };
    });
    return { rows: held.map(({ row }) => this.nameOf(row)), responses: responses.slice(0, TRACED.responses) };
  }
}
