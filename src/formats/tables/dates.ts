// Dates in the cells of a table, as milliseconds on the clock in which they are written: no time zone moves a day.
//
// A cell such as 03/04/2024 is read twice, day first and month first. Only the column's other cells can settle it.
import { parse } from "date-fns/parse";
import { StodecError } from "../../model/errors.js";
import type { Origin } from "../../model/model.js";
import { type Cell, placeOf, quoted } from "./cells.js";

export type DateOrder = "day-first" | "month-first";

export interface Dates {
  readonly times: Float64Array;
  /** Otherwise the column holds plain numbers, such as those of weeks, which only put the rows in order. */
  readonly isCalendar: boolean;
  /** Where the cells show it. */
  readonly order?: DateOrder;
}

const ORDERS: readonly DateOrder[] = ["day-first", "month-first"];
/** Years of two digits are taken within 50 years of this. */
const CENTURY = new Date(2020, 0, 1);
const TIME =
  /(?:t|\s+at\s+|\s+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:z|utc|gmt|[a-z]{2,3}t)?\s*(?:[+-]\d\d(?::?\d\d)?)?/;
const WEEKDAY = /\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b/;

/** By the shape of a date's words: 4 is a year, 2 one or two digits, and M a month's name. Two formats are the two orders. */
const FORMATS: Record<string, readonly string[]> = {
  "4 2 2": ["yyyy M d"],
  "2 2 4": ["d M yyyy", "M d yyyy"],
  "2 2 2": ["d M yy", "M d yy"],
  "2 M 4": ["d MMMM yyyy"],
  "2 M 2": ["d MMMM yy"],
  "M 2 4": ["MMMM d yyyy"],
  "M 2 2": ["MMMM d yy"],
  "4 M 2": ["yyyy MMMM d"],
  "4 2": ["yyyy M"],
  "2 4": ["M yyyy"],
  "4 M": ["yyyy MMMM"],
  "M 4": ["MMMM yyyy"],
  "M 2": ["MMMM yy"],
  "4 Q": ["yyyy QQQ"],
  "Q 4": ["QQQ yyyy"],
  "8": ["yyyyMMdd"],
};

function shapeOf(word: string): string {
  if (/^q\d$/.test(word)) return "Q";
  return /^\d+$/.test(word) ? String(Math.max(2, word.length)) : word.length > 2 ? "M" : "?";
}

function timeOfDay([, hours, minutes, seconds = "0", half]: RegExpExecArray): number {
  const hour = half ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : Number(hours);
  if (hour > 24 || Number(minutes) > 59) return Number.NaN;
  return Math.round(1000 * (3600 * hour + 60 * Number(minutes) + Number(seconds.replace(",", "."))));
}

/** In each of the two orders; NaN where it is no date. */
function readingsOf(cell: string): number[] {
  const text = cell.normalize("NFKC").toLowerCase();
  const time = TIME.exec(text);
  const words =
    text
      .replace(TIME, " ")
      .replace(WEEKDAY, " ")
      .replace(/(?<=\d)(?:st|nd|rd|th)\b|\bof\b|[年月日]/g, " ")
      .replace(/\bsept\b/, "sep")
      .match(/q\d|\d+|\p{L}+/gu) ?? [];
  const readings = (FORMATS[words.map(shapeOf).join(" ")] ?? []).map((format) => {
    const day = parse(words.join(" "), format, CENTURY);
    return Date.UTC(day.getFullYear(), day.getMonth(), day.getDate()) + (time ? timeOfDay(time) : 0);
  });
  return [readings[0] ?? Number.NaN, readings.at(-1) ?? Number.NaN];
}

/** `given` is the user's word on the order, and `likely` what another table has shown. */
export function readDates(
  cells: readonly Cell[],
  originOf: (line: number) => Origin | undefined,
  given?: DateOrder,
  likely?: DateOrder,
): Dates {
  if (cells.every(({ text }) => /^-?\d{1,7}(\.\d+)?$/.test(text)))
    return { times: Float64Array.from(cells, ({ text }) => Number(text)), isCalendar: false };
  const fault = (at: number, cause: string) =>
    new StodecError(`${placeOf(cells[at])}: ${quoted(cells[at])} ${cause}`, originOf(cells[at].line));
  const readings = cells.map(({ text }) => readingsOf(text));
  const unread = readings.findIndex((pair) => pair.every(Number.isNaN));
  if (unread >= 0) throw fault(unread, "is not a date. Write it as 2024-03-31, 31/03/2024 or 31 March 2024.");
  const inOrder = (k: number): Dates => ({
    times: Float64Array.from(readings, (pair) => pair[k]),
    isCalendar: true,
    order: ORDERS[k],
  });
  const against = ORDERS.map((_, k) => readings.findIndex((pair) => Number.isNaN(pair[k])));
  if (given) {
    const k = ORDERS.indexOf(given);
    if (against[k] >= 0) throw fault(against[k], `does not fit "dateOrder": "${given}". Correct the cell or that key.`);
    return inOrder(k);
  }
  const [earlier, later] = against.toSorted((a, b) => a - b);
  if (earlier >= 0) {
    const other = `${quoted(cells[earlier])} in row ${cells[earlier].row}`;
    throw fault(later, `has its day and month in another order than ${other}. Use one order throughout.`);
  }
  if (later >= 0) return inOrder(against.indexOf(-1));
  const open = readings.findIndex(([first, second]) => first !== second);
  if (open < 0) return { ...inOrder(0), order: undefined };
  if (likely) return inOrder(ORDERS.indexOf(likely));
  const [first, second] = readings[open].map(dateText);
  throw fault(
    open,
    `is ambiguous: it is ${first} with the day first and ${second} with the month first. Say which with "dateOrder": "day-first" or "month-first".`,
  );
}

/** In ISO form, with the time only where there is one. */
export const dateText = (time: number): string =>
  new Date(time)
    .toISOString()
    .replace(/T00:00:00.000Z|(:00)?\.000Z|Z/, "")
    .replace("T", " ");
