// The expected objective of a decision: over every scenario where they are few, and otherwise on fresh outcomes.
import { isPricedByParts, listedCount, outcomesByParts } from "../job/by-parts.js";
import { pricingEngine } from "../job/engines.js";
import { GRACE, type Job, runPhase } from "../job/job.js";
import { aversionOf } from "../job/options.js";
import { runStep } from "../job/steps.js";
import { clamp, concatenated } from "../model/algebra.js";
import { signOf } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { inFull } from "../model/words.js";
import { blockSizes } from "../sampling/sampler.js";
import type { Tilt } from "../sampling/tilt.js";
import { type Spread, tQuantile } from "../stats/intervals.js";
import { blockEstimate, type Estimate } from "./block-estimate.js";
import { isDear } from "./far-tails.js";
import type { BlockSums, BlocksTask, PricingResult, ScenariosTask } from "./pricing.js";
import { LEAST_IN_TAIL, type Tail, tailEstimate } from "./tail.js";
import { farTails, treePrice } from "./tasks.js";

export interface Evaluation extends Estimate {
  readonly feasibilityCuts: Float64Array;
  /** With CVaR, when `mean` is the weighted measure. */
  readonly tail?: Tail;
  /** Why the wanted precision was not reached, if a cap was in the way. */
  readonly shortfall?: string;
}

/** Enough for the variance across blocks to be trusted. */
const LEAST_BLOCKS = 32;
const LARGEST_BLOCK = 1024;
const FIRST_PILOT = 96;
const LARGEST_PILOT = 1024;
/** In nanoseconds of `recourseWork`: what a task should take, the least worth spending, and an exact pass. */
const TASK_WORK = 2e7;
const FLOOR_WORK = 1e7;
const EXACT_WORK = 5e8;
/** A recourse problem takes about this many times as long in HiGHS. */
const HIGHS_FACTOR = 20;
const INTEGER_WORK = { least: 1e6, factor: 200 };
/** Counts of outcomes: always listed whole; the floor; the cap; and the cap for an objective that cannot be told from 0. */
const EVALUATION_COUNTS = {
  core: { few: 4096, least: 1024, most: 2 ** 23, nearZero: 2 ** 16 },
  highs: { few: 1024, least: 512, most: 2 ** 17, nearZero: 2 ** 12 },
} as const;
/** With CVaR every value is kept, so the cap is lower; and the floor puts this share of `least` into the tail. */
const MOST_KEPT = 2 ** 21;
const TAIL_SHARE = 0.25;
/** Later looks are not expected to shrink the standard error by more than this. */
const MOST_SHARPENING = 16;
/** Of the distance between objective and bound. Below that, time is better spent on another round. */
const CLOSING_SHARE = 0.25;

const countWithin = (value: number, low: number, high: number): number => clamp(Math.ceil(value), low, high);
const keeping = ({ settings }: Job) => settings.cvar !== null && { keepsValues: true, usesControl: false };
const workOf = ({ model, engine }: Job): number =>
  profileOf(model).hasIntegerRecourse
    ? INTEGER_WORK.least + INTEGER_WORK.factor * profileOf(model).recourseWork
    : profileOf(model).recourseWork * (engine === "core" ? 1 : HIGHS_FACTOR);

export const halfWidthOf = ({ standardError, degrees }: Spread, risk = 0.05): number | null =>
  degrees === 0 ? null : standardError === 0 ? 0 : tQuantile(1 - risk / 2, degrees) * standardError;

function summary({ settings }: Job, results: readonly PricingResult[], exact: boolean): Evaluation | null {
  const blocks: BlockSums[] = results.flatMap((result) => result.blocks);
  if (blocks.length === 0) return null;
  const cuts = results.map((result) => result.feasibilityCuts).filter(({ length }) => length > 0);
  const aversion = aversionOf(settings);
  const estimate = aversion ? tailEstimate(blocks, exact, aversion) : blockEstimate(blocks, exact);
  return { ...estimate, feasibilityCuts: concatenated(cuts.slice(0, 16)) };
}

/** `null` if it was stopped before the end. */
async function overAllScenarios(job: Job, decision: Float64Array): Promise<Evaluation | null> {
  const count = profileOf(job.model).scenarios;
  const step = countWithin((4 * TASK_WORK) / workOf(job), 16, 65_536);
  const tasks: ScenariosTask[] = [];
  for (let from = 0; from < count; from += step)
    tasks.push({ kind: "scenarios", engine: job.engine, decision, from, to: from + step, ...keeping(job) });
  const results = await runPhase(job, "evaluation", tasks, GRACE / 2);
  return results.length === tasks.length ? summary(job, results, true) : null;
}

/** `null` where that is not cheaper than whole scenarios, or was stopped, or met a failure whose share others can give. */
async function overInstances(job: Job, decision: Float64Array, affordable: number): Promise<Evaluation | null> {
  const { model, settings, bases } = job;
  if (job.engine !== "core" || settings.cvar !== null || !isPricedByParts(model)) return null;
  const { scenarios } = profileOf(model);
  const isFew = scenarios <= EVALUATION_COUNTS.core.few;
  if (!bases && scenarios > 1 && (isFew || outcomesByParts(model) > affordable)) return null;
  const mean = await (await import("./parts/expectation.js")).expectationByParts(job, decision);
  if (mean === null || (Number.isNaN(mean) && (isFew || affordable < scenarios))) return null;
  const infeasibleShare = Number.isNaN(mean) ? Number.NaN : 0;
  const samples = listedCount(model);
  return { mean, standardError: 0, degrees: Infinity, samples, infeasibleShare, feasibilityCuts: new Float64Array(0) };
}

async function overTree(job: Job, decision: Float64Array): Promise<Evaluation | null> {
  const { model } = job;
  const price = await runStep(job, treePrice, decision);
  if (price === null) return null;
  const mean = signOf(model) * price;
  const infeasibleShare = Number.isNaN(mean) ? Number.NaN : 0;
  const samples = profileOf(model).scenarios;
  return { mean, standardError: 0, degrees: Infinity, samples, infeasibleShare, feasibilityCuts: new Float64Array(0) };
}

type Design = Pick<BlocksTask, "decision" | "pilot" | "usesControl" | "tilt"> & { purpose: string };

/** Blocks of one design from one stream, to which more can be added. */
class Series {
  private readonly results: PricingResult[] = [];
  blocks = 0;

  constructor(
    private readonly job: Job,
    private readonly design: Design,
  ) {}

  async add(sizes: readonly number[], grace: number): Promise<Evaluation | null> {
    const { job } = this;
    const { purpose, ...rest } = this.design;
    const design = { ...rest, engine: job.engine, ...keeping(job) };
    const { seed, sampling } = job.settings;
    const step = countWithin(TASK_WORK / (workOf(job) * sizes[0]), 1, isDear(job.model) ? 1 : 1024);
    const tasks: BlocksTask[] = [];
    for (let from = 0; from < sizes.length; from += step) {
      const draw = { seed, sampling, purpose, index: this.blocks + from };
      tasks.push({ kind: "blocks", ...design, draw, sizes: sizes.slice(from, from + step) });
    }
    this.blocks += sizes.length;
    for (const result of await runPhase(job, "evaluation", tasks, grace)) this.results.push(result);
    const found = summary(job, this.results, false);
    return found && rest.tilt?.length ? { ...found, hasFarTails: true } : found;
  }
}

/**
 * The tails that a first look drew too seldom. They are measured against its standard error, or the smaller one that is
 * wanted of the looks to come.
 */
async function tiltAfter(job: Job, decision: Float64Array, first: Estimate | null, error = Infinity): Promise<Tilt> {
  if (!first || first.degrees === 0 || !Number.isFinite(first.mean)) return [];
  const wanted = Math.max((error * Math.abs(first.mean)) / 2 || 0, first.standardError / MOST_SHARPENING);
  const look = {
    seed: job.settings.seed,
    samples: first.samples,
    standardError: Math.min(first.standardError, wanted),
    deviation: first.usualDeviation ?? 0,
  };
  return (await runStep(job, farTails, job.engine, decision, look)) ?? [];
}

/** Taken again, with a tilt, if it misses tails. Where there is no time for that, it has no interval. */
async function firstLook(job: Job, design: Design, sizes: readonly number[], error?: number) {
  const plain = new Series(job, design);
  const first = await plain.add(sizes, GRACE);
  const tilt = await tiltAfter(job, design.decision, first, error);
  if (!first || tilt.length === 0) return { series: plain, estimate: first, tilt };
  const series = new Series(job, { ...design, purpose: `${design.purpose} of tails`, tilt });
  return { series, estimate: (await series.add(sizes, GRACE)) ?? { ...first, standardError: 0, degrees: 0 }, tilt };
}

function countsOf({ engine, settings: { cvar } }: Job): Record<"least" | "most" | "nearZero", number> {
  const counts = EVALUATION_COUNTS[engine];
  if (cvar === null) return counts;
  const most = Math.min(counts.most, MOST_KEPT);
  return { ...counts, most, least: countWithin((TAIL_SHARE * counts.least) / (1 - cvar), counts.least, most) };
}

/** How many outcomes the wanted precision asks for, within the caps. */
function wantedCount(job: Job, estimate: Estimate, asked: number): { count: number; isMet: boolean } {
  const { most, nearZero } = countsOf(job);
  const halfWidth = halfWidthOf(estimate) ?? 0;
  const size = Math.abs(estimate.mean);
  const distance = estimate.mean - (job.closing?.bound ?? estimate.mean);
  const error = Math.max(asked, (CLOSING_SHARE * distance) / size || 0);
  if (!(halfWidth > error * size)) return { count: 0, isMet: true };
  const count = 1.1 * estimate.samples * (halfWidth / (error * size)) ** 2;
  return { count: Math.min(count, 16 * estimate.samples, halfWidth >= size ? nearZero : most), isMet: false };
}

/**
 * A first look on the least count. If far more is needed, that look only sets the design of a second series, with more
 * vertices and larger blocks, which then grows until it is precise enough.
 */
async function toPrecision(
  job: Job,
  decision: Float64Array,
  purpose: string,
  error: number,
): Promise<Evaluation | null> {
  const least = job.closing?.samples ?? countsOf(job).least;
  const affordable = Math.min(FLOOR_WORK / workOf(job) / LEAST_BLOCKS, 256);
  let size = countWithin(affordable, Math.ceil(least / LEAST_BLOCKS), LARGEST_BLOCK);
  // A stopped run needs a few blocks soon, however small.
  if (job.stopped()) size = countWithin(TASK_WORK / workOf(job), 2, size);
  const design = { decision, purpose, pilot: FIRST_PILOT, usesControl: job.engine === "core" };
  const sizes: number[] = Array(countWithin(least / size, LEAST_BLOCKS, Infinity)).fill(size);
  let { series, estimate, tilt } = await firstLook(job, design, sizes, error);
  const grace = job.closing ? GRACE / 2 : 0;
  for (let look = 1; estimate && !job.stopped(grace); look++) {
    const { count, isMet } = wantedCount(job, estimate, error);
    if (isMet) break;
    if (count <= estimate.samples) {
      const cause = `The evaluation reached its cap of ${inFull(estimate.samples)} outcomes`;
      return {
        ...estimate,
        shortfall: `${cause} before its half-width was ${+(100 * error).toPrecision(3)}% of the objective.`,
      };
    }
    let blocks = Math.ceil((count - estimate.samples) / size);
    if (look === 1 && !job.closing && count > 4 * estimate.samples) {
      size = countWithin(count / (4 * LEAST_BLOCKS), size, LARGEST_BLOCK);
      blocks = LEAST_BLOCKS;
      const pilot = countWithin(count / 16, FIRST_PILOT, LARGEST_PILOT);
      series = new Series(job, { ...design, purpose: `${purpose} again`, pilot, tilt });
    }
    const next: Evaluation | null = await series.add(Array(blocks).fill(size), grace);
    if (next && (!job.stopped() || next.samples > estimate.samples)) estimate = next;
  }
  return estimate;
}

async function measure(job: Job, decision: Float64Array, purpose: string, error: number): Promise<Evaluation | null> {
  const { model, settings } = job;
  if (model.stages.length > 2) return overTree(job, decision);
  const sampled = settings.evalSamples ?? Math.max(EXACT_WORK / workOf(job), countsOf(job).least);
  const byParts = await overInstances(job, decision, sampled);
  if (byParts || (job.bases && job.stopped() && sampled > EVALUATION_COUNTS.core.most)) return byParts;
  const isFew = profileOf(model).scenarios <= Math.max(EVALUATION_COUNTS[job.engine].few, sampled);
  const hasTime = !job.stopped() || profileOf(model).scenarios * workOf(job) <= 2 * EXACT_WORK;
  const exact = isFew && hasTime ? await overAllScenarios(job, decision) : null;
  if (exact) return exact;
  const count = settings.evalSamples;
  if (count === null) return toPrecision(job, decision, purpose, error);
  const sizes = blockSizes(count, countWithin(count / LARGEST_BLOCK, Math.min(count, LEAST_BLOCKS), Infinity));
  const pilot = countWithin(count / 16, 1, LARGEST_PILOT / 2);
  return (await firstLook(job, { decision, purpose, pilot, usesControl: false }, sizes)).estimate;
}

/** Cuts on `size` columns, as cuts on one column more that has no part in them. */
function widened(cuts: Float64Array, size: number): Float64Array {
  const wider = new Float64Array((cuts.length / (size + 1)) * (size + 2));
  for (const [k, value] of cuts.entries()) wider[k + Math.floor((k + 1) / (size + 1))] = value;
  return wider;
}

/** Each `purpose` has its own outcomes. `null` if the job was stopped before any was priced. */
export async function evaluateDecision(
  job: Job,
  decision: Float64Array,
  purpose = "evaluation",
  error = job.settings.evalError,
): Promise<Evaluation | null> {
  const { model, settings, report, plain } = job;
  if (plain) {
    const found = await evaluateDecision({ ...plain, settings, report }, decision.slice(0, -1), purpose, error);
    return found && { ...found, feasibilityCuts: widened(found.feasibilityCuts, decision.length - 1) };
  }
  const found = await measure({ ...job, engine: pricingEngine(model, settings) }, decision, purpose, error);
  if (found?.tail?.cvar.degrees !== 0) return found;
  const cause = `Of ${inFull(found.samples)} outcomes, too few lie in CVaR's tail for an interval`;
  return { ...found, shortfall: `${cause}; it needs ${LEAST_IN_TAIL}. Raise --eval-samples or lower --cvar.` };
}
