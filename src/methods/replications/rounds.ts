// SD and SAA: one round, or with a gap to reach, rounds of growing size.
//
// Stopping at the first round that looks good would break the 95%. So round k is allowed a risk of 5% / (k(k + 1)),
// on outcomes that no earlier round has seen; the risks of all rounds together are below 5%, wherever the run stops.

import { concatenated } from "../../engines/wasm/run.js";
import { largestWasmSample } from "../../engines/wasm/stages.js";
import { gapOf, type MethodResult, RISK } from "../../evaluation/method-result.js";
import type { Job } from "../../job/job.js";
import type { ReplicationTask, Start } from "../../job/tasks.js";
import { hasIntegers } from "../../model/integers.js";
import { largestExtensiveSample } from "../../model/rewriting/extensive.js";
import { STOPPING_RULES } from "../sample/solve.js";
import { findStart } from "../sample/start.js";
import { type Round, runRound } from "./round.js";

export const GAP_CAPS = { rounds: 8, samples: 131_072, replications: 64, roundsNearZero: 3 } as const;
/** The shares of the wanted gap that are left to the evaluation's half-width and to the solving of a sample. */
const EVALUATION_SHARE = 0.25;
const OPTIMALITY_SHARE = 0.05;
const FINEST_EVALUATION = 1e-7;

interface Size {
  readonly replications: number;
  /** `null` lets SD find it. */
  readonly samples: number | null;
}

function planRound({ model, settings }: Job, number: number, size: Size, start: Start | null, aim: number): Round {
  const { seed, sampling, tolerance, method } = settings;
  const own = settings.optimality ?? Math.min(1e-4, STOPPING_RULES[tolerance].epsilon / 10);
  const optimality = Math.min(own, Math.max(OPTIMALITY_SHARE * aim, 1e-9));
  const suffix = number === 1 ? "" : ` in round ${number}`;
  // A single replication of SAA stays the very sample that `convert` writes.
  const guardsSupport = method === "sd" || size.replications > 1;
  const tasks = Array.from({ length: size.replications }, (_, index): ReplicationTask => {
    const draw = { seed, sampling, purpose: `replication${suffix}`, index };
    if (size.samples === null && start) return { kind: "sd", draw, tolerance, optimality, start };
    const sample = { draw, samples: size.samples ?? 1, optimality, start, guardsSupport };
    return { kind: "sample", ...sample, ...(hasIntegers(model) && { engine: "highs" }) };
  });
  const evalError = Math.min(settings.evalError, Math.max(EVALUATION_SHARE * aim, FINEST_EVALUATION));
  return { tasks, start, purpose: `evaluation${suffix}`, evalError };
}

/** The noise in the gap falls with the root of the work, and its bias with the sample. `null` at the caps. */
function nextSize({ model, engine }: Job, solved: MethodResult, excess: number): Size | null {
  const replications = solved.replications.length;
  const samples = Math.max(...solved.replications.map((each) => each.samples));
  const fits = engine === "core" ? largestWasmSample(model) : largestExtensiveSample(model);
  const growth = Math.min(Math.max(1.5 * excess ** 2, 2), 12);
  const larger = Math.max(samples, Math.min(Math.ceil((samples * growth) / 1.25), GAP_CAPS.samples, fits));
  const more = Math.max(
    replications,
    Math.min(Math.round((replications * growth * samples) / larger), GAP_CAPS.replications),
  );
  return larger > samples || more > replications ? { replications: more, samples: larger } : null;
}

/** The next round starts from this one's decision, and with SD from its feasibility cuts too. */
function carriedOver({ settings }: Job, start: Start, { decision, replications }: MethodResult): Start {
  const cuts = settings.method === "sd" ? replications[0].model?.feasibilityCuts : undefined;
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

async function untilGap(job: Job, wanted: number, first: Size, firstStart: Start | null): Promise<MethodResult> {
  const started = performance.now();
  const rounds: { solved: MethodResult; seconds: number }[] = [];
  const gapSize = (solved: MethodResult) => gapOf(solved)?.absolute ?? Infinity;
  let start = firstStart;
  let size: Size | null = first;
  let best: MethodResult | undefined;
  // An evaluation need not be far finer than the gap that this round can hope for.
  for (let number = 1, aim = Math.max(wanted, job.settings.evalError / EVALUATION_SHARE / 4); ; number++) {
    const round = await runRound(job, planRound(job, number, size, start, aim));
    if (round.status === "infeasible" || round.status === "unbounded") return round;
    const solved = { ...round, risk: RISK / (number * (number + 1)) };
    const gap = gapOf(solved);
    if (solved.objective) rounds.push({ solved, seconds: (performance.now() - started) / 1000 });
    if (gap && (gap.absolute === 0 || (gap.relative ?? Infinity) <= wanted))
      return { ...solved, status: "converged", rounds };
    if (!best || gapSize(solved) < gapSize(best)) best = solved;
    if (round.status !== "converged") return { ...best, status: round.status, rounds };

    size = nextSize(job, solved, (gap?.relative ?? Infinity) / wanted);
    const atCaps = `The gap was not reached within the caps of ${GAP_CAPS.samples.toLocaleString("en-US")} outcomes (or what fits in memory) and ${GAP_CAPS.replications} replications.`;
    const message = whyNotReached(solved, number);
    if (message || !size) return { ...best, status: "limit", message: message ?? atCaps, rounds };
    start &&= carriedOver(job, start, solved);
    aim = Math.max(wanted, (gap?.relative ?? aim) / 4);
  }
}

export async function solveBySampling(job: Job): Promise<MethodResult> {
  const { replications, samples, gap, method } = job.settings;
  const start = job.engine === "core" ? await findStart(job) : null;
  if (start && "status" in start) return start;
  const size = { replications, samples: method === "sd" ? null : samples };
  return gap === null ? runRound(job, planRound(job, 1, size, start, Infinity)) : untilGap(job, gap, size, start);
}
