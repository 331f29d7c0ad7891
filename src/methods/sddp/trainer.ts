// Trains policies in rounds of tasks, and prices them.
//
// The tasks of a round start from the same cuts, and their new cuts are added in the order of the tasks. The sizes of
// rounds and tasks follow from counts alone, so no digit depends on the number of threads.
import type { Estimate } from "../../evaluation/block-estimate.js";
import { EXACT, type MethodResult } from "../../evaluation/method-result.js";
import { GRACE, type Job } from "../../job/job.js";
import type { Draw } from "../../job/tasks.js";
import { clamp } from "../../model/algebra.js";
import { profileOf } from "../../model/profile.js";
import { stageGraph } from "../../model/stages/graph.js";
import { blockSizes } from "../../sampling/sampler.js";
import { mean, meanInterval } from "../../stats/intervals.js";
import { CutPools } from "./cut-pools.js";
import { isSampled, sizesOf } from "./outcomes.js";
import type { PolicyCuts, Priced, PricingTask, Sample, Trained, TrainingTask } from "./tasks.js";

/** Independent samples of laws that are too large to list. Their bounds give the bound its interval. */
const REPLICATIONS = 8;
/** A round adds this share to the iterations so far, in two tasks for each `perPair` of them. */
const ROUND = { least: 4, share: 0.08, mostTasks: 8, perPair: 16 };
/** In the units of `sizesOf`: a task of training, a task of pricing, and a tree that is priced whole. */
const WORK = { training: 2e7, pricing: 4e6, tree: 2e7 };
/** The fresh outcomes at each step of a path that is priced on the true law. */
const FRESH_OUTCOMES = 32;
/** A stopped run prices in batches of so many tasks, of this share of the usual size, for this share of its grace. */
const LATE = { tasks: 8, size: 0.25, grace: (2 / 3) * GRACE };

export interface Price {
  readonly policy: PolicyCuts;
  readonly decision: Float64Array | null;
  /** Without one, `failure` says why, unless the run was stopped. */
  readonly objective: Estimate | null;
  /** Its figure from each path. */
  readonly costs: readonly number[];
  readonly failure?: string;
  /** Whether the failure gave cuts that prevent it. */
  readonly hasLearnt?: boolean;
  /** The part of the objective above the bound that more iterations could remove. */
  readonly excess: number;
}

export class Trainer {
  readonly isSampled: boolean;
  /** Whether the policy can be priced on every path. */
  readonly isListable: boolean;
  readonly sizes: ReturnType<typeof sizesOf>;
  /** Of each replication. */
  iterations = 0;
  /** The first holds the policy. */
  readonly replications: { readonly sample: Sample; readonly pools: CutPools; bound: number }[];
  /** Of the terms in the objective, as the last price found them. */
  magnitude = 0;
  private streams = 0;

  /** `size` is that of the sample which stands in for each law too large to list. */
  constructor(
    private readonly job: Job,
    readonly size: number,
  ) {
    const graph = stageGraph(job.model);
    this.isSampled = graph.noises.some(isSampled);
    this.sizes = sizesOf(job.model, size);
    this.isListable = !this.isSampled && this.sizes.treeWork <= WORK.tree;
    this.replications = Array.from({ length: this.isSampled ? REPLICATIONS : 1 }, () => ({
      sample: { ...this.newDraw("sample"), size },
      pools: new CutPools(graph),
      bound: -Infinity,
    }));
  }

  /** A sample's optimum is on average no higher than the true one, and each replication's bound is below its own. */
  get bound(): MethodResult["bound"] {
    const bounds = this.replications.map(({ bound }) => bound);
    if (!bounds.every(Number.isFinite)) return null;
    return this.isSampled ? meanInterval(bounds) : { mean: bounds[0], ...EXACT };
  }

  /** One round of at most `most` iterations. Returns the result of a task that found the model at fault. */
  async train(most: number, stride: number): Promise<Trained | undefined> {
    const { job, replications } = this;
    const perTask = Math.ceil((WORK.training * stride) / this.sizes.pathWork);
    const wanted = Math.max(ROUND.least, Math.ceil(ROUND.share * this.iterations));
    const even = 2 * Math.floor(wanted / ROUND.perPair);
    const lanes = Math.min(this.isSampled ? 1 : clamp(even, 1, ROUND.mostTasks), most);
    const counts = blockSizes(Math.min(wanted, lanes * perTask, most), lanes);
    const tasks = replications.flatMap(({ sample, pools: { policy } }) =>
      counts.map(
        (count): TrainingTask => ({
          kind: "sddpTraining",
          policy,
          sample,
          paths: this.newDraw("paths"),
          count,
          stride,
        }),
      ),
    );
    const results = await job.runner.run(tasks, { until: () => job.stopped() !== null, onDone() {} });
    for (const [at, result] of results.entries()) {
      if (result.message) return result;
      const replication = replications[Math.floor(at / lanes)];
      replication.pools.add(result.cuts);
      replication.bound = Math.max(replication.bound, result.bound);
      if (at < lanes) this.iterations += result.iterations;
    }
    return undefined;
  }

  /** Whether even a stopped run has time to price every path. */
  get isQuicklyListed(): boolean {
    return this.isListable && this.sizes.treeWork <= WORK.pricing && !profileOf(this.job.model).hasIntegers;
  }

  /** On paths that nothing has seen before. A run that has been stopped prices as many as its time allows. */
  async price(over: PricingTask["over"], paths: number, isShown = false): Promise<Price> {
    const { job } = this;
    const [own] = this.replications;
    const { policy } = own.pools;
    const isFresh = over === "law" && this.isSampled;
    const isLate = job.stopped() !== null;
    const sample = isFresh ? { ...own.sample, size: FRESH_OUTCOMES } : own.sample;
    const perTask = Math.ceil(((isLate ? LATE.size : 1) * WORK.pricing) / sizesOf(job.model, sample.size).pathWork);
    const counts = over === "tree" ? [1] : blockSizes(paths, Math.ceil(paths / perTask));
    const tasks = counts.map(
      (count): PricingTask => ({
        kind: "sddpPricing",
        policy,
        sample,
        paths: this.newDraw("pricing"),
        count,
        over,
        isLate,
      }),
    );
    const results: Priced[] = [];
    const until = () => job.stopped(isLate ? LATE.grace : 0) !== null;
    const onDone = (done: number) =>
      isShown && job.report({ phase: "evaluation", done: results.length + done, total: tasks.length });
    const batch = isLate ? LATE.tasks : tasks.length;
    for (let from = 0; from < tasks.length && !until(); from += batch)
      results.push(...(await job.runner.run(tasks.slice(from, from + batch), { until, onDone })));
    this.magnitude = results[0]?.size || this.magnitude;
    const decision = results[0]?.decision ?? null;
    if (!this.isSampled) own.bound = Math.max(own.bound, results[0]?.bound ?? -Infinity);

    const failure = results.find((result) => result.failure)?.failure;
    const costs = results.flatMap((result) => result.costs);
    if (failure || costs.length === 0) {
      // A cut from fresh outcomes says nothing of a sample's cost to go, but a feasibility cut holds for every sample.
      const cuts = results.flatMap((result) => result.cuts).filter(({ cause }) => !isFresh || cause !== undefined);
      for (const { pools } of isFresh ? this.replications : [own]) pools.add(cuts);
      return { policy, decision, objective: null, costs, failure, hasLearnt: cuts.length > 0, excess: Infinity };
    }
    const spread = over === "tree" ? { mean: costs[0], ...EXACT } : meanInterval(costs);
    const samples = over === "tree" ? this.sizes.scenarios : costs.length;
    const { standardError, degrees } = spread;
    const objective = { mean: spread.mean, standardError, degrees, samples, infeasibleShare: 0 };
    return { policy, decision, objective, costs, excess: mean(results.flatMap((result) => result.excesses)) };
  }

  newDraw(purpose: string): Draw {
    const { seed, sampling } = this.job.settings;
    return { seed, sampling, purpose: `sddp ${purpose} ${this.size}`, index: this.streams++ };
  }
}
