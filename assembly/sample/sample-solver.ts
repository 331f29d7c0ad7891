// Solves a weighted sample: first a few of its outcomes, to find vertices and a good start cheaply, then all of them.
import { F64s } from "../linalg/memory";
import { Region } from "../master/region";
import { Observations } from "../recourse/observations";
import { Recourse } from "../recourse/recourse";
import { Status } from "../status";
import { LevelMethod } from "./level-method";
import { Accuracy, Oracle } from "./oracle";

const GROWTH = 6;
const SMALLEST_PART = 12;
const PASSES_A_PART = 15;
const CORNER_TRIES = 4;

@final
export class SampleSolver {
  oracle: Oracle;
  method: LevelMethod;

  /** The sample in hand is this many times smaller than the whole. */
  private divisor: i32 = 1;
  private passesBefore: i32 = 0;
  private cornerTries: i32;
  private isProven: bool = false;

  /** With `wantsCorner`, the decision is moved to a corner of the model where that is at least as good. */
  constructor(
    recourse: Recourse,
    region: Region,
    private observations: Observations,
    start: F64s,
    optimality: f64,
    constant: f64,
    wantsCorner: bool,
  ) {
    const oracle = new Oracle(recourse, region, observations);
    this.oracle = oracle;
    this.method = new LevelMethod(oracle, region, start, optimality, constant);
    this.cornerTries = wantsCorner ? CORNER_TRIES : 0;
    if (recourse.vertices.count === 0) {
      this.method.trustRegion.isCold = true;
      while (observations.count / (this.divisor * GROWTH) >= SMALLEST_PART) this.divisor *= GROWTH;
    }
    oracle.useFirst(observations.count / this.divisor);
  }

  /** Whether the method's `upper` and `proven` speak of the whole sample. */
  get isWhole(): bool {
    return this.divisor === 1;
  }

  /** For a master outside the core. Without `exact` it solves no LP, and the value may be too low. */
  cutAt(x: F64s, exact: bool, target: F64s): Status {
    const oracle = this.oracle;
    const feasibility = this.method.stage.region.feasibility;
    oracle.useFirst(this.observations.count);
    oracle.beginPass(x, exact ? Accuracy.Exact : Accuracy.Scan);
    let status = Status.Running;
    while (status === Status.Running) status = oracle.continuePass();
    if (status === Status.Optimal && oracle.value === -Infinity) return this.cutAt(x, true, target);
    target.copy(status === Status.Infeasible ? feasibility.at(feasibility.newest) : oracle.cut, feasibility.size + 1);
    target[feasibility.size + 1] = oracle.value;
    return status;
  }

  step(): Status {
    const method = this.method;
    if (this.isProven && !this.oracle.isBusy) {
      return this.cornerTries-- > 0 && !method.isAtCorner ? method.tryCorner() : Status.Optimal;
    }
    const status = method.step();
    if (this.isWhole) {
      if (status !== Status.Optimal) return status;
      this.isProven = true;
      return Status.Running;
    }
    if (status === Status.Infeasible) return status;
    // A part may be unbounded where the whole is not, but an unbounded recourse LP never gave a value at all.
    if (status !== Status.Running && method.upper === Infinity) return status;
    if (status === Status.Running && (this.oracle.isBusy || this.oracle.passes - this.passesBefore < PASSES_A_PART))
      return status;
    this.divisor /= GROWTH;
    this.passesBefore = this.oracle.passes;
    this.oracle.useFirst(this.observations.count / this.divisor);
    method.restart();
    return Status.Running;
  }
}
