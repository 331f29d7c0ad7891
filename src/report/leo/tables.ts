// What a result of `study` or `validate` says, as sentences and tables that the terminal and the page share.
import type {
  Candidate,
  Optimality,
  Regression,
  StudyResult,
  Validated,
  ValidateResult,
  Verdict,
} from "../../leo/result.js";
import { isRejected } from "../../leo/validation/ranking.js";
import { SAME_VALUE } from "../../model/tolerances.js";
import { allOf } from "../../model/words.js";
import { decisionTexts, labelOf, objectiveWord } from "../answer.js";
import { counted, formatHuge, formatInterval, formatNumber, formatPercent } from "../numbers.js";
import type { Table } from "../table.js";

export type LeoView = StudyResult | ValidateResult;

export const isStudy = (result: LeoView): result is StudyResult => "regression" in result;

export const isFolded = (result: LeoView): boolean =>
  isStudy(result) && "folds" in result.validation && !result.validation.forward;

/** Whether each held-out row had a decision of its own. */
export const isBacktested = (result: LeoView): boolean => isStudy(result) && result.decidedFor !== undefined;

const NONE = "–";
const DECISION_DIGITS = 4;
const MOST_ACROSS = 5;
const MOST_TERMS = 6;

export const figureText = (value: number | null, digits = 4): string =>
  value === null ? NONE : formatNumber(value, digits);

export const recommendedOf = ({ candidates, recommended }: LeoView): Candidate | undefined =>
  candidates.find(({ name }) => name === recommended);

export const bestFirst = ({ candidates, ranking }: LeoView): Candidate[] =>
  candidates.toSorted((a, b) => ranking.indexOf(a.name) - ranking.indexOf(b.name));

export const decisionOf = (
  { labels }: LeoView,
  { decision }: Pick<Candidate, "decision">,
): [name: string, text: string][] =>
  decisionTexts(decision, DECISION_DIGITS).map(([name, text]) => [
    labelOf(name, labels) === name ? name : `${labelOf(name, labels)} (${name})`,
    text,
  ]);

export function meanText({ mean, halfWidth, infeasible, samples }: Validated): string {
  return mean === null
    ? `infeasible in ${formatNumber(infeasible)} of ${formatNumber(samples)}`
    : formatInterval({ mean, halfWidth });
}

export const rangeText = ({ predictionInterval }: Validated): string =>
  predictionInterval?.map((end) => figureText(end)).join(" to ") ?? NONE;

/** What the decisions were measured on. */
export function evidenceText(result: LeoView): string {
  const { samples = 0, quantiles } = result.candidates.at(0)?.validated ?? {};
  if (result.data) return counted(samples, "held-out row");
  return quantiles?.length === 0
    ? `all ${counted(samples, "scenario")}`
    : `${counted(samples, "outcome")} of the model`;
}

/** The recommended candidate's standing among the others, in sentences. */
export function standingText(result: LeoView): string[] {
  const { indistinguishable, recommended, ranking, candidates } = result;
  const rejected = candidates.filter(({ tests }) => !isBacktested(result) && isRejected(tests)).map(({ name }) => name);
  const passedOver = ranking.slice(0, ranking.indexOf(recommended ?? ""));
  const theirs = (names: string[]) => (names.length === 1 ? "its model" : "their models");
  return [
    indistinguishable.length > 0 && `${allOf(indistinguishable)} cannot be told from it.`,
    rejected.length > 0 && `The held-out data contradicts what the model expects for ${allOf(rejected)}.`,
    passedOver.length > 0 && `${allOf(passedOver)} did better on average, but the tests reject ${theirs(passedOver)}.`,
  ].filter((sentence) => sentence !== false);
}

function fidelityText({ tests }: Candidate): string {
  const against = [tests.t?.rejected && "t", tests.chiSquare?.rejected && "χ²"].filter(Boolean);
  if (against.length > 0) return `rejected (${against.join(", ")})`;
  return tests.t || tests.chiSquare ? "kept" : "not tested";
}

/** Best first, with what matters most on the left, where a narrow screen shows it. */
export function rankingTable(result: LeoView): Table {
  const ifTested = (cell: string) => (result.data && !isBacktested(result) ? [cell] : []);
  return {
    head: [
      "Candidate",
      `Validated ${objectiveWord(result.sense)}`,
      ...ifTested("Model"),
      "95% of outcomes",
      "Own estimate",
    ],
    rows: bestFirst(result).map((candidate) => [
      candidate.name,
      meanText(candidate.validated),
      ...ifTested(fidelityText(candidate)),
      rangeText(candidate.validated),
      figureText(isBacktested(result) ? (candidate.validated.expected ?? null) : candidate.estimated),
    ]),
  };
}

/** The longer list runs down the page. */
export function decisionsTable(result: LeoView): Table {
  const candidates = bestFirst(result);
  const decisions = candidates.map((candidate) => decisionOf(result, candidate));
  if (candidates.length > Math.max(MOST_ACROSS, decisions[0].length)) {
    return {
      head: ["Decision of", ...decisions[0].map(([name]) => name)],
      rows: candidates.map(({ name }, k) => [name, ...decisions[k].map(([, text]) => text)]),
    };
  }
  return {
    head: ["Decision", ...candidates.map(({ name }) => name)],
    rows: decisions[0].map(([name], j) => [name, ...decisions.map((decision) => decision[j][1])]),
  };
}

export const pText = (p: number): string => (p < 0.0001 ? "< 0.0001" : formatNumber(p, 2));

export const verdictText = (test: Verdict | null | undefined, word = "rejected"): string =>
  test ? `${test.rejected ? `${word}, ` : ""}p ${test.p < 0.0001 ? "" : "= "}${pText(test.p)}` : NONE;

export const fidelityTable = (result: LeoView): Table => ({
  head: ["Candidate", "Average (t)", "Spread (F)", "Shape (χ²)"],
  rows: bestFirst(result).map(({ name, tests }) => [
    name,
    ...[tests.t, tests.f, tests.chiSquare].map((test) => verdictText(test)),
  ]),
});

/** In a backtest, only the pairs that hold the recommended candidate. */
export function pairsTable(result: LeoView): Table {
  const { kruskalWallis, paired, recommended } = result;
  const shown = kruskalWallis.filter(({ a, b }) => !isBacktested(result) || a === recommended || b === recommended);
  return {
    head: ["First", "Second", "First less second", "Paired t", "Kruskal–Wallis"],
    rows: shown.map((ranks) => {
      const means = paired.find(({ a, b }) => a === ranks.a && b === ranks.b);
      return [
        ranks.a,
        ranks.b,
        figureText(means?.difference ?? null, 3),
        verdictText(means, "differ"),
        verdictText(ranks, "differ"),
      ];
    }),
    textColumns: 2,
  };
}

export const errorsTable = (result: LeoView): Table => ({
  head: ["Candidate", "Optimisation error", "Generalisation error"],
  rows: bestFirst(result).map(({ name, optimizationError, generalizationError }) => [
    name,
    figureText(optimizationError, 3),
    figureText(generalizationError, 2),
  ]),
});

const confidenceText = (share: number | null): string =>
  share === null ? NONE : share > 0.999 ? "over 99.9%" : `${(Math.floor(1000 * share) / 10).toFixed(1)}%`;

const optimalityCells = ({ tolerance, delta, practicalGamma, gamma, vacuous, samples, samplesNeeded }: Optimality) => [
  figureText(tolerance, 3),
  figureText(delta, 2),
  confidenceText(practicalGamma),
  vacuous ? "vacuous" : confidenceText(gamma),
  formatNumber(samples),
  samplesNeeded === null ? "no number suffices" : formatHuge(Math.log10(samplesNeeded)),
];

export const optimalityTable = (result: LeoView): Table => ({
  head: ["Candidate", "Δ", "δ", "Practical γ", "Theoretical γ", "Samples used", "Samples theory needs"],
  rows: bestFirst(result).flatMap(({ name, optimality }) =>
    optimality ? [[name, ...optimalityCells(optimality)]] : [],
  ),
});

export function equationText(response: string, { coefficients, rSquared }: Regression): string {
  const { intercept, ...slopes } = coefficients;
  const terms = Object.entries(slopes).map(
    ([name, slope]) => ` ${slope < 0 ? "−" : "+"} ${figureText(Math.abs(slope))} × ${name}`,
  );
  const shown = terms.length > MOST_TERMS ? [...terms.slice(0, 3), ` and ${terms.length - 3} more terms`] : terms;
  const explained =
    rSquared === null
      ? ""
      : `, which explains ${formatPercent(Math.floor(100 * rSquared + SAME_VALUE) / 100)} of its variation`;
  return `${response} ≈ ${figureText(intercept)}${shown.join("")}${explained}`;
}

export function splitText({ data, validation }: StudyResult): string {
  const rows = `${counted(data.rows, "row")}${data.dropped > 0 ? ` (${formatNumber(data.dropped)} more dropped)` : ""}`;
  const refitted = "; the decisions are refitted on all of them";
  if ("folds" in validation) {
    const how = validation.forward
      ? `the later half validated forward in time in ${validation.folds} steps`
      : `validated in ${validation.folds} folds`;
    return `${rows}, ${how}${refitted}`;
  }
  const every = validation.refitEvery ? `, with a new fit after every ${counted(validation.refitEvery, "row")}` : "";
  return `${rows}; the first ${formatNumber(validation.trainRows)} train and the rest validate${every}`;
}

export function outliersText({ outliers: { rows } }: StudyResult): string {
  const count = (outliers: typeof rows) => new Set(outliers.map(({ row }) => row)).size;
  const removed = count(rows.filter((outlier) => outlier.removed));
  return rows.length === 0
    ? "none"
    : `${counted(count(rows), "training row")} far from the fit, ${removed || "none"} removed`;
}
