import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readTable } from "../../../src/formats/tables/table.js";
import { readText } from "../../../src/formats/text/index.js";
import { scratchFolder } from "../../support/scratch.js";

const read = (text, options = {}) =>
  readTable(text, {
    file: "t.csv",
    columns: ["café", "TV"],
    spell: (option, value) => `${option}=${value}`,
    ...options,
  });
const numbers = (table) => ["café", "TV"].map((name) => [...table.column(name).values]);

const CLEAN = "TV,café\n1230.5,-2\n44,0.125\n7.25,3\n";
const NUMBERS = [
  [-2, 0.125, 3],
  [1230.5, 44, 7.25],
];

describe("a table as spreadsheets save it", () => {
  it.each(
    Object.entries({
      clean: CLEAN,
      "no last line end": CLEAN.trimEnd(),
      tabs: CLEAN.replaceAll(",", "\t"),
      semicolons: CLEAN.replaceAll(",", ";"),
      "decimal commas": "TV;café\n1230,5;-2\n44;0,125\n7,25;3\n",
      "decimal commas and tabs": "TV\tcafé\n1.230,5\t-2\n44\t0,125\n7,25\t3\n",
      "quoted decimal commas": 'TV,café\n"1230,5",-2\n44,"0,125"\n"7,25",3\n',
      "thousands and currency": 'TV,café\n"$1,230.50",(2)\n$44.00,0.125\n$7.25,3\n',
      "spaces in thousands and a true minus": "TV;café\n1\u202f230,5 €;−2\n44 €;0,125\n7,25 €;3\n",
      exponents: "TV,café\n1.2305E+03,-2e0\n+44,.125\n7.25,3.\n",
      "a separator line": `sep=;\n${CLEAN.replaceAll(",", ";")}`,
      "titles above the header": `Sales; by TV, 2024\nTV,\n\n,\n${CLEAN}`,
      "a heading of two lines": 'TV,"a\nnote",café\n1230.5,,-2\n44,,0.125\n7.25,,3\n',
      "a header in a comment": `# ${CLEAN}`,
      "empty rows and a comment": "TV,café\n\n1230.5,-2\n,\n  \n# checked\n44,0.125\n7.25,3\n,,\n",
      "quoted cells": '"TV","note","café"\n"1230.5","a, ""b""\nc","-2"\n44,5" nail,0.125\n 7.25 , "x", 3\n',
      "blanks around quoted cells": '"TV" , "café" \n"1230.5" ,-2\n44, "0.125" \n7.25,3\n',
      "an unnamed index column": ",TV,café\n0,1230.5,-2\n1,44,0.125\n2,7.25,3\n",
      "an unnamed last column": "TV,café,\n1230.5,-2,a\n44,0.125,b\n7.25,3,c\n",
      "row numbers with no heading": "TV,café\n1,1230.5,-2\n2,44,0.125\n3,7.25,3\n",
      "empty first cells and tabs": "\tTV\tnote\tcafé\n\t1230.5\t\t-2\n\t44\tx\t0.125\n\t7.25\t\t3\n",
      "other case and stray spaces": CLEAN.replace("TV,café", " tv\u00a0, CAFE\u0301 "),
    }),
  )("gives the clean numbers with %s", (_, text) => {
    const table = read(text);
    expect(numbers(table)).toEqual(NUMBERS);
    expect(table.warnings).toEqual([]);
  });

  const windows = CLEAN.replaceAll("\n", "\r\n");
  it.each([
    ["a byte-order mark", Buffer.from(`\ufeff${windows}`)],
    ["UTF-16", Buffer.from(`\ufeff${windows}`, "utf16le")],
    ["a Windows code page", Buffer.from(windows, "latin1")],
  ])("gives the clean numbers and lines with %s", async (_, bytes) => {
    const file = join(scratchFolder(), "t.csv");
    writeFileSync(file, bytes);
    const table = read(await readText(file));
    expect([numbers(table), table.lines]).toEqual([NUMBERS, [2, 3, 4]]);
  });
});

describe("a number such as 1,234", () => {
  it.each([
    'TV,café\n"1,234",2\n5,6\n',
    'TV,café\n"1,234",2.5\n5,6\n',
    "TV;café\n1,234;2\n5;6\n",
    "TV;café\n1.234;2\n5;6\n",
    "TV;café\n1.234;2,5\n5;6\n",
  ])("is refused as ambiguous in %j", (text) => {
    expect(() => read(text)).toThrow(/t.csv:2: row 1, column "TV": "1[.,]234" is ambiguous.*decimal=\. or decimal=,/);
  });

  it.each([
    ["TV;café\n1,234;2,5\n", {}, 1.234],
    ['TV,café\n"1,234","1,000.5"\n', {}, 1234],
    ["TV;café\n1.234;2.000.000\n", {}, 1234],
    ["TV,café\n1.234,2\n", {}, 1.234],
    ["TV;café\n1,234;2\n", { decimal: "," }, 1.234],
    ["TV;café\n1,234;2\n", { decimal: "." }, 1234],
  ])("is settled in %j with %j", (text, options, value) => {
    expect(read(text, options).column("TV").values[0]).toBe(value);
  });

  it("gets a warning where a point between tabs could group thousands", () => {
    expect(read("TV\tcafé\n1.234\t2\n").warnings).toEqual([expect.stringMatching(/t.csv:2: the point in "1.234"/)]);
  });
});

it.each([
  ["TV,café\n1,2\n\n3,\n", /t.csv:4: row 2, column "café": the cell is empty.*missing=drop/],
  ["TV,café\n1,2\nn/a,4\n", /t.csv:3: row 2, column "TV": "n\/a" is not a number/],
  ["TV,café\n1,2\n#N/A,\n", /row 2, column "café"/],
  ["TV,café\n0x10,2\n", /"0x10" is not a number/],
  ["TV,café\n12%,2\n", /"12%" is not a number/],
  ["TV,café\n1e400,2\n", /"1e400" is not a number below 1e\+20/],
  ["TV;café\n1.5;2\n2,5;3\n", /row 2, column "TV": "2,5" has another decimal mark than "1.5"/],
  ["TV,café\n7,2\n3,5,4\n", /t.csv:3: row 2 has more cells than the header's 2/],
  ["TV,café\n1,5,2\n3,4\n", /row 1 has more cells/],
  ['TV,café\n1,2\n"3,4\n5,6\n', /t.csv:3: a quotation mark .* never closed/],
  ["TV,cafe\n1,2\n", /t.csv:1: the table has no column "café". Did you mean "cafe"/],
  ["Report\nTV,price,day\n1,2,3\n", /t.csv:2: .*Its columns are "TV", "price", "day"/],
  ["1,2\n3,4\n", /Add a header row/],
  ["TV,café,TV\n1,2,3\n", /columns 1 and 3 are both headed "TV"/],
  ["TV,café\n", /too few rows/],
  ["\n\n", /holds no table/],
  ['TV,café,note\n6,1,ok\n7,1,"Big sale\n8,1,ok\n9,1,12" bags\n10,1,ok\n', /t.csv:3: .* runs on to line 5/],
  ['TV,café,size\n6,1,"Big\n7,1,12"\n8,1,ok\n', /t.csv:2: .* runs on to line 3/],
  ['note,TV,café\nrain,6,1\n",7,1\n",8,1\nsun,9,1\n', /t.csv:3: .* runs on to line 4/],
  ['TV;café;note\n6;"1,5";"a\n;2;b"\n', /t.csv:2: .* runs on to line 3/],
  ['TV,café,"note\n6,1,12"\n7,1,ok\n', /t.csv:1: .* runs on to line 2/],
  ['TV,café,note\n# see,"this\n6,1,12"\n7,1,ok\n', /t.csv:2: .* runs on to line 3/],
  ['"TV,café\n6,1\n', /t.csv:1: .* never closed/],
])("names the fault in %j", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

it("refuses a cell that contradicts the stated decimal mark", () => {
  expect(() => read(CLEAN, { decimal: "," })).toThrow(/"1230.5" does not fit decimal=,/);
});

it("drops and counts bad rows when asked, and minds only the wanted columns", () => {
  const table = read("TV,café,note\n1,2,\n,3,x\n4,NaN,x\n5,6,n/a\n", { missing: "drop" });
  expect(numbers(table)).toEqual([
    [2, 6],
    [1, 5],
  ]);
  expect(table).toMatchObject({ count: 2, dropped: 2, rows: [1, 4], lines: [2, 5], unused: ["note"] });
  expect(table.warnings).toEqual([expect.stringMatching(/dropped 2 of 4 rows .*\(rows 2, 3\)/)]);
});

it("warns of a row whose cells may have slipped", () => {
  expect(read("TV,café,day\n1,2,3\n4,5\n").warnings).toEqual([expect.stringMatching(/t.csv:3: .*fewer cells/)]);
});

it("reads a row that starts with # and has its numbers, and warns if it could be a comment", () => {
  expect(read("shop,TV,café,note\n#1,1,2,\n#2,3,5,x\n")).toMatchObject({ count: 2, warnings: [] });
  expect(read("shop,TV,café\n1,1,2\n# 2,3,5\n").warnings).toEqual([expect.stringMatching(/t.csv:3: .*starts with #/)]);
});

it("tells apart headings that differ only in case", () => {
  expect(numbers(read("tv,TV,café\n1,2,3\n"))).toEqual([[3], [2]]);
});
