// A study's table in order of time, with its categories and dates.
import { type Cell, placeOf } from "../../formats/tables/cells.js";
import { type Dates, readDates } from "../../formats/tables/dates.js";
import { type DataTable, readTable } from "../../formats/tables/table.js";
import { levelOf, readTexts, type Texts } from "../../formats/tables/texts.js";
import { located, StodecError } from "../../model/errors.js";
import { firstFew, inFull } from "../../model/words.js";
import { contextColumns, countsRows, type Study } from "../schema.js";
import { dateWarnings } from "./calendar.js";

export interface Records {
  readonly table: DataTable;
  /** By column, each row's level. */
  readonly categories: ReadonlyMap<string, readonly string[]>;
  readonly dates?: Dates;
}

const MOST_LEVELS = 200;

export const spellKey = (option: string, value: string): string => `"${option}": "${value}"`;

export const cellsOf = (texts: Texts, { rows, lines }: Pick<DataTable, "rows" | "lines">, column: string): Cell[] =>
  lines.map((line, at) => ({ text: texts.at(column, line), row: rows[at], line, column }));

export function selectRows(table: DataTable, places: readonly number[], columns: readonly string[]): DataTable {
  const taken = (name: string) => Float64Array.from(places, (at) => table.column(name).values[at]);
  const byName = new Map(columns.map((name) => [name, { name, values: taken(name) }]));
  return {
    ...table,
    count: places.length,
    column: (name) => byName.get(name) ?? table.column(name),
    rows: places.map((at) => table.rows[at]),
    lines: places.map((at) => table.lines[at]),
  };
}

/** Rows of one date keep their order, which is from the bottom up in a table that has its newest first. */
export function inOrderOfTime(times: Float64Array): number[] {
  const places = [...times.keys()];
  if (times[0] > times[times.length - 1]) places.reverse();
  return places.sort((a, b) => times[a] - times[b]);
}

function refuseIdentifiers(column: string, levels: readonly string[], { data, originOf }: Study): void {
  const count = new Set(levels).size;
  if (count <= Math.min(MOST_LEVELS, Math.max(2, levels.length / 2))) return;
  const cause =
    count > levels.length / 2 ? "so it holds identifiers, not categories" : `and a category may have ${MOST_LEVELS}`;
  throw new StodecError(
    `column "${column}" has ${inFull(count)} different values in ${inFull(levels.length)} rows, ${cause}. ` +
      'Remove it from the predictors or group its values; a column of dates belongs in "date".',
    originOf("predictors", column) ?? { file: data },
  );
}

/** Without the rows that have an empty cell in one of the `worded` columns. */
function filledRows(table: DataTable, texts: Texts, worded: string[], numeric: string[], study: Study): DataTable {
  const empty = worded.flatMap((column) => cellsOf(texts, table, column).filter(({ text }) => levelOf(text) === ""));
  if (empty.length === 0) return table;
  if (study.missing !== "drop") {
    throw new StodecError(
      `${placeOf(empty[0])}: the cell is empty. Correct it, or leave such rows out with ${spellKey("missing", "drop")}.`,
      texts.originOf(empty[0].line),
    );
  }
  const gone = new Set(empty.map(({ row }) => row));
  const kept = [...table.rows.keys()].filter((at) => !gone.has(table.rows[at]));
  const warning = `dropped ${gone.size} of ${table.count} rows for an empty date or category (${firstFew([...gone].map(String), ", …")}).`;
  return {
    ...selectRows(table, kept, numeric),
    dropped: table.dropped + gone.size,
    warnings: [...table.warnings, located(warning, { file: study.data })],
  };
}

export function readRecords(text: string, study: Study): Records {
  const { data: file, date, missing, decimal } = study;
  const used = [...new Set(study.responses.flatMap(({ column, predictors }) => [column, ...predictors]))];
  const numbers = (columns: string[]) => readTable(text, { file, columns, missing, decimal, spell: spellKey });
  const context = contextColumns(study);
  if (context.length === 0 && date === undefined) return { table: numbers(used), categories: new Map() };

  const texts = readTexts(text, file, [...new Set([...used, ...(date === undefined ? [] : [date])])]);
  const isResponse = (name: string) => study.responses.some(({ column }) => column === name);
  const named = context.filter((name) => !isResponse(name) && (study.categories.includes(name) || texts.isText(name)));
  const numeric = used.filter((name) => !named.includes(name));
  let table = filledRows(numbers(numeric), texts, date === undefined ? named : [date, ...named], numeric, study);
  let dates: Dates | undefined;
  if (date !== undefined) {
    const read = readDates(cellsOf(texts, table, date), texts.originOf, study.dateOrder);
    const order = inOrderOfTime(read.times);
    dates = { ...read, times: Float64Array.from(order, (at) => read.times[at]) };
    const warnings = dateWarnings(dates, countsRows(study)).map((warning) => located(warning, { file }));
    table = { ...selectRows(table, order, numeric), warnings: [...table.warnings, ...warnings] };
    if (!dates.isCalendar && study.calendar.some((effect) => effect !== "trend")) {
      throw new StodecError(
        `column "${date}" holds plain numbers, which have no weekday or month. Write it as dates, such as 2024-03-31.`,
        study.originOf("calendar"),
      );
    }
  }
  const { lines } = table;
  const categories = new Map(named.map((name) => [name, lines.map((line) => levelOf(texts.at(name, line)))]));
  for (const [name, levels] of categories) refuseIdentifiers(name, levels, study);
  return { table, categories, dates };
}
