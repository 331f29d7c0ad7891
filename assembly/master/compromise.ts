// The compromise decision: the minimiser of the mean of the replications' cut models plus (ρ/2)·‖x − centre‖².
//
// The mean is itself minorised by cuts, each the mean of every model's highest cut at a trial point.
import { addScaled, squaredDistance } from "../linalg/dense";
import { copyOf, F64s, I32s, vec } from "../linalg/memory";
import { Status } from "../status";
import { COMPROMISE_GAP } from "../tolerances";
import { magnitudeAt, valueAt } from "./cuts";
import { FirstStage } from "./first-stage";
import { Region } from "./region";

const MOST_STEPS = 300;

/** Model m holds the cuts from `starts[m]` up to `starts[m + 1]`. */
function meanCutAt(x: F64s, cuts: F64s, starts: I32s, models: i32, size: i32, mean: F64s): void {
  mean.clear(size + 1);
  for (let m = 0; m < models; m++) {
    let best = starts[m];
    let highest = -Infinity;
    for (let c = starts[m]; c < starts[m + 1]; c++) {
      const value = valueAt(cuts.from(c * (size + 1)), x, size);
      if (value > highest) {
        highest = value;
        best = c;
      }
    }
    addScaled(mean, 1.0 / models, cuts.from(best * (size + 1)), size + 1);
  }
}

/** `decision` holds the centre, and receives the compromise. */
export function compromise(region: Region, cuts: F64s, starts: I32s, models: i32, weight: f64, decision: F64s): Status {
  const size = region.size;
  const stage = new FirstStage(region, 2 * size + 8);
  const centre = copyOf(decision, size);
  const status = stage.moveIntoRegion(decision);
  if (status !== Status.Optimal) return status;
  const cut = vec<f64>(size + 1);
  let trial = decision;
  let best = Infinity;
  for (let step = 0; step < MOST_STEPS; step++) {
    meanCutAt(trial, cuts, starts, models, size, cut);
    const value = valueAt(cut, trial, size) + 0.5 * weight * squaredDistance(trial, centre, size);
    if (value < best) {
      best = value;
      decision.copy(trial, size);
    }
    stage.cuts.add(cut);
    if (stage.master.proximal(centre, weight) !== Status.Optimal) break;
    trial = stage.master.x;
    const least = stage.cuts.highest(trial) + 0.5 * weight * squaredDistance(trial, centre, size);
    if (best - least <= COMPROMISE_GAP * magnitudeAt(cut, trial, size)) break;
  }
  return Status.Optimal;
}
