// A linear program scaled and given slacks: minimise costᵀz so that [W I]·z = b and lower ≤ z ≤ upper.
//
// Every factor is a power of two, so scaling adds no round-off. After it the entries lie near 1, and so do the
// smaller costs and quantities, which is what the simplex's absolute tolerances are measured against.
import { F64s, Vec, vec } from "../linalg/memory";
import { Sparse } from "../linalg/sparse";
import { LinearProgram } from "./linear-program";

const SCALING_PASSES = 4;
/** An entry this far below its line's largest is treated as noise when the line's factor is chosen. */
const WIDEST_LINE: f64 = 1e-12;

function powerOfTwo(value: f64): f64 {
  return reinterpret<f64>(reinterpret<u64>(value * Math.SQRT2) & ((<u64>0x7ff) << 52));
}

/**
 * A low one of the binary orders of magnitude that occur. Too small a unit only costs time, since tolerances are
 * relative too; too large a one, as big-M values would set, lets a wrong answer pass.
 */
class Magnitudes {
  private occurs: Vec<bool> = vec<bool>(2048);
  private distinct: i32 = 0;

  add(value: f64): void {
    if (abs(value) < 1e-100 || !isFinite(value)) return;
    const exponent = <i32>(reinterpret<u64>(abs(value)) >> 52);
    if (!this.occurs[exponent]) this.distinct++;
    this.occurs[exponent] = true;
  }

  unit(otherwise: f64): f64 {
    for (let exponent = 0, skip = this.distinct >> 3; exponent < 2048; exponent++) {
      if (this.occurs[exponent] && skip-- === 0) return reinterpret<f64>((<u64>exponent) << 52);
    }
    return otherwise;
  }
}

/** Sets each line's factor so that its largest and smallest entry lie evenly about 1. */
function balance(matrix: Sparse, own: F64s, other: F64s): void {
  for (let line = 0; line < matrix.lines; line++) {
    let least = Infinity;
    let most: f64 = 0;
    for (let k = matrix.starts[line]; k < matrix.starts[line + 1]; k++) {
      const size = abs(matrix.values[k]) * other[matrix.indices[k]];
      least = min(least, size);
      most = max(most, size);
    }
    if (most > 0) own[line] = powerOfTwo(1 / (sqrt(max(least, most * WIDEST_LINE)) * sqrt(most)));
  }
}

@final
export class StandardForm {
  rows: i32;
  firstSlack: i32;
  variables: i32;
  byColumn: Sparse;
  byRow: Sparse;
  cost: F64s;
  lower: F64s;
  upper: F64s;
  /** Scaled b = `rowFactor` · b; y = `columnFactor` · z; objective = `objectiveFactor` · scaled objective. */
  rowFactor: F64s;
  columnFactor: F64s;
  objectiveFactor: f64;

  /** `typicalRhs` gives the size of the right-hand sides to come, and `typicalBounds` that of bounds that move. */
  constructor(program: LinearProgram, typicalRhs: F64s, typicalBounds: F64s | null) {
    const rows = program.rows;
    const columns = program.columns;
    const matrix = program.matrix;
    const rowFactor = vec<f64>(rows).fill(1, rows);
    const columnFactor = vec<f64>(columns).fill(1, columns);
    const transposed = matrix.transposed(rows);
    for (let pass = 0; pass < SCALING_PASSES; pass++) {
      balance(transposed, rowFactor, columnFactor);
      balance(matrix, columnFactor, rowFactor);
    }

    const sides = new Magnitudes();
    const quantities = new Magnitudes();
    for (let i = 0; i < rows; i++) {
      sides.add(typicalRhs[i] * rowFactor[i]);
      quantities.add(program.below[i] * rowFactor[i]);
      quantities.add(program.above[i] * rowFactor[i]);
    }
    for (let j = 0; j < columns; j++) {
      if (typicalBounds) sides.add(typicalBounds[j] / columnFactor[j]);
      quantities.add(program.lower[j] / columnFactor[j]);
      quantities.add(program.upper[j] / columnFactor[j]);
    }
    const quantity = min(sides.unit(1), quantities.unit(Infinity));
    for (let i = 0; i < rows; i++) rowFactor[i] /= quantity;
    const costs = new Magnitudes();
    for (let j = 0; j < columns; j++) {
      columnFactor[j] *= quantity;
      costs.add(program.cost[j] * columnFactor[j]);
    }
    const objectiveFactor = costs.unit(1);

    const byColumn = new Sparse(columns + rows, matrix.size + rows);
    const cost = vec<f64>(columns + rows);
    const lower = vec<f64>(columns + rows);
    const upper = vec<f64>(columns + rows);
    for (let j = 0; j < columns; j++) {
      for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
        const i = matrix.indices[k];
        if (matrix.values[k] !== 0) byColumn.push(i, matrix.values[k] * rowFactor[i] * columnFactor[j]);
      }
      byColumn.endLine();
      cost[j] = (program.cost[j] * columnFactor[j]) / objectiveFactor;
      lower[j] = program.lower[j] / columnFactor[j];
      upper[j] = program.upper[j] / columnFactor[j];
    }
    for (let i = 0; i < rows; i++) {
      byColumn.push(i, 1);
      byColumn.endLine();
      lower[columns + i] = -program.above[i] * rowFactor[i];
      upper[columns + i] = program.below[i] * rowFactor[i];
    }

    this.rows = rows;
    this.firstSlack = columns;
    this.variables = columns + rows;
    this.byColumn = byColumn;
    this.byRow = byColumn.transposed(rows);
    this.cost = cost;
    this.lower = lower;
    this.upper = upper;
    this.rowFactor = rowFactor;
    this.columnFactor = columnFactor;
    this.objectiveFactor = objectiveFactor;
  }
}
