// SDDP from the first cut to the result: train, price the policy, and stop once the gap is met.
//
// Pilot prices only decide when to look. A look prices the frozen policy on fresh paths, and look k may be wrong with
// a chance of 5% / (k·(k + 1)). These sum to 5%, so the gap keeps its 95% whichever look ends the run.
// A few paths carry much of the price, so a look's interval is widened for that skew.
import { feasibleDecision } from "../../evaluation/decision.js";
import { gapOf, type MethodResult, nothingFound, RISK } from "../../evaluation/method-result.js";
import type { Job } from "../../job/job.js";
import type { Training } from "../../job/result.js";
import { clamp } from "../../model/algebra.js";
import { signOf } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { inFull } from "../../model/words.js";
import { normalQuantile } from "../../sampling/normal.js";
import { meanInterval } from "../../stats/intervals.js";
import { skewedError } from "../../stats/skewed.js";
import { stateFans } from "./fans.js";
import { policyText } from "./policy-file.js";
import type { Path, PolicyCuts } from "./tasks.js";
import { type Price, Trainer } from "./trainer.js";

/** The outcomes that stand in for a law too large to list. */
const SAMPLE = { first: 24, growth: 3, most: 20_000, provesUnbounded: 1900 };
/**
 * `last` is for a run that has used its iterations. A stopped one prices up to `late` paths, and with fewer than
 * `fewest` it takes the costs of whole paths instead.
 */
const PATHS = { pilot: 24, least: 400, last: 200, most: 20_000, late: 4000, fewest: 8 };
const MOST_LOOKS = 25;
/** Without `--iterations`. */
const MOST_ITERATIONS = 100_000;
/** Shares of the wanted gap: a policy with less excess has nothing more to learn; a sample's needs no less. */
const SETTLED = 0.02;
const SETTLED_IN_SAMPLE = 0.2;
/** A tree that is priced whole is trained until it is settled, but beyond its gap for only so many iterations. */
const POLISH = 500;
/** At first one outcome in so many gets an LP. Such cuts fall a little short, which in time holds the bound back. */
const EARLY_STRIDE = 4;
const EARLY_ITERATIONS = 200;
/**
 * Each time the iterations have grown by this factor, the bound's rise is measured in wanted gaps. Below `rise` the
 * policy is worth pricing, and below `stall` every outcome gets an LP.
 */
const REVIEW = { growth: 1.25, rise: 0.5, stall: 0.05 };
const START = { iterations: 0, bound: -Infinity };
const ROUND_OFF = 1e-9;

/** A policy, and what is known of it. */
interface Look {
  readonly trainer: Trainer;
  readonly policy: PolicyCuts;
  readonly result: MethodResult;
}

const widthOf = ({ result }: Look): number => gapOf(result)?.absolute ?? Infinity;

class Run {
  private trainer: Trainer;
  private iterations = 0;
  private looks = 0;
  private stride = EARLY_STRIDE;
  private mark = START;
  /** The look with the narrowest gap, for a run that ends before it has met its own. */
  private best?: Look;
  /** The relative gap that the last price showed. */
  private shownGap?: number;
  private readonly convergence: Training["convergence"] = [];
  private readonly gap: number;

  constructor(private readonly job: Job) {
    this.trainer = new Trainer(job, SAMPLE.first);
    this.gap = job.settings.gap ?? 0;
  }

  async solve(): Promise<MethodResult> {
    const { job } = this;
    const most = job.settings.iterations ?? MOST_ITERATIONS;
    while (!job.stopped() && this.iterations < most) {
      const { trainer } = this;
      const before = trainer.iterations;
      const total = job.settings.iterations ?? 2 * this.iterations + 100;
      job.report({ phase: "iterations", done: this.iterations, total, gap: this.shownGap });
      if (trainer.iterations >= EARLY_ITERATIONS) this.stride = 1;
      const fault = await trainer.train(most - this.iterations, trainer.isListable ? 1 : this.stride);
      // A small sample can be unbounded where its law is not, as when its mean price is a little too high.
      if (fault?.status === "unbounded" && trainer.isSampled && trainer.size < SAMPLE.provesUnbounded) {
        this.growSample();
        continue;
      }
      if (fault) return nothingFound(fault.status === "unbounded" ? "unbounded" : "infeasible", fault.message ?? "");
      this.iterations += trainer.iterations - before;
      const bound = trainer.bound?.mean;
      if (bound === undefined) continue;
      this.convergence.push({ iterations: this.iterations, bound: signOf(job.model) * bound + 0 });
      if (trainer.iterations < REVIEW.growth * this.mark.iterations) continue;
      const rise = (bound - this.mark.bound) / this.allowed(bound);
      this.mark = { iterations: trainer.iterations, bound };
      if (rise <= REVIEW.stall) this.stride = 1;
      if (rise > REVIEW.rise || job.stopped() || this.iterations >= most) continue;
      const look = await this.review();
      if (look && !job.stopped()) return this.finished(look);
    }
    let last = job.stopped() ? undefined : await this.look(PATHS.last);
    if (!last || job.stopped()) last = await this.look(PATHS.late);
    const message = job.stopped() ? undefined : `The gap was not met by iteration ${inFull(this.iterations)}.`;
    const best = this.best && this.withLatestBound(this.best);
    return this.finished(best && widthOf(best) < widthOf(last) ? best : last, message);
  }

  /** A proven bound holds for every policy, whenever it was found. */
  private withLatestBound(look: Look): Look {
    return look.trainer.isSampled ? look : { ...look, result: { ...look.result, bound: look.trainer.bound } };
  }

  private growSample(): void {
    this.trainer = new Trainer(this.job, this.trainer.size * SAMPLE.growth);
    this.stride = EARLY_STRIDE;
    this.mark = START;
  }

  /** Takes a pilot price, and a look if that promises enough. Returns the look that ends the run, if one does. */
  private async review(): Promise<Look | undefined> {
    const { trainer, job } = this;
    const paths = Math.max(PATHS.pilot, Math.ceil(trainer.iterations / 50));
    const pilot = await trainer.price(trainer.isListable ? "tree" : "sample", paths);
    const { objective, excess } = pilot;
    if (!objective)
      return pilot.failure && !pilot.hasLearnt && trainer.iterations >= POLISH ? this.lookAt(pilot) : undefined;
    this.convergence[this.convergence.length - 1].objective = signOf(job.model) * objective.mean + 0;
    const above = Math.max(objective.mean - (trainer.bound?.mean ?? 0), 0);
    if (!trainer.isSampled && objective.mean !== 0) this.shownGap = above / Math.abs(objective.mean);
    const allowed = this.allowed(objective.mean);
    const isSettled = excess <= SETTLED * allowed;
    if (trainer.isListable) {
      const look = this.lookAt(pilot);
      return isSettled || (this.isMet(look.result) && trainer.iterations >= POLISH) ? look : undefined;
    }
    if (job.stopped()) return undefined;
    const room = allowed - (objective.mean - (trainer.bound?.mean ?? 0));
    const isHopeless = objective.mean - excess - trainer.replications[0].bound - 2 * objective.standardError > allowed;
    if (trainer.isSampled) return excess <= SETTLED_IN_SAMPLE * allowed ? this.reviewSample(isHopeless) : undefined;
    const needed = this.pathsFor(pilot, room - objective.standardError);
    if (!isSettled && needed > Math.max(PATHS.least, trainer.iterations / 2)) return undefined;
    const look = await this.look(isHopeless ? this.pathsFor(pilot, allowed) : needed);
    return this.isMet(look.result) || isHopeless || this.looks >= MOST_LOOKS ? look : undefined;
  }

  /** Looks at a policy that suits its sample, and draws a larger one if the true law finds it wanting. */
  private async reviewSample(isHopeless: boolean): Promise<Look | undefined> {
    const { trainer } = this;
    const pilot = await trainer.price("law", PATHS.pilot);
    if (this.job.stopped()) return undefined;
    const look = await this.look(this.pathsFor(pilot, this.allowed(pilot.objective?.mean ?? 0) / 4));
    if (this.isMet(look.result) || isHopeless || this.looks >= MOST_LOOKS) return look;
    if (!look.result.objective || this.job.stopped()) return undefined;
    if (trainer.size * SAMPLE.growth > SAMPLE.most) return look;
    this.growSample();
    return undefined;
  }

  /** The gap that is asked for, in the objective's units. Where the optimum is 0, only round-off is allowed. */
  private allowed(objective: number): number {
    const size = this.convergence
      .slice(-3)
      .reduce((most, { bound }) => Math.max(most, Math.abs(bound)), this.trainer.magnitude);
    return Math.max(this.gap * Math.abs(objective), ROUND_OFF * size, ROUND_OFF * ROUND_OFF);
  }

  private isMet(result: MethodResult): boolean {
    return (gapOf(result)?.absolute ?? Infinity) <= this.allowed(result.objective?.mean ?? 0);
  }

  /** The paths with which the next look's margin should fit in `room`. */
  private pathsFor({ objective }: Price, room: number): number {
    if (!objective) return PATHS.least;
    const score = normalQuantile(1 - riskOfLook(this.looks + 1));
    const paths = 3 * objective.samples * ((score * objective.standardError) / room) ** 2;
    return room > 0 ? clamp(Math.ceil(paths), PATHS.least, PATHS.most) : PATHS.most;
  }

  private async look(paths: number): Promise<Look> {
    const { trainer, job } = this;
    if (!trainer.bound) {
      const result = nothingFound(job.stopped() ?? "limit", "The run was stopped before it had a policy.");
      return { trainer, policy: trainer.replications[0].pools.policy, result };
    }
    if (job.stopped() ? trainer.isQuicklyListed : trainer.isListable)
      return this.lookAt(await trainer.price("tree", 1));
    const risk = riskOfLook(++this.looks);
    return this.lookAt(await trainer.price("law", job.settings.evalSamples ?? paths, true), risk);
  }

  private lookAt({ policy, decision, objective: plain, costs, failure }: Price, risk?: number): Look {
    const { trainer } = this;
    const objective = plain && risk ? { ...plain, standardError: skewedError(costs, risk) } : plain;
    const message = failure && `The policy fails on some paths, so it has no expected objective. ${failure}`;
    const { bound } = trainer;
    const result: MethodResult = { status: "limit", message, decision, objective, bound, risk, replications: [] };
    const look = { trainer, policy, result };
    // A look that a stop cut short may have too few paths for its interval to be trusted.
    const isWhole = !this.job.stopped() || objective?.degrees === Infinity;
    if (isWhole && widthOf(look) < (this.best ? widthOf(this.best) : Infinity)) this.best = look;
    return look;
  }

  /** Where a stopped run had no time for a proper look, the mean cost of whole paths is its objective. */
  private withPlainPrice(result: MethodResult, paths: readonly Path[]): MethodResult {
    const isShort = this.job.stopped() && !result.message && (result.objective?.degrees ?? 0) < PATHS.fewest;
    if (!isShort || paths.length === 0 || paths.some(({ failure }) => failure)) return result;
    const costs = paths.map(({ cost }) => cost);
    const { mean, degrees } = meanInterval(costs);
    const standardError = skewedError(costs, result.risk ?? RISK);
    const objective = { mean, standardError, degrees, samples: paths.length, infeasibleShare: 0 };
    const first = profileOf(this.job.model).firstColumns;
    return { ...result, objective, decision: result.decision ?? paths[0].values.slice(0, first) };
  }

  private async finished({ trainer, policy, result: priced }: Look, shortfall?: string): Promise<MethodResult> {
    const { job } = this;
    const { model } = job;
    if (!priced.bound) return priced;
    const [{ pools, sample }] = trainer.replications;
    const { states, paths } = await stateFans(job, policy, sample);
    const result = this.withPlainPrice(priced, paths);
    job.keepPolicy?.(await policyText(model, policy, job.settings.relax));
    const isUnproven = pools.restsOnSample;
    if (pools.hasFeasibilityCuts && !trainer.isListable && result.objective) {
      const doubt = isUnproven
        ? "may fail on outcomes more extreme than those drawn, so no gap is given"
        : "may fail on others, and the gap assumes that it does not";
      job.warnings.push(
        `Some states leave a later stage infeasible. The policy avoided them on every path that was priced, but ${doubt}. ` +
          "To be safe, allow a shortfall at a penalty.",
      );
    }
    const isMet = this.isMet(result);
    const cause = profileOf(model).hasIntegers
      ? "The policy keeps the integers whole, but its cuts and the bound come from the relaxation. More iterations would not close the gap that this leaves."
      : "The gap was not met with the most outcomes and paths that sddp takes. Ask for a wider --gap.";
    return {
      ...result,
      isUnproven,
      status: isMet ? "converged" : (job.stopped() ?? "limit"),
      message: result.message ?? (isMet || job.stopped() ? undefined : (shortfall ?? cause)),
      decision: result.decision && feasibleDecision(model, result.decision),
      training: {
        iterations: this.iterations,
        convergence: this.convergence,
        ...(trainer.isSampled && { outcomesPerStage: trainer.size }),
        states,
      },
    };
  }
}

const riskOfLook = (look: number): number => RISK / (look * (look + 1));

export const solveBySddp = (job: Job): Promise<MethodResult> => new Run(job).solve();
