// Replications: one round, or with a gap to reach, rounds of growing size.
//
// A later round's samples serve twice. They are fresh to the last round's decision, so they give it a paired gap. If that
// is too wide they make the next decision, whose gap is that between their bounds and its own evaluation.
//
// Stopping at the first gap that looks good would break the 95%. So round k is allowed a risk of 5% / (k(k + 1)), which
// its two gaps share; the risks of all rounds together are below 5%, wherever the run stops.
import { evaluateDecision } from "../../evaluation/evaluate.js";
import { gapOf, type MethodResult, type ReplicationResult, RISK } from "../../evaluation/method-result.js";
import type { Job } from "../../job/job.js";
import type { Draw } from "../../job/tasks.js";
import { clamp, concatenated } from "../../model/algebra.js";
import { profileOf } from "../../model/profile.js";
import { inFull } from "../../model/words.js";
import { meanInterval } from "../../stats/intervals.js";
import { largestSample } from "../sample/engine.js";
import { findStart } from "../sample/start.js";
import { type ReplicationTask, type Start, sampleTask } from "../sample/task.js";
import { balanced, GAP_CAPS, nextSize, type Size } from "./growth.js";
import { isPairable, type Pairable, pairedResult, pricesOn } from "./paired.js";
import { concludeRound, type Round, solveSamples } from "./round.js";

/** The shares of the wanted gap that are left to the evaluation's half-width and to the solving of a sample. */
const EVALUATION_SHARE = 0.25;
const OPTIMALITY_SHARE = 0.05;
const FINEST_EVALUATION = 1e-7;
/** Where outcomes are dear, rounds grow more slowly, so that a time limit wastes less. */
const MOST_GROWTH = { usual: 12, dear: 4 };
/** There, too, the first round aims at this gap, and a decision is priced on few outcomes until it is the last. */
const FIRST_AIM = 0.1;
const BRIEF_LOOK = { least: 64, most: 2048, multiple: 2 };
/** With less time left than this many times a round's, a larger one may not end, so the decision is priced more finely. */
const NEXT_ROUND = 3;

export interface Design {
  readonly optimality: number;
  /** A first round's replication that finds its own sample size. Its feasibility cuts hold for all outcomes, and are kept. */
  first?(draw: Draw, optimality: number, start: Start): ReplicationTask;
  /** For a model whose outcomes are dear: the first sample, the gap unless one is given, and the cap on all samples together. */
  readonly dear?: { readonly samples: number; readonly gap: number; readonly mostOutcomes: number };
}

/** `samples` of `null` leaves the size to the design's own first round. */
type Planned = Omit<Size, "samples"> & { readonly samples: number | null };

/** One statement about one decision, with the warnings that belong to it. */
interface Look {
  readonly solved: MethodResult;
  readonly warnings: readonly string[];
  /** Where the evaluation was brief, the same statement for another. */
  readonly restated?: (objective: NonNullable<MethodResult["objective"]>) => MethodResult;
}

const gapSize = ({ solved }: Look): number => gapOf(solved)?.absolute ?? Infinity;
const narrower = (one: Look | undefined, other: Look): Look => (one && gapSize(one) <= gapSize(other) ? one : other);

function planRound(job: Job, design: Design, number: number, size: Planned, start: Start | null, aim: number): Round {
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
  return { tasks, start, purpose: `evaluation${suffix}`, evalError };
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

class Rounds {
  private readonly started = performance.now();
  private readonly rounds: { solved: MethodResult; seconds: number }[] = [];
  private readonly job: Job;
  private best?: Look;
  /** The last round's own decision. */
  private latest?: Look;
  private outcomes = 0;
  private fullEvaluations = 0;

  constructor(
    private readonly whole: Job,
    private readonly design: Design,
    private readonly wanted: number,
  ) {
    const report: Job["report"] = (progress) => {
      const gap = this.best && gapOf(this.best.solved)?.relative;
      whole.report(typeof gap === "number" ? { ...progress, gap } : progress);
    };
    this.job = { ...whole, report };
  }

  async run(first: Planned, firstStart: Start | null): Promise<MethodResult> {
    const { job, design, wanted } = this;
    let [size, start] = [first, firstStart];
    for (let number = 1, aim = Math.max(wanted, design.dear ? FIRST_AIM : job.settings.evalError); ; number++) {
      const look = await this.play(planRound(job, design, number, size, start, aim), number);
      const { solved } = this.latest ?? look;
      if (look.solved.status === "infeasible" || look.solved.status === "unbounded") return look.solved;
      if (look.solved.objective) this.record(look);
      if (this.meets(look)) return this.ending(look, "converged");
      const best = narrower(this.best, look);
      this.best = best;
      if (solved.status !== "converged" || job.stopped()) return this.ending(best, job.stopped() ?? solved.status);

      const next = this.sizeAfter(solved, look.solved, number);
      const message = whyNotReached(look.solved, number);
      if (message || !next) return this.atCap(best, message);
      size = next;
      start &&= carriedOver(design, start, solved);
      aim = Math.max(wanted, (gapOf(look.solved)?.relative ?? aim) / 4);
    }
  }

  private record({ solved }: Look): void {
    this.rounds.push({ solved, seconds: (performance.now() - this.started) / 1000 });
  }

  private meets({ solved }: Look): boolean {
    const gap = gapOf(solved);
    return gap !== null && (gap.absolute === 0 || (gap.relative ?? Infinity) <= this.wanted);
  }

  /** The round's narrower gap. */
  private async play(planned: Round, number: number): Promise<Look> {
    const last = this.latest;
    const rival = last && isPairable(last.solved) ? last.solved : undefined;
    const risk = RISK / (number * (number + 1)) / (rival ? 2 : 1);
    const tasks = planned.tasks.map((task) => (rival ? { ...task, pairedWith: rival.decision } : task));
    const round = { ...planned, tasks };
    const began = performance.now();
    const samples = await solveSamples(this.job, round);
    const isLast = 1000 * this.job.runner.here.secondsLeft() < NEXT_ROUND * (performance.now() - began);
    this.outcomes += samples.results.reduce((sum, result) => sum + result.samples, 0);

    const paired = last && rival && (await this.pair(last, { ...rival, risk }, round, samples.results));
    if (paired && this.meets(paired)) return paired;
    if (paired) this.best = narrower(this.best, paired);
    const { job, evalError, isBrief } = this.evaluationAfter(samples.results, isLast);
    const solved = { ...(await concludeRound(job, { ...round, evalError }, samples)), risk };
    const restated: Look["restated"] = (objective) => ({ ...solved, objective });
    this.latest = await this.confirmed({ solved, warnings: job.warnings, ...(isBrief && { restated }) });
    const isVerdict = solved.status === "infeasible" || solved.status === "unbounded";
    return isVerdict ? this.latest : narrower(paired ?? undefined, this.latest);
  }

  private async pair(last: Look, rival: Pairable, { tasks }: Round, results: readonly ReplicationResult[]) {
    const prices = await pricesOn(this.job, rival.decision, tasks, results);
    const solved = pairedResult(this.job, rival, results, prices);
    const restated: Look["restated"] = (objective) => {
      const again = { ...rival, objective };
      return (isPairable(again) && pairedResult(this.job, again, results, prices)) || again;
    };
    return solved && this.confirmed({ solved, warnings: last.warnings, ...(last.restated && { restated }) });
  }

  /** A fine evaluation is of use only where the bounds agree well enough for it to show the wanted gap. */
  private evaluationAfter(
    results: readonly ReplicationResult[],
    isLast: boolean,
  ): { job: Job; evalError: number; isBrief: boolean } {
    const { settings } = this.job;
    const job = { ...this.job, warnings: [] };
    const { mean, halfWidth } = meanInterval(results.map(({ bound }) => bound));
    if (this.design.dear && settings.evalSamples === null && settings.cvar === null) {
      const evalSamples = clamp(
        BRIEF_LOOK.multiple * results.length * (results[0]?.samples ?? 0),
        BRIEF_LOOK.least,
        BRIEF_LOOK.most,
      );
      const brief = isLast
        ? { closing: { samples: evalSamples, bound: mean } }
        : { settings: { ...settings, evalSamples } };
      return { job: { ...job, ...brief }, evalError: settings.evalError, isBrief: true };
    }
    const isInReach = (halfWidth ?? Infinity) <= this.wanted * Math.abs(mean);
    const willNeedIt = this.latest !== undefined && !isPairable(this.latest.solved);
    const hoped = Math.max(this.wanted, willNeedIt ? (halfWidth ?? 0) / Math.abs(mean) || 0 : settings.evalError);
    const fine = isInReach || willNeedIt ? Math.max(EVALUATION_SHARE * hoped, FINEST_EVALUATION) : Infinity;
    return { job, evalError: Math.min(settings.evalError, fine), isBrief: false };
  }

  private confirmed(look: Look): Promise<Look> | Look {
    return this.meets(look) ? this.inFull(look) : look;
  }

  /** With the usual evaluation in place of a brief one, unless the run is stopped before that has seen more. */
  private async inFull(look: Look): Promise<Look> {
    const { job } = this;
    const { decision, objective: brief, isUnproven } = look.solved;
    if (!look.restated || !decision || !brief || brief.degrees === Infinity || isUnproven || job.stopped()) return look;
    const purpose = `full evaluation ${++this.fullEvaluations}`;
    const objective = await evaluateDecision(job, decision, purpose);
    if (!objective?.degrees || objective.samples <= brief.samples) return look;
    const warnings = objective.shortfall ? [...look.warnings, objective.shortfall] : look.warnings;
    return { solved: look.restated(objective), warnings };
  }

  private sizeAfter(own: MethodResult, shown: MethodResult, number: number): Size | null {
    const { model, engine } = this.job;
    const { dear } = this.design;
    const samples = Math.max(...own.replications.map((each) => each.samples));
    const last = { replications: own.replications.length, samples };
    const excess = (gapOf(shown)?.relative ?? Infinity) / this.wanted;
    const shortfall = { excess, wasPaired: shown.paired !== undefined, willPair: isPairable(own) };
    const fits = largestSample(profileOf(model), engine);
    const next = nextSize(last, shortfall, { growth: MOST_GROWTH[dear ? "dear" : "usual"], samples: fits });
    if (!next || !dear) return next;
    // The first decision always gets its pairs. A later round must be worth its work.
    const left = Math.floor((dear.mostOutcomes - this.outcomes) / next.replications);
    if (number > 1 && left < 1.5 * samples) return null;
    const even = balanced(model, clamp(left, samples, next.samples));
    return { ...next, samples: clamp(even, samples, fits) };
  }

  /** A gap that was never asked for is no limit to fail at. */
  private async atCap(best: Look, message: string | null): Promise<MethodResult> {
    const { latest = best } = this;
    const kept = await this.inFull(best);
    const look = latest === best ? kept : narrower(kept, await this.inFull(latest));
    if (this.job.settings.gap !== null) {
      const atCaps = `The gap was not reached within the caps of ${inFull(GAP_CAPS.samples)} outcomes (or what fits in memory) and ${GAP_CAPS.replications} replications.`;
      return { ...this.ending(look, "limit"), message: message ?? atCaps };
    }
    const note = `The rounds ended at their cap on work, before the gap was ${100 * this.wanted}%. Give --gap or --time-limit to go on.`;
    const warnings = message || this.meets(look) ? look.warnings : [...look.warnings, note];
    return this.ending({ ...look, warnings }, this.job.stopped() ?? "converged");
  }

  private ending({ solved, warnings }: Look, status: MethodResult["status"]): MethodResult {
    this.whole.warnings.push(...warnings);
    return { ...solved, status, rounds: this.rounds };
  }
}

export async function solveInRounds(job: Job, design: Design): Promise<MethodResult> {
  const { replications, samples, gap } = job.settings;
  const start = job.engine === "core" ? await findStart(job) : null;
  if (start && "status" in start) return start;
  const size = { replications, samples: design.dear?.samples ?? samples };
  const wanted = gap ?? design.dear?.gap;
  if (wanted !== undefined) return new Rounds(job, design, wanted).run(size, start);
  const round = planRound(job, design, 1, size, start, Infinity);
  return concludeRound(job, round, await solveSamples(job, round));
}
