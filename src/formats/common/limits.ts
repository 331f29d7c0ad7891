// Limits on what the readers take, beside those on files and on one block. Past them, Node would run out of memory.
import { StodecError } from "../../model/errors.js";
import type { Origin } from "../../model/model.js";

/** In characters, for a line of fields. An LP core may put a whole row on one line, so there it holds for each word. */
export const LONGEST_RECORD = 10_000;
export const TOO_LONG = `this is longer than the limit of ${LONGEST_RECORD} characters. Check the file's line ends.`;

const MOST = {
  rows: 5_000_000,
  columns: 5_000_000,
  "quadratic terms": 5_000_000,
  realisations: 5_000_000,
  "random entries": 1_000_000,
  periods: 1000,
};

export const MOST_COLUMNS = MOST.columns;
export const MOST_REALISATIONS = MOST.realisations;

export type Limited = keyof typeof MOST;

/** No other way of reading the file would help. */
export class OverLimit extends StodecError {}

/** Fails if there is no room for one more. */
export function checkRoom(line: { origin(): Origin }, what: Limited, count: number): void {
  if (count < MOST[what]) return;
  throw new OverLimit(`this passes the limit of ${MOST[what]} ${what}. Use a smaller model.`, line.origin());
}
