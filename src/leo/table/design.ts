// Turns a table's context into columns of numbers: categories, calendar effects and lags. The rows to decide for
// follow the table's own in every column.
//
// A fit learns from its training rows alone which levels there are, which columns say anything, and where the floor is.
// A decision sees its own row's context and earlier responses, also for the later periods that it covers.
import type { DataTable } from "../../formats/tables/table.js";
import { dot, norm } from "../../model/algebra.js";
import { StodecError } from "../../model/errors.js";
import { COLLINEAR } from "../../model/tolerances.js";
import { firstFew, quoted } from "../../model/words.js";
import { mean } from "../../stats/intervals.js";
import { isConstant } from "../../stats/order.js";
import type { Variable } from "../../stats/regression.js";
import { contextColumns, reachOf, type Study } from "../schema.js";
import { commonest, SEASONS, trendOf } from "./calendar.js";
import type { NewRow } from "./new-rows.js";
import type { Records } from "./records.js";
import type { Predictor, Response } from "./responses.js";
import { onRows, type Split, type Training, train } from "./training.js";

export interface ContextFit extends Training {
  /** Every column of context that varies in the training rows, over all rows. */
  readonly context: readonly Float64Array[];
  /** By response: its values over all rows, and its floor, which is −∞ where it has none. */
  readonly observed: readonly Float64Array[];
  readonly floors: readonly number[];
  readonly warnings: readonly string[];
}

/** The columns that are no linear function of a constant and of those before them, in these rows. */
function independent(columns: readonly Variable[], rows: Int32Array): Set<string> {
  const basis: Float64Array[] = [];
  const kept = new Set<string>();
  for (const column of columns) {
    const { values } = onRows(column, rows);
    if (isConstant(values)) continue;
    const centre = mean(values);
    const rest = values.map((value) => value - centre);
    const length = norm(rest);
    for (const unit of basis) {
      const share = dot(unit, rest);
      for (let i = 0; i < rest.length; i++) rest[i] -= share * unit[i];
    }
    const left = norm(rest);
    if (left < 10 * COLLINEAR * length) continue;
    basis.push(rest.map((value) => value / left));
    kept.add(column.name);
  }
  return kept;
}

export class Design {
  private readonly numbers = new Map<string, Variable>();
  private readonly categories = new Map<string, readonly string[]>();
  private readonly calendar: string[] = [];
  /** Each response, with room at both ends, so that its lags and later periods are views of it. */
  private readonly series = new Map<string, Float64Array>();
  private readonly total: number;
  private readonly table: DataTable;

  constructor(
    private readonly study: Study,
    private readonly responses: readonly Response[],
    { table, categories, dates }: Records,
    newRows: readonly NewRow[],
  ) {
    this.total = table.count + newRows.length;
    this.table = { ...table, column: (name) => this.numbers.get(name) ?? table.column(name) };
    const added = (name: string) => newRows.map(({ values }) => values.get(name));
    const numbersOf = (name: string) => Float64Array.from([...table.column(name).values, ...added(name)], Number);
    for (const name of contextColumns(study)) {
      const levels = categories.get(name);
      if (levels) this.categories.set(name, [...levels, ...added(name).map(String)]);
      else this.numbers.set(name, { name, values: numbersOf(name) });
    }
    const { back, ahead } = reachOf(study);
    for (const { column } of study.responses) {
      const padded = new Float64Array(back + this.total + ahead).fill(Number.NaN);
      padded.set(numbersOf(column), back);
      this.series.set(column, padded);
    }
    if (!dates) return;
    const times = Float64Array.from([...dates.times, ...newRows.map(({ time }) => time)], Number);
    for (const effect of study.calendar) {
      const name = `${effect}(${study.date})`;
      this.calendar.push(name);
      if (effect === "trend") this.numbers.set(name, { name, values: trendOf({ ...dates, times }) });
      else this.categories.set(name, Array.from(times, SEASONS[effect]));
    }
  }

  /** A response, `by` rows later. */
  private shifted(column: string, by: number): Variable {
    const name = by === 0 ? column : `${column}[${by > 0 ? "+" : ""}${by}]`;
    const from = reachOf(this.study).back + by;
    const variable = { name, values: (this.series.get(column) as Float64Array).subarray(from, from + this.total) };
    this.numbers.set(name, variable);
    return variable;
  }

  private indicator(category: string, level: string, levels: readonly string[]): Variable {
    const name = `${category}=${level}`;
    if (!this.numbers.has(name))
      this.numbers.set(name, { name, values: Float64Array.from(levels, (own) => Number(own === level)) });
    return this.table.column(name);
  }

  /** A category has a column for each level in the training rows. The commonest comes last, and so is the baseline. */
  private columnsOf(name: string, rows: Int32Array): Variable[] {
    const levels = this.categories.get(name);
    if (!levels) return [this.table.column(name)];
    const seen = Array.from(rows, (row) => levels[row]);
    const usual = commonest(seen) as string;
    return [...new Set(seen.filter((level) => level !== usual)), usual].map((level) =>
      this.indicator(name, level, levels),
    );
  }

  /** A later period also gets the lags as counted from itself, where those are known in time. */
  private lagsOf({ source: { column, lags = [] }, ahead }: Response): Variable[] {
    const known = new Set([...lags, ...lags.map((lag) => lag - ahead).filter((lag) => lag > 0)]);
    return [...known].map((lag) => this.shifted(column, -lag));
  }

  /** The response with its columns of numbers as predictors, whose known values are those of row `at`. */
  private expanded(response: Response, rows: Int32Array, at: number) {
    const decided = new Map(response.predictors.filter((one) => "column" in one).map((one) => [one.name, one]));
    const groups = [...response.source.predictors, ...this.calendar].map((name) => this.columnsOf(name, rows));
    const names = [...response.source.predictors, ...this.calendar];
    const lags = this.lagsOf(response);
    const offered = [
      ...groups.flatMap((group, k) => (this.categories.has(names[k]) ? group.slice(0, -1) : group)),
      ...lags,
    ];
    const isDecided = ({ name }: Variable) => decided.has(name);
    const kept = independent([...offered.filter(isDecided), ...offered.filter((one) => !isDecided(one))], rows);
    const predictors = offered
      .filter((one) => isDecided(one) || kept.has(one.name))
      .map(({ name, values }): Predictor => decided.get(name) ?? { name, known: values[at] });
    if (predictors.length + 3 > rows.length) {
      throw new StodecError(
        `too few rows: ${rows.length} train, and "${response.name}" has ${offered.length + 1} coefficients, with one for each ` +
          "level of a category and each lag. Add rows, train on more of them, or use fewer predictors.",
        this.study.originOf("validation"),
      );
    }
    return {
      response: { ...response, predictors },
      context: [...groups.flat(), ...lags].filter((one) => !isDecided(one)),
      idle: offered.filter((one) => !isDecided(one) && !kept.has(one.name)).map(({ name }) => name),
    };
  }

  private floorOf({ source, predictors }: Response, observed: Float64Array, rows: Int32Array): number {
    if (source.least !== undefined) return source.least ?? -Infinity;
    return predictors.some((one) => "column" in one) || rows.some((row) => observed[row] < 0) ? -Infinity : 0;
  }

  /** `at` is the row for which the fit's own models are made. */
  fit(split: Split, at: number, removesOutliers = this.study.outliers === "remove"): ContextFit {
    const rows = split.training;
    const observed = this.responses.map(({ source, ahead }) => this.shifted(source.column, ahead).values);
    const parts = this.responses.map((response) => this.expanded(response, rows, at));
    const training = train(
      parts.map(({ response }) => response),
      this.table,
      split,
      removesOutliers,
    );
    const context = new Map(parts.flatMap((part) => part.context.map((one) => [one.name, one] as const)));
    const idle = [...new Set(parts.flatMap((part) => part.idle))];
    const warning = `Left out of the regression, as constant or a linear function of other predictors in the training rows: ${firstFew(idle.map(quoted))}.`;
    return {
      ...training,
      context: [...context.values()].filter((one) => !isConstant(onRows(one, rows).values)).map(({ values }) => values),
      observed,
      floors: this.responses.map((response, r) => this.floorOf(response, observed[r], rows)),
      warnings: idle.length > 0 ? [warning] : [],
    };
  }

  /** For the levels that some fit must decide for, and did not train on. */
  unseenWarnings(splits: readonly Split[]): string[] {
    return [...this.categories].flatMap(([name, levels]) => {
      const unseen = new Set(
        splits.flatMap(({ training, validation }) => {
          const seen = new Set(Array.from(training, (row) => levels[row]));
          return Array.from(validation, (row) => levels[row]).filter((level) => !seen.has(level));
        }),
      );
      if (unseen.size === 0) return [];
      return `Category "${name}" has values never seen in training: ${firstFew([...unseen].map(quoted))}. The forecast takes such a row for one of the commonest value.`;
    });
  }
}
