import { describe, expect, it } from "vitest";
import { average, normalEquations } from "../support.js";
import { backtest, bakeryDays, costOf, loaves, NEWSVENDOR } from "./support.js";

const days = bakeryDays(70);
const near = (value) => expect.closeTo(value, 5);
const upperQuartile = (values) => values.toSorted((a, b) => a - b)[Math.ceil(0.75 * values.length) - 1];

/** EAE's outcomes for the predictors z, from the days at `rows`. */
function outcomesAt(z, rows, predictorsOf, responseOf = (t) => days[t][3]) {
  const { predict } = normalEquations(rows.map(predictorsOf), rows.map(responseOf));
  return rows.map((t) => predict(z) + responseOf(t) - predict(predictorsOf(t)));
}
const between = (from, to) => Array.from({ length: to - from }, (_, k) => from + k);
const withLag = (t) => [1, days[t][2], Number(days[t][1] === "rain"), Number(days[t][1] === "sun"), days[t - 1][3]];
const plain = (t) => [1, days[t][2]];

describe("each held-out row", () => {
  it("gets the newsvendor's quantile for its own context, from a fit on the rows before it", async () => {
    const keys = {
      ...loaves({ predictors: ["market", "weather"], lags: [1] }),
      validation: { trainRows: 64, refitEvery: 4 },
    };
    const context = "date,weather,market\n2023-03-12, RAIN ,1\n";
    const { result, lines } = await backtest(days, keys, { context });
    const expected = between(64, 70).map((t) => {
      const BAKE = upperQuartile(outcomesAt(withLag(t), between(1, t < 68 ? 64 : 68), withLag));
      return { row: t + 1, candidate: "EAE/SAA", BAKE: near(BAKE), objective: near(costOf(BAKE, days[t][3])) };
    });
    expect(lines).toEqual(expected);
    expect(result.candidates[0].validated.mean).toEqual(near(average(lines.map(({ objective }) => objective))));
    const tomorrow = upperQuartile(outcomesAt([1, 1, 1, 0, days[69][3]], between(1, 70), withLag));
    expect(result.decisions).toEqual([{ BAKE: near(tomorrow) }]);
    expect(result).toEqual(JSON.parse(JSON.stringify(result)));
  });

  it("gets the best whole number in a maximisation, whose row has a constant", async () => {
    const core = `Maximize\n PROFIT: - 30 TRAYS + 4 SOLD\nSubject To\n OVEN: TRAYS <= 40\n STOCK: SOLD - 25 TRAYS <= 0\n DEMAND: SOLD + 7 <= 0\nGenerals\n TRAYS\nEnd\n`;
    const { result, lines } = await backtest(days, {}, { core, stages: "TRAYS OVEN|SOLD STOCK" });
    const profit = (trays, asked) => 4 * Math.min(25 * trays, asked - 7) - 30 * trays;
    for (const { row, TRAYS, objective } of lines) {
      const outcomes = outcomesAt(plain(row - 1), between(0, 66), plain);
      const values = between(0, 41).map((trays) => average(outcomes.map((asked) => profit(trays, asked))));
      expect([TRAYS, objective]).toEqual([values.indexOf(Math.max(...values)), near(profit(TRAYS, days[row - 1][3]))]);
    }
    expect(result.warnings.join()).not.toContain("constant");
  });

  it("keeps a decided predictor's effect, and is priced with its own residual", async () => {
    const core = NEWSVENDOR.replace("0 BAKE", "0 BAKE + 0 STALL").replace("End", "Bounds\n STALL = 0.5\nEnd");
    const keys = { ...loaves({ predictors: ["market", "weather"], lags: [1] }), decisions: { market: "STALL" } };
    const { lines } = await backtest(days, keys, { core });
    const rows = between(1, 66);
    const { coefficients } = normalEquations(
      rows.map(withLag),
      rows.map((t) => days[t][3]),
    );
    for (const { row, BAKE, objective } of lines) {
      const [, , market, asked] = days[row - 1];
      expect(BAKE).toEqual(near(upperQuartile(outcomesAt(withLag(row - 1).with(1, 0.5), rows, withLag))));
      expect(objective).toEqual(near(costOf(BAKE, asked + coefficients[1] * (0.5 - market))));
    }
  });

  it("plans for no outcome below the floor, on HiGHS as in the core", async () => {
    const keys = { ...loaves({ least: 160 }), candidates: ["DF"] };
    const { predict } = normalEquations(
      between(0, 66).map(plain),
      days.slice(0, 66).map((day) => day[3]),
    );
    for (const engine of ["core", "highs"]) {
      const { lines } = await backtest(days, keys, { engine });
      expect(lines.map(({ BAKE }) => BAKE)).toEqual(between(66, 70).map((t) => near(Math.max(160, predict(plain(t))))));
    }
  });
});

describe("two periods at once", () => {
  const core = `Minimize\n COST: 0 TODAY + 0 NEXT + 3 S1 + L1 + 3 S2 + L2\nSubject To\n OVEN: TODAY + NEXT <= 900\n D1: TODAY + S1 - L1 = 0\n D2: NEXT + S2 - L2 = 0\nEnd\n`;
  const program = { core, stages: "TODAY OVEN|S1 D1" };
  const twoDays = (changes) => loaves({ row: undefined, rows: ["D1", "D2"], ...changes });

  it("train only on rows whose second period is over, and are priced on both days", async () => {
    const { lines } = await backtest(days, twoDays(), program);
    expect(lines).toEqual(
      between(66, 69).map((t) => {
        const [today, next] = [0, 1].map((h) =>
          upperQuartile(outcomesAt(plain(t), between(0, 65), plain, (s) => days[s + h][3])),
        );
        const objective = near(costOf(today, days[t][3]) + costOf(next, days[t + 1][3]));
        return { row: t + 1, candidate: "EAE/SAA", TODAY: near(today), NEXT: near(next), objective };
      }),
    );
  });

  it.each([[{ trainRows: 60, refitEvery: 3 }], [{ folds: 2 }]])(
    "changing the future changes no earlier decision of any candidate, with %j",
    async (validation) => {
      const keys = {
        ...twoDays({ predictors: ["market", "weather"], lags: [1, 2] }),
        calendar: ["trend"],
        candidates: undefined,
        validation,
      };
      // From row 64 the response is another, and from row 65 the context too.
      const changed = days.map((day, t) => (t < 63 ? day : t === 63 ? day.with(3, -500) : [day[0], "snow", 9, 3 * t]));
      const decided = async (table) =>
        (await backtest(table, keys, program)).lines.map(({ objective: _, ...line }) => line);
      const [before, after] = [await decided(days), await decided(changed)];
      const early = (lines) => lines.filter(({ row }) => row <= 64);
      expect(new Set(early(before).map(({ candidate }) => candidate)).size).toBe(9);
      expect(early(after)).toEqual(early(before));
      expect(after).not.toEqual(before);
    },
  );
});

it("lets neighbours and forests find what a line cannot, and warns of a change without overruling them", async () => {
  // Demand is 200 where market is 1, and 100 where it is 0 or 2.
  const bent = days.map(([date, weather], t) => [date, weather, t % 3, t % 3 === 1 ? 200 : 100]);
  const candidates = ["History", "Neighbours", "Forest", "Forest on residuals", "DF"];
  const { result, lines } = await backtest([...bent], { candidates, validation: { trainRows: 66 } });
  const baked = (name) => lines.filter(({ candidate }) => candidate === name).map(({ BAKE }) => BAKE);
  expect(baked("History")).toEqual([200, 200, 200, 200]);
  for (const name of ["Neighbours", "Forest"]) expect(baked(name), name).toEqual([100, 200, 100, 100]);
  expect(result.recommended).toBe("Neighbours");

  const risen = days.map((day, t) => day.with(3, day[3] + (t < 40 ? 0 : 150)));
  const shifted = (await backtest(risen, { candidates: ["DF", "EAE"], validation: { trainRows: 40 } })).result;
  expect(shifted.candidates.map(({ tests }) => tests.t.rejected)).toEqual([true, true]);
  expect(shifted.recommended).toBe(shifted.ranking[0]);
  expect(shifted.warnings).toContainEqual(expect.stringMatching(/errors in "loaves" change in level/));
});
