// SDDP from the first cut to the result: train, price the policy, and stop once the gap is met.
//
// Pilot prices only decide when to look. A look prices the frozen policy on fresh paths, and look k may be wrong with
// a chance of 5% / (k·(k + 1)). These sum to 5%, so the gap keeps its 95% whichever look ends the run.
import { feasibleDecision } from "../../evaluation/decision.js";
import { gapOf, type MethodResult, nothingFound, RISK } from "../../evaluation/method-result.js";
import { GRACE, type Job } from "../../job/job.js";
import type { Training } from "../../job/result.js";
import { clamp } from "../../model/algebra.js";
import { signOf } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { inFull } from "../../model/words.js";
import { normalQuantile } from "../../sampling/normal.js";
import { stateFans } from "./fans.js";
import { policyText } from "./policy-file.js";
import { type Price, Trainer } from "./trainer.js";

/** The outcomes that stand in for a law too large to list. */
const SAMPLE = { first: 24, growth: 3, most: 20_000 };
const PATHS = { pilot: 24, least: 200, most: 20_000 };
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

class Run {
  private trainer: Trainer;
  private iterations = 0;
  private looks = 0;
  private stride = EARLY_STRIDE;
  private mark = START;
  /** The last look at a smaller sample, for a run that is stopped before the present one has as good a policy. */
  private earlier?: { trainer: Trainer; result: MethodResult };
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
      job.report({ phase: "iterations", done: this.iterations, total });
      if (trainer.iterations >= EARLY_ITERATIONS) this.stride = 1;
      const fault = await trainer.train(most - this.iterations, trainer.isListable ? 1 : this.stride);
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
      const result = await this.review();
      if (result) return this.finished(result);
    }
    const last = await this.look(PATHS.least);
    const message = job.stopped() ? undefined : `The gap was not met in ${inFull(this.iterations)} iterations.`;
    const width = (result: MethodResult) => gapOf(result)?.absolute ?? Infinity;
    if (!this.earlier || width(last) <= width(this.earlier.result)) return this.finished(last, message);
    this.trainer = this.earlier.trainer;
    return this.finished(this.earlier.result, message);
  }

  /** Takes a pilot price, and a look if that promises enough. Returns the result that ends the run, if one does. */
  private async review(): Promise<MethodResult | undefined> {
    const { trainer, job } = this;
    const paths = Math.max(PATHS.pilot, Math.ceil(trainer.iterations / 50));
    const pilot = await trainer.price(trainer.isListable ? "tree" : "sample", paths);
    const { objective, excess } = pilot;
    if (!objective)
      return pilot.failure && !pilot.hasLearnt && trainer.iterations >= POLISH ? this.resultOf(pilot) : undefined;
    this.convergence[this.convergence.length - 1].objective = signOf(job.model) * objective.mean + 0;
    const allowed = this.allowed(objective.mean);
    const isSettled = excess <= SETTLED * allowed;
    if (trainer.isListable) {
      const result = this.resultOf(pilot);
      return isSettled || (this.isMet(result) && trainer.iterations >= POLISH) ? result : undefined;
    }
    const room = allowed - (objective.mean - (trainer.bound?.mean ?? 0));
    const isHopeless = objective.mean - excess - trainer.replications[0].bound - 2 * objective.standardError > allowed;
    if (trainer.isSampled) return excess <= SETTLED_IN_SAMPLE * allowed ? this.reviewSample(isHopeless) : undefined;
    const needed = this.pathsFor(pilot, room - objective.standardError);
    if (!isSettled && needed > Math.max(PATHS.least, trainer.iterations / 2)) return undefined;
    const result = await this.look(isHopeless ? this.pathsFor(pilot, allowed) : needed);
    return this.isMet(result) || isHopeless || this.looks >= MOST_LOOKS ? result : undefined;
  }

  /** Looks at a policy that suits its sample, and draws a larger one if the true law finds it wanting. */
  private async reviewSample(isHopeless: boolean): Promise<MethodResult | undefined> {
    const { trainer } = this;
    const pilot = await trainer.price("law", PATHS.pilot);
    const result = await this.look(this.pathsFor(pilot, this.allowed(pilot.objective?.mean ?? 0) / 4));
    if (this.isMet(result) || isHopeless || this.looks >= MOST_LOOKS) return result;
    if (!result.objective || this.job.stopped()) return undefined;
    if (trainer.size * SAMPLE.growth > SAMPLE.most) return result;
    this.earlier = { trainer, result };
    this.trainer = new Trainer(this.job, trainer.size * SAMPLE.growth);
    this.stride = EARLY_STRIDE;
    this.mark = START;
    return undefined;
  }

  /** The gap that is asked for, in the objective's units. Where the optimum is 0, only round-off is allowed. */
  private allowed(objective: number): number {
    const size = this.convergence.slice(-3).reduce((most, { bound }) => Math.max(most, Math.abs(bound)), 0);
    return Math.max(this.gap * Math.abs(objective), ROUND_OFF * size, ROUND_OFF * ROUND_OFF);
  }

  private isMet(result: MethodResult): boolean {
    return (gapOf(result)?.absolute ?? Infinity) <= this.allowed(result.objective?.mean ?? 0);
  }

  /** The paths with which the next look's margin should fit in `room`. */
  private pathsFor({ objective }: Price, room: number): number {
    if (!objective) return PATHS.least;
    const score = normalQuantile(1 - riskOfLook(this.looks + 1));
    const paths = 2 * objective.samples * ((score * objective.standardError) / room) ** 2;
    return room > 0 ? clamp(Math.ceil(paths), PATHS.least, PATHS.most) : PATHS.most;
  }

  private async look(paths: number): Promise<MethodResult> {
    const { trainer, job } = this;
    if (!trainer.bound) return nothingFound(job.stopped() ?? "limit", "The run was stopped before it had a policy.");
    if (trainer.isListable) return this.resultOf(await trainer.price("tree", 1, GRACE));
    const risk = riskOfLook(++this.looks);
    return { ...this.resultOf(await trainer.price("law", job.settings.evalSamples ?? paths, GRACE)), risk };
  }

  private resultOf({ decision, objective, failure }: Price): MethodResult {
    const message = failure && `The policy fails on some paths, so it has no expected objective. ${failure}`;
    return { status: "limit", message, decision, objective, bound: this.trainer.bound, replications: [] };
  }

  private async finished(result: MethodResult, shortfall?: string): Promise<MethodResult> {
    const { job, trainer } = this;
    const { model } = job;
    if (!result.bound) return result;
    const [{ pools, sample }] = trainer.replications;
    const { policy } = pools;
    job.keepPolicy?.(await policyText(model, policy, job.settings.relax));
    if (pools.hasFeasibilityCuts && !trainer.isListable && result.objective) {
      job.warnings.push(
        "Some states leave a later stage infeasible. The policy avoided them on every path that was priced, but may " +
          "fail on others, and the gap assumes that it does not. To be safe, allow a shortfall at a penalty.",
      );
    }
    const isMet = this.isMet(result);
    const cause = profileOf(model).hasIntegers
      ? "The policy keeps the integers whole, but its cuts and the bound come from the relaxation. More iterations would not close the gap that this leaves."
      : "The gap was not met with the most outcomes and paths that sddp takes. Ask for a wider --gap.";
    return {
      ...result,
      status: isMet ? "converged" : (job.stopped() ?? "limit"),
      message: result.message ?? (isMet || job.stopped() ? undefined : (shortfall ?? cause)),
      decision: result.decision && feasibleDecision(model, result.decision),
      training: {
        iterations: this.iterations,
        convergence: this.convergence,
        ...(trainer.isSampled && { outcomesPerStage: trainer.size }),
        states: await stateFans(job, policy, sample),
      },
    };
  }
}

const riskOfLook = (look: number): number => RISK / (look * (look + 1));

export const solveBySddp = (job: Job): Promise<MethodResult> => new Run(job).solve();
