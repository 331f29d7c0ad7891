// The rows to decide for, which follow the table: those of a file of context, or the one that the study describes.
import { placeOf } from "../../formats/tables/cells.js";
import { type Dates, readDates } from "../../formats/tables/dates.js";
import type { TableRequest } from "../../formats/tables/request.js";
import { readTable } from "../../formats/tables/table.js";
import { findColumns, levelOf, readTexts } from "../../formats/tables/texts.js";
import { StodecError } from "../../model/errors.js";
import { allOf, quoted } from "../../model/words.js";
import { contextColumns, type Study } from "../schema.js";
import { nextTime, timeText } from "./calendar.js";
import { cellsOf, inOrderOfTime, type Records, spellKey } from "./records.js";

export interface NewRow {
  /** Among the file's data rows, from 1. The study's own has none. */
  readonly row?: number;
  readonly time?: number;
  /** By column: the context, and any response that has become known. */
  readonly values: ReadonlyMap<string, number | string>;
}

export interface NewRows {
  /** In order of time. */
  readonly rows: readonly NewRow[];
  readonly warnings: readonly string[];
}

const laggedColumns = ({ responses }: Study) =>
  responses.filter(({ lags }) => lags?.length).map(({ column }) => column);

function givenContext(study: Study, { categories }: Records): Map<string, number | string> {
  const given = [...study.context].filter(([name]) => name !== study.date);
  return new Map(
    given.map(([name, value]): [string, number | string] => {
      if (categories.has(name)) return [name, levelOf(String(value))];
      if (typeof value === "number") return [name, value];
      throw new StodecError(`"context.${name}" must be a number, not "${value}".`, study.originOf("context", name));
    }),
  );
}

/** Rows without a date follow the table at its usual step. Lags need the rows to follow it without a gap. */
function dated(rows: NewRow[], given: Dates | undefined, study: Study, { dates }: Records, file?: string): NewRows {
  if (!dates) return { rows, warnings: [] };
  const origin = file === undefined ? study.originOf("context") : { file };
  const last = dates.times[dates.times.length - 1];
  if (!given) {
    let time = last;
    const following = rows.map((row) => {
      time = nextTime(dates, time);
      return { ...row, time };
    });
    const warning = `${file}: there is no column "${study.date}", so the rows are taken to start at ${timeText(dates, following[0].time)}.`;
    return { rows: following, warnings: file !== undefined && study.calendar.length > 0 ? [warning] : [] };
  }
  if (given.isCalendar !== dates.isCalendar)
    throw new StodecError(`"${study.date}" must be written as in the table, such as ${timeText(dates, last)}.`, origin);
  const ordered = inOrderOfTime(given.times).map((at) => ({ ...rows[at], time: given.times[at] }));
  const hasLags = laggedColumns(study).length > 0;
  const text = (time: number) => timeText(dates, time);
  if (ordered[0].time <= last) {
    const cause = `the context for ${text(ordered[0].time)} is not after the table's last row, of ${text(last)}`;
    if (hasLags) throw new StodecError(`${cause}, from which its lags are taken. Give later rows only.`, origin);
    return { rows: ordered, warnings: [`Its decision rests on later rows too, since ${cause}.`] };
  }
  const before = (at: number) => ordered[at - 1]?.time ?? last;
  const off = hasLags ? ordered.findIndex(({ time }, at) => text(time) !== text(nextTime(dates, before(at)))) : -1;
  if (off < 0) return { rows: ordered, warnings: [] };
  const warning = `The context for ${text(ordered[off].time)} does not follow ${text(before(off))} at the usual step. Lags are counted in rows, so they shift there.`;
  return { rows: ordered, warnings: [warning] };
}

/** One row if the study gives all its context, which it does trivially with only lags and calendar effects. */
export function ownRow(study: Study, records: Records): NewRows {
  const values = givenContext(study, records);
  const lacking = contextColumns(study).filter((name) => !values.has(name));
  if (lacking.length > 0) {
    const warning = `"context" has no value for ${allOf(lacking.map(quoted))}, so it is not used. Complete it to get a decision for a new row.`;
    return { rows: [], warnings: study.context.size > 0 ? [warning] : [] };
  }
  const { date: column = "" } = study;
  const cells = [{ text: String(study.context.get(column)), row: 1, line: 0, column }];
  const originOf = () => study.originOf("context", column);
  const given = study.context.has(column)
    ? readDates(cells, originOf, study.dateOrder, records.dates?.order)
    : undefined;
  return dated([{ values }], given, study, records);
}

/** A column that the file lacks may have its value in the study's `context`. */
export function readNewRows(text: string, file: string, study: Study, records: Records): NewRows {
  const defaults = givenContext(study, records);
  const all = contextColumns(study);
  const needed = all.filter((name) => !defaults.has(name));
  const possible = [...all, ...(study.date === undefined ? [] : [study.date]), ...laggedColumns(study)];
  const { header, found } = findColumns(text, file, possible);
  const has = (column: string) => found.includes(column);
  const columns = all.filter((name) => needed.includes(name) || has(name));
  const date = study.date !== undefined && has(study.date) ? [study.date] : [];
  const known = laggedColumns(study).filter((name) => !columns.includes(name) && has(name));
  const wanted = [...new Set([...columns, ...date, ...known])];
  if (wanted.length === 0)
    throw new StodecError(
      `the table has no column of context. Give it ${allOf(possible.map(quoted), "or") || "one"}.`,
      { file },
    );
  const texts = readTexts(text, file, wanted, header);
  const numeric = columns.filter((name) => !records.categories.has(name));
  // Rows of context are often round figures, so one that is the sum or mean of others is no summary unless it says so.
  const review: TableRequest["review"] = (summaries) => summaries.filter(({ label }) => label);
  const request = { file, decimal: study.decimal, spell: spellKey, header, review };
  const table = withoutDropping(() => readTable(text, { ...request, columns: numeric }));
  const rows = table.rows.map((row, at) => ({
    row,
    values: new Map([...defaults, ...numeric.map((name) => [name, table.column(name).values[at]] as const)]),
  }));
  for (const name of columns.filter((column) => records.categories.has(column))) {
    for (const [at, cell] of cellsOf(texts, table, name).entries()) {
      if (cell.text === "")
        throw new StodecError(`${placeOf(cell)}: the cell is empty. Correct it.`, texts.originOf(cell.line));
      rows[at].values.set(name, levelOf(cell.text));
    }
  }
  for (const name of known.filter((column) => cellsOf(texts, table, column).some((cell) => /\d/.test(cell.text)))) {
    const filled = readTable(text, { ...request, columns: [...numeric, name], missing: "drop" });
    const byLine = new Map(filled.lines.map((line, at) => [line, filled.column(name).values[at]]));
    for (const [at, line] of table.lines.entries()) rows[at].values.set(name, byLine.get(line) ?? Number.NaN);
  }
  const given = date.map((name) =>
    readDates(cellsOf(texts, table, name), texts.originOf, study.dateOrder, records.dates?.order),
  );
  const result = dated(rows, given[0], study, records, file);
  return { ...result, warnings: [...table.warnings, ...result.warnings] };
}

/** Every row of context gets a decision, so a message must not offer to leave one out. */
function withoutDropping<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof StodecError) error.message = error.message.replace(/, or leave such rows out with .*/, ".");
    throw error;
  }
}
