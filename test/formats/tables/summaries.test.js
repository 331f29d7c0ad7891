// The totals and averages here were worked out by hand.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readTable } from "../../../src/formats/tables/table.js";

const read = (rows, options = {}) =>
  readTable(`${["shop,TV,sales", ...rows].join("\n")}\n`, {
    file: "t.csv",
    columns: ["TV", "sales"],
    spell: (option, value) => `${option}=${value}`,
    ...options,
  });

const NORTH = ["Alba,12.5,31", "Brea,40.1,58", "Cole,23.4,43"];
const SOUTH = ["Dale,17.2,37", "Eden,55.3,71", "Fife,31.5,49"];
const ALL = [...NORTH, ...SOUTH];
const SALES = [31, 58, 43, 37, 71, 49];
const [TOTAL, MEAN] = ["180,289", "30,48.17"];

describe("a labelled row whose numbers sum up others", () => {
  it.each(
    Object.entries({
      "a total": [...ALL, `Total,${TOTAL}`],
      "a total and an average": [...ALL, `Total,${TOTAL}`, `Average,${MEAN}`],
      "an average and a total": [...ALL, `Avg.,${MEAN}`, `SUM:,${TOTAL}`],
      "a total on top": [`Grand Total,${TOTAL}`, ...ALL],
      "an average on top": [`Mean,${MEAN}`, ...ALL],
      subtotals: [...NORTH, "North Total,76,132", ...SOUTH, "South Total,104,157", `Grand Total,${TOTAL}`],
      "subtotals above their rows": ["Subtotal,76,132", ...NORTH, "Subtotal,104,157", ...SOUTH],
      "averages of groups": [...NORTH, "Average,25.33,44", ...SOUTH, "Average,34.67,52.33"],
      "a total between rows": [...NORTH, "Total,76,132", ...SOUTH],
      "a total of digits that are not shown": [...ALL, "Total,180.1,289"],
      "a mean in a row of totals": [...ALL, "Total,30,289"],
      "a total of one column": [...ALL, "Total,,289"],
      "a label in a column of numbers": [...ALL, ",Total,289"],
      "further statistics": [...ALL, `Total,${TOTAL}`, "Min,12.5,31", "Max,55.3,71", "Std dev,15.9,14.6"],
    }),
  )("is left out, with a warning: %s", (_, rows) => {
    const table = read(rows);
    expect([...table.column("sales").values]).toEqual(SALES);
    expect(table.warnings).toEqual([expect.stringContaining(`left out ${rows.length - ALL.length} row`)]);
  });

  it.each(["Gesamtergebnis", "Total général", "Totaal", "Итого", "合计", "합계", "Yhteensä", "Σ", "All", "Total 2024"])(
    "may be labelled %s",
    (label) => expect(read([...ALL, `${label},${TOTAL}`]).count).toBe(6),
  );

  it.each(["Mittelwert", "Moyenne", "Média", "Promedio", "Średnia", "Среднее", "平均", "Ø"])("may be %s", (label) =>
    expect(read([...ALL, `${label},${MEAN}`]).count).toBe(6),
  );

  it("counts the numbers of dropped rows", () => {
    const table = read([...ALL, "Gore,,11", "Total,180,300"], { missing: "drop" });
    expect(table).toMatchObject({ count: 6, dropped: 1 });
  });
});

it.each([
  [[...ALL, `,${TOTAL}`], /t.csv:8: row 7 holds the totals of other rows/],
  [[...ALL, `Everything,${TOTAL}`, `Typical,${MEAN}`], /t.csv:8: row 7 holds the totals/],
  [[...ALL, `,${MEAN}`], /t.csv:8: row 7 holds the averages/],
  [[`Country,${TOTAL}`, ...ALL], /t.csv:2: row 1 holds the totals/],
  [[...NORTH, "North,76,132", ...SOUTH, "South,104,157"], /t.csv:5: row 4 holds the totals.*See also line 9/],
  [[...ALL, "Total,999,999"], /t.csv:8: row 7 is labelled "Total".*change that label/],
  [[...ALL, "Min,12.5,31", "Max,55.3,71"], /row 7 is labelled "Min"/],
  [["1,2,3", "2,4,4", "Subtotal,9,9", "3,5,1", "4,1,1"], /row 3 is labelled "Subtotal"/],
])("refuses on one strong witness: %j", (rows, message) => {
  expect(() => read(rows)).toThrow(message);
});

it("refuses the total of a single column", () => {
  const rows = [60, 70, 80, 90, 100, 400].map((sales) => `a,0,${sales}`);
  expect(() => read(rows, { columns: ["sales"] })).toThrow(/row 6 holds the totals/);
});

describe("an observation", () => {
  it.each([
    ["of a shop called Total", [...NORTH, "Total,20.2,40", ...SOUTH], 1],
    ["of someone called Max", [...ALL, "Max,20.2,40"], 1],
    ["of a shop called Total Wine", [...NORTH, "Total Wine,20.2,40", ...SOUTH], 0],
    ["rated average", ["good,1,70", "poor,3,90", "average,2,80", "average,7,60", "good,2,50", "average,4,75"], 0],
    ["in an even series", [1, 2, 3, 4, 5, 6, 3].map((k) => `a,${10 * k},${k}`), 0],
    ["among equal ones", Array(9).fill("a,0,5"), 0],
  ])("%s is kept", (_, rows, warnings) => {
    const table = read(rows);
    expect([table.count, table.warnings.length]).toEqual([rows.length, warnings]);
  });

  it("is kept in tables of random counts", () => {
    const counts = fc.array(fc.tuple(fc.nat(30), fc.nat(5)), { minLength: 2, maxLength: 40 });
    const isKept = (rows) => read(rows.map((row) => `a,${row}`)).count === rows.length;
    fc.assert(fc.property(counts, isKept), { seed: 1, numRuns: 200 });
  });
});
