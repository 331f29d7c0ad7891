import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import loadHighs from "highs";
import { readModel } from "../../../src/api/read.js";
import { scratchFolder } from "../../support/scratch.js";

export function saved(text, name = "m.lp", folder = scratchFolder()) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

export const read = (text, options) => readModel(saved(text), options);

let highs;

/** HiGHS reads the text itself. */
export async function optimumOf(text) {
  highs ??= await loadHighs();
  return highs.solve(text, { mip_rel_gap: 0 }).ObjectiveValue;
}

/** Each list of a solution file as pairs of name and number: values, activities, and then reduced costs and duals. */
export const listsOf = (path) =>
  readFileSync(path, "utf8")
    .split(/^# (?:Columns|Rows) \d+\n/m)
    .slice(1)
    .map((part) =>
      [...part.split("\n\n")[0].matchAll(/^(\S+) (\S+)$/gm)].map(([, name, value]) => [name, Number(value)]),
    );

/**
 * Order at 1.5, and sell at 3 to a demand of 2, 4 or 6, each with chance 1/3. The fourth unit earns 2 and the fifth 1,
 * so the best order is 4, at a cost of 6 − (2 + 4 + 4) = −4.
 */
export const NEWSVENDOR = `min
 cost: 1.5 order - sell1 - sell2 - sell3
st
 stock1: sell1 - order <= 0
 demand1: sell1 <= 2
 stock2: sell2 - order <= 0
 demand2: sell2 <= 4
 budget: order <= 10
 stock3: sell3 - order <= 0
 demand3: sell3 <= 6
end
`;
