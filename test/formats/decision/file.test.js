import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { readDecision } from "../../../src/api/read.js";
import { decisionCsv } from "../../../src/report/csv.js";
import { scratchFolder } from "../../support/scratch.js";
import { refusal } from "../smps/support.js";

function read(content) {
  const path = join(scratchFolder(), "decision");
  writeFileSync(path, content);
  return readDecision(path);
}

it.each([
  ["a result", '{"status": "optimal", "decision": {"X": 1.5, "É": -2000}}'],
  ["an object", '\uFEFF{"X": 1.5, "É": -2e3}'],
  ["a header", "name,value\nX,1.5\nÉ,-2000\n"],
  ["no header", "X, 1.5\r\n\r\nÉ, -2000"],
  ["semicolons and decimal commas", "Spalte;Wert\nX;1,5\nÉ;-2000"],
  ["thousands separators", "X;1,5\nÉ;-2.000,0"],
  ["quoted decimal commas", '"X","1,5"\n"É","-2000"'],
  ["tabs", "X\t1,5\nÉ\t-2000"],
  ["blanks", "X  1.5\nÉ -2000"],
  ["a spreadsheet's extras", "sep=;\nOur plan;;\n;;\nname;value;\nX;1.5;\nÉ;−2000;\n;;"],
  ["more columns", ",value,name\n0,1.5,X\n1,-2000,É"],
  ["blanks around quotes", '"X" , 1.5\n "É" ,"-2000" '],
  ["quotes and blanks only", '"X" 1.5\n"É" -2000'],
  ["a spreadsheet's formats", 'X,$1.50\nÉ,"(2,000.00)"'],
  ["one row under a header", "X,É\n1.5,-2000\n"],
  ["one row under a title and a header", "Our plan;\n\nX;É\n1,5;-2000\n"],
  ["one row and blanks", "X  É\n1.5  -2000\n"],
  ["one row from pandas", ",X,É\n0,1.5,-2000\n"],
  ["one row from R", '"X"\t"É"\n"1"\t1.5\t-2000\n'],
  ["one row and a remark", "plan,X,É\nour best,1.5,-2000\n"],
  ["a header of two rows", "Plan,Amount\nname,value\nX,1.5\nÉ,-2000\n"],
  ["a Markdown fence", "```csv\nX,1.5\nÉ,-2000\n```\n"],
  ["UTF-16", Buffer.from("\uFEFFX\t1.5\r\nÉ\t-2000", "utf16le")],
  ["a code page", Buffer.from("X;1,500\nÉ;-2000", "latin1")],
])("reads a decision with %s", async (_, content) => {
  expect(await read(content)).toEqual({ X: 1.5, É: -2000 });
});

it("reads back what the CSV writer wrote, whatever the names", async () => {
  const names = ["=1+1", "-x", "@a", "+b", "x[1,2]", 'say "hi"', "a;b", "__proto__", "name", "12", "#1", "a b", "a|b"];
  const pairs = names.map((name, k) => [name, (k - 3) / 7]);
  for (const decision of [pairs, ...pairs.map((pair) => [pair])].map(Object.fromEntries)) {
    expect(Object.entries(await read(decisionCsv(decision)))).toEqual(Object.entries(decision));
  }
});

it("takes an unquoted name with a comma in brackets", async () => {
  expect(await read("x[1,2],3\ny(1,2,3),4")).toEqual({ "x[1,2]": 3, "y(1,2,3)": 4 });
  expect(await read("x[1,2],y(1,2,3),z\n3,4,5")).toEqual({ "x[1,2]": 3, "y(1,2,3)": 4, z: 5 });
});

it("reads one value under its name, and names that are numbers", async () => {
  expect(await read("ORDER\n125\n")).toEqual({ ORDER: 125 });
  expect(await read("Spalte;Wert\n7;125\n")).toEqual({ 7: 125 });
  expect(await read("a,b\n7,125\n8,3\n")).toEqual({ 7: 125, 8: 3 });
});

it.each([
  ["X,1\nY,two", /:2: "two" is not a finite number/],
  ["X,1\nY,", /:2: expected a name and a value/],
  ["X,1\nY,2,5", /:2: .*semicolon/],
  ["X,1\nX,2", /:2: "X" was already given on line 1/],
  ["X;1.5\nY;2,5", /:2: .*Use one mark/],
  ['X,"1,234"', /:1: .*decimal mark or a thousands separator/],
  ["X;1,5\nY;1.234", /:2: .*decimal mark or a thousands separator/],
  ['X,1\n"Y,2', /:2: a quotation mark/],
  ['"X,1\nY,2\nZ",3', /:1: .* runs on to line 3/],
  ["X,Y,Z\n1,2,3\n4,5,6", /:3: .*one row, but here is a second/],
  ["X,Y,Z\n1,,3", /:2: .*Give "Y" a plain number/],
  ["X,Y\n2,5,3", /:2: there are 3 values under 2 names/],
  ["X,Y\n1,5,3", /:2: there are 3 values under 2 names/],
  ["X,X\n1,2", /:2: "X" was already given/],
  ["name,value\n", /holds no decision/],
  ["", /holds no decision/],
  ['{"X": 1,\n"X": 2}', /:2: "X" is given twice/],
  ['{"X": "1"}', /"X" is not a finite number/],
  ['{"X": 1,\n}', /:2: this is not valid JSON/],
  ["[1, 2]", /object by name/],
  ['{"status": "infeasible", "decision": {}}', /its status is "infeasible"/],
])("refuses %j", async (content, cause) => {
  expect((await refusal(read(content))).message).toMatch(cause);
});
