// SD beside SAA at several sample sizes. Each is an ordinary `solve`, timed as a whole; their decisions are then priced
// on common outcomes, and the sample size that theory asks for is set beside the one that SD used.
import { labelsOf } from "../evaluation/decision.js";
import type { Bound, Decision, Gap, Status } from "../job/result.js";
import { obstaclesOf } from "../methods/plan.js";
import type { SolveResult } from "../methods/result.js";
import { sd } from "../methods/sd/method.js";
import type { SolveOptions } from "../methods/settings.js";
import { StodecError } from "../model/errors.js";
import type { Model, Sense } from "../model/model.js";
import { relaxed } from "../model/rewriting/relax.js";
import { mean } from "../stats/intervals.js";
import { type CommonPrice, type PriceOutcomes, priceInCommon } from "./common-outcomes.js";
import { type CompareOptions, type CompareSettings, resolveComparison } from "./compare-settings.js";
import { deadline } from "./deadline.js";
import { type ProblemConstants, theoreticalSampleSize } from "./theory.js";

export interface Contender extends CommonPrice {
  /** `sd`, or `saa` and its sample size. */
  name: string;
  method: "sd" | "saa";
  status: Status;
  /** Outcomes in a replication, on average. */
  samples: number;
  /** The whole solve by the clock, its own evaluation included. */
  seconds: number;
  /** The replications' times, added up. */
  replicationSeconds: number;
  decision: Decision;
  bound: Bound | null;
  /** As its own solve reported it. */
  gap: Gap | null;
}

export interface Theory extends ProblemConstants {
  /** Outcomes after which a sample's optimum is within `accuracy` of optimal; `null` where no number suffices. */
  samples: number | null;
  sdSamples: number;
  /** SD's gap limit; without one, 1% of its objective. */
  accuracy: number;
  confidence: number;
}

export interface CompareResult {
  format: 1;
  status: Status;
  message?: string;
  sense: Sense;
  /** SD comes first, so each `difference` is from SD's decision. */
  runs: Contender[];
  labels?: Record<string, string>;
  theory: Theory | null;
  settings: CompareSettings;
  warnings: string[];
  seconds: number;
}

export interface Solver {
  solve(model: Model, options: SolveOptions): Promise<SolveResult>;
  priceOutcomes: PriceOutcomes;
  /** `null` if the run was stopped first. */
  problemConstants(model: Model, seed: number): Promise<ProblemConstants | null>;
}

const CONFIDENCE = 0.95;
const FALLBACK_ACCURACY = 0.01;

function entriesFor({ samples, tolerance, engine, optimality, ...settings }: CompareSettings) {
  const { replications, sampling, evalError, seed, relax } = settings;
  const shared = { replications, sampling, evalError, seed, relax };
  const saa = (size: number): SolveOptions => ({ ...shared, method: "saa", samples: size, engine, optimality });
  return [
    { name: "sd", options: { ...shared, method: "sd", tolerance } satisfies SolveOptions },
    ...samples.map((size) => ({ name: `saa ${size}`, options: saa(size) })),
  ];
}

function contender(name: string, result: SolveResult, price: CommonPrice): Contender {
  const { status, seconds, decision, bound, gap, replications } = result;
  return {
    name,
    method: result.method as Contender["method"],
    status,
    samples: replications.length > 0 ? mean(replications.map((run) => run.samples)) : 0,
    seconds,
    replicationSeconds: replications.reduce((sum, run) => sum + run.seconds, 0),
    decision,
    ...price,
    bound,
    gap,
  };
}

function theoryFor(run: Contender, constants: ProblemConstants): Theory {
  const accuracy = run.gap?.absolute || FALLBACK_ACCURACY * Math.abs(run.objective?.mean ?? 0);
  const { columns, diameter, lipschitz } = constants;
  const samples =
    accuracy > 0 && diameter !== null && lipschitz !== null
      ? theoreticalSampleSize({ columns, diameter, lipschitz, accuracy, confidence: CONFIDENCE })
      : Infinity;
  const asked = Number.isFinite(samples) ? samples : null;
  return { samples: asked, sdSamples: run.samples, accuracy, confidence: CONFIDENCE, ...constants };
}

export async function compareMethods(original: Model, options: CompareOptions, solver: Solver): Promise<CompareResult> {
  const settings = resolveComparison(options);
  const { signal, onProgress, threads } = options;
  const { timeLimit, seed, sampling } = settings;
  const clock = deadline(timeLimit, signal);
  const model = settings.relax ? relaxed(original) : original;
  refuseUnlessSdApplies(model);
  const mustStop = () => clock.stopped() !== null;

  const solved: { name: string; result: SolveResult }[] = [];
  for (const { name, options } of entriesFor(settings)) {
    if (solved.length > 0 && mustStop()) break;
    const result = await solver.solve(original, {
      ...options,
      threads,
      signal,
      timeLimit: timeLimit && Math.max(timeLimit - clock.seconds(), 0.001),
      onProgress: (progress) => onProgress?.({ ...progress, phase: `${name}: ${progress.phase}` }),
    });
    solved.push({ name, result });
    if (Object.keys(result.decision).length === 0) break;
  }

  const decided = solved.filter(({ result }) => Object.keys(result.decision).length > 0);
  const decisions = decided.map(({ result }) => result.decision);
  const plan = { samples: settings.evalSamples, seed, sampling, mustStop, onProgress };
  const prices = decided.length > 0 ? await priceInCommon(model, decisions, plan, solver.priceOutcomes) : [];
  const runs = decided.map(({ name, result }, at) => contender(name, result, prices[at]));
  const found = runs.length > 0 && !mustStop() ? await solver.problemConstants(model, seed) : null;
  const theory = found && theoryFor(runs[0], found);
  const cutShort = !theory && mustStop();

  return {
    format: 1,
    ...endingOf(solved, signal?.aborted === true, cutShort),
    sense: model.sense,
    runs,
    ...(labelsOf(model) && { labels: labelsOf(model) }),
    theory,
    settings,
    warnings: [...new Set(solved.flatMap(({ result }) => result.warnings))],
    seconds: clock.seconds(),
  };
}

function refuseUnlessSdApplies(model: Model): void {
  const [obstacle] = obstaclesOf(model, sd);
  if (!obstacle) return;
  const remedy = obstacle.feature === "integer" ? "Add --relax, or use solve." : "Use solve, which picks a method.";
  throw new StodecError(`compare runs sd, which cannot take this model: ${obstacle.text}. ${remedy}`, obstacle.origin);
}

function endingOf(
  solved: readonly { name: string; result: SolveResult }[],
  interrupted: boolean,
  cutShort: boolean,
): Pick<CompareResult, "status" | "message"> {
  if (interrupted) return { status: "interrupted", message: "The comparison was interrupted, so it is incomplete." };
  const failed = solved.find(({ result }) => result.status === "infeasible" || result.status === "unbounded");
  if (failed) return { status: failed.result.status, message: failed.result.message };
  if (cutShort) return { status: "limit", message: "The time limit was reached, so the comparison is incomplete." };
  const stopped = solved.find(({ result }) => result.status === "limit");
  return stopped ? { status: "limit", message: `${stopped.name}: ${stopped.result.message}` } : { status: "converged" };
}
