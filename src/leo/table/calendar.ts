// What follows from a column of dates in order: its usual step, its gaps, the next date, and calendar effects.
import { type Dates, dateText } from "../../formats/tables/dates.js";
import { firstFew, inFull } from "../../model/words.js";

const DAY = 86_400_000;
const WEEKDAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/** The calendar effects that are categories. */
export const SEASONS = {
  weekday: (time: number): string => WEEKDAYS[new Date(time).getUTCDay()],
  month: (time: number): string => MONTHS[new Date(time).getUTCMonth()],
};

/** In days since the first row, or in the column's own units. */
export const trendOf = ({ times, isCalendar }: Dates): Float64Array =>
  times.map((time) => (time - times[0]) / (isCalendar ? DAY : 1));

export const timeText = ({ isCalendar }: Dates, time: number): string => (isCalendar ? dateText(time) : String(time));

const monthNumber = (time: number): number => 12 * new Date(time).getUTCFullYear() + new Date(time).getUTCMonth();

/** Of equally frequent ones, the first to appear. */
export function commonest<T>(items: Iterable<T>): T | undefined {
  const counts = new Map<T, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** The dates on a scale with equal steps, which for monthly rows is the month's number. */
function paceOf({ times, isCalendar }: Dates) {
  const stepOf = (ticks: Float64Array) =>
    commonest(ticks.map((tick, at) => Number((tick - ticks[at - 1]).toPrecision(12))).filter((step) => step > 0)) ?? 1;
  const step = stepOf(times);
  const isMonthly =
    isCalendar && step >= 28 * DAY && !times.every((time) => (time - times[0]) % step === 0 && step % (7 * DAY) === 0);
  const ticks = isMonthly ? times.map(monthNumber) : times;
  return { ticks, isMonthly, step: stepOf(ticks) };
}

/** One usual step on, passing over the weekdays that a daily table never has. */
export function nextTime(dates: Dates, time: number): number {
  const { step, isMonthly } = paceOf(dates);
  if (isMonthly) {
    const date = new Date(time);
    const inMonth = (ahead: number, day: number) => Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + ahead, day);
    return Math.min(inMonth(step, date.getUTCDate()), inMonth(step + 1, 0));
  }
  const isDaily = dates.isCalendar && step === DAY && dates.times.length >= 14;
  const open = new Set(isDaily ? Array.from(dates.times, SEASONS.weekday) : []);
  let next = time + step;
  while (isDaily && !open.has(SEASONS.weekday(next))) next += step;
  return next;
}

/** Lags and periods are counted in rows, so a date too many or too few shifts them. */
export function dateWarnings(dates: Dates, countsRows: boolean): string[] {
  const { ticks, step } = paceOf(dates);
  const text = (at: number) => timeText(dates, dates.times[at]);
  const later = [...ticks.keys()].slice(1);
  const repeated = [...new Set(later.filter((at) => dates.times[at] === dates.times[at - 1]).map(text))];
  const gaps = later.filter((at) => ticks[at] - ticks[at - 1] > 1.5 * step);
  const missing = gaps.reduce((sum, at) => sum + Math.round((ticks[at] - ticks[at - 1]) / step) - 1, 0);
  const effect = countsRows ? " Lags and periods are counted in rows, so they shift there." : "";
  const some = (count: number) => (count === 1 ? "1 date is" : `${inFull(count)} dates are`);
  const between = gaps.map((at) => `between ${text(at - 1)} and ${text(at)}`);
  return [
    repeated.length > 0 && `${some(repeated.length)} repeated: ${firstFew(repeated, ", …")}.${effect}`,
    missing > 0 && `${some(missing)} missing: ${firstFew(between, ", …")}.${effect}`,
  ].filter((warning) => warning !== false);
}
