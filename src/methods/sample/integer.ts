// One sample of a model with integers, by the core's cuts under a HiGHS master (the integer L-shaped method).
//
// The core solves the relaxation, which gives the first cuts. Then one tree branches over warm LPs of the master, with
// cuts added as it goes; that is many times faster than a MIP for each cut. A first stage that is hard in itself outgrows
// the tree, and then HiGHS solves the master as a MIP again and again. At every step, the sample's optimum is at least
// the lesser of the tree's bound and that of the settled proposals.
import { HighsMaster } from "../../engines/highs/master.js";
import { wasmStages } from "../../engines/wasm/stages.js";
import { answerCache, distinctOutcomes } from "../../evaluation/distinct.js";
import type { ReplicationResult } from "../../evaluation/method-result.js";
import type { TaskContext } from "../../job/tasks.js";
import type { Outcomes } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { firstStageOf } from "../../model/rewriting/decided.js";
import { allScenarios } from "../../model/scenarios.js";
import { withBigMTightened } from "./big-m.js";
import { BranchingTree, type TreeNode } from "./branching.js";
import { type IntegerTask, Proposals } from "./proposals.js";
import { beginRun, finishSample, sampleOf, screened } from "./solve.js";

/** The relaxation only supplies the first cuts, so it needs no finer gap than this. */
const ROOT_OPTIMALITY = 1e-4;
/** The caps on a search, which then ends with the bound that it has. */
const MOST_MASTERS = { linear: 4000, whole: 200 };
/** A MIP may stop this share of its height above the relaxation short of its optimum. The last one finds nothing. */
const MASTER_OPTIMALITY = 0.1;
/** Of the objective's size and its rise above the relaxation: no finer gap is asked for, nor missed. */
const FINEST_GAP = 1e-9;

type Found = Omit<ReplicationResult, "samples" | "seconds">;
type Caps = typeof MOST_MASTERS;
type Ending = Found["status"];

class Search {
  private masters = 0;

  constructor(
    private readonly tree: BranchingTree,
    private readonly master: HighsMaster,
    private readonly proposals: Proposals,
    private readonly terms: { optimality: number; constant: number; relaxedBound: number; isDear: boolean; caps: Caps },
  ) {}

  get standing(): Pick<Found, "decision" | "estimate" | "bound"> {
    const { best, hopeful } = this.proposals;
    const { estimate } = best;
    return {
      decision: best.decision ?? hopeful.decision,
      estimate,
      bound: Math.min(this.tree.bound, this.proposals.bound, estimate),
    };
  }

  /** A decision matters only if its value may be below this. */
  private get ceiling(): number {
    const { optimality, constant, relaxedBound } = this.terms;
    const { estimate } = this.proposals.best;
    if (estimate === Infinity) return Infinity;
    const size = Math.min(Math.abs(estimate), Math.abs(estimate - constant));
    return estimate - Math.max(optimality * size, FINEST_GAP * (size + estimate - relaxedBound));
  }

  /** `null` while the search goes on. */
  async step(seconds: number): Promise<Ending | null> {
    const { tree, master, ceiling, terms } = this;
    const node = tree.next(ceiling === Infinity && !this.proposals.hopeful.decision);
    if (!node) return this.verdict();
    if (node.bound >= ceiling) return this.close(node);
    if (this.masters++ === terms.caps.linear) return this.handOver();
    if (this.masters > terms.caps.linear + terms.caps.whole) return "stalled";

    const isLinear = this.masters <= terms.caps.linear;
    const { status, decision, bound } = isLinear
      ? master.solveLinear(node)
      : master.solveWhole(ceiling - terms.constant, { optimality: MASTER_OPTIMALITY, seconds });
    node.bound = Math.max(node.bound, bound + terms.constant);
    if (status === "infeasible" || node.bound >= ceiling) return this.close(node);
    if (status === "limit") return "stopped";
    if (!decision) return "stalled";
    const whole = tree.whole(decision);
    if (!whole) {
      tree.branch(node, decision);
      return null;
    }
    // An LP is cheap, so a proposal whose cut has risen at all waits until it is the most promising one again.
    const waits = isLinear && (ceiling < Infinity || terms.isDear);
    // Where a price takes a MIP an outcome, so does one whose node is not the most promising.
    const isBehind = this.standing.decision !== null && node.bound > (tree.next(false) ?? node).bound;
    if (waits && terms.isDear && isBehind) return null;
    const outcome = await this.proposals.examine(whole, waits ? node.bound : ceiling, ceiling);
    if (outcome === "repeated") return this.close(node);
    return outcome === "done" ? null : outcome;
  }

  private close(node: TreeNode): null {
    this.tree.close(node);
    return null;
  }

  private handOver(): null {
    this.tree.restart(this.tree.bound);
    return null;
  }

  private verdict(): Ending {
    const { estimate, bound } = this.standing;
    if (estimate === Infinity) return bound === Infinity ? "infeasible" : "stalled";
    return estimate - bound <= 1.01 * (estimate - this.ceiling) ? "optimal" : "stalled";
  }
}

async function search(
  task: IntegerTask,
  given: TaskContext,
  outcomes: Outcomes,
  caps: Caps,
  offer: (found: Found) => void,
) {
  const context = { ...given, model: withBigMTightened(given.model, outcomes) };
  const run = beginRun(task.start, task.guardsSupport, context);
  run.beginSample(outcomes, Math.max(task.optimality, ROOT_OPTIMALITY), false);
  const { status, bound, vertices } = await finishSample(run, context);
  if ((status !== "optimal" && status !== "stalled") || !Number.isFinite(bound)) {
    return { status, decision: null, estimate: Infinity, bound, vertices };
  }
  const first = firstStageOf(context.model);
  const { constant } = wasmStages(context.model);
  const relaxation = { cuts: run.optimalityCuts(), feasibilityCuts: run.feasibilityCuts(), floor: bound - constant };
  const master = await HighsMaster.open(first, task.start.units, relaxation);
  try {
    const proposals = new Proposals(task, context, outcomes, run, master, first.columns);
    const isDear = profileOf(context.model).hasIntegerRecourse;
    const terms = { optimality: task.optimality, constant, relaxedBound: bound, isDear, caps };
    const searching = new Search(new BranchingTree(first.columns, bound), master, proposals, terms);
    const found = (ending: Ending): Found => ({ status: ending, ...searching.standing, vertices: run.counts.vertices });
    for (;;) {
      offer(found("stopped"));
      await context.pause();
      const ending = context.shouldStop() ? "stopped" : await searching.step(context.secondsLeft());
      if (ending) return found(ending);
    }
  } finally {
    master.dispose();
  }
}

const reusing = answerCache<Found>(({ status }) => status !== "stopped");

export async function solveIntegerSample(
  task: IntegerTask,
  context: TaskContext,
  caps = MOST_MASTERS,
): Promise<ReplicationResult> {
  const started = performance.now();
  const { model } = context;
  const { draw, samples, optimality, guardsSupport, start } = task;
  const timed = (found: Found) => ({ ...found, samples, seconds: (performance.now() - started) / 1000 });
  const outcomes = draw ? distinctOutcomes(model, screened(context, sampleOf(model, draw, task))) : allScenarios(model);
  // With continuous columns the core draws the sample again, and the order of its draws would show in the last digits.
  const isPure = model.columns.every(({ stage, integer }) => stage > 0 || integer);
  const terms = [optimality, guardsSupport, start.decision, start.feasibilityCuts];
  const find = () => search(task, context, outcomes, caps, (found) => context.offer(timed(found)));
  return timed(await reusing(model, draw && isPure ? outcomes : null, terms, find));
}
