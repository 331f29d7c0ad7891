// The linear system of an interior-point step on a cut program, with the θs eliminated.
//
// Let cut k have slopes aₖ and weight wₖ, and let ā be the weighted mean of its group's optimality cuts (0 for a
// feasibility cut). Then the matrix is
//
//   [ H   Aᵀ ]      H = diagonal + Σ wₖ·(aₖ − ā)(aₖ − ā)ᵀ,
//   [ A  −R  ]      R = 1 / the weight of each row, or 0 for an equation.
//
// Each group adds only to the square of its reach, so the pattern is the same whatever cuts come and go.
import { CUT, type CutGroup, type Region, rowValue, strideOf } from "./cut-program.js";
import { SparseLdl } from "./ldl.js";

export class NewtonSystem {
  /** The ā of each group, one after another, and the sum of the weights behind each. */
  readonly means: Float64Array;
  readonly groupWeights: Float64Array;
  private readonly ldl: SparseLdl;
  /** Where the factor keeps each diagonal, each entry of A, and the lower triangle of each reach. */
  private readonly diagonalAt: Int32Array;
  private readonly entryAt: Int32Array;
  private readonly triangleAt = new Map<Int32Array, Int32Array>();
  private readonly triangle: Float64Array;
  private readonly centred: Float64Array;
  private readonly rowDiagonal: Float64Array;
  private readonly misses: Float64Array;

  constructor(
    private readonly region: Region,
    private readonly groups: readonly CutGroup[],
  ) {
    const { byRow, rowLower, rowUpper } = region;
    const [columns, rows] = [region.cost.length, rowLower.length];
    const reaches = [...new Set(groups.map(({ reach }) => reach))];
    const pairs: number[][] = [];
    for (let i = 0; i < rows; i++)
      for (let k = byRow.starts[i]; k < byRow.starts[i + 1]; k++) pairs.push([columns + i, byRow.rows[k]]);
    const isEquation = (node: number) => node >= columns && rowLower[node - columns] === rowUpper[node - columns];
    const ldl = new SparseLdl(columns + rows, columns, [...reaches, ...pairs], isEquation);
    this.ldl = ldl;
    this.rowDiagonal = new Float64Array(rows);
    this.misses = new Float64Array(columns + rows);
    this.diagonalAt = new Int32Array(columns + rows).map((_, node) => ldl.indexOf(node, node));
    this.entryAt = Int32Array.from(pairs, ([row, column]) => ldl.indexOf(row, column));
    for (const reach of reaches) {
      const at = new Int32Array((reach.length * (reach.length + 1)) / 2);
      for (let a = 0, k = 0; a < reach.length; a++)
        for (let b = 0; b <= a; b++) at[k++] = ldl.indexOf(reach[a], reach[b]);
      this.triangleAt.set(reach, at);
    }
    const widest = reaches.reduce((most, { length }) => Math.max(most, length), 0);
    this.triangle = new Float64Array((widest * (widest + 1)) / 2);
    this.centred = new Float64Array(4 * widest);
    this.means = new Float64Array(groups.reduce((sum, { reach }) => sum + reach.length, 0));
    this.groupWeights = new Float64Array(groups.length);
  }

  /** `diagonal` is by column and then by row, and is infinite where the line takes no part. `weights` is by cut. */
  factor(diagonal: Float64Array, weights: Float64Array): void {
    const { groups, triangle, diagonalAt, entryAt } = this;
    const { values } = this.ldl;
    values.fill(0);
    this.rowDiagonal.set(diagonal.subarray(this.region.cost.length));
    for (let node = 0; node < diagonal.length; node++) values[diagonalAt[node]] = diagonal[node];
    for (let k = 0; k < entryAt.length; k++) values[entryAt[k]] = this.region.byRow.values[k];
    for (let g = 0, firstCut = 0, mean = 0; g < groups.length; g++) {
      const group = groups[g];
      this.groupWeights[g] = this.findMean(group, weights, firstCut, mean);
      this.addSpread(group, weights, firstCut, mean);
      firstCut += group.count;
      mean += group.reach.length;
      if (groups[g + 1]?.reach === group.reach) continue;
      const at = this.triangleAt.get(group.reach) as Int32Array;
      for (let k = 0; k < at.length; k++) values[at[k]] += triangle[k];
      triangle.fill(0, 0, at.length);
    }
    this.ldl.factor();
  }

  /** Where H is nearly singular the step misses its rows by far more than round-off, so a second solve mends that. */
  solve(rhs: Float64Array): void {
    const { misses, rowDiagonal } = this;
    const columns = rhs.length - rowDiagonal.length;
    misses.set(rhs);
    this.ldl.solve(rhs);
    if (rowDiagonal.length === 0) return;
    misses.fill(0, 0, columns);
    for (let i = 0, node = columns; node < rhs.length; i++, node++) {
      const reached = rowValue(this.region.byRow, i, rhs) + rowDiagonal[i] * rhs[node];
      misses[node] = Number.isFinite(rowDiagonal[i]) ? misses[node] - reached : 0;
    }
    this.ldl.solve(misses);
    for (let node = 0; node < rhs.length; node++) rhs[node] += misses[node];
  }

  private findMean(group: CutGroup, weights: Float64Array, firstCut: number, mean: number): number {
    const { means } = this;
    const { records, count } = group;
    const width = group.reach.length;
    let sum = 0;
    for (let j = 0; j < width; j++) means[mean + j] = 0;
    for (let c = 0, at = 0; c < count; c++, at += strideOf(group)) {
      const weight = weights[firstCut + c] * records[at + CUT.hasTheta];
      sum += weight;
      for (let j = 0; j < width; j++) means[mean + j] += weight * records[at + CUT.slopes + j];
    }
    if (sum > 0) for (let j = 0; j < width; j++) means[mean + j] /= sum;
    return sum;
  }

  /** Four cuts at a time, which reads and writes the triangle a quarter as often. */
  private addSpread(group: CutGroup, weights: Float64Array, firstCut: number, mean: number): void {
    const { means, centred, triangle } = this;
    const { records, count } = group;
    const width = group.reach.length;
    for (let first = 0; first < count; first += 4) {
      for (let n = 0; n < 4; n++) {
        const c = Math.min(first + n, count - 1);
        const at = c * strideOf(group);
        const root = first + n < count ? Math.sqrt(weights[firstCut + c]) : 0;
        const hasTheta = records[at + CUT.hasTheta];
        for (let a = 0; a < width; a++)
          centred[4 * a + n] = root * (records[at + CUT.slopes + a] - hasTheta * means[mean + a]);
      }
      for (let a = 0, k = 0; a < 4 * width; a += 4) {
        const p = centred[a];
        const q = centred[a + 1];
        const r = centred[a + 2];
        const s = centred[a + 3];
        for (let b = 0; b <= a; b += 4)
          triangle[k++] += p * centred[b] + q * centred[b + 1] + (r * centred[b + 2] + s * centred[b + 3]);
      }
    }
  }
}
