// Replications: one round, or with a gap to reach, rounds of growing size.
//
// Stopping at the first round that looks good would break the 95%. So round k is allowed a risk of 5% / (k(k + 1)),
// on outcomes that no earlier round has seen; the risks of all rounds together are below 5%, wherever the run stops.
import { gapOf, type MethodResult, RISK } from "../../evaluation/method-result.js";
import type { Job } from "../../job/job.js";
import type { Draw } from "../../job/tasks.js";
import { concatenated } from "../../model/algebra.js";
import { profileOf } from "../../model/profile.js";
import { inFull } from "../../model/words.js";
import { largestSample } from "../sample/engine.js";
import { findStart } from "../sample/start.js";
import { type ReplicationTask, type Start, sampleTask } from "../sample/task.js";
import { type Round, runRound } from "./round.js";

export const GAP_CAPS = { rounds: 8, samples: 131_072, replications: 64, roundsNearZero: 3 } as const;
/** The shares of the wanted gap that are left to the evaluation's half-width and to the solving of a sample. */
const EVALUATION_SHARE = 0.25;
const OPTIMALITY_SHARE = 0.05;
const FINEST_EVALUATION = 1e-7;

export interface Design {
  readonly optimality: number;
  /** A first round's replication that finds its own sample size. Its feasibility cuts hold for all outcomes, and are kept. */
  first?(draw: Draw, optimality: number, start: Start): ReplicationTask;
}

interface Size {
  readonly replications: number;
  /** `null` leaves it to the design's own first round. */
  readonly samples: number | null;
}

function planRound(job: Job, design: Design, number: number, size: Size, start: Start | null, aim: number): Round {
  const { seed, sampling, evalError } = job.settings;
  const optimality = Math.min(design.optimality, Math.max(OPTIMALITY_SHARE * aim, 1e-9));
  const suffix = number === 1 ? "" : ` in round ${number}`;
  // A single replication of a set size stays the very sample that `convert` writes.
  const guardsSupport = design.first !== undefined || size.replications > 1;
  const tasks = Array.from({ length: size.replications }, (_, index) => {
    const draw = { seed, sampling, purpose: `replication${suffix}`, index };
    if (design.first && size.samples === null && start) return design.first(draw, optimality, start);
    return sampleTask(job, { draw, samples: size.samples ?? 1, optimality, start, guardsSupport });
  });
  const error = Math.min(evalError, Math.max(EVALUATION_SHARE * aim, FINEST_EVALUATION));
  return { tasks, start, purpose: `evaluation${suffix}`, evalError: error };
}

/** The noise in the gap falls with the root of the work, and its bias with the sample. `null` at the caps. */
function nextSize({ model, engine }: Job, solved: MethodResult, excess: number): Size | null {
  const replications = solved.replications.length;
  const samples = Math.max(...solved.replications.map((each) => each.samples));
  const fits = largestSample(profileOf(model), engine);
  const growth = Math.min(Math.max(1.5 * excess ** 2, 2), 12);
  const larger = Math.max(samples, Math.min(Math.ceil((samples * growth) / 1.25), GAP_CAPS.samples, fits));
  const more = Math.max(
    replications,
    Math.min(Math.round((replications * growth * samples) / larger), GAP_CAPS.replications),
  );
  return larger > samples || more > replications ? { replications: more, samples: larger } : null;
}

/** The next round starts from this one's decision. */
function carriedOver(design: Design, start: Start, { decision, replications }: MethodResult): Start {
  const cuts = design.first ? replications[0].model?.feasibilityCuts : undefined;
  return { ...start, decision: decision ?? start.decision, feasibilityCuts: concatenated(cuts ? [cuts] : []) };
}

function whyNotReached(solved: MethodResult, number: number): string | null {
  const gap = gapOf(solved);
  if (!gap)
    return "The gap cannot be stated, because the decision has no interval or is not known to suit every outcome.";
  if (gap.relative === null && number >= GAP_CAPS.roundsNearZero) {
    return `After ${number} rounds the objective cannot be told from zero, so no relative gap can be stated. Use the absolute gap.`;
  }
  return number < GAP_CAPS.rounds ? null : `The gap was not reached within the cap of ${GAP_CAPS.rounds} rounds.`;
}

async function untilGap(
  job: Job,
  design: Design,
  wanted: number,
  first: Size,
  firstStart: Start | null,
): Promise<MethodResult> {
  const started = performance.now();
  const rounds: { solved: MethodResult; seconds: number }[] = [];
  const gapSize = (solved: MethodResult) => gapOf(solved)?.absolute ?? Infinity;
  let start = firstStart;
  let size: Size | null = first;
  let best: MethodResult | undefined;
  // An evaluation need not be far finer than the gap that this round can hope for.
  for (let number = 1, aim = Math.max(wanted, job.settings.evalError / EVALUATION_SHARE / 4); ; number++) {
    const round = await runRound(job, planRound(job, design, number, size, start, aim));
    if (round.status === "infeasible" || round.status === "unbounded") return round;
    const solved = { ...round, risk: RISK / (number * (number + 1)) };
    const gap = gapOf(solved);
    if (solved.objective) rounds.push({ solved, seconds: (performance.now() - started) / 1000 });
    if (gap && (gap.absolute === 0 || (gap.relative ?? Infinity) <= wanted))
      return { ...solved, status: "converged", rounds };
    if (!best || gapSize(solved) < gapSize(best)) best = solved;
    if (round.status !== "converged") return { ...best, status: round.status, rounds };

    size = nextSize(job, solved, (gap?.relative ?? Infinity) / wanted);
    const atCaps = `The gap was not reached within the caps of ${inFull(GAP_CAPS.samples)} outcomes (or what fits in memory) and ${GAP_CAPS.replications} replications.`;
    const message = whyNotReached(solved, number);
    if (message || !size) return { ...best, status: "limit", message: message ?? atCaps, rounds };
    start &&= carriedOver(design, start, solved);
    aim = Math.max(wanted, (gap?.relative ?? aim) / 4);
  }
}

export async function solveInRounds(job: Job, design: Design): Promise<MethodResult> {
  const { replications, samples, gap } = job.settings;
  const start = job.engine === "core" ? await findStart(job) : null;
  if (start && "status" in start) return start;
  const size = { replications, samples };
  return gap === null
    ? runRound(job, planRound(job, design, 1, size, start, Infinity))
    : untilGap(job, design, gap, size, start);
}
