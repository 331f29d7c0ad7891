// The least value of the highest cut over the region, as a linear program. Its certified dual is the proof of a bound.
import { largestMagnitude } from "../linalg/dense";
import { beginScratch, endScratch, F64s, vec } from "../linalg/memory";
import { Sparse } from "../linalg/sparse";
import { LinearProgram } from "../simplex/linear-program";
import { Simplex } from "../simplex/simplex";
import { Status } from "../status";
import { ENTRY_NOISE } from "../tolerances";
import { Cuts } from "./cuts";
import { Region } from "./region";

@final
export class CutMinimum {
  value: f64 = 0;
  /** The minimiser; after Unbounded, some point of the region. */
  x: F64s;

  constructor(
    private region: Region,
    private cuts: Cuts,
  ) {
    this.x = vec<f64>(region.size + 1);
  }

  /** Without `useCuts`, any point of the region is optimal. */
  solve(useCuts: bool): Status {
    const region = this.region;
    const size = region.size;
    const ownRows = region.lines.lines - size;
    const cutCount = useCuts ? this.cuts.count : 0;
    const firstCut = ownRows + region.feasibility.count;
    const rows = firstCut + cutCount;
    beginScratch();
    const byRow = new Sparse(rows, region.lines.size + (rows - ownRows) * (size + 1));
    const below = vec<f64>(rows);
    const above = vec<f64>(rows);
    const rhs = vec<f64>(rows);
    for (let i = 0; i < ownRows; i++) {
      const lines = region.lines;
      const low = region.low[size + i];
      const high = region.high[size + i];
      for (let k = lines.starts[size + i]; k < lines.starts[size + i + 1]; k++)
        byRow.push(lines.indices[k], lines.values[k]);
      byRow.endLine();
      rhs[i] = !isFinite(low) && !isFinite(high) ? 0 : abs(low) < abs(high) ? low : high;
      below[i] = rhs[i] - low;
      above[i] = high - rhs[i];
    }
    for (let i = ownRows; i < rows; i++) {
      const cut = i < firstCut ? region.feasibility.at(i - ownRows) : this.cuts.at(i - firstCut);
      // A slope this far below its cut's steepest, or an optimality cut's constant, is what cancellation left of a zero.
      const noise = ENTRY_NOISE * largestMagnitude(cut, i < firstCut ? size : size + 1);
      for (let j = 0; j < size; j++) if (abs(cut[j]) > noise) byRow.push(j, cut[j]);
      if (i >= firstCut) byRow.push(size, -1);
      byRow.endLine();
      rhs[i] = -cut[size];
      below[i] = Infinity;
    }
    const matrix = byRow.transposed(size + 1);
    const program = new LinearProgram(
      rows,
      matrix,
      vec<f64>(size + 1),
      vec<f64>(size + 1),
      vec<f64>(size + 1),
      below,
      above,
    );
    program.lower.copy(region.low, size);
    program.upper.copy(region.high, size);
    program.lower[size] = useCuts ? -Infinity : 0;
    program.upper[size] = Infinity;
    program.cost[size] = 1;

    const simplex = new Simplex(program, rhs);
    const status = simplex.solve(rhs);
    if (status === Status.Optimal || status === Status.Unbounded) simplex.values(this.x);
    this.value = simplex.objective;
    if (status === Status.Optimal && useCuts) {
      this.cuts.clearMultipliers();
      for (let c = 0; c < cutCount; c++)
        if (simplex.duals[firstCut + c] < 0) this.cuts.setMultiplier(c, -simplex.duals[firstCut + c]);
    }
    endScratch();
    return status;
  }
}
