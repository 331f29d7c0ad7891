// A model at the limits takes gigabytes to hold. So when a file proves large, it is first counted to its end, with
// nearly nothing kept. No count here may exceed the reader's own, which has the last word.
import { isKeyword } from "../lp/headings.js";
import { BOUND_TYPES } from "../mps/limits.js";
import { checkRoom, type Limited } from "./limits.js";
import type { Line } from "./line.js";
import type { Core } from "./program-file.js";

/** Is shown each line of a file, and fails at the one that passes a limit. */
export type Census = (line: Line) => void;

type Check = typeof checkRoom;

/** How many rows, columns, quadratic terms and realisations make a file large. They take about 300 MB. */
export const LARGE = 1_500_000;
/** How many of those take the room of one random entry. */
export const WEIGHT_OF_ENTRY = 8;

function counter(check: Check, what: Limited): (line: Line) => void {
  let count = 0;
  return (line) => check(line, what, count++);
}

/** Counts each name once. It keeps 52 bits of a hash and not the name, in a table with room for the largest limit. */
function distinctCounter(check: Check, what: Limited): (line: Line, name: string) => void {
  const count = counter(check, what);
  const hashes = new Float64Array(2 ** 23);
  const mask = hashes.length - 1;
  return (line, name) => {
    let [low, high] = [0, 0];
    for (let k = 0; k < name.length; k++) {
      low = Math.imul(low ^ (low >>> 15) ^ name.charCodeAt(k), 0x85ebca6b);
      high = Math.imul(high ^ (high >>> 13) ^ name.charCodeAt(k), 0xc2b2ae35);
    }
    const hash = (high >>> 12) * 2 ** 32 + (low >>> 0) + 1;
    let at = low >>> 9;
    while (hashes[at] !== 0 && hashes[at] !== hash) at = (at + 1) & mask;
    if (hashes[at] === 0) count(line);
    hashes[at] = hash;
  };
}

export function mpsCensus(check: Check = checkRoom): Census {
  const [row, column, term] = [
    counter(check, "rows"),
    distinctCounter(check, "columns"),
    counter(check, "quadratic terms"),
  ];
  let section = "";
  return (line) => {
    if (line.isComment) return;
    line.split();
    const { count, fields } = line;
    if (count === 0 || fields[0][0] === "$") return;
    if (count === 1 || (count === 2 && /^(RHS|RANGES|BOUNDS)$/i.test(fields[0]))) section = line.keyword;
    else if (section === "ROWS" && line.keyword !== "N") row(line);
    else if (section === "COLUMNS" && line.isNumber(2)) column(line, fields[0]);
    else if ((section === "QUADOBJ" || section === "QMATRIX") && line.isNumber(2)) term(line);
  };
}

const ENDS_ROW = /(?:[<>]=|(?:^|\s)[<>=])\s*[-+]?[\d.]+(?:e[-+]?\d+)?\s*$/i;
const PLAIN_NAME = /(?<=^|\s)[a-z_][^-+*^<>=:\s]*(?=\s+[^\s:]|\s*$)/gi;

export function lpCensus(check: Check = checkRoom): Census {
  const [row, column] = [counter(check, "rows"), distinctCounter(check, "columns")];
  let isPastRows = false;
  return (line) => {
    if (line.isComment) return;
    const [text] = line.text.split("\\", 1);
    isPastRows ||= /^\s*bounds?(\s|$)/i.test(text);
    if (!isPastRows && ENDS_ROW.test(text)) row(line);
    for (const name of text.match(PLAIN_NAME) ?? []) if (!isKeyword(name)) column(line, name);
  };
}

export function stochCensus(core: Core, check: Check = checkRoom): Census {
  const [realisation, entry] = [counter(check, "realisations"), distinctCounter(check, "random entries")];
  const isRow = (name: string) => core.draft.rowIndex.has(name) || name === core.draft.objectiveName;
  let header = "";
  return (line) => {
    if (line.isComment || header === "ENDATA") return;
    line.split();
    if (line.count === 0) return;
    const { fields, count, keyword } = line;
    const column = core.hasColumn(fields[0]) ? fields[0] : "";
    if (column === "" && (keyword === "SC" || keyword === "BL")) {
      if (!header.includes("LINTR")) realisation(line);
    } else if (column === "" && /^(INDEP|BLOCKS|SCENARIOS|ENDATA)$/.test(keyword)) header = line.span(0).toUpperCase();
    else if (column === "" && BOUND_TYPES.has(keyword)) {
      if (count > 3 && core.hasColumn(fields[2]) && !line.isNumber(2)) entry(line, ` ${keyword} ${fields[2]}`);
    } else if (keyword !== "RV") {
      if (count > 1 && isRow(fields[1])) entry(line, `${column} ${fields[1]}`);
      if (count === 5 && !header.startsWith("INDEP") && isRow(fields[3])) entry(line, `${column} ${fields[3]}`);
    }
  };
}
