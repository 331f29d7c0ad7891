// From the text of a model to its optimum, on what public test sets lack and other solvers have got wrong.
//
// All are variants of one model: buy X at 1, then cover what is left of a demand with Y at 3. The demand is 2, 4 or 6,
// with probabilities 0.25, 0.25 and 0.5. Each optimum is worked out beside its case.
import { expect, it } from "vitest";
import { convert } from "../../../src/api/convert.js";
import { readSmps } from "../../../src/api/read.js";
import { evaluate, solve } from "../../../src/api/solve.js";
import { scratchFolder } from "../../support/scratch.js";
import { readTexts } from "./support.js";

const DEMAND = "INDEP DISCRETE\n RHS D 2 .25\n RHS D 4 .25\n RHS D 6 .5";
const COLUMNS = " X COST 1\n X D 1\n Y COST 3\n Y D 1";

const texts = ({ head = "", rows = "", columns = COLUMNS, rest = "", stoch = DEMAND }) => ({
  cor: `NAME\n${head}\nROWS\n N COST\n G D\n${rows}\nCOLUMNS\n${columns}\n${rest}\nENDATA`,
  tim: "TIME\nPERIODS\n X COST T1\n Y D T2\nENDATA",
  sto: `STOCH\n${stoch}\nENDATA`,
});

// Z covers a second demand, E, at 1.
const SECOND_DEMAND = { rows: " G E", columns: `${COLUMNS}\n Z COST 1 E 1`, rest: "RHS\n RHS E 100" };

const CASES = [
  // Above 4, a unit of X saves 3 · 0.5, more than it costs.
  ["the plain model", {}, 6, 6],
  ["a maximisation", { head: "OBJSENSE\n MAX", columns: COLUMNS.replaceAll("COST ", "COST -") }, 6, -6],
  ["the objective's constant", { rest: "RHS\n RHS COST -10" }, 6, 16],
  ["a random constant", { stoch: `${DEMAND}\n RHS COST -10 .5\n RHS COST -20 .5` }, 6, 21],
  ["two pairs on a line", { columns: " X COST 1 D 1\n Y D 1 COST 3" }, 6, 6],
  // 5 + 3 · 0.5 · 1.
  ["no set names", { rest: "RHS\n COST -10\nBOUNDS\n UP X 5" }, 5, 16.5],
  // Y ≥ 1 is paid for anyway, so X covers the other 5.
  ["a lower bound on recourse", { rest: "BOUNDS\n LO B Y 1" }, 5, 8],
  // One unit of Z at 0.5 is cheaper than X: 5 + 0.5 · 0.5.
  ["an upper bound on recourse", { columns: `${COLUMNS}\n Z COST .5 D 1`, rest: "BOUNDS\n UP B Z 1" }, 5, 5.25],
  // X + Y may pass the demand by at most 1, so X ≤ 3: 3 + 3 · (0.25 · 1 + 0.5 · 3).
  ["a range on a recourse row", { rest: "RANGES\n R D 1" }, 3, 8.25],
  // Demands of 3, 5 and 7.
  ["ADD", { rest: "RHS\n RHS D 1", stoch: DEMAND.replace("DISCRETE", "DISCRETE ADD") }, 7, 7],
  ["MULTIPLY", { rest: "RHS\n RHS D 2", stoch: DEMAND.replace("DISCRETE", "DISCRETE MULTIPLY") }, 12, 12],
  // E is 1, 3 and again 1, so 1.5 on average.
  [
    "what a block omits",
    {
      ...SECOND_DEMAND,
      stoch: "BLOCKS DISCRETE\n BL B T2 .25\n RHS D 2 E 1\n BL B T2 .25\n RHS D 4 E 3\n BL B T2 .5\n RHS D 6",
    },
    6,
    7.5,
  ],
  // E is 1, 3 and again 3, so 2.5 on average.
  [
    "what a scenario omits",
    {
      ...SECOND_DEMAND,
      stoch: "SCENARIOS\n SC A ROOT .25 T2\n RHS D 2 E 1\n SC B A .25 T2\n RHS D 4 E 3\n SC C B .5 T2\n RHS D 6",
    },
    6,
    8.5,
  ],
];

async function expectExact(model, x, optimum) {
  const { status, decision, objective } = await solve(model, { method: "exact", threads: 1 });
  expect([status, decision.X, objective.mean]).toEqual(["optimal", expect.closeTo(x, 4), expect.closeTo(optimum, 5)]);
}

it.each(CASES)(
  "gives the known optimum by exact and by SD, and after writing, with %s",
  async (_, parts, x, optimum) => {
    const model = await readTexts(texts(parts));
    await expectExact(model, x, optimum);
    const { decision } = await solve(model, { method: "sd", replications: 3, threads: 1 });
    expect(Math.abs((await evaluate(model, decision)).objective.mean / optimum - 1)).toBeLessThan(0.005);
    const to = scratchFolder();
    await convert(model, { to });
    await expectExact(await readSmps(to), x, optimum);
  },
);

it("gives the known optimum with a random bound", async () => {
  // Y is at least 0 or 2. Above 4, a unit of X saves only 3 · 0.25: 4 + 3 · (0.5 · 2 + 0.5 · 0.5 · 2).
  await expectExact(await readTexts(texts({ stoch: `${DEMAND}\n LO B Y 0 .5\n LO B Y 2 .5` })), 4, 8.5);
});

it.each([
  ["UNIFORM", "INDEP UNIFORM\n RHS D 0 6"],
  ["LINTR", "BLOCKS LINTR\n BL B T2\n RHS D\n RV C CONSTANT 3\n RHS D 1\n RV U UNIFORM -1 1\n RHS D 3"],
])("gives the known optimum by SD with %s", async (_, stoch) => {
  // With a demand that is uniform on [0, 6], the cost is X + (6 − X)² / 4, which is least, 5, at X = 4.
  const { decision, objective } = await solve(await readTexts(texts({ stoch })), {
    method: "sd",
    replications: 3,
    threads: 1,
  });
  expect(decision.X + (6 - decision.X) ** 2 / 4).toBeLessThan(5 * 1.005);
  expect(objective.mean).toBeCloseTo(5, 1);
});
