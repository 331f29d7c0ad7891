import { basename } from "node:path";
import { expect, it } from "vitest";
import { readSmps } from "../../../src/api/read.js";
import { scratchFolder } from "../../support/scratch.js";
import { FIXTURES, fixtureText, saveTexts } from "./fixtures.js";
import { edited, readTexts, refusal } from "./support.js";

// For each fixture and file: the text to change, what it becomes, the line at fault, and the cause.
const FAULTS = {
  "plant cor": [
    [
      "SELL_1    DEMAND_1",
      "SELL_1    DEMAND1 ",
      20,
      /row "DEMAND1" is not in the ROWS section. Did you mean "DEMAND_1"/,
    ],
    ["BND       STOCK", "BND       STOK ", 30, /column "STOK" .* Did you mean "STOCK"/],
    ["RANGES", "RANGERS", 27, /unknown section "RANGERS". Did you mean "RANGES"/],
    ["1D2", "1O0", 25, /"1O0" is not a number/],
    ["1D2", "0x10", 25, /not a number/],
    ["1D2", "NaN", 25, /not a number/],
    ["1D2", "1,5", 25, /decimal point/],
    [".15E+02", "1e999", 21, /infinite/],
    [" L  DEMAND_2", " L  DEMAND_1", 10, /duplicate row name/],
    [" G  SUPPLY", " X  SUPPLY", 8, /not a row type/],
    ["SLACK     BALANCE   1", "LINES     BALANCE   1", 23, /inside and outside the integer markers/],
    ["SLACK     BALANCE   1", "SLACK     BALANCE   1  BALANCE  2", 23, /already given/],
    ["SLACK     BALANCE   1", "SLACK     BALANCE", 23, /found 2 fields/],
    ["SLACK     BALANCE", "SLACK     BUDGET ", 23, /"SLACK" of stage "RUN" is in row "BUDGET" of the earlier stage/],
    ["    MAX", "    MOST", 4, /not a sense/],
    ["STOCK     40", "STOCK", 30, /number is missing/],
    [" FR BND ", " SC BND ", 32, /semi-continuous/],
    ["QUADOBJ", "SOS", 33, /SOS section is not supported/],
    ["QUADOBJ\n    STOCK ", "QMATRIX\n    LINES ", 34, /symmetric/],
    ["QUADOBJ", "ENDATA\nQUADOBJ", 34, /follows ENDATA/],
  ],
  "spaced cor": [["BUY A 1   THE COST", "BUY A 1   THE CAST", 9, /Did you mean "THE COST"/]],
  "plant tim": [
    ["SELL_1", "sell_1", 4, /Did you mean "SELL_1"\? Case matters/],
    ["RUN", "BUILD", 4, /duplicate period name/],
    ["SELL_1", "LINES ", 4, /does not come after/],
    ["LINES", "STOCK", 3, /column "LINES" is in no period/],
  ],
  "pysp tim": [
    ["    y TIME2\n", "", 2, /column "y" is in no period/],
    ["y TIME2", "y TIME3", 12, /period "TIME3" is not listed/],
    ["y TIME2", "x TIME2", 12, /already has a period/],
  ],
  "pysp cor": [
    ["+1 y", "1 y", 13, /expected \+, - or a relation/],
    ["<= 8", "<= 8 y", 17, /expected columns, then/],
    ["<= 8", "<= 8,5", 18, /not a number/],
    ["<= 8", "+ [ x ^ 2 ] <= 8", 17, /quadratic constraints/],
    ["c_u_shelf_:", "c_l_demand_:", 16, /duplicate row name/],
    ["general", "SOS", 27, /SOS section is not supported/],
    ["bounds", "bonds", 24, /misspelt section/],
  ],
  "plant sto": [
    ["DEMAND_1  8", "DEMAND1   8", 3, /row "DEMAND1" is not in m.cor. Did you mean "DEMAND_1"/],
    ["RIGHT     DEMAND_1  8", "RIGTH     DEMAND_1  8", 3, /Did you mean "RIGHT"/],
    ["0.25", "-0.25", 3, /negative/],
    ["0.25", "0.2", 3, /"DEMAND_1" sum to 0.95/],
    ["8              RUN", "8  DEMAND_2  9", 3, /only a period's name/],
    ["RIGHT     DEMAND_1  8", "SPAN      BALANCE   8", 3, /random RANGES/],
    [/DEMAND_1/g, "BUDGET", 3, /belongs to the first stage/],
    [/BND {7}SELL_2/g, "BND       STOCK", 5, /upper bound of "STOCK" is random, but belongs to the first stage/],
    ["0.8 ", "1.8 ", 8, /low end/],
    ["STOCK     SUPPLY", "RIGHT     DEMAND_1", 8, /two distributions, here and on line 3/],
    ["    STOCK     SUPPLY", " UP BND       SELL_1", 8, /infinite in the core/],
    ["UNIFORM", "UNIFROM", 7, /Did you mean "UNIFORM"/],
    ["MULTIPLY", "TIMES", 7, /cannot follow the law/],
    ["BLOCKS        LINTR", "BLOKS LINTR", 15, /unknown section "BLOKS". Did you mean "BLOCKS"/],
    [" BL PRICES    RUN       0.6\n", "", 13, /already given on line 12/],
    ["RUN       4", "RUN       -4", 21, /variance/],
    [" RV WEATHER", " HV WEATHER", 21, /lagged/],
    ["DEMAND_2  20", "BALANCE   20", 20, /not among the entries/],
    ...["CHANCE", "ICC", "NODES", "SIMPLE", "ROBUST", "PLINQUAD", "DISTRIB", "BLOCKS MVNORMAL", "INDEP SUB"].map(
      (header) => ["BLOCKS        LINTR", header, 15, new RegExp(`${header.split(" ").at(-1)} is not supported`)],
    ),
  ],
  "pysp sto": [["ONE_VAR_CONSTANT", "", 7, /names only the row "cost"/]],
  "tree tim": [["T2\n", "T2", 4, /two periods/]],
  "tree sto": [
    ["SC D C", "SC D E", 9, /neither ROOT nor an earlier scenario/],
    ["SC D C", "SC B C", 9, /duplicate scenario name/],
    ["0.1 T2", "0.1 T3", 7, /"C" shares stage "T2" with "A", yet differs/],
  ],
};

const cases = Object.entries(FAULTS).flatMap(([file, faults]) => faults.map((fault) => [file, ...fault]));

it.each(cases)("refuses %s with %j changed to %j", async (file, old, replacement, line, cause) => {
  const [fixture, extension] = file.split(" ");
  const texts = edited(fixture, [extension, old, replacement]);
  const error = await refusal(readTexts(texts));
  expect(error.message).toMatch(cause);
  expect([basename(error.file), error.line]).toEqual([`m.${extension}`, line]);
  expect(error.message).toContain(`${line} | ${texts[extension].split("\n")[line - 1].trimEnd()}`);
});

it.each(["cor", "tim", "sto"])("refuses an empty .%s file", async (extension) => {
  expect((await refusal(readTexts(edited("plant", [extension, /.*/s, "\n* nothing\n"])))).message).toMatch(
    /file is empty/,
  );
});

it.each([
  ["plant", "PLANT"],
  ["pysp", "c_u_shelf_"],
])("refuses an endless name in %s, briefly", async (fixture, name) => {
  const { message } = await refusal(readTexts(edited(fixture, ["cor", name, "x".repeat(1e6)])));
  expect(message).toMatch(/limit of 10000 characters/);
  expect(message.length).toBeLessThan(1000);
});

it.each(FIXTURES.flatMap((fixture) => ["cor", "tim", "sto"].map((extension) => [fixture, extension])))(
  "says that %s.%s is cut short, wherever it stops",
  async (fixture, extension) => {
    const texts = fixtureText(fixture);
    const text = texts[extension].trimEnd();
    const folder = saveTexts(scratchFolder(), texts);
    for (let length = text.length - 1; length >= 0; length -= length > text.length - 12 ? 1 : 13) {
      saveTexts(folder, { [extension]: text.slice(0, length) });
      const error = await refusal(readSmps(folder));
      expect(`${basename(error.file)} ${error.message}`, `at ${length}`).toMatch(
        new RegExp(`^m.${extension} .*(cut short|file is empty)`),
      );
    }
  },
);
