// What a study says of its gain, of the rows that it decides for, and of its candidates.
import type { RowName, StudyResult } from "../../leo/result.js";
import { formatInterval, formatNumber } from "../numbers.js";
import type { Table } from "../table.js";
import { decisionOf, verdictText } from "./tables.js";

/** By the part of a candidate's name before its method. */
const MEANINGS: Record<string, string> = {
  DF: "(deterministic forecast) trusts the forecast as it stands.",
  NDU: "(normally distributed, uncorrelated) lets each coefficient of the forecast be off by itself, along a bell curve.",
  NDC: "(normally distributed, correlated) lets the coefficients be off together, as the data suggests.",
  EAE: "(empirical additive errors) expects the errors that the forecast really made in the training rows.",
  History: "ignores the context, and expects whatever happened in the training rows.",
  "Scaled residuals": "expects the forecast's past errors, made larger or smaller to suit the context.",
  Neighbours: "expects what happened in the training rows whose context is nearest.",
  Forest: "expects what happened in the training rows that a forest of decision trees finds alike.",
  "Forest on residuals": "expects the errors that the forecast made in the rows that such a forest finds alike.",
};

export function meaningsOf({ candidates }: StudyResult): [term: string, meaning: string][] {
  const families = new Set(candidates.map(({ name }) => name.split("/")[0]));
  return Object.entries(MEANINGS).filter(([family]) => families.has(family));
}

/** The words before the figure, the figure, and those after it. */
export function gainParts({ gain, sense }: StudyResult): [string, string, string] | undefined {
  if (!gain) return undefined;
  const [better, worse] = sense === "min" ? ["saved", "cost an extra"] : ["earned an extra", "lost"];
  const doubt = Math.abs(gain.mean) > (gain.halfWidth ?? Infinity) || gain.mean === 0 ? "" : ", which may be luck";
  return [
    `Against the plain forecast, choosing this way would have ${gain.mean < 0 ? worse : better} `,
    formatInterval({ mean: Math.abs(gain.mean), halfWidth: gain.halfWidth }),
    ` a row${doubt}.`,
  ];
}

const rowText = ({ row, date }: RowName): string => date ?? `row ${formatNumber(row ?? 1)}`;

/** Which row the candidates' decisions are for, where each row has its own. */
export function decidedForText({ decidedFor }: StudyResult): string | undefined {
  if (!decidedFor) return undefined;
  if (!decidedFor.isNew) return `For ${rowText(decidedFor)}, the last that was held out`;
  if (decidedFor.date !== undefined) return `For ${decidedFor.date}`;
  return decidedFor.row === undefined ? "For the study's context" : `For ${rowText(decidedFor)} of the context`;
}

/** The first `most` rows of context, and of their columns. */
export function contextTable(result: StudyResult, most: { rows: number; columns: number }): Table | undefined {
  const { decisions, contextRows = [], candidates } = result;
  if (!decisions) return undefined;
  const names = decisionOf(result, candidates[0]).slice(0, most.columns);
  return {
    head: ["Context", ...names.map(([name]) => name)],
    rows: decisions.slice(0, most.rows).map((decision, at) => {
      const texts = decisionOf(result, { decision });
      return [rowText(contextRows[at]), ...names.map((_, j) => texts[j]?.[1] ?? "infeasible")];
    }),
  };
}

export const stabilityTable = ({ stability }: StudyResult): Table => ({
  head: ["Errors in", "Level (CUSUM)", "Size (CUSUM)", "Spread (Brown–Forsythe)"],
  rows: Object.entries(stability).map(([name, { cusum, cusumOfSize, brownForsythe }]) => [
    name,
    ...[cusum, cusumOfSize, brownForsythe].map((test) => verdictText(test, "changes")),
  ]),
});
