// Small models of our own. Nothing here needs the test runner, so the long fuzzing run shares it.
import { writeFileSync } from "node:fs";
import { join } from "node:path";

export function save(folder, files) {
  for (const [name, text] of Object.entries(files)) if (text !== undefined) writeFileSync(join(folder, name), text);
  return folder;
}

/** Order at 2, sell at 5. With demands of 10, 20 and 30, equally likely, order 20 for a cost of 40 − 5 · 50/3. */
export const stall = (demand = 20, { cost = 2, rows = "", bounds = "" } = {}) => `Minimize
 cost: ${cost} order - 5 sell
Subject To
 budget: order <= 100
 stock: sell - order <= 0
 demand: sell <= ${demand}
${rows}
Bounds
${bounds}
End
`;
export const STALL_OPTIMUM = 40 - 250 / 3;

/** `nodes` has the columns of each node, by its name. */
export const nonants = (scenProb, nodes = { ROOT: ["order"] }) =>
  JSON.stringify(
    {
      scenarioData: { scenProb },
      treeData: { nodes: Object.fromEntries(Object.entries(nodes).map(([name, nonAnts]) => [name, { nonAnts }])) },
    },
    null,
    1,
  );

export const stallFolder = () =>
  Object.fromEntries(
    [10, 20, 30].flatMap((demand, s) => [
      [`s${s}.lp`, stall(demand)],
      [`s${s}_nonants.json`, nonants(1 / 3)],
    ]),
  );
