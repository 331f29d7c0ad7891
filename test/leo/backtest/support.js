// Small dated studies in scratch folders, on a newsvendor whose shortfall costs 3 and whose surplus costs 1.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { study } from "../../../dist/index.js";
import { bakeryTable } from "../../../scripts/leo-examples.js";
import { scratchFolder } from "../../support/scratch.js";
import { leoExample } from "../support.js";

export const NEWSVENDOR = readFileSync(leoExample("bakery", "bakery.lp"), "utf8");
export const costOf = (baked, asked) => Math.max(3 * (asked - baked), baked - asked);

/** Each is [date, weather, market, loaves]. */
export const bakeryDays = (count) =>
  bakeryTable(count)
    .trim()
    .split("\n")
    .slice(2)
    .map((line) => line.split(",").map((cell, at) => (at < 2 ? cell : Number(cell))));

export const loaves = (changes) => ({
  responses: [{ column: "loaves", row: "DEMAND", predictors: ["market"], ...changes }],
});

/** The result, and the lines of its backtest. `keys` replace those of the study; `context` is that file's text. */
export async function backtest(
  days,
  keys,
  { core = NEWSVENDOR, stages = "BAKE OVEN|SHORT DEMAND", context, ...options } = {},
) {
  const folder = scratchFolder();
  const file = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const periods = stages.split("|").map((stage, at) => ` ${stage} STAGE${at}\n`);
  const source = {
    data: file("days.csv", ["date,weather,market,loaves", ...days].join("\n")),
    core: file("core.lp", core),
    time: file("core.tim", `TIME\nPERIODS\n${periods.join("")}ENDATA\n`),
    date: "date",
    validation: { trainRows: days.length - 4 },
    candidates: ["EAE"],
    ...loaves(),
    ...keys,
  };
  const saved = join(folder, "backtest.csv");
  const result = await study(source, {
    threads: 1,
    backtest: saved,
    context: context && file("new.csv", context),
    ...options,
  });
  const [head, ...lines] = readFileSync(saved, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const read = (cell, at) => (at === 1 ? cell : cell === "" ? null : Number(cell));
  return {
    result,
    lines: lines.map((line) => Object.fromEntries(line.map((cell, at) => [head[at], read(cell, at)]))),
  };
}
