// Mehrotra's predictor-corrector method on a cut program within a finite box.
//
// Every inequality k, cuts first and then the sides of columns and rows, is gₖᵀz − sₖ = hₖ with slack sₖ > 0 and
// multiplier λₖ > 0. It may start short by a residual, which each step shrinks. Nothing here is a proof: the caller
// checks the point, and derives its bound from the multipliers.
import { clamp, dot } from "../../model/algebra.js";
import {
  type Box,
  CUT,
  type CutGroup,
  cutSize,
  cutValue,
  type Region,
  rowSize,
  rowValue,
  strideOf,
} from "./cut-program.js";
import type { NewtonSystem } from "./newton-system.js";

/** The share of the way to the boundary that a step takes. */
const STEP_SHARE = 0.995;
/** The start keeps this share of a line's size from each of its sides. */
const START_MARGIN = 0.1;

export interface Setting {
  readonly box: Box;
  /** The method starts near it. */
  readonly centre: Float64Array;
  /** How far each column may be expected to move. */
  readonly sizes: Float64Array;
}

/** The longest step up to 1 that keeps all `values` positive. */
function longestStep(values: Float64Array, changes: Float64Array, share: number): number {
  let step = 1 / share;
  for (let k = 0; k < values.length; k++) if (values[k] + step * changes[k] < 0) step = -values[k] / changes[k];
  return step * share;
}

export class InteriorPoint {
  readonly x: Float64Array;
  private readonly columns: number;
  private readonly cuts: number;
  /** Side n is sign·(line − its limit) ≥ 0, where a line is a column or, after those, a row. */
  private readonly lines: number[] = [];
  private readonly signs: number[] = [];
  private readonly equations: number[] = [];
  private readonly equationDuals: Float64Array;
  // By inequality.
  private readonly slack: Float64Array;
  private readonly dual: Float64Array;
  private readonly residual: Float64Array;
  private readonly weight: Float64Array;
  /** λ + (the wanted change of λ·s)/s + weight·residual: the new multiplier, were z not to move. */
  private readonly pull: Float64Array;
  private readonly slackChange: Float64Array;
  private readonly dualChange: Float64Array;
  // By line.
  private readonly diagonal: Float64Array;
  private readonly change: Float64Array;
  private readonly lineChange: Float64Array;
  private readonly gathered: Float64Array;

  constructor(
    private readonly region: Region,
    private readonly groups: readonly CutGroup[],
    private readonly system: NewtonSystem,
    private readonly setting: Setting,
  ) {
    const { box, centre, sizes } = setting;
    const { byRow, rowLower, rowUpper } = region;
    this.columns = centre.length;
    this.cuts = groups.reduce((sum, { count }) => sum + count, 0);
    const margins = sizes.map((size, j) => START_MARGIN * Math.min(size, box.upper[j] - box.lower[j]));
    this.x = centre.map((value, j) => clamp(value, box.lower[j] + margins[j], box.upper[j] - margins[j]));
    const sides: [distance: number, margin: number][] = [];
    const addSides = (line: number, value: number, lower: number, upper: number, margin: number) => {
      for (const [sign, distance] of [
        [1, value - lower],
        [-1, upper - value],
      ]) {
        if (distance === Infinity) continue;
        this.lines.push(line);
        this.signs.push(sign);
        sides.push([distance, margin]);
      }
    };
    for (const [j, value] of this.x.entries()) if (margins[j] > 0) addSides(j, value, box.lower[j], box.upper[j], 0);
    for (let i = 0; i < rowLower.length; i++) {
      const margin = rowSize(byRow, i, margins);
      if (margin === 0) continue;
      if (rowLower[i] === rowUpper[i]) this.equations.push(i);
      else addSides(this.columns + i, rowValue(byRow, i, this.x), rowLower[i], rowUpper[i], margin);
    }
    const byInequality = () => new Float64Array(this.cuts + sides.length);
    const byLine = () => new Float64Array(this.columns + rowLower.length);
    [this.slack, this.dual, this.residual, this.weight] = Array.from({ length: 4 }, byInequality);
    [this.pull, this.slackChange, this.dualChange] = Array.from({ length: 3 }, byInequality);
    [this.diagonal, this.change, this.lineChange, this.gathered] = Array.from({ length: 4 }, byLine);
    this.equationDuals = new Float64Array(rowLower.length);
    for (const [n, [distance, margin]] of sides.entries()) this.startSlack(this.cuts + n, distance, margin);
    this.startCuts(margins);
  }

  /** Σ λ·s: once the point and the multipliers are feasible, the gap between their objectives. */
  get gap(): number {
    return dot(this.slack, this.dual);
  }

  /** Writes each cut's multiplier into its record, and returns the rows' duals. */
  multipliers(): Float64Array {
    let k = 0;
    for (const group of this.groups) {
      for (let c = 0; c < group.count; c++) group.records[c * strideOf(group) + CUT.multiplier] = this.dual[k++];
    }
    const duals = this.equationDuals.slice();
    for (const [n, line] of this.lines.entries())
      if (line >= this.columns) duals[line - this.columns] += this.signs[n] * this.dual[k + n];
    return duals;
  }

  /** False, with nothing changed, if round-off leaves no direction. */
  step(): boolean {
    const { slack, dual, residual, slackChange, dualChange, x, change } = this;
    const count = slack.length;
    this.factor();
    slackChange.fill(0);
    this.findDirection(0);
    const [primalReach, dualReach] = [longestStep(slack, slackChange, 1), longestStep(dual, dualChange, 1)];
    let reached = 0;
    for (let k = 0; k < count; k++)
      reached += (slack[k] + primalReach * slackChange[k]) * (dual[k] + dualReach * dualChange[k]);
    const { gap } = this;
    this.findDirection((clamp(reached / gap, 0.01, 1) ** 2 * gap) / count);
    if (!Number.isFinite(dot(slackChange, dualChange) + dot(change, change))) return false;

    const [primal, dualStep] = [longestStep(slack, slackChange, STEP_SHARE), longestStep(dual, dualChange, STEP_SHARE)];
    for (let k = 0; k < count; k++) {
      slack[k] += primal * slackChange[k];
      residual[k] *= 1 - primal;
      dual[k] += dualStep * dualChange[k];
    }
    const { lower, upper } = this.setting.box;
    for (let j = 0; j < x.length; j++) x[j] = clamp(x[j] + primal * change[j], lower[j], upper[j]);
    for (const i of this.equations) this.equationDuals[i] -= dualStep * change[this.columns + i];
    return true;
  }

  private startSlack(k: number, distance: number, margin: number): void {
    this.slack[k] = distance > 0.1 * margin ? distance : Math.max(margin, -distance) || 1;
    this.residual[k] = this.slack[k] - distance;
  }

  /** Every product λ·s starts at about what the objective changes by over one column's margin. */
  private startCuts(margins: Float64Array): void {
    const { groups, x, slack, dual } = this;
    let worth = dot(this.region.cost.map(Math.abs), margins);
    for (const group of groups) {
      let at = (group.count - 1) * strideOf(group);
      while (at >= 0 && !group.records[at + CUT.hasTheta]) at -= strideOf(group);
      if (at >= 0) worth += cutSize(group, at, margins);
    }
    const product = worth / (x.length + groups.length) || 1;
    let first = 0;
    for (const group of groups) {
      const { records, count } = group;
      const stride = strideOf(group);
      let highest = -Infinity;
      for (let c = 0; c < count; c++) {
        slack[first + c] = -cutValue(group, c * stride, x);
        if (records[c * stride + CUT.hasTheta]) highest = Math.max(highest, -slack[first + c]);
        else this.startSlack(first + c, slack[first + c], cutSize(group, c * stride, margins));
      }
      for (let c = 0; c < count; c++) {
        if (records[c * stride + CUT.hasTheta]) slack[first + c] = slack[first + c] + highest + count * product;
      }
      first += count;
    }
    for (let k = 0; k < slack.length; k++) dual[k] = product / slack[k];
  }

  private factor(): void {
    const { weight, diagonal, lines, cuts, columns } = this;
    for (let k = 0; k < weight.length; k++) weight[k] = this.dual[k] / this.slack[k];
    diagonal.fill(0);
    for (let n = 0; n < lines.length; n++) diagonal[lines[n]] += weight[cuts + n];
    for (let j = 0; j < columns; j++) diagonal[j] ||= Infinity;
    for (let line = columns; line < diagonal.length; line++) diagonal[line] = -1 / diagonal[line];
    for (const i of this.equations) diagonal[columns + i] = 0;
    this.system.factor(diagonal, weight);
  }

  /** Aims every λ·s at `target`, less the product of the changes that are in hand. */
  private findDirection(target: number): void {
    const { slack, dual, residual, weight, pull, slackChange, dualChange, change, lineChange } = this;
    const { lines, signs, cuts, columns, region, x } = this;
    for (let k = 0; k < pull.length; k++)
      pull[k] = (target - slackChange[k] * dualChange[k]) / slack[k] + weight[k] * residual[k];
    change.fill(0);
    for (let n = 0; n < lines.length; n++) change[lines[n]] += signs[n] * pull[cuts + n];
    for (let j = 0; j < columns; j++) change[j] -= region.cost[j];
    for (let line = columns; line < change.length; line++) if (change[line] !== 0) change[line] *= -this.diagonal[line];
    const { starts, rows, values } = region.byRow;
    for (const i of this.equations) {
      change[columns + i] = region.rowLower[i] - rowValue(region.byRow, i, x);
      for (let k = starts[i]; k < starts[i + 1]; k++) change[rows[k]] += values[k] * this.equationDuals[i];
    }
    this.subtractCutPulls();
    lineChange.set(change);
    this.system.solve(change);

    this.findCutChanges();
    // A row's change is taken from its multiplier's. As a sum over its columns it would carry their round-off, which the
    // weight of a binding row turns into a large error in the duals.
    for (let line = 0; line < change.length; line++)
      lineChange[line] = line < columns ? change[line] : lineChange[line] - this.diagonal[line] * change[line];
    for (let n = 0; n < lines.length; n++) slackChange[cuts + n] = signs[n] * lineChange[lines[n]];
    for (let k = 0; k < pull.length; k++) {
      dualChange[k] = pull[k] - dual[k] - weight[k] * slackChange[k];
      slackChange[k] -= residual[k];
    }
  }

  private subtractCutPulls(): void {
    const { pull, change, gathered } = this;
    const { means } = this.system;
    let [k, mean] = [0, 0];
    for (const group of this.groups) {
      const { records, reach, count } = group;
      const width = reach.length;
      for (let j = 0; j < width; j++) gathered[j] = means[mean + j];
      for (let c = 0, at = 0; c < count; c++, k++, at += CUT.slopes + width) {
        const hasTheta = records[at + CUT.hasTheta];
        for (let j = 0; j < width; j++)
          gathered[j] += pull[k] * (records[at + CUT.slopes + j] - hasTheta * means[mean + j]);
      }
      for (let j = 0; j < width; j++) change[reach[j]] -= gathered[j];
      mean += width;
    }
  }

  /** gₖᵀ·(the change of z) for each cut, where θ changes by āᵀ·(the change of x) + (Σ pull − 1) / Σ weight. */
  private findCutChanges(): void {
    const { pull, change, gathered, slackChange, groups } = this;
    const { means, groupWeights } = this.system;
    for (let g = 0, k = 0, mean = 0; g < groups.length; g++) {
      const { records, reach, count } = groups[g];
      const width = reach.length;
      const stride = CUT.slopes + width;
      let pulls = -1;
      for (let c = 0; c < count; c++) pulls += pull[k + c] * records[c * stride + CUT.hasTheta];
      for (let j = 0; j < width; j++) gathered[j] = change[reach[j]];
      for (let c = 0, at = 0; c < count; c++, k++, at += stride) {
        const hasTheta = records[at + CUT.hasTheta];
        let sum = hasTheta ? pulls / groupWeights[g] : 0;
        for (let j = 0; j < width; j++)
          sum -= (records[at + CUT.slopes + j] - hasTheta * means[mean + j]) * gathered[j];
        slackChange[k] = sum;
      }
      mean += width;
    }
  }
}
