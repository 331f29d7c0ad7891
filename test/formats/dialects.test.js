// Files laid out as each tool writes them. What they mean is worked out by hand.
import { describe, expect, it } from "vitest";
import { byName, coefficientsOf, readTexts, refusal, sourcesOf } from "./smps/support.js";

const readCore = (cor) => readTexts({ cor, tim: "PERIODS\n x obj ONLY\nENDATA", sto: "STOCH\nENDATA" });
const causeOf = async (cor) => (await refusal(readCore(cor))).message;
const ends = ({ rhs, below, above }) => [rhs - below, rhs + above];
const lp = (rows, rest = "") => `min\n obj: x + y\nst\n ${rows}\n${rest}\nend\n`;
const mps = (columns, rest = "") => `ROWS\n N obj\n L r\nCOLUMNS\n x obj 1\n${columns}\n${rest}\nENDATA\n`;

const GUROBI = "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture full model detail.\n";

// One model: minimise x − n + 2z, with the row n: n − 3z ≥ 1. The column n is an integer in [−2, 9], and z is binary.
const WRITERS = {
  PuLP: (n) =>
    `\\* m *\\\nMinimize\nobj: x - ${n} + 2 z\nSubject To\n${n}: ${n} - 3 z >= 1\nBounds\n -2 <= ${n} <= 9\nGenerals\n${n}\nBinaries\nz\nEnd\n`,
  Gurobi: (n) =>
    `${GUROBI}Minimize\n  x - ${n} + 2 z\nSubject To\n ${n}:\n   ${n} - 3 z >= 1\nBounds\n ${n} >= -2\n ${n} <= 9\nBinaries\n z\nGenerals\n ${n}\nEnd\n`,
  JuMP: (n) =>
    `minimize\nobj: 1 x - 1 ${n} + 2 z\nsubject to\n${n}: 1 ${n} - 3 z >= 1\nBounds\nx >= 0\n${n} >= -2\n${n} <= 9\nGeneral\n${n}\nBinary\nz\nEnd\n`,
  Pyomo: (n) =>
    `\\* Source Pyomo model name=m *\\\n\nmin \nobj:\n+1 x\n-1 ${n}\n+2 z\n\ns.t.\n\n${n}:\n+1 ${n}\n-3 z\n>= 1\n\nbounds\n   -2 <= ${n} <= 9\ngeneral\n  ${n}\nbinary\n  z\nend\n`,
  HiGHS: (n) =>
    `\\ File written by HiGHS\nmin\n obj: +1 x -1 ${n} +2 z\nst\n ${n}: +1 ${n} -3 z >= +1\nbounds\n -2 <= ${n} <= 9\nbin\n z\ngen\n ${n}\nsemi\nend\n`,
};
const KEYWORDS = "gen bin end End st min Maximize bound Bounds free inf semi sos general binary integer e1".split(" ");
const ODD_NAMES = ["t-1", "a+b", "2nd", "f('a','b')", "at_00:00", "p^2", "k=1", "a->b", "w[1,a-b]", "é", "$"];

async function expectTheModel(text, name) {
  const model = await readCore(text);
  expect(coefficientsOf(model), text).toEqual({ [name]: { [name]: 1, z: -3 } });
  expect(model.columns, text).toMatchObject([
    { name: "x", cost: 1, integer: false },
    { name, cost: -1, lower: -2, upper: 9, integer: true },
    { name: "z", cost: 2, lower: 0, upper: 1, integer: true },
  ]);
  return model;
}

describe("names in an LP core", () => {
  it.each(Object.keys(WRITERS))("may be keywords, as %s writes them", async (tool) => {
    for (const name of KEYWORDS) await expectTheModel(WRITERS[tool](name), name);
  });

  it.each(["PuLP", "Gurobi"])("may hold anything but a blank in a file from %s", async (tool) => {
    for (const name of ODD_NAMES) expect((await expectTheModel(WRITERS[tool](name), name)).warnings).toEqual([]);
  });

  it.each(["p(2020-01-0100:00,a+b)#1", "p(a)-b)#1", "a:b(c)#1"])("may be linopy's %s", async (name) => {
    await expectTheModel(WRITERS.Pyomo(name), name);
  });

  it.each(["a-0: x <= 1", "a-0 : x <= 1", "a-0:x<=1"])("may hold a sign, as the row's does in %j", async (row) => {
    expect(coefficientsOf(await readCore(lp(row)))).toEqual({ "a-0": { x: 1 } });
  });

  it("may be a keyword that is all of the objective, or its name", async () => {
    const read = (cor) => readTexts({ cor, tim: "PERIODS\n gen c ONLY\nENDATA", sto: "STOCH\nENDATA" });
    for (const objective of ["  gen", "st:\n+1 gen", "gen: gen"])
      expect((await read(`min\n${objective}\nst\n c: gen >= 1\nend`)).columns).toMatchObject([{ cost: 1 }]);
  });

  it("leave the default name of the objective to a row that takes it", async () => {
    expect(await readCore("min x\nst\n obj: x >= 1\nend")).toMatchObject({
      objectiveName: "obj_",
      rows: [{ name: "obj" }],
    });
  });

  it.each([
    [lp("c: x + t-1 <= 2"), /"t-1" may be one name or a sum/],
    [lp("c: x + New-York <= 2"), /"New-York" may be one name or a sum/],
    [WRITERS.PuLP("Binaries"), /"Binaries" may be a heading or the column/],
    [WRITERS.PuLP("end").replace(/Binaries.*/s, ""), /cut short/],
    [lp("c: 2 (x + y) <= 2"), /round brackets/],
    [lp("c: x <= 2", "Generals\n x\nBinarys\n y"), /Did you mean "BINARY"/],
    [lp("c: x <= 2", "Generals\n x, y"), /"x," is not a column/],
  ])("are refused where they are in doubt: %#", async (core, cause) => {
    expect(await causeOf(core)).toMatch(cause);
  });

  it.each([
    [lp("c: x-y <= 2"), { x: 1, y: -1 }, /"x-y" is read as a sum/],
    [GUROBI + lp("c: x-y <= 2"), { "x-y": 1 }, /"x-y" is read as one name/],
    [lp("c: x + inf <= 2"), { x: 1, inf: 1 }, /"inf" stands among the columns/],
    [GUROBI + lp("c: 2y <= 2"), { "2y": 1 }, /"2y" is read as one name/],
  ])("come with a warning where the other reading is possible: %#", async (core, terms, warning) => {
    const model = await readCore(core);
    expect([coefficientsOf(model), model.warnings]).toEqual([{ c: terms }, [expect.stringMatching(warning)]]);
  });
});

describe("an LP core", () => {
  it.each([
    ["<= 5", [-Infinity, 5]],
    ["0 >= -5", [-5, Infinity]],
    ["-1 <=  <= 5", [-1, 5]],
    ["-inf <= 0 <= inf", [-Infinity, Infinity]],
  ])("keeps the row with no terms %j", async (row, expected) => {
    const model = await readCore(lp(`c: ${row}\n - x <= 1`));
    expect([ends(model.rows[0]), coefficientsOf(model)]).toEqual([expected, { c: {}, c2: { x: -1 } }]);
  });

  it("takes lazy constraints as rows, and its sections in any order", async () => {
    const model = await readCore(lp("a: x <= 1", "Generals\n x\nLazy Constraints 2\n b: y <= 2\nBounds\n y >= 1\nSOS"));
    expect(coefficientsOf(model)).toEqual({ a: { x: 1 }, b: { y: 1 } });
    expect(model.columns).toMatchObject([{ integer: true }, { lower: 1 }]);
  });

  it("keeps a column that has only a bound or a type, and says so", async () => {
    const model = await readCore(lp("a: x <= 1", "Bounds\n yy <= 4\nBinary\n b"));
    expect(byName(model.columns)).toMatchObject({ yy: { upper: 4 }, b: { upper: 1, integer: true } });
    expect(model.warnings).toEqual([expect.stringMatching(/"yy" .* Did you mean "y"/), expect.stringMatching(/"b"/)]);
  });

  it.each([
    ["y - 5 >= 20", "REPLACE", [7, 8]],
    ["y - 5 >= 15 + 5", "ADD", [27, 28]],
    ["20 <= -5 + y", "MULTIPLY", [45, 65]],
  ])("keeps the constant of %j under %s", async (row, mode, values) => {
    const sto = `STOCH\nINDEP DISCRETE ${mode}\n RHS d 2 0.5\n RHS d 3 0.5\nENDATA`;
    const model = await readTexts({ cor: lp(`d: ${row}`), tim: "PERIODS\n x obj A\n y d B\nENDATA", sto });
    expect(sourcesOf(model)).toMatchObject([{ values }]);
  });

  it.each([
    [lp("c: x <= 1", "semi-continuous\n x"), /SEMI-CONTINUOUS section/],
    [lp("c: x <= 1", "General\n y\nSemicontinuous\nx"), /SEMICONTINUOUS section/],
    [lp("c: x <= 1", "SOS\n s: S1:: x:1 y:2"), /SOS section/],
    [lp("c: x <= 1", "General Constraints\n g: x = MAX ( y , 1 )"), /GENERAL CONSTRAINTS section/],
    [lp("c: y = 1 -> x <= 1"), /indicator/],
    ["Minimize multi-objectives\n a: Priority=1\n x\nEnd", /several objectives/],
  ])("is refused by the name of what stodec lacks: %#", async (core, cause) => {
    expect(await causeOf(core)).toMatch(cause);
  });
});

describe("an MPS core", () => {
  it.each([
    ["*SENSE:Maximize\n", "max"],
    ["*SENSE:Minimize\n", "min"],
    ["*SENSE:Maximize\nOBJSENSE\n MIN\n", "min"],
    ["OBJSENSE\n MAX\nNAME m\n", "max"],
  ])("that opens with %j has the sense %s", async (head, sense) => {
    expect((await readCore(head + mps(" x r 1"))).sense).toBe(sense);
  });

  it("tells a comment that starts with $ from a name that does", async () => {
    const model = await readCore(
      "ROWS $ all\n N obj $ cost\n L $r\nCOLUMNS\n $ first\n x obj 1 $r 2 $two\n $y $r 3 $ a b c\nRHS\n $b $r 4\nBOUNDS\n FR B $y $free\nENDATA",
    );
    expect(coefficientsOf(model)).toEqual({ $r: { x: 2, $y: 3 } });
    expect([model.rows[0].rhs, model.columns[1].lower]).toEqual([4, -Infinity]);
    expect(await causeOf(mps(" y obj 1 $s 2"))).toMatch(/row "\$s" is not in/);
  });

  it("joins a column whose lines are apart, unless they disagree", async () => {
    const model = await readCore(mps(" y r 2\n x r 3"));
    expect([coefficientsOf(model), model.warnings]).toEqual([{ r: { x: 3, y: 2 } }, [expect.stringMatching(/apart/)]]);
    expect(await causeOf(mps(" y r 2\n x obj 3"))).toMatch(/given twice/);
    expect(await causeOf(mps(" x r 1\n y r 2\n x r 3"))).toMatch(/already given/);
  });

  it("takes Pyomo's QUADOBJ, with both triangles and a column of its own", async () => {
    const core = mps(" x r 1", "BOUNDS\n FR B q\nQUADOBJ\n x q 3\n q x 3\n q q 2");
    const model = await readCore(`* Source:     Pyomo MPS Writer\n${core}`);
    expect(model.quadratic).toMatchObject([
      { first: 0, second: 1, value: 3 },
      { first: 1, second: 1, value: 2 },
    ]);
    expect(await causeOf(core)).toMatch(/QUADOBJ lists one triangle/);
  });

  it("takes lazy constraints as rows, and RHS before COLUMNS", async () => {
    const model = await readCore("ROWS\n N obj\nLAZYCONS\n G r\nRHS\n B r 4\nCOLUMNS\n x r 1\nENDATA");
    expect(model.rows.map(ends)).toEqual([[4, Infinity]]);
  });
});

it("refuses a stoch line whose RHS may be a column", async () => {
  const texts = { cor: lp("d: y + RHS >= 1"), tim: "PERIODS\n x obj A\n y d B\nENDATA" };
  const read = (name) => readTexts({ ...texts, sto: `STOCH\nINDEP UNIFORM\n ${name} d 1 2\nENDATA` });
  expect((await refusal(read("RHS"))).message).toMatch(/both a column and the right-hand side/);
  expect((await read("rhs")).random).toMatchObject([{ kind: "rhs" }]);
});
