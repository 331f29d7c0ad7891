// Moves the decision of a round until no outcome is found in which it fails. What is learned on the way holds for every
// feasible decision, so replications that are solved again with it still bound the optimum, and more closely.
import { isBounded } from "../../engines/wasm/support.js";
import type { Evaluation } from "../../evaluation/evaluate.js";
import { examineDecision } from "../../evaluation/feasibility/assurance.js";
import type { Examination } from "../../evaluation/feasibility/quick-proof.js";
import type { ReplicationResult } from "../../evaluation/method-result.js";
import { isSolvedByParts } from "../../job/by-parts.js";
import { type Job, runPhase } from "../../job/job.js";
import { concatenated } from "../../model/algebra.js";
import { profileOf } from "../../model/profile.js";
import { isSample, type ReplicationTask, type Start } from "../sample/task.js";
import { bestCandidate, compromise } from "./compromise.js";

/** How often a decision is moved: by new cuts in the compromise, or by solving a sample again. */
const MOST_MOVES = { cuts: 200, samples: 40 };

export interface Decided {
  readonly decision: Float64Array;
  readonly delta?: number;
}

/** Each cut with slopes of length 1 in the core's units. */
function normalised(cuts: Float64Array, units: Float64Array): Float64Array {
  const scaled = cuts.slice();
  for (let from = 0; from < cuts.length; from += units.length + 1) {
    const length = Math.sqrt(units.reduce((sum, unit, j) => sum + (unit * cuts[from + j]) ** 2, 0)) || 1;
    for (let k = from; k <= from + units.length; k++) scaled[k] /= length;
  }
  return scaled;
}

export class Repair {
  private guards: Float64Array[] = [];
  private skipsHopeless = false;
  private hasMetHopeless = false;

  /** `start` is `null` where HiGHS solves the samples. */
  constructor(
    private readonly job: Job,
    private readonly tasks: readonly ReplicationTask[],
    private start: Start | null,
  ) {}

  /** Whether guards that conflict show the model to be infeasible, and not just that some outcomes must be given up. */
  get isStrict(): boolean {
    return isBounded(this.job.model) && !this.hasMetHopeless;
  }

  /** Solves the first `count` replications. Under a continuous law, an infeasible one may only have met a hopeless outcome. */
  async replicate(phase: string, count = this.tasks.length): Promise<ReplicationResult[]> {
    const { job, start, guards, skipsHopeless } = this;
    const tasks = this.tasks.slice(0, count).map((task): ReplicationTask => {
      const screen = { skipsHopeless, guards: isSample(task) ? guards : [] };
      return { ...task, ...(start && { start }), ...((skipsHopeless || screen.guards.length > 0) && { screen }) };
    });
    const results = await runPhase(job, phase, tasks);
    const isListed = job.model.sources.every(({ kind }) => kind === "discrete");
    if (skipsHopeless || isListed || !results.some(({ status }) => status === "infeasible")) return results;
    this.skipsHopeless = true;
    if (!job.stopped()) return this.replicate(phase, count);
    return results.map((result) =>
      result.status === "infeasible" ? { ...result, status: "stopped", decision: null, bound: -Infinity } : result,
    );
  }

  /** `null` if the cuts leave no decision. Whole numbers cannot be averaged, so there the best replication is taken. */
  async decide(results: readonly ReplicationResult[]): Promise<Decided | null> {
    const { job, start } = this;
    if (start && !profileOf(job.model).hasIntegers) return compromise(job, results, start);
    return { decision: await bestCandidate(job, results) };
  }

  /** Takes in what was found against a decision, and gives whether there was anything. */
  learn({ guards, cuts, failures }: Examination, objective: Evaluation | null = null): boolean {
    const { start } = this;
    this.hasMetHopeless ||= failures.some(({ kind }) => kind === "hopeless");
    this.skipsHopeless ||= this.hasMetHopeless;
    // The evaluation's cuts are those of the worst corner, which under an unbounded law only ruins the decision.
    const priced = start && this.isStrict && objective ? objective.feasibilityCuts : new Float64Array(0);
    if (guards.length === 0 && priced.length === 0) return false;
    this.guards = [...this.guards, ...guards];
    this.start = start && {
      ...start,
      feasibilityCuts: concatenated([start.feasibilityCuts, normalised(cuts, start.units), priced]),
    };
    return true;
  }

  /** A decision that heeds what has been learned, and has been searched for more. `null` if that leaves none. */
  async mend(results: readonly ReplicationResult[], last: Decided): Promise<Decided | null> {
    const { job } = this;
    const usesCuts = this.start !== null && !profileOf(job.model).hasIntegers && !isSolvedByParts(job.model);
    let found: Decided | null = last;
    for (let moves = 0; moves < MOST_MOVES[usesCuts ? "cuts" : "samples"]; moves++) {
      const before: Float64Array = found.decision;
      const solved = usesCuts ? results : await this.replicate("repair", 1);
      if (solved[0]?.status === "infeasible") return null;
      if (!usesCuts && (!solved[0]?.decision || solved[0].status === "unbounded")) break;
      found = await this.decide(solved);
      if (!found || job.stopped() || found.decision.every((value, j) => value === before[j])) break;
      if (!this.learn(await examineDecision(job, found.decision, null, "mend"))) break;
    }
    return found;
  }
}
