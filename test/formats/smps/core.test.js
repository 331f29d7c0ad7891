import { describe, expect, it } from "vitest";
import { essence, fixtureText } from "./fixtures.js";
import { byName, coefficientsOf, edited, readTexts, sourcesOf } from "./support.js";

const ONE_STAGE = { tim: "PERIODS\n X obj ONLY\nENDATA", sto: "STOCH\nENDATA" };
const readCore = (cor) => readTexts({ cor, ...ONE_STAGE });
const mps = (rest, type = "L") => `ROWS\n N obj\n ${type} R\nCOLUMNS\n X obj 1 R 1\n Y R 1\n${rest}\nENDATA`;
const ends = ({ rhs, below, above }) => [rhs - below, rhs + above];

describe("an MPS core", () => {
  it("is read in full", async () => {
    // The stoch file adds −1 to the cost of SELL_1 in every outcome.
    const model = await readTexts(fixtureText("plant"));
    expect(model).toMatchObject({ name: "PLANT", sense: "max", objectiveName: "PROFIT", constant: 7, warnings: [] });
    expect(
      model.columns.map(({ name, stage, cost, lower, upper, integer }) => [name, stage, cost, lower, upper, integer]),
    ).toEqual([
      ["LINES", 0, -4, 0, Infinity, true],
      ["STOCK", 0, -1, 0, 40, false],
      ["SELL_1", 1, 4, 0, Infinity, false],
      ["SELL_2", 1, 15, 0, 30, false],
      ["SLACK", 1, 0, -Infinity, Infinity, false],
    ]);
    expect(model.rows.map(ends)).toEqual([
      [10, 100],
      [0, Infinity],
      [-Infinity, 10],
      [-Infinity, 20],
      [-3, 0],
    ]);
    expect(coefficientsOf(model)).toEqual({
      BUDGET: { LINES: 2, STOCK: 1 },
      SUPPLY: { LINES: 3, STOCK: 1, SELL_1: -1, SELL_2: -1 },
      DEMAND_1: { SELL_1: 1 },
      DEMAND_2: { SELL_2: 1 },
      BALANCE: { SELL_1: 1, SELL_2: -1, SLACK: 1 },
    });
    expect(model.quadratic).toMatchObject([{ first: 1, second: 1, value: -0.5 }]);
    const origins = [model.columns[0], model.quadratic[0], model.stages[1], model.random[0]].map(
      ({ origin }) => origin.line,
    );
    expect(origins).toEqual([14, 34, 4, 3]);
  });

  it.each([
    ["OBJSENSE on one line", ["cor", "OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"]],
    ["an unindented sense", ["cor", "    MAX", "max"]],
    ["no set names", ["cor", /RIGHT|SPAN|BND/g, ""], ["sto", /RIGHT/g, "rhs"], ["sto", /BND/g, ""]],
    ["set names on the header line", ["cor", /RIGHT/g, ""], ["cor", "\nRHS", "\nRHS RIGHT"]],
    ["NAME for TIME and STOCH", ["tim", /^TIME/, "NAME"], ["sto", /^STOCH.*/, "NAME OTHER"]],
    ["QMATRIX", ["cor", "QUADOBJ", "QMATRIX"]],
    ["OBJNAME", ["cor", "ROWS", "OBJNAME PROFIT\nROWS\n N  OTHER"]],
  ])("is the same with %s", async (_, ...edits) => {
    expect(essence(await readTexts(edited("plant", ...edits)))).toEqual(essence(await readTexts(fixtureText("plant"))));
  });

  it.each([
    ["L", 2, [3, 5]],
    ["L", -2, [3, 5]],
    ["G", -2, [5, 7]],
    ["E", 2, [5, 7]],
    ["E", -2, [3, 5]],
    ["G", 0, [5, 5]],
  ])("gives a row of type %s with the range %d the ends %j", async (type, range, expected) => {
    expect(ends((await readCore(mps(`RHS\n B R 5\nRANGES\n S R ${range}`, type))).rows[0])).toEqual(expected);
  });

  it.each([
    ["UP B X 4", 0, 4, false],
    ["UP B X 0", 0, 0, false],
    ["LO B X -4", -4, Infinity, false],
    ["FX B X -4", -4, -4, false],
    ["MI B X", -Infinity, Infinity, false],
    ["UP B X 4\n PL B X", 0, Infinity, false],
    ["BV B X 0.0", 0, 1, true],
    ["BV X", 0, 1, true],
    ["LI B X 2\n UI B X 9", 2, 9, true],
    ["LO B X -1e20\n UP B X Inf", -Infinity, Infinity, false],
    ["UP B X -4", -Infinity, -4, false],
    ["UP B X -4\n LO B X -9", -9, -4, false],
  ])("reads the bounds %j", async (bounds, lower, upper, integer) => {
    expect((await readCore(mps(`BOUNDS\n ${bounds}`))).columns[0]).toMatchObject({ lower, upper, integer });
  });

  it("reads one triangle in QUADOBJ as both in QMATRIX", async () => {
    for (const section of ["QUADOBJ\n X X 2\n Y X 3", "QMATRIX\n X X 2\n X Y 3\n Y X 3"]) {
      expect(essence(await readCore(mps(section))).quadratic).toEqual([
        { first: 0, second: 0, value: 2 },
        { first: 0, second: 1, value: 3 },
      ]);
    }
  });

  it("frees a row whose right-hand side is infinite", async () => {
    expect(ends((await readCore(mps("RHS\n B R 1e30"))).rows[0])).toEqual([-Infinity, Infinity]);
  });

  it.each([
    [mps("BOUNDS\n UP B X -4"), /m\.cor:8: .*negative upper bound/],
    [mps("RHS\n B R 1\n B R 2"), /already given on line 8/],
    [mps("RHS\n B R 1\n C R 2"), /set "C" is ignored/],
    [`${mps("")}\n notes`, /after ENDATA/],
    [mps("", "N"), /N row "R"/],
    [`*SENSE:Maximize\n${mps("")}`, /maximised, as this comment says/],
    [mps("BOUNDS\n LO B X 5\n UP B X 4"), /above its upper bound/],
  ])("warns of what it had to decide: %#", async (core, warning) => {
    expect((await readCore(core)).warnings).toEqual([expect.stringMatching(warning)]);
  });

  it("takes names with blanks in fixed format, in all three files", async () => {
    const model = await readTexts(fixtureText("spaced"));
    expect(model.stages.map(({ name }) => name)).toEqual(["YEAR 1", "YEAR 2"]);
    expect(coefficientsOf(model)).toEqual({ "LAND USE": { "CROP A": 1 }, "NEED 1": { "CROP A": 1, "BUY A 1": 1 } });
    expect(model.columns[0]).toMatchObject({ cost: 2, upper: 9 });
    expect(sourcesOf(model)).toMatchObject([
      { entries: ["rhs NEED 1", "matrix CROP A NEED 1"], values: [3, 1, 7, 0.5] },
    ]);
  });

  it("takes keywords, numbers and JavaScript's own words as names", async () => {
    const names = ["RHS", "BOUNDS", "__proto__", "12", "R*1", "ENDATA", "MARKER"];
    const lines = (line) => names.map(line).join("\n");
    const model = await readCore(
      `ROWS\n N obj\n${lines((name) => `E ${name}`)}\nCOLUMNS\nX obj 1\n${lines((name) => `${name} ${name} 2`)}\nRHS\n${lines((name) => `${name} 3`)}\nENDATA`,
    );
    expect(model.rows.map(({ name, rhs }) => [name, rhs])).toEqual(names.map((name) => [name, 3]));
    expect(model.columns.map(({ name }) => name)).toEqual(["X", ...names]);
  });
});

describe("an LP core", () => {
  it("is read in the forms that people type", async () => {
    const model = await readCore(`\\ A comment
      Maximize obj: 3X + 2.5e0 y[1,2] - X + 4 - [ 2 X^2 + 6 X * z ]/2
      Subject To
        a: X + y[1,2] + X =< 4 \\ X counts twice
        b: -2 <= X
           - z <= 8
        3 z + 1 > -5
        bin: gen + b2 = 2
      Bounds
        z free
        -inf <= y[1,2] <= 7
        5 >= X
        gen >= -1
      Generals
        z
      Binary b2
      End`);
    expect(model).toMatchObject({ sense: "max", constant: 4, warnings: [] });
    expect(coefficientsOf(model)).toEqual({
      a: { X: 2, "y[1,2]": 1 },
      b: { X: 1, z: -1 },
      c3: { z: 3 },
      bin: { gen: 1, b2: 1 },
    });
    expect(model.rows.map(ends)).toEqual([
      [-Infinity, 4],
      [-2, 8],
      [-6, Infinity],
      [2, 2],
    ]);
    expect(byName(model.columns)).toMatchObject({
      X: { cost: 2, lower: 0, upper: 5 },
      "y[1,2]": { cost: 2.5, lower: -Infinity, upper: 7 },
      z: { lower: -Infinity, upper: Infinity, integer: true },
      gen: { lower: -1 },
      b2: { lower: 0, upper: 1, integer: true },
    });
    expect(essence(model).quadratic).toEqual([
      { first: 0, second: 0, value: -2 },
      { first: 0, second: 2, value: -3 },
    ]);
  });

  it("gives the same rows however their terms are spelt and spread over lines", async () => {
    for (const row of [
      "- 2 X + Y - Y + 3 Y >= 1",
      "-2X\n+3\nY\n>=\n1",
      "3 * Y - 2 X > 1",
      "-X + 1 - X + 3Y >= 2",
      "1 <= -2 X + 3 Y",
    ]) {
      const model = await readCore(`min X\nst\n a: X >= 0\n r: ${row}\nend`);
      expect([coefficientsOf(model), ends(model.rows[1])]).toEqual([
        { a: { X: 1 }, r: { X: -2, Y: 3 } },
        [1, Infinity],
      ]);
    }
  });

  it("takes a row on the line of its section's name", async () => {
    expect(coefficientsOf(await readCore("min X\nst -X + Y >= 1\nend"))).toEqual({ c1: { X: -1, Y: 1 } });
  });
});
