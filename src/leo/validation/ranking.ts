// Tests of fidelity, and the choice among decisions that faced the same outcomes.
//
// An outcome with no feasible recourse arrives as NaN. It is never left out: it ranks as the worst value there is,
// and a sample that holds one has no mean, so the tests that need a mean are not run on it.
import { StodecError } from "../../model/errors.js";
import type { Sense } from "../../model/model.js";
import {
  chiSquareTest,
  combinedTest,
  fTest,
  kruskalWallisTest,
  pairedTest,
  type Test,
  welchTest,
} from "../../stats/hypothesis.js";
import { mean, meanInterval } from "../../stats/intervals.js";
import { evenQuantiles, shortestInterval, tieTest } from "../../stats/order.js";
import { serialInterval } from "../../stats/series.js";
import { tTwoSided } from "../../stats/tails.js";
import type { Candidate, ErrorComparison, Fidelity, Ranking, Validated, Verdict } from "../result.js";

const FIDELITY_LEVEL = 0.05;
const DIFFERENCE_LEVEL = 0.01;
const MOST_QUANTILES = 200;

/** A candidate before it is compared with the others, and its objective for each of the common outcomes. */
export interface Entrant {
  readonly candidate: Omit<Candidate, "optimizationError">;
  readonly objectives: Float64Array;
}

const judged = (test: Test, level: number): Verdict => ({ ...test, rejected: test.p < level });

function worstWhereInfeasible(objectives: Float64Array, sense: Sense): Float64Array {
  return objectives.map((value) => (Number.isNaN(value) ? (sense === "min" ? Infinity : -Infinity) : value));
}

export function refuseUnbounded(objectives: Float64Array, name: string): Float64Array {
  const count = objectives.filter((value) => Math.abs(value) === Infinity).length;
  if (count === 0) return objectives;
  throw new StodecError(
    `the second stage is unbounded for decision "${name}" in ${count} of ${objectives.length} outcomes. ` +
      "Look for a missing bound or a cost with the wrong sign.",
    undefined,
    "unbounded",
  );
}

/** The verdict of one test of fidelity over all folds. */
export function overFolds(tests: readonly (Test | null)[]): Verdict | null {
  const test = combinedTest(tests);
  return test && judged(test, FIDELITY_LEVEL);
}

export function testFidelity(training: Float64Array, validation: Float64Array, sense: Sense): Fidelity {
  const feasible = !training.some(Number.isNaN) && !validation.some(Number.isNaN);
  return {
    t: overFolds([feasible ? welchTest(training, validation) : null]),
    f: overFolds([feasible ? fTest(training, validation) : null]),
    chiSquare: overFolds([
      chiSquareTest(worstWhereInfeasible(training, sense), worstWhereInfeasible(validation, sense)),
    ]),
  };
}

/** The F test has no say: it takes the objective to be normal, and rejects too often where it is not. */
export const isRejected = ({ t, chiSquare }: Fidelity): boolean => Boolean(t?.rejected || chiSquare?.rejected);

export function compareErrors(
  training: Float64Array,
  validation: Float64Array,
  chiSquare: Verdict | null,
): ErrorComparison {
  const count = Math.min(MOST_QUANTILES, training.length, validation.length);
  return { training: evenQuantiles(training, count), validation: evenQuantiles(validation, count), chiSquare };
}

export function summarize(objectives: Float64Array, sense: Sense, isSerial = false): Validated {
  const feasible = objectives.filter((value) => !Number.isNaN(value));
  const infeasible = objectives.length - feasible.length;
  const { mean, halfWidth } = (isSerial ? serialInterval : meanInterval)(
    feasible.length > 0 ? feasible : Float64Array.of(0),
  );
  const ordered = worstWhereInfeasible(objectives, sense);
  const quantiles = evenQuantiles(ordered, Math.min(MOST_QUANTILES, ordered.length));
  return {
    ...(infeasible === 0 ? { mean, halfWidth } : { mean: null, halfWidth: null }),
    predictionInterval: shortestInterval(ordered),
    samples: objectives.length,
    infeasible,
    ...(infeasible > 0 && feasible.length > 0 ? { whereFeasible: { mean, halfWidth } } : {}),
    quantiles: quantiles.map((value) => (Number.isFinite(value) ? value : null)),
  };
}

/** Fewer infeasible outcomes first, then the better mean. Equals keep their order. */
function bestFirst(entrants: readonly Entrant[], sense: Sense): Entrant["candidate"][] {
  const meanOf = ({ validated }: Entrant["candidate"]) => validated.mean ?? validated.whereFeasible?.mean ?? 0;
  const candidates = entrants.map(({ candidate }) => candidate);
  const tied = tieTest(candidates.map(meanOf));
  return candidates.sort(
    (a, b) =>
      a.validated.infeasible - b.validated.infeasible ||
      (tied(meanOf(a), meanOf(b)) ? 0 : (sense === "min" ? 1 : -1) * (meanOf(a) - meanOf(b))),
  );
}

/** The paired t test, with the variance of a series. */
function serialTest(first: Float64Array, second: Float64Array): Test | null {
  const plain = pairedTest(first, second);
  if (!plain?.statistic) return plain;
  const { mean, standardError, degrees } = serialInterval(first.map((value, i) => value - second[i]));
  return { statistic: mean / standardError, p: tTwoSided(mean / standardError, degrees) };
}

function testPairs(
  entrants: readonly Entrant[],
  sense: Sense,
  isSerial: boolean,
): Pick<Ranking, "kruskalWallis" | "paired"> {
  const tests: Pick<Ranking, "kruskalWallis" | "paired"> = { kruskalWallis: [], paired: [] };
  const compared = entrants
    .filter(({ objectives }) => objectives.length > 1)
    .map(({ candidate, objectives }) => ({ ...candidate, values: worstWhereInfeasible(objectives, sense) }));
  for (const [i, first] of compared.entries()) {
    for (const second of compared.slice(i + 1)) {
      const verdict = (test: Test) => ({ a: first.name, b: second.name, ...judged(test, DIFFERENCE_LEVEL) });
      tests.kruskalWallis.push(verdict(kruskalWallisTest(first.values, second.values)));
      if (first.validated.infeasible + second.validated.infeasible > 0) continue;
      const paired = (isSerial ? serialTest : pairedTest)(first.values, second.values);
      if (paired) tests.paired.push({ ...verdict(paired), difference: mean(first.values) - mean(second.values) });
    }
  }
  return tests;
}

function warningsOf(
  order: readonly Entrant["candidate"][],
  chosen: Entrant["candidate"],
  isBacktest: boolean,
): string[] {
  const warnings = order
    .filter(({ validated }) => validated.infeasible > 0)
    .map(
      ({ name, validated }) =>
        `${name} has no feasible recourse in ${validated.infeasible} of ${validated.samples} outcomes, so it has no validated mean.`,
    );
  if (chosen.validated.infeasible > 0) {
    warnings.push(`Every candidate fails in some outcomes; ${chosen.name} is among those that fail in the fewest.`);
  }
  // In a backtest these tests raise too many false alarms, and those of stability.ts warn instead.
  if (!isBacktest && isRejected(chosen.tests)) {
    const who = order.every(({ tests }) => isRejected(tests))
      ? "every candidate"
      : "every candidate that fails so seldom";
    warnings.push(
      `The t or χ² test rejects ${who}: the held-out data does not behave as the model expects. ` +
        `${chosen.name} is recommended for its validated results alone; do not rely on its own estimate.`,
    );
  }
  return warnings;
}

/**
 * Recommends the best mean among those with the fewest infeasible outcomes. Unless the objectives come from a backtest,
 * a candidate that the t or χ² test rejects is passed over.
 */
export function rank(
  entrants: readonly Entrant[],
  sense: Sense,
  { isSerial = false, isBacktest = false } = {},
): Ranking & { candidates: Candidate[]; warnings: string[] } {
  const order = bestFirst(entrants, sense);
  const safest = order.filter(({ validated }) => validated.infeasible === order[0].validated.infeasible);
  const chosen = safest.find(({ tests }) => isBacktest || !isRejected(tests)) ?? safest.at(0);
  const best = order.at(0)?.validated.mean ?? null;
  const tests = testPairs(entrants, sense, isSerial);
  const alike = (name: string) => {
    const between = [...tests.kruskalWallis, ...tests.paired].filter(
      ({ a, b }) => (a === name && b === chosen?.name) || (b === name && a === chosen?.name),
    );
    return between.length > 0 && between.every(({ rejected }) => !rejected);
  };
  return {
    recommended: chosen?.name ?? null,
    indistinguishable: safest.map(({ name }) => name).filter(alike),
    ranking: order.map(({ name }) => name),
    candidates: entrants.map(({ candidate }) => ({
      ...candidate,
      optimizationError:
        best === null || candidate.validated.mean === null ? null : Math.abs(best - candidate.validated.mean),
    })),
    ...tests,
    warnings: chosen ? warningsOf(order, chosen, isBacktest) : [],
  };
}
