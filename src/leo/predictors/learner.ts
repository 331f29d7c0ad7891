// What a candidate is where each row has a context of its own: a way from a context to weighted outcomes.
//
// The effect of a decided predictor is part of the program's matrix. So a learner deals in what is left of a response
// without it, which is the right-hand side; for most studies that is the response itself.
import type { ContextFit } from "../table/design.js";

/** Outcome s gives response r the value `values[r][s]`. */
export interface Prospect {
  readonly values: readonly Float64Array[];
  /** They need not sum to 1. */
  readonly weights: Float64Array;
  /** Where those are uncertain too: for each decided predictor of each response in turn, its slope in each outcome. */
  readonly slopes?: readonly Float64Array[];
}

export interface Lesson {
  readonly fit: ContextFit;
  readonly seed: number;
  /** The most outcomes that a row may have. */
  readonly most: number;
}

/** It may read responses in the fit's training rows only, and of any other row only the context. */
export type Learner = (lesson: Lesson) => (row: number) => Prospect;

/** Weights that differ from row to row are rough anyway, so fewer outcomes serve. */
export const MOST_LOCAL_OUTCOMES = 300;

function partOf({ responses }: ContextFit, r: number, row: number, kind: "known" | "column"): number {
  const { response, predictors, fit } = responses[r];
  let sum = 0;
  for (const [j, predictor] of response.predictors.entries())
    if (kind in predictor) sum += fit.coefficients[j + 1] * predictors[j].values[row];
  return sum;
}

/** By response. */
export const forecastAt = (fit: ContextFit, row: number): number[] =>
  fit.responses.map((fitted, r) => fitted.fit.coefficients[0] + partOf(fit, r, row, "known"));

/** By response: what happened in these rows. */
export const outcomesIn = (fit: ContextFit, rows: Int32Array): Float64Array[] =>
  fit.observed.map((values, r) => Float64Array.from(rows, (row) => values[row] - partOf(fit, r, row, "column")));

export const residualsOf = ({ responses }: ContextFit): Float64Array[] => responses.map(({ fit }) => fit.residuals);

/** The forecast plus errors, each response's multiplied by its scale. */
export function aroundForecast(fit: ContextFit, row: number, errors: Prospect, scales?: readonly number[]): Prospect {
  const values = forecastAt(fit, row).map((forecast, r) => {
    const scale = scales?.[r] ?? 1;
    return errors.values[r].map((error) => forecast + scale * error);
  });
  return { values, weights: errors.weights };
}
