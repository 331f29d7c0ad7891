// Benders decomposition with cuts by group. Values are those of the minimisation, without its constant.
//
// Each round minimises the cuts within a box about the best decision, and solves a pass part of the way from that
// decision to the minimiser. By convexity the pass either finds a better decision or cuts the minimiser off. The box
// only steers: a bound counts where its proof holds for the whole first stage.
import type { Box } from "../../engines/interior/cut-program.js";
import { runBatches } from "../../evaluation/parts/pass-task.js";
import { Passes, type Solved } from "../../evaluation/parts/passes.js";
import type { TaskContext } from "../../job/tasks.js";
import { clamp, dot, total } from "../../model/algebra.js";
import type { Instances } from "../../model/rewriting/blocks-instances.js";
import { type FirstStage, firstStageOf } from "./first-stage.js";
import { Groups } from "./groups.js";
import { Master, type MasterSolution } from "./master.js";
import type { Proof } from "./proof.js";

/** The usual share of the way. It grows while passes keep this share of the promised gain, and past 1 widens the box. */
const STRIDE = { usual: 0.3, kept: 0.9, growth: 2.5, longest: 100 };
/** The box's half-width, in sizes of the decision: until there is one, at first, and at least and at most. */
const WIDTH = { searching: 10, first: 0.2, least: 0.05, widest: 1e10 };
/** It shrinks after a pass that loses this share of the promised gain, and grows back after one that keeps that. */
const TRUST = { lost: 0.5, shrinkage: 0.7, kept: 0.6, growth: 1.5 };
/** A box this many times as wide seldom hides the bound. It is tried every so many passes, and after a stop. */
const WIDER = { times: 10, passes: 6 };
/** The share of a usual column's value that a column at 0 may be expected to move by. */
const USUAL_SHARE = 0.3;
/** The master is solved to this share of the gap. A rough solution lies well inside, which steadies the search. */
const MASTER_SHARE = 0.2;
/** Of the objective's terms: the least gap that is asked for. */
const FINEST_GAP = 1e-11;
/** The most rows of a master that the simplex takes for the sake of a corner. */
const SMALL_MASTER = 3000;
/** In a larger one, a value this near a bound, beside its size, is tried on it. */
const NEAR_BOUND = 1e-5;
/** Passes without progress, and one more for each column that a group reaches, after which the method has stalled. */
const PATIENCE = 30;
/** With no bound in sight, a decision and a gain this many times the first ones show that there is none. */
const UNBOUNDED = { decision: 1e9, gain: 1e8 };

export type Verdict = "optimal" | "stalled" | "stopped" | "infeasible" | "unbounded";

export interface Problem {
  readonly instances: readonly Instances[];
  readonly constant: number;
  /** It need not be feasible. */
  readonly start: Float64Array;
  /** A small quantity of each first-stage column. */
  readonly units: Float64Array;
  /** Each is its slopes on every first-stage column, and then its constant. */
  readonly feasibilityCuts: Float64Array;
  readonly optimality: number;
  /** Whether a pass more is worth a decision that lies exactly on its bounds and kinks. */
  readonly wantsCorner: boolean;
  /** After so many passes with a decision in hand, the verdict is `stalled`. */
  readonly mostPasses?: number;
}

/** Sees what each bound is made of. With one, the passes also give their duals. */
export interface Witness {
  onPass(pass: number, solved: readonly Solved[]): void;
  onBound(proof: Proof): void;
}

interface Search {
  pass: number;
  best: Float64Array | null;
  /** The best decision's value, the size of its terms, and the first such size above 0. */
  upper: number;
  terms: number;
  firstTerms: number;
  bound: number;
  /** The best decision, or without one the last that was tried. */
  centre: Float64Array;
  stride: number;
  width: number;
  /** Whether the bound lies far below the minimum within the box. */
  isHidden: boolean;
  /** Set once the interior-point method has stalled. */
  usesVertices: boolean;
  /** The gap at the last progress, and the passes since. */
  mark: number;
  idle: number;
}

/** All that the next pass depends on, as plain data. */
export interface BendersState {
  readonly search: Search;
  readonly cuts: ReturnType<Master["saveCuts"]>;
  readonly bases: Passes["bases"];
}

export class Benders {
  readonly first: FirstStage;
  readonly groups: Groups;
  readonly search: Search;
  private readonly units: Float64Array;
  private readonly master: Master;
  readonly passes: Passes;
  private readonly patience: number;

  constructor(
    private readonly context: TaskContext,
    private readonly problem: Problem,
    private readonly witness?: Witness,
  ) {
    const { model } = context;
    this.units = problem.units;
    this.first = firstStageOf(model, problem.feasibilityCuts);
    this.groups = new Groups(model, problem.instances);
    this.master = new Master(context, this.first, this.groups.all, this.units);
    this.passes = new Passes(model, problem.instances, (tasks) => runBatches(context, tasks), witness !== undefined);
    this.patience = PATIENCE + this.groups.all.reduce((most, { reach }) => Math.max(most, reach.length), 0);
    this.search = {
      pass: 0,
      best: null,
      upper: Infinity,
      terms: 0,
      firstTerms: 0,
      bound: -Infinity,
      centre: problem.start.map((value, j) => clamp(value, this.first.lower[j], this.first.upper[j])),
      stride: STRIDE.usual,
      width: problem.start.some((value) => value !== 0) ? WIDTH.first : 1,
      isHidden: false,
      usesVertices: false,
      mark: Infinity,
      idle: 0,
    };
  }

  get state(): BendersState {
    return { search: { ...this.search }, cuts: this.master.saveCuts(), bases: [...this.passes.bases] };
  }

  restore({ search, cuts, bases }: BendersState): void {
    Object.assign(this.search, search);
    this.master.loadCuts(cuts);
    this.passes.bases = [...bases];
  }

  /** `between` is called after each round, when `state` may be taken. */
  async solve(between?: () => Promise<void>): Promise<Verdict> {
    const { search, first, problem } = this;
    if (first.lower.some((bound, j) => bound > first.upper[j])) return "infeasible";
    const start = search.pass === 0 && this.master.admits(search.centre) && (await this.visit(search.centre));
    if (typeof start === "string") return start;
    for (;;) {
      const verdict = await this.advance();
      if (verdict === "optimal" && problem.wantsCorner) return (await this.tryCorner()) ?? verdict;
      if (verdict === "stopped" && search.best) await this.lookWider(true);
      if (verdict) return verdict;
      if (search.best && search.pass >= (problem.mostPasses ?? Infinity)) return "stalled";
      await between?.();
    }
  }

  /** The gap that ends the work. */
  private get allowed(): number {
    const { upper, terms } = this.search;
    const size = Math.min(Math.abs(upper), Math.abs(upper + this.problem.constant));
    return upper < Infinity ? Math.max(this.problem.optimality * size, FINEST_GAP * terms) : 0;
  }

  private async advance(): Promise<Verdict | null> {
    const { search, master } = this;
    if (search.isHidden && search.pass % WIDER.passes === 0) await this.lookWider(false);
    const solution = await this.solveMaster();
    if (typeof solution === "string") return solution;
    this.takeBound(solution.proof);
    if (search.upper - search.bound <= this.allowed) return "optimal";
    search.isHidden = search.upper - search.bound > 3 * (search.upper - solution.value);

    const { best, upper, stride } = search;
    const x = best && stride < 1 ? best.map((value, j) => value + stride * (solution.x[j] - value)) : solution.x;
    const promised = upper - master.valueAt(x);
    master.review(search.pass);
    const visit = await this.visit(x);
    if (typeof visit === "string") return visit;
    const { isNew, value } = visit;
    if (!best) return search.best ? null : this.checkPatience(!isNew);
    if (search.upper - search.bound <= this.allowed) return "optimal";

    const gain = upper - search.upper;
    this.steer(promised > 0 ? (upper - value) / promised : 0, isNew);
    if (this.runsAway()) return "unbounded";
    const gap = search.upper - Math.max(search.bound, solution.proof.inBox);
    const isBoxed = gap <= this.allowed;
    if (isBoxed) search.width *= WIDER.times;
    if (gap < 0.9 * search.mark || gain > 0.01 * gap) Object.assign(search, { mark: gap, idle: 0 });
    return this.checkPatience((stride >= 1 && !isNew && gain === 0 && !isBoxed) || search.width > WIDTH.widest);
  }

  /** `kept` is the share of the promised gain that the pass kept, and −∞ where it met an infeasible instance. */
  private steer(kept: number, isNew: boolean): void {
    const { search } = this;
    if (kept >= STRIDE.kept) search.stride = Math.min(search.stride * STRIDE.growth, STRIDE.longest);
    else search.stride = isNew ? STRIDE.usual : 1;
    if (kept < -TRUST.lost && kept > -Infinity) search.width = Math.max(search.width * TRUST.shrinkage, WIDTH.least);
    else if (kept > TRUST.kept && search.width < 1) search.width = Math.min(search.width * TRUST.growth, 1);
  }

  /** Proves what the cuts give beyond the box in which the search goes on. */
  private async lookWider(isLast: boolean): Promise<void> {
    const { search, master } = this;
    const sizes = this.sizes();
    const box = this.box(sizes, WIDER.times * Math.max(search.width, 1));
    const setting = { box, centre: search.centre, sizes };
    const solution = await master.interior(setting, (value) => this.tolerance(value), isLast);
    if (solution) this.takeBound(solution.proof);
  }

  private tolerance(value: number): number {
    return MASTER_SHARE * Math.max(this.search.upper - value, this.allowed);
  }

  private takeBound(proof: Proof): void {
    if (!(proof.bound > this.search.bound)) return;
    this.search.bound = proof.bound;
    this.witness?.onBound(proof);
  }

  /** A search that is stuck goes on with the simplex method, whose vertices are exact, and then gives up. */
  private checkPatience(isStuck: boolean): Verdict | null {
    const { search } = this;
    if (!isStuck && ++search.idle <= (search.best ? 1 : 20) * this.patience) return null;
    if (search.usesVertices) return "stalled";
    Object.assign(search, { usesVertices: true, idle: 0, width: 1 });
    return null;
  }

  private runsAway(): boolean {
    const { bound, centre, upper, firstTerms } = this.search;
    const isFar = (value: number, j: number) =>
      !Number.isFinite(this.first[value > 0 ? "upper" : "lower"][j]) &&
      Math.abs(value) > UNBOUNDED.decision * (this.units[j] + Math.abs(this.problem.start[j]));
    return bound === -Infinity && upper < -UNBOUNDED.gain * firstTerms && centre.some(isFar);
  }

  /** How far each column may be expected to move: its own value, and that of a usual column in its units. */
  private sizes(): Float64Array {
    const { units } = this;
    const { centre } = this.search;
    const usual = total(centre.map((value, j) => Math.abs(value) / units[j])) / centre.length;
    return centre.map((value, j) => Math.abs(value) + units[j] * Math.max(1, USUAL_SHARE * usual));
  }

  private box(sizes: Float64Array, given?: number): Box {
    const { best, centre, width, stride } = this.search;
    const multiple = given ?? (best ? width * Math.max(stride, 1) : WIDTH.searching);
    return {
      lower: centre.map((value, j) => Math.max(this.first.lower[j], value - multiple * sizes[j])),
      upper: centre.map((value, j) => Math.min(this.first.upper[j], value + multiple * sizes[j])),
    };
  }

  /** Without a decision the box may hold no point. It is then moved to one, if there is any. */
  private async solveMaster(isMoved = false): Promise<MasterSolution | Verdict> {
    const { search, master } = this;
    const tolerance = (value: number) => this.tolerance(value);
    const sizes = this.sizes();
    const box = this.box(sizes);
    const inner = search.usesVertices ? null : await master.interior({ box, centre: search.centre, sizes }, tolerance);
    if (inner) return inner;
    if (this.context.shouldStop()) return "stopped";
    if (search.best || isMoved) return (await master.vertex(box)) ?? this.unlessStopped("stalled");
    const point = await master.anyPoint();
    if (!point) return this.unlessStopped("infeasible");
    search.centre = point;
    return this.solveMaster(true);
  }

  private unlessStopped(verdict: Verdict): Verdict {
    return this.context.shouldStop() ? "stopped" : verdict;
  }

  /** The decision stays as it is unless the corner is as good as was asked. */
  private async tryCorner(): Promise<Verdict | null> {
    const { search, master, first } = this;
    const sizes = this.sizes();
    const vertex = master.rows <= SMALL_MASTER ? await master.vertex(this.box(sizes)) : null;
    if (vertex) this.takeBound(vertex.proof);
    const snapped = search.centre.map(
      (value, j) =>
        [first.lower[j], first.upper[j]].find((bound) => Math.abs(value - bound) <= NEAR_BOUND * sizes[j]) ?? value,
    );
    for (const x of vertex ? [vertex.x, snapped] : [snapped]) {
      if (x.every((value, j) => value === search.centre[j])) break;
      if (master.admits(x) && (await this.visit(x, search.bound + this.allowed)) === "stopped") return "stopped";
      if (search.best === x) break;
    }
    return null;
  }

  /** Solves a pass at x, adds its cuts, and says whether any was new. x is taken if its value is below `toBeat`. */
  private async visit(
    x: Float64Array,
    toBeat = this.search.upper,
  ): Promise<{ isNew: boolean; value: number } | Verdict> {
    const { search, groups, master } = this;
    const solved = await this.passes.at(x);
    if (!solved) return "stopped";
    const pass = ++search.pass;
    this.witness?.onPass(pass, solved);
    const cuts = groups.cutsOf(solved, this.units);
    let isNew = false;
    for (const [g, { cut, instance, isUnbounded }] of cuts.entries()) {
      if (instance < 0 && isUnbounded) continue;
      if (master.add(groups.all[g], x, { cut, hasTheta: instance < 0, pass, instance })) isNew = true;
    }
    if (!search.best) search.centre = x;
    if (cuts.some(({ instance }) => instance >= 0)) return { isNew, value: Infinity };
    if (cuts.some(({ isUnbounded }) => isUnbounded)) return "unbounded";
    const { cost } = this.first;
    const upper = dot(cost, x) + total(cuts.map(({ cut }) => cut[0]));
    if (upper < toBeat) {
      const terms = total(x.map((value, j) => Math.abs(cost[j] * value))) + total(cuts.map(({ size }) => size));
      Object.assign(search, { best: x, centre: x, upper, terms, firstTerms: search.firstTerms || terms });
    }
    return { isNew, value: upper };
  }
}
