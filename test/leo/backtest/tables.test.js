// Tables as people keep them give the same decisions, or a message.
import { expect, it } from "vitest";
import { readDates } from "../../../src/formats/tables/dates.js";
import { backtest, bakeryDays, loaves } from "./support.js";

const days = bakeryDays(40);
const keys = { ...loaves({ predictors: ["market", "weather"], lags: [1] }), calendar: ["weekday"], candidates: ["DF"] };
const datesOf = (texts, order) =>
  readDates(
    texts.map((text, at) => ({ text, row: at + 1, line: at + 2, column: "day" })),
    () => undefined,
    order,
  ).times;

it.each([
  "2024-03-21",
  "2024/3/21",
  "20240321",
  "21.03.2024",
  "3/21/24",
  "21-Mar-24",
  "Thursday, March 21st, 2024",
  "21 MARCH 2024",
  "2024-03-21T00:00:00Z",
  "2024-03-21 00:00:00+09:00",
  "3/21/2024 12:00 AM",
])("reads the date %s", (text) => {
  expect(datesOf([text])[0]).toBe(Date.UTC(2024, 2, 21));
});

it("asks where day and month are ambiguous, and refuses what is no date", () => {
  expect(() => datesOf(["03/04/2024", "04/04/2024"])).toThrow(/2024-04-03 with the day first.*"dateOrder"/);
  expect(datesOf(["03/04/2024"], "month-first")[0]).toBe(Date.UTC(2024, 2, 4));
  expect(() => datesOf(["13/04/2024", "04/14/2024"])).toThrow(/row 2.*another order/);
  expect(() => datesOf(["13/04/2024"], "month-first")).toThrow(/does not fit "dateOrder"/);
  expect(() => datesOf(["2023-02-29"])).toThrow(/is not a date/);
});

it("decides alike with the newest row first, other dates, and untidy categories", async () => {
  const untidy = days
    .map(([date, weather, ...rest], t) => [
      date.split("-").reverse().join("/"),
      t % 2 ? ` ${weather.toUpperCase()} ` : weather,
      ...rest,
    ])
    .reverse();
  const [clean, other] = [await backtest(days, keys), await backtest(untidy, keys)];
  expect(other.lines).toEqual(clean.lines.map((line) => ({ ...line, row: 41 - line.row })));
});

it.each([
  ["a missing date", days.toSpliced(9, 2), /2 dates are missing: between 2023-01-09 and 2023-01-12.*Lags/],
  ["a repeated date", days.toSpliced(9, 0, days[9]), /1 date is repeated: 2023-01-10/],
  ["a new category", days.with(39, days[39].with(1, "Hail")), /"weather" has values never seen in training: "hail"/],
  [
    "a copy of the response",
    days.map((day, t) => day.with(2, 2 * day[3] + (t % 3))),
    /"market" all but gives a response away/,
  ],
  ["a constant predictor", days.map((day) => day.with(2, 1)), /Left out of the regression.*"market"/],
])("warns of %s", async (_, table, warning) => {
  expect((await backtest(table, keys)).result.warnings).toContainEqual(expect.stringMatching(warning));
});

it.each([
  [
    "identifiers",
    days.map((day, t) => day.with(1, `ticket ${t}`)),
    undefined,
    /"weather" has 40 different values.*identifiers/,
  ],
  [
    "a word among numbers",
    days.with(5, days[5].with(2, "yes")),
    undefined,
    /row 6, column "market": "yes" is not a number/,
  ],
  ["an empty category", days.with(5, days[5].with(1, "")), undefined, /row 6, column "weather": the cell is empty/],
  ["context from the past", days, "date,weather,market\n2023-01-05,sun,0", /not after the table's last row/],
  ["context without a column", days, "date,weather\n2023-02-10,sun", /no column "market"/],
])("refuses %s", async (_, table, context, message) => {
  await expect(backtest(table, keys, { context })).rejects.toThrow(message);
});

it("takes a new row's lag from the context where it is given, and warns where it is not", async () => {
  const decide = async (known) =>
    (
      await backtest(days, keys, {
        context: `date,weather,market,loaves\n2023-02-11,sun,0,\n2023-02-10,sun,0,${known}`,
      })
    ).result;
  const [low, high, unknown] = [await decide(100), await decide(110), await decide("")];
  expect(high.decisions[0].BAKE - low.decisions[0].BAKE).toBeCloseTo(
    10 * low.regression.loaves.coefficients["loaves[-1]"],
    6,
  );
  expect(high.decisions[1]).toEqual(low.decisions[1]);
  expect([low, unknown].map(({ warnings }) => /its forecast stands in/.test(warnings.join()))).toEqual([false, true]);
});
