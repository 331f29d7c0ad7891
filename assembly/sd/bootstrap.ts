// The second half of the stopping rule: the master's primal-dual gap stays small when the outcomes are resampled.
//
// At fixed multipliers λ the gap is the incumbent's value less the dual objective. Resampling moves it by the change
// in the mean of (incumbent's score − Σλ·cut's score), and through the change Δg in the slope Σλ·g by
// (‖s + Δg‖² − ‖s‖²)/(2ρ), where s = ρ·(incumbent − master's solution) is the residual of stationarity.
import { addScaled, dot, norm, squaredDistance } from "../linalg/dense";
import { F64s, I32s, vec } from "../linalg/memory";
import { Random } from "../linalg/random";
import { magnitudeAt, valueAt } from "../master/cuts";
import { FirstStage } from "../master/first-stage";
import { Observations } from "../recourse/observations";
import { Vertices } from "../recourse/vertices";
import { Status } from "../status";
import { SOLVE_NOISE } from "../tolerances";
import { Assignment } from "./assignment";

const RESAMPLES = 50;
const MOST_FAILURES = 2;
/** Near an optimum of 0, the gap is measured against this share of the outcomes' size, and of a unit step's effect. */
const LEAST_SCALE: f64 = 0.01;

@final
export class Bootstrap {
  private size: i32;
  /** For each cut, the vertex of each outcome. */
  private chosen: I32s = vec<i32>(0);
  /** For each outcome, Σλ·(its minorant in that cut), with the constant replaced by the shortfall at the incumbent. */
  private combined: F64s = vec<f64>(0);
  private room: i32 = 0;
  private change: F64s;
  private draws: I32s;

  constructor(
    private stage: FirstStage,
    private vertices: Vertices,
    private observations: Observations,
    private random: Random,
  ) {
    const size = stage.region.size;
    this.size = size;

    this.change = vec<f64>(size + 1);
    this.draws = vec<i32>(observations.capacity);
  }

  /** Takes note of the assignment that a cut was just rebuilt from. */
  record(cut: i32, assignment: Assignment): void {
    if (assignment.count > this.room) {
      this.room = min(4 * assignment.count, this.observations.capacity);
      this.chosen = vec<i32>(this.room, this.stage.cuts.capacity);
      this.combined = vec<f64>(this.room, this.size + 1);
    }
    this.chosen.from(cut * assignment.count).copy(assignment.vertexOf, assignment.count);
  }

  /** Every cut must have been recorded. */
  holds(incumbent: Assignment, weight: f64, tolerance: f64): bool {
    const stage = this.stage;
    const size = this.size;
    const centre = incumbent.x;
    if (stage.master.proximal(centre, weight) !== Status.Optimal) return false;
    const x = stage.master.x;
    const value = stage.cuts.highest(centre);
    const gap = value - stage.cuts.highest(x) - 0.5 * weight * squaredDistance(x, centre, size);
    const allowed =
      tolerance * this.scale(incumbent, value) + SOLVE_NOISE * magnitudeAt(stage.cuts.at(0), centre, size);
    this.combine(incumbent);
    let failures = 0;
    for (let resample = 0; resample < RESAMPLES && failures <= MOST_FAILURES; resample++) {
      const change = this.resample(incumbent.count);
      const slopeTerm = dot(change, centre, size) - dot(change, x, size) + dot(change, change, size) / (2 * weight);
      if (!(gap + change[size] + slopeTerm <= allowed)) failures++;
    }
    return failures <= MOST_FAILURES;
  }

  private scale(incumbent: Assignment, value: f64): f64 {
    const slope = norm(this.stage.cuts.at(0), this.size);
    let typical: f64 = 0;
    for (let outcome = 0; outcome < incumbent.count; outcome++) typical += abs(incumbent.score[outcome]);
    return max(abs(value), LEAST_SCALE * (typical / incumbent.count + slope));
  }

  private combine(incumbent: Assignment): void {
    const cuts = this.stage.cuts;
    const size = this.size;
    const count = incumbent.count;
    for (let outcome = 0; outcome < count; outcome++) {
      const sum = this.combined.from(outcome * (size + 1));
      sum.clear(size + 1);
      for (let c = 0; c < cuts.count; c++) {
        if (cuts.multipliers[c] <= 0) continue;
        this.vertices.addTo(sum, cuts.multipliers[c], this.chosen[c * count + outcome], this.observations.at(outcome));
      }
      sum[size] = incumbent.score[outcome] - valueAt(sum, incumbent.x, size);
    }
  }

  /** The mean of `combined` over a resample, less its mean over the sample. */
  private resample(count: i32): F64s {
    const length = this.size + 1;
    const draws = this.draws;
    draws.clear(count);
    for (let k = 0; k < count; k++) {
      const outcome = <i32>(this.random.next() * count);
      draws[outcome] += 1;
    }
    this.change.clear(length);
    for (let outcome = 0; outcome < count; outcome++) {
      if (draws[outcome] !== 1)
        addScaled(this.change, <f64>(draws[outcome] - 1) / count, this.combined.from(outcome * length), length);
    }
    return this.change;
  }
}
