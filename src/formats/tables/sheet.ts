// Finds the table in a CSV file: its separator, and its header among any titles above it.
import { StodecError } from "../../model/errors.js";
import type { Origin } from "../../model/model.js";
import { didYouMean } from "../../model/names/suggest.js";
import { holdsNumber } from "./cells.js";
import { CsvText, type Visit } from "./csv.js";
import type { Header, Sheet } from "./request.js";

const SEPARATORS = [",", ";", "\t", "|"];
const MOST_TITLE_ROWS = 50;
const HEADINGS_LISTED = 12;

export const folded = (name: string): string =>
  name
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .replace(/\s+/g, " ")
    .trim()
    .toLowerCase();

/** The row near the top, under any separator, with the most wanted headings, up to `enough`; failing that, the widest. */
export function headerWith(csv: CsvText, isWanted: (cell: string) => boolean, enough = Infinity): Header {
  const declared = csv.declaredSeparator;
  let best: (Header & { score: number }) | undefined;
  for (const separator of declared ? [declared] : SEPARATORS) {
    const consider = (cells: string[], line: number) => {
      // NumPy writes the header as a comment.
      if (!isWanted(cells[0])) cells[0] = cells[0].replace(/^#\s*/, "");
      const named = new Set(cells.filter(isWanted).map(folded)).size;
      const score = named + 1 - 1 / (1 + cells.filter((cell) => /\p{L}/u.test(cell)).length);
      if (!best || (score > best.score && Math.floor(best.score) < enough)) best = { cells, line, separator, score };
    };
    csv.peek(separator, MOST_TITLE_ROWS, consider);
  }
  if (best) return best;
  // A quote that is open from the first line on leaves no row to find.
  csv.scan({ separator: ",", isData: () => false }, () => {});
  throw new StodecError("the file holds no table. It needs a header row, and rows of numbers below it.", {
    file: csv.file,
  });
}

function positionOf(name: string, header: readonly string[], origin: Origin): number {
  const where = (test: (heading: string) => boolean) => header.flatMap((heading, at) => (test(heading) ? at : []));
  const exact = where((heading) => heading === name);
  const found = exact.length > 0 ? exact : where((heading) => folded(heading) === folded(name));
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    throw new StodecError(`columns ${found[0] + 1} and ${found[1] + 1} are both headed "${name}". Rename one.`, origin);
  }
  const headings = header.filter(Boolean);
  const listed = headings.slice(0, HEADINGS_LISTED).map((heading) => `"${heading.slice(0, 40)}"`);
  const hint = !headings.some((heading) => /\p{L}/u.test(heading))
    ? " Add a header row that names the columns."
    : didYouMean(name, headings) ||
      ` Its columns are ${listed.join(", ")}${headings.length > listed.length ? ", …" : "."}`;
  throw new StodecError(`the table has no column "${name}".${hint}`, origin);
}

export function openSheet(text: string, file: string, wanted: readonly string[], header?: Header): Sheet {
  const csv = new CsvText(text, file);
  const originOf = (line: number) => csv.originOf(line);
  const names = new Set(wanted.map(folded));
  const { separator, cells, line } = header ?? headerWith(csv, (cell) => names.has(folded(cell)), names.size);
  const origin = originOf(line);
  // A table may have a great many columns, so only a doubtful heading is searched for.
  const sole = new Map<string, number | undefined>();
  for (const [at, cell] of cells.entries()) sole.set(cell, sole.has(cell) ? undefined : at);
  const positions = wanted.map((name) => sole.get(name) ?? positionOf(name, cells, origin));
  const isData = (row: string[]) => {
    const numbers = positions.filter((at) => holdsNumber(row[at] ?? "")).length;
    return numbers === positions.length || (numbers > 0 && row.length === cells.length);
  };
  const scan = (visit: Visit) => csv.scan({ separator, isData }, (row, at) => at > line && visit(row, at));
  return { separator, header: cells, positions, scan, originOf };
}
