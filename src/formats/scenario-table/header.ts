// What each column of a table of scenarios stands for.
import type { Draft, Place } from "../../model/building/draft.js";
import { StodecError } from "../../model/errors.js";
import { allOf, firstFew, quoted } from "../../model/words.js";
import { holdsNumber } from "../tables/cells.js";
import { CsvText } from "../tables/csv.js";
import type { Header } from "../tables/request.js";
import { folded, headerWith } from "../tables/sheet.js";
import { Places, PROBABILITY } from "./places.js";

export interface Layout {
  readonly header: Header;
  readonly entries: readonly { heading: string; place: Place }[];
  /** The heading of the probabilities, if there are any. */
  readonly probability?: string;
}

const ROWS_EXAMINED = 50;
const LIKE_PROBABILITY = /^(p|pr|prob.*|weights?|chances?|likelihood|freq.*|share|wahrscheinlichkeit)$/;

/** Also `Probability (%)`. */
export const isProbability = (heading: string): boolean =>
  folded(heading).replace(/ ?[([]?%[)\]]?$/, "") === PROBABILITY;

export function layoutOf(text: string, file: string, draft: Draft): Layout {
  const places = new Places(draft);
  const csv = new CsvText(text, file);
  const isKnown = (cell: string) => isProbability(cell) || places.named(cell).length > 0;
  const header = headerWith(csv, isKnown);
  const origin = csv.originOf(header.line);
  const fail = (message: string): never => {
    throw new StodecError(message, origin);
  };
  const turned = namesDownAColumn(csv, header, isKnown);
  if (turned.length > 0) {
    fail(
      `the table seems to be on its side, with ${firstFew(turned.map(quoted))} down a column. Turn it: each such name heads a column, and each scenario is a row.`,
    );
  }

  const entries: { heading: string; place: Place }[] = [];
  const unknown: string[] = [];
  const headingAt = new Map<number, string>();
  const probabilities = header.cells.filter(isProbability);
  for (const heading of header.cells.filter(Boolean)) {
    const named = places.named(heading);
    const meanings = [
      ...named.map((place) => draft.describe(place)),
      ...(isProbability(heading) ? ["the scenario's probability"] : []),
    ];
    if (meanings.length > 1)
      fail(`${quoted(heading)} could be ${allOf(meanings, "or")}. Rename one of them in the model.`);
    if (meanings.length === 0) unknown.push(heading);
    for (const place of named) {
      const other = headingAt.get(draft.keyOf(place));
      if (other !== undefined)
        fail(`columns ${quoted(other)} and ${quoted(heading)} both give ${meanings[0]}. Keep one.`);
      headingAt.set(draft.keyOf(place), heading);
      entries.push({ heading, place });
    }
  }
  if (probabilities.length > 1) fail(`${probabilities.length} columns are headed "${PROBABILITY}". Keep one.`);
  if (entries.length === 0) fail(nothingNamed(unknown, places));

  const plain: string[] = [];
  for (const [k, heading] of unknown.entries()) {
    const isLike = probabilities.length === 0 && LIKE_PROBABILITY.test(folded(heading));
    const hint = isLike
      ? ` The scenarios are taken as equally likely. If it holds their probabilities, head it "${PROBABILITY}".`
      : k < ROWS_EXAMINED && places.hint(heading);
    if (!hint) plain.push(heading);
    else draft.warnings.add(isLike ? PROBABILITY : "headings", `column ${quoted(heading)} is not used.${hint}`, origin);
  }
  if (plain.length > 0) {
    const message = `columns that name nothing in the model are not used: ${firstFew(plain.map(quoted))}.`;
    draft.warnings.add("unused headings", message, origin);
  }
  return { header, entries, probability: probabilities[0] };
}

function nothingNamed(headings: readonly string[], places: Places): string {
  if (headings.length > 0 && headings.every(holdsNumber)) return `the table has no header. ${places.guide()}`;
  for (const heading of headings.slice(0, ROWS_EXAMINED)) {
    const hint = places.hint(heading);
    if (hint) return `no heading names a number of the model, not even ${quoted(heading)}.${hint}`;
  }
  return `no heading names a number of the model. ${places.guide()}`;
}

/** Where the supposed header is a row of numbers with one name, or further names stand below that one. */
function namesDownAColumn(csv: CsvText, header: Header, isKnown: (cell: string) => boolean): string[] {
  const known = header.cells.flatMap((cell, at) => (isKnown(cell) ? at : []));
  if (known.length !== 1) return [];
  const below: string[] = [];
  csv.peek(header.separator, ROWS_EXAMINED, (cells, line) => line > header.line && below.push(cells[known[0]] ?? ""));
  if (below.some(holdsNumber)) return [];
  const names = below.filter(isKnown);
  return names.length > 0 || header.cells.some(holdsNumber) ? [...new Set([header.cells[known[0]], ...names])] : [];
}
