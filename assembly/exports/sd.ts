// Stochastic Decomposition.
import { F32s, F64s, I32s } from "../linalg/memory";
import { Cuts } from "../master/cuts";
import { Region } from "../master/region";
import { Observations } from "../recourse/observations";
import { Recourse } from "../recourse/recourse";
import { highestSum } from "../sd/argmax";
import { Decomposition } from "../sd/decomposition";
import { Status } from "../status";

export function newDecomposition(
  recourse: Recourse,
  region: Region,
  observations: Observations,
  start: F64s,
  tolerance: f64,
  window: i32,
  seed: u32,
): Decomposition {
  return new Decomposition(recourse, region, observations, start, tolerance, window, seed);
}

export function decompositionStep(decomposition: Decomposition): Status {
  return decomposition.step();
}

/** Writes the outcomes used, the estimate and the proximal weight; and the incumbent. */
export function decompositionRead(decomposition: Decomposition, figures: F64s, x: F64s): void {
  figures[0] = decomposition.samples;
  figures[1] = decomposition.estimate();
  figures[2] = decomposition.weight.value;
  x.copy(decomposition.incumbent.x, decomposition.stage.region.size);
}

export function decompositionCuts(decomposition: Decomposition): Cuts {
  return decomposition.stage.cuts;
}

/** The argmax kernel alone, over each row of a table. */
export function argmaxRows(base: F32s, table: F32s, rows: i32, columns: i32, best: I32s): void {
  for (let row = 0; row < rows; row++) best[row] = highestSum(base, table.from(row * columns), columns);
}
