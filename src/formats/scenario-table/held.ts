// A table of outcomes for a model that is already read. Its headings and cells mean what those of `--scenarios` do.
import { located, StodecError } from "../../model/errors.js";
import type { Model, Outcomes } from "../../model/model.js";
import { firstFew, quoted } from "../../model/words.js";
import { CsvText } from "../tables/csv.js";
import { headingOf, valueOfCell } from "../tables/headings.js";
import type { TableOptions } from "../tables/request.js";
import { folded, headerWith } from "../tables/sheet.js";
import { asFlag, type DataTable, readTable } from "../tables/table.js";
import { readText } from "../text/index.js";
import { isProbability } from "./header.js";
import { Places } from "./places.js";

export interface HeldTable extends Pick<DataTable, "count" | "rows" | "dropped" | "warnings"> {
  /** By random entry, as the table has them. */
  readonly cells: readonly Float64Array[];
  readonly outcomes: Outcomes;
}

const indexOf = (items: readonly { name: string }[]) => new Map(items.map(({ name }, at) => [name, at]));

/** The header, and for each random entry the heading that names it: its `own`, or else another spelling. */
function findHeadings(model: Model, csv: CsvText, own: readonly string[]) {
  const places = new Places({ ...model, rowIndex: indexOf(model.rows), columnIndex: indexOf(model.columns) });
  const spelt = (cell: string) => places.named(cell).map((place) => headingOf(model, place));
  const [exact, loose] = [new Set(own), new Set(own.map(folded))];
  const isWanted = (cell: string) => loose.has(folded(cell)) || spelt(cell).some((heading) => exact.has(heading));
  const header = headerWith(csv, isWanted, loose.size);
  const present = new Set(header.cells.map(folded));
  const others = new Map<string, string>();
  for (const cell of header.cells) {
    const meanings = spelt(cell);
    const heading = meanings.find((one) => exact.has(one) && !present.has(folded(one)));
    if (heading === undefined) continue;
    const other = others.get(heading);
    if (other !== undefined || meanings.length > 1) {
      const message =
        other === undefined
          ? `${quoted(cell)} could be ${meanings.map(quoted).join(" or ")}. Head the column with one of those.`
          : `columns ${quoted(other)} and ${quoted(cell)} both give ${quoted(heading)}. Keep one.`;
      throw new StodecError(message, csv.originOf(header.line));
    }
    others.set(heading, cell);
  }
  return { header, columns: own.map((heading) => others.get(heading) ?? heading) };
}

function doubtsOf({ random }: Model, columns: readonly string[], unused: readonly string[]): string[] {
  const idle = unused.filter((heading) => !isProbability(heading));
  const unsure = columns.filter((_, e) => {
    const { written } = random[e];
    return written && "constant" in written && written.constant === null;
  });
  return [
    idle.length > 0 &&
      `columns that name no random entry of the model are not used: ${firstFew(idle.map(quoted), ", …")}.`,
    idle.length < unused.length && "its probabilities are not used: each row counts as one observation.",
    unsure.length > 0 &&
      `the scenarios' files have different constants on the left of ${firstFew(unsure.map(quoted))}, so a cell is taken as the right-hand side less any such constant.`,
  ].filter((doubt) => doubt !== false);
}

export async function readHeld(model: Model, file: string, { missing, decimal }: TableOptions): Promise<HeldTable> {
  const { random } = model;
  if (random.length === 0)
    throw new StodecError("nothing in the model is random, so a table has nothing to give. Leave out --data.");
  const text = await readText(file);
  const own = random.map((entry) => headingOf(model, entry));
  const { header, columns } = findHeadings(model, new CsvText(text, file), own);
  const table = readTable(text, { file, header, columns, missing, decimal, spell: asFlag });
  const { count, rows, dropped } = table;
  const cells = columns.map((heading) => table.column(heading).values);
  const values = new Float64Array(count * random.length);
  for (const [e, entry] of random.entries())
    for (let s = 0; s < count; s++) values[s * random.length + e] = valueOfCell(entry, cells[e][s]);
  const doubts = doubtsOf(model, columns, table.unused).map((doubt) => located(doubt, { file }));
  return { count, rows, dropped, cells, outcomes: { count, values }, warnings: [...table.warnings, ...doubts] };
}
