// One independent part of the recourse, solved for one decision and a run of realisations of its random entries.
//
// Its lines are the rows of its LP and then its bounding rows, with right-hand sides b = r − T·x. Here x has only the
// first-stage columns that reach the part. With π the duals of all lines, each solve gives a value v and slopes
// g = −Tᵀπ. After Optimal, h(x′) ≥ v + gᵀ(x′ − x) for every x′. After Infeasible, v > 0, and that sum is at most 0 for
// every x′ that has a recourse.
import { F64s, I32s, vec } from "../linalg/memory";
import { Sparse } from "../linalg/sparse";
import { LinearProgram } from "../simplex/linear-program";
import { Simplex } from "../simplex/simplex";
import { Status } from "../status";
import { SUM_NOISE } from "../tolerances";
import { BoundingRows } from "./bounding-rows";

/** Entry e times `factor[e]` is a cost (no line), a right-hand side (no column), or else an entry of T. */
@final
export class PartEntries {
  constructor(
    public count: i32,
    public line: I32s,
    public column: I32s,
    public factor: F64s,
  ) {}
}

@final
export class Part {
  simplex: Simplex;
  /** By line. */
  duals: F64s;
  lines: i32;

  private rhs: F64s;
  /** Of the terms that each right-hand side is summed from. */
  private sizes: F64s;
  private reduced: F64s;
  private slopeSizes: F64s;

  /** `certainRhs` and `technology` leave the random entries out. */
  constructor(
    private program: LinearProgram,
    private bounding: BoundingRows,
    private certainRhs: F64s,
    typicalRhs: F64s,
    public technology: Sparse,
    public entries: PartEntries,
  ) {
    const lines = program.rows + bounding.count;
    this.lines = lines;
    this.simplex = new Simplex(program, typicalRhs, bounding.prepare(program, typicalRhs.from(program.rows)));
    this.duals = vec<f64>(lines);
    this.rhs = vec<f64>(lines);
    this.sizes = vec<f64>(lines);
    this.reduced = vec<f64>(program.columns);
    this.slopeSizes = vec<f64>(technology.lines);
  }

  /** The length of a stored basis: whether there is one, and then the basis. */
  get basisLength(): i32 {
    return 1 + (this.simplex.basisBytes >> 2);
  }

  /** Starts from `basis`, and leaves the last one there. `cut` gets the value and then the slopes. */
  solve(x: F64s, values: F64s, basis: I32s, cut: F64s): Status {
    const rows = this.program.rows;
    this.pose(x, values);
    this.bounding.tighten(this.rhs.from(rows));
    this.duals.clear(this.lines);
    const crossed = this.bounding.worstCrossing(this.sizes.from(rows));
    let status = Status.Infeasible;
    if (crossed >= 0) {
      this.bounding.credit(crossed, 1, this.duals.from(rows));
      this.bounding.credit(crossed, -1, this.duals.from(rows));
      cut[0] = this.bounding.crossing(crossed);
    } else {
      status = this.solveFrom(basis);
      cut[0] = this.simplex.objective;
    }
    this.writeSlopes(values, cut.from(1));
    return status;
  }

  private pose(x: F64s, values: F64s): void {
    const rhs = this.rhs;
    const sizes = this.sizes;
    const technology = this.technology;
    const entries = this.entries;
    rhs.copy(this.certainRhs, this.lines);
    for (let i = 0; i < this.lines; i++) sizes[i] = abs(rhs[i]);
    for (let k = 0; k < technology.size; k++) {
      const term = technology.values[k] * x[technology.owners[k]];
      rhs[technology.indices[k]] -= term;
      sizes[technology.indices[k]] += abs(term);
    }
    for (let e = 0; e < entries.count; e++) {
      const line = entries.line[e];
      const column = entries.column[e];
      const value = values[e] * entries.factor[e];
      if (line < 0) this.simplex.setCost(column, value);
      else {
        const term = column < 0 ? value : -value * x[column];
        rhs[line] += term;
        sizes[line] += abs(term);
      }
    }
  }

  private solveFrom(basis: I32s): Status {
    const simplex = this.simplex;
    const rows = this.program.rows;
    this.bounding.impose(simplex);
    simplex.setRhsSize(this.sizes);
    if (basis[0]) simplex.loadBasis(basis.address(1));
    else simplex.isWarm = false;
    const status = simplex.solve(this.rhs);
    if (status !== Status.Optimal && status !== Status.Infeasible) return status;
    this.duals.copy(simplex.duals, rows);
    if (this.bounding.count > 0) {
      const reduced = this.reduced;
      simplex.reducedCosts(reduced);
      for (let j = 0; j < this.program.columns; j++)
        if (reduced[j] !== 0) this.bounding.credit(j, reduced[j], this.duals.from(rows));
    }
    if (simplex.isWarm) {
      basis[0] = 1;
      simplex.saveBasis(basis.address(1));
    }
    return status;
  }

  private writeSlopes(values: F64s, slopes: F64s): void {
    const technology = this.technology;
    const entries = this.entries;
    const sizes = this.slopeSizes;
    const duals = this.duals;
    for (let j = 0; j < technology.lines; j++) {
      slopes[j] = -technology.dot(j, duals);
      sizes[j] = technology.dotMagnitude(j, duals);
    }
    for (let e = 0; e < entries.count; e++) {
      if (entries.line[e] < 0 || entries.column[e] < 0) continue;
      const term = values[e] * entries.factor[e] * duals[entries.line[e]];
      slopes[entries.column[e]] -= term;
      sizes[entries.column[e]] += abs(term);
    }
    for (let j = 0; j < technology.lines; j++) if (abs(slopes[j]) <= SUM_NOISE * sizes[j]) slopes[j] = 0;
  }
}
