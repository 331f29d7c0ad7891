// Lines of name and value, or a row of values under their names, as a person types them or a spreadsheet saves them.
import { StodecError } from "../../model/errors.js";
import { LONGEST_RECORD, TOO_LONG } from "../common/limits.js";
import { parseNumber } from "../common/line.js";
import { type Mark, readingsOf } from "../tables/cells.js";
import { CsvText } from "../tables/csv.js";

interface TableRow {
  cells: string[];
  line: number;
}

type Fail = (line: number, message: string) => never;

const DELIMITERS = [";", "\t", "|", ",", " "];

/** An apostrophe that keeps a spreadsheet from running the rest as a formula. */
const GUARD = /^'(?=[=+\-@\t\r＝＋－＠])/;

export function pairsOfTable(text: string, file: string): [string, number][] {
  const lines = text.split("\n");
  const fail: Fail = (line, message) => {
    throw new StodecError(message, { file, line, text: lines[line - 1] });
  };
  const long = lines.findIndex((line) => line.length > LONGEST_RECORD);
  if (long >= 0) fail(long + 1, TOO_LONG);
  const csv = new CsvText(text, file);
  const delimiter = csv.declaredSeparator ?? delimiterOf(lines);
  const found = rowsOf(csv, lines, delimiter);
  const rows = pairsAcross(found, delimiter, fail) ?? withoutHeading(found);
  const mark = decimalMark(rows, delimiter, fail);
  const seen = new Map<string, number>();
  return rows.map(({ cells, line }) => {
    if (cells.length !== 2 || cells[0] === "") {
      const remedy =
        delimiter === "," && cells.length === 3
          ? "With decimal commas, separate the two by a semicolon."
          : "Correct the line.";
      fail(
        line,
        `expected a name and a value, but found ${cells.filter(Boolean).length === 1 ? "only one" : `${cells.length} fields`}. ${remedy}`,
      );
    }
    const name = cells[0].replace(GUARD, "");
    const value = numberOf(cells[1], mark);
    if (!Number.isFinite(value)) fail(line, `"${cells[1]}" is not a finite number. Give "${name}" a plain number.`);
    if (seen.has(name)) fail(line, `"${name}" was already given on line ${seen.get(name)}. Keep one.`);
    seen.set(name, line);
    return [name, value];
  });
}

/** The one that most often sets a number apart from a name, since names and titles may hold any of them. */
function delimiterOf(lines: string[]): string {
  const sample = lines.filter((line) => line.trim() !== "").slice(0, 100);
  const masked = sample.map((line) =>
    line
      .slice(0, 1000)
      .trim()
      .replace(/"([^"]*)"/g, (_, cell) => (isNumeric(cell) ? "0" : "a")),
  );
  const scoreOf = (delimiter: string) =>
    masked.reduce((score, line) => {
      const [name, ...rest] = line.split(delimiter);
      if (rest.length === 0 || /[,;]\s*$/.test(name) || (delimiter === " " && !isNumeric(rest[rest.length - 1])))
        return score;
      return score + (rest.some(isNumeric) ? 3 : 1);
    }, 0);
  const scores = DELIMITERS.map(scoreOf);
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

const isNumeric = (cell: string) => [numberOf(cell.trim(), "."), numberOf(cell.trim(), ",")].some(Number.isFinite);

function rowsOf(csv: CsvText, lines: string[], delimiter: string): TableRow[] {
  let rows: TableRow[] = [];
  if (delimiter === " ") rows = lines.map((line, k) => ({ cells: wordsOf(line), line: k + 1 }));
  else csv.scan({ separator: delimiter, isData: holdsNumber }, (cells, line) => rows.push({ cells, line }));
  for (const row of rows) {
    while (row.cells.at(-1) === "") row.cells.pop();
    if (row.cells.length > 2) row.cells = withWholeNames(row.cells, delimiter);
  }
  rows = rows.filter(({ cells }) => cells.length > 0 && !(cells[0].startsWith("#") && !holdsNumber(cells)));
  const indent = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  return rows.map(({ cells, line }) => ({ cells: cells.slice(indent), line }));
}

/** Puts together again an unquoted name such as x[1,2]. */
function withWholeNames(cells: string[], delimiter: string): string[] {
  const whole: string[] = [];
  const lastClosing = cells.findLastIndex((cell) => /[\])]/.test(cell));
  for (const [at, cell] of cells.entries()) {
    const isOpen = at <= lastClosing && /[[(][^\])]*$/.test(whole.at(-1)?.slice(-200) ?? "");
    whole.push(isOpen ? whole.pop() + delimiter + cell : cell);
  }
  return whole;
}

const unquoted = (word: string) => word.replace(/^"(.*)"$/, "$1");

/** The last word, and all before it. */
const wordsOf = (line: string) =>
  line
    .trim()
    .split(/\s+(?=\S+$)/)
    .map(unquoted);

const holdsNumber = (cells: string[]) =>
  cells.length > 1 && cells.some((cell) => /^['+\-−]*[\d.,]/.test(cell) || isNumeric(cell));

/** The headings under which a decision's values stand in a column. */
const VALUES = /^(values?|val|level|solution|wert|valeur|valor|valore|waarde)$/i;

/** Words in a column of their own, such as the name of the plan, and not a number gone wrong. */
const isRemark = (cell: string) => /^\p{L}[\p{L} ]+$/u.test(cell) && !/^(nan?|inf(inity)?|null|none)$/i.test(cell);

/** The pairs of a decision that is one row of values under a header of names. */
function pairsAcross(rows: TableRow[], delimiter: string, fail: Fail): TableRow[] | undefined {
  const first = rows.findIndex(({ cells }) => cells.some(isNumeric));
  if (first < 1) return undefined;
  const [header, row] = [rows[first - 1], rows[first]];
  const cellsOf = ({ cells }: TableRow) => (delimiter === " " ? cells.join(" ").split(/\s+/).map(unquoted) : cells);
  const names = cellsOf(header);
  // An index column has an empty heading from pandas, and none from R. Between commas, 1,5 could be one value.
  const hasIndex = delimiter !== "," && cellsOf(row).length === names.length + 1 && cellsOf(row)[0] === "1";
  const values = cellsOf(row).slice(hasIndex ? 1 : 0);
  const pairs = names.flatMap((name, at) => (name === "" ? [] : { cells: [name, values[at] ?? ""], line: row.line }));
  const numbers = pairs.filter(({ cells }) => isNumeric(cells[1])).length;
  const isDown = pairs.length > 1 && pairs.some(({ cells }) => VALUES.test(cells[0]));
  if (isDown || numbers < Math.min(pairs.length, 2) || (values.length > names.length && names.length < 2))
    return undefined;
  if (first + 1 < rows.length) {
    // Two columns may be names that are numbers, and their values.
    if (names.length === 2) return undefined;
    fail(rows[first + 1].line, "a decision under a header of names is one row, but here is a second. Keep one.");
  }
  if (values.length > names.length)
    fail(row.line, `there are ${values.length} values under ${names.length} names. Give each name one value.`);
  return pairs.filter(({ cells }) => !isRemark(cells[1]));
}

/** Drops a title and a header. A header that says which columns are `name` and `value` may have others too. */
function withoutHeading(rows: TableRow[]): TableRow[] {
  const first = rows.findIndex(({ cells }) => cells.length > 1 && !/^"?sep=/i.test(cells[0]));
  if (first < 0) return rows;
  if (holdsNumber(rows[first].cells)) return rows.slice(first);
  const header = rows[first + 1]?.cells.slice(1).some((cell) => VALUES.test(cell)) ? first + 1 : first;
  const titles = rows[header].cells.map((cell) => cell.toLowerCase());
  const [name, value] = [titles.indexOf("name"), titles.indexOf("value")];
  return rows.slice(header + 1).map(({ cells, line }) => {
    const byTitle = name >= 0 && value >= 0 && cells.length <= titles.length && cells.length > Math.max(name, value);
    return { cells: byTitle ? [cells[name], cells[value]] : cells, line };
  });
}

function numberOf(cell: string, mark: Mark): number {
  const value = readingsOf(cell)[mark];
  // SMPS has further forms, such as 1.5D3.
  return Number.isNaN(value) && mark === "." ? parseNumber(cell) : value + 0;
}

const hasTwoReadings = (cell: string, mark: Mark) =>
  cell.includes(mark) && Math.abs(numberOf(cell, ".") - numberOf(cell, ",")) > 0;

/** One mark holds for the whole file. A value such as 1,234 reads both ways, so the others must settle it. */
function decimalMark(rows: TableRow[], delimiter: string, fail: Fail): Mark {
  const values = rows.filter(({ cells }) => cells.length === 2);
  const needing = (mark: Mark, other: Mark) =>
    values.find(({ cells }) => !Number.isNaN(numberOf(cells[1], mark)) && Number.isNaN(numberOf(cells[1], other)));
  const [point, comma] = [needing(".", ","), needing(",", ".")];
  if (point && comma)
    fail(comma.line, `this value has a decimal comma, but the one on line ${point.line} has a point. Use one mark.`);
  const withComma = values.find(({ cells }) => hasTwoReadings(cells[1], ","));
  const withPoint = values.find(({ cells }) => hasTwoReadings(cells[1], "."));
  // Semicolons go with decimal commas, and commas with decimal points.
  const mark = point ? "." : comma || (withComma && delimiter === ";") ? "," : ".";
  const doubtful = mark === "," ? withPoint : point && delimiter === "," ? undefined : withComma;
  if (doubtful) {
    fail(
      doubtful.line,
      `"${doubtful.cells[1]}" could hold a decimal mark or a thousands separator. Write numbers with a decimal point only.`,
    );
  }
  return mark;
}
