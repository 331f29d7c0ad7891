// Writes the synthetic data of the LEO examples, and the study file's JSON Schema. Build first.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { studyJsonSchema } from "../dist/leo/schema.js";
import { normalQuantile } from "../dist/sampling/normal.js";
import { Stream } from "../dist/sampling/stream.js";

const csv = (title, header, rows) => `${[title, header, ...rows.map((row) => row.join(","))].join("\n")}\n`;

/** Right-skewed, with mean 0 and variance 1: a gamma law of shape 4. */
export function skewed(stream) {
  let sum = 0;
  for (let k = 0; k < 4; k++) sum -= Math.log(stream.uniform());
  return (sum - 4) / 2;
}

export const SALES_DEVIATION = 1.6;

/**
 * sales = 3 + 0.046·TV + 0.185·radio + an independent error with a long lower tail.
 * `change(row, error)` may replace a row's error.
 */
export function advertisingTable(rows = 200, seed = 1, change = (_row, error) => error) {
  const stream = new Stream(seed, "advertising", 0);
  const lines = Array.from({ length: rows }, (_, row) => {
    const tv = Number((300 * stream.uniform()).toFixed(1));
    const radio = Number((50 * stream.uniform()).toFixed(1));
    const error = change(row, -SALES_DEVIATION * skewed(stream));
    return [row + 1, tv, radio, (3 + 0.046 * tv + 0.185 * radio + error).toFixed(2)];
  });
  return csv("# Synthetic data from scripts/leo-examples.js", "market,TV,radio,sales", lines);
}

/** A kiosk's daily demand for two goods. A busy day lifts both, so their errors are correlated. */
export function kioskTable(rows = 365, seed = 1) {
  const stream = new Stream(seed, "kiosk", 0);
  const normal = () => normalQuantile(stream.uniform());
  const lines = Array.from({ length: rows }, (_, day) => {
    const temperature = Math.round(18 - 9 * Math.cos((2 * Math.PI * day) / 365) + 3 * normal());
    const weekend = day % 7 >= 5 ? 1 : 0;
    const crowd = skewed(stream);
    const iceCream = 40 + 5 * temperature + 45 * weekend + 18 * crowd + 10 * normal();
    const lemonade = 60 + 3 * temperature + 25 * weekend + 12 * crowd + 9 * normal();
    return [day + 1, temperature, weekend, Math.round(iceCream), Math.round(lemonade)];
  });
  return csv("# Synthetic data from scripts/leo-examples.js", "day,temperature,weekend,ice cream,lemonade", lines);
}

const DAY = 86_400_000;
/** From Sunday. */
const WEEKDAY_LOAVES = [150, 95, 100, 100, 110, 135, 180];
const WEATHER_LOAVES = { sun: 10, cloud: 0, rain: -20 };

/**
 * A bakery's daily demand from 2023 on. Half of a day's surprise lasts into the next. A market brings a crowd unless it
 * rains, and makes the day far less certain, which a regression with one kind of error cannot know.
 */
export function bakeryTable(rows = 731, seed = 1) {
  const stream = new Stream(seed, "bakery", 0);
  let mood = 0;
  const lines = Array.from({ length: rows }, (_, day) => {
    const date = new Date(Date.UTC(2023, 0, 1) + day * DAY);
    const weather = Object.keys(WEATHER_LOAVES)[stream.below(3)];
    const market = Number(stream.uniform() < 0.25);
    mood = 0.5 * mood + 7 * normalQuantile(stream.uniform());
    const crowd = market && weather !== "rain" ? 70 + 25 * skewed(stream) : 0;
    const loaves = WEEKDAY_LOAVES[date.getUTCDay()] + WEATHER_LOAVES[weather] + crowd + mood;
    return [date.toISOString().slice(0, 10), weather, market, Math.round(loaves)];
  });
  return csv("# Synthetic data from scripts/leo-examples.js", "date,weather,market,loaves", lines);
}

/** By path from the project's root. */
export const generatedFiles = () => ({
  "leo-examples/wyndor/advertising.csv": advertisingTable(),
  "leo-examples/inventory/demand.csv": kioskTable(),
  "leo-examples/bakery/sales.csv": bakeryTable(),
  "docs/study.schema.json": `${JSON.stringify(studyJsonSchema(), null, 2)}\n`,
});

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of Object.entries(generatedFiles()))
    writeFileSync(new URL(`../${path}`, import.meta.url), text);
}
