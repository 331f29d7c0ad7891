// The second stage of a two-stage model at one decision, kept in HiGHS and re-solved warm for each outcome.
import type { Highs } from "highs";
import { type Model, type Outcomes, type Program, signOf } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { crossCosts, fixDecision } from "../../model/rewriting/decided.js";
import { fixOutcome } from "../../model/scenarios.js";
import { problemOf, rowLowerOf, rowUpperOf } from "../problem.js";
import { solveWithIntegers } from "./integer/search.js";
import { inOwnSense, loadFor } from "./program.js";
import { type Solution, settled } from "./run.js";
import { Session } from "./session.js";

/** Each entry's largest finite value. It sets the units, for which a mean of 0 would be no guide. */
function typicalOutcome(width: number, { values }: Outcomes): Float64Array {
  const typical = new Float64Array(width);
  for (let k = 0; k < Math.min(values.length, 256 * width); k++) {
    if (Number.isFinite(values[k]) && Math.abs(values[k]) > Math.abs(typical[k % width]))
      typical[k % width] = values[k];
  }
  return typical;
}

export interface Recourse {
  /** The whole objective, first stage and constant included. Values and duals are by the model's own indices. */
  solve(outcome: Float64Array, withPoint: boolean): Solution;
  dispose(): void;
}

/** That heuristic alone takes milliseconds, far longer than a small recourse problem. */
const MIP_OPTIONS = { mip_heuristic_run_feasibility_jump: false };

/** `outcomes` are like those to be solved. Call `dispose` when done. */
export async function openRecourse(model: Model, decision: Float64Array, outcomes: Outcomes): Promise<Recourse> {
  if (model.stages.length > 2) throw new Error("one outcome at a time can be priced with two stages only");
  const programIn = (outcome: Float64Array) => fixDecision(fixOutcome(model, outcome), decision);
  const typical = typicalOutcome(model.random.length, outcomes);
  const program = programIn(typical);
  const highs = await loadFor(program);
  if (!profileOf(model).hasIntegerRecourse) return new WarmRecourse(highs, model, decision, program, typical);
  // A search over integers gains nothing from the one before, and how far a big-M can be tightened depends on the outcome.
  const solve = (outcome: Float64Array) =>
    settled(inOwnSense(program, solveWithIntegers(highs, problemOf(programIn(outcome)), {}, MIP_OPTIONS)));
  return { solve, dispose() {} };
}

class WarmRecourse implements Recourse {
  private readonly session: Session;
  private readonly crossCosts: Float64Array;
  /** The entries that are right-hand sides, in order of row, and those rows. */
  private readonly rhsEntries: Int32Array;
  private readonly rhsRows: Int32Array;
  private readonly bounds: { lower: Float64Array; upper: Float64Array };

  constructor(
    highs: Highs,
    private readonly model: Model,
    decision: Float64Array,
    private readonly program: Program,
    /** The outcome that HiGHS holds. */
    private readonly held: Float64Array,
  ) {
    const { random } = model;
    this.crossCosts = crossCosts(model, decision);
    this.rhsEntries = Int32Array.from(random.keys())
      .filter((e) => random[e].kind === "rhs")
      .sort((a, b) => random[a].row - random[b].row);
    this.rhsRows = this.rhsEntries.map((e) => random[e].row);
    const problem = problemOf(this.program);
    this.bounds = problem;
    this.session = new Session(highs, problem);
  }

  dispose(): void {
    this.session.dispose();
  }

  solve(outcome: Float64Array, withPoint: boolean): Solution {
    this.load(outcome);
    const solution = inOwnSense(this.program, this.session.solve({}, withPoint));
    const constant = this.model.random.findIndex(({ kind }) => kind === "constant");
    const shift = constant < 0 ? 0 : outcome[constant] - this.held[constant];
    return { ...solution, objective: solution.objective + shift, bound: solution.bound + shift };
  }

  private load(outcome: Float64Array): void {
    const { model, session, held, rhsEntries, rhsRows, bounds } = this;
    if (rhsRows.length > 0) {
      const side = (of: typeof rowLowerOf) =>
        Float64Array.from(rhsEntries, (e, k) => of(model.rows[rhsRows[k]], outcome[e]));
      session.setRowBounds(rhsRows, side(rowLowerOf), side(rowUpperOf));
    }
    model.random.forEach(({ kind, row, column }, e) => {
      if (kind === "rhs" || kind === "constant" || outcome[e] === held[e]) return;
      held[e] = outcome[e];
      if (kind === "matrix") session.setCoefficient(row, column, outcome[e]);
      else if (kind === "cost") session.setCost(column, signOf(model) * (outcome[e] + this.crossCosts[column]));
      else {
        bounds[kind][column] = outcome[e];
        session.setBounds(column, bounds.lower[column], bounds.upper[column]);
      }
    });
  }
}
