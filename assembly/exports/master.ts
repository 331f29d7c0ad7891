// The first stage: its region, its cuts and its master problems.
import { F64s } from "../linalg/memory";
import { Cuts } from "../master/cuts";
import { FirstStage } from "../master/first-stage";
import { Region } from "../master/region";
import { LinearProgram } from "../simplex/linear-program";
import { Status } from "../status";

export { compromise } from "../master/compromise";

export function newRegion(program: LinearProgram, rhs: F64s, feasibilityCuts: i32): Region {
  return new Region(program, rhs, feasibilityCuts);
}

export function regionCuts(region: Region): Cuts {
  return region.feasibility;
}

export function cutsAdd(cuts: Cuts, cut: F64s): void {
  cuts.add(cut);
}

export function cutsCount(cuts: Cuts): i32 {
  return cuts.count;
}

export function cutsData(cuts: Cuts): F64s {
  return cuts.data;
}

export function cutsMultipliers(cuts: Cuts): F64s {
  return cuts.multipliers;
}

export function newFirstStage(region: Region, mostCuts: i32): FirstStage {
  return new FirstStage(region, mostCuts);
}

export function stageCuts(stage: FirstStage): Cuts {
  return stage.cuts;
}

/** Writes the solution, and the multipliers of the bounds and then the rows. */
export function stageProximal(stage: FirstStage, centre: F64s, weight: f64, x: F64s, multipliers: F64s): Status {
  const status = stage.master.proximal(centre, weight);
  x.copy(stage.master.x, stage.region.size);
  multipliers.copy(stage.master.lineMultipliers, stage.region.lines.lines);
  return status;
}
