// The tenders of a model: the few sums of first-stage columns through which its second stage feels the decision.
//
// A box of tenders is held as `limits`, two to a tender: χₜ ≤ limits[2t] and −χₜ ≤ limits[2t + 1]. So a higher limit
// always allows more, and the limit opposite to e is e ^ 1.
import { type Term, termsOf } from "../../model/algebra.js";
import type { Model } from "../../model/model.js";
import { once } from "../../model/once.js";
import { profileOf } from "../../model/profile.js";

/** The boxes to search grow in number with the power of this. */
const MOST_TENDERS = 12;
/** Each block of each outcome keeps a simplex of its own, so their nonzeros together are limited. */
const MOST = { blocks: 10_000, nonzeros: 500_000 };

export interface Tenders {
  /** Each as its terms. */
  readonly sums: readonly (readonly Term[])[];
  /** By row: its first-stage terms come to `factor` times that tender. */
  readonly links: ReadonlyMap<number, { readonly tender: number; readonly factor: number }>;
}

export const tendersOf = once((model: Model): Tenders => {
  const byRow = new Map<number, Term[]>();
  for (let j = 0; j < profileOf(model).firstColumns; j++) {
    for (const [i, value] of termsOf(model.matrix, j)) {
      if (model.rows[i].stage === 0 || value === 0) continue;
      if (!byRow.has(i)) byRow.set(i, []);
      byRow.get(i)?.push([j, value]);
    }
  }
  const numbers = new Map<string, number>();
  const sums: Term[][] = [];
  const links = new Map<number, { tender: number; factor: number }>();
  for (const [i, terms] of byRow) {
    const factor = terms[0][1];
    const sum = terms.map(([j, value]): Term => [j, value / factor]);
    const tender = numbers.get(sum.join()) ?? sums.push(sum) - 1;
    numbers.set(sum.join(), tender);
    links.set(i, { tender, factor });
  }
  return { sums, links };
});

/** Whether the recourse is a step function of a few tenders, since only integer columns share a row with them. */
export function suitsTenders(model: Model, outcomes: number): boolean {
  const { stages, hasIntegerRecourse, blocks } = profileOf(model);
  const { columns, matrix, random, quadratic } = model;
  if (stages !== 2 || !hasIntegerRecourse || quadratic.length > 0) return false;
  if (outcomes * blocks > MOST.blocks || outcomes * (matrix.values.length + random.length) > MOST.nonzeros)
    return false;
  const { sums, links } = tendersOf(model);
  const isSmooth = (i: number, j: number) => links.has(i) && columns[j].stage > 0 && !columns[j].integer;
  return (
    sums.length > 0 &&
    sums.length <= MOST_TENDERS &&
    !random.some(
      ({ kind, row, column }) => kind === "matrix" && (columns[column].stage === 0 || isSmooth(row, column)),
    ) &&
    !columns.some((_, j) => termsOf(matrix, j).some(([i]) => isSmooth(i, j)))
  );
}
