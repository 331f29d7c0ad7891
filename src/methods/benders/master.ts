// The master problem: the first stage, and a model of the expected recourse made of cuts by group.
import {
  type Box,
  CUT,
  type CutGroup,
  cutSize,
  cutValue,
  highestCut,
  type Region,
  rowSize,
  rowValue,
  strideOf,
} from "../../engines/interior/cut-program.js";
import { InteriorPoint, type Setting } from "../../engines/interior/interior-point.js";
import { NewtonSystem } from "../../engines/interior/newton-system.js";
import type { TaskContext } from "../../job/tasks.js";
import { dot } from "../../model/algebra.js";
import { SOLVE_NOISE, SUM_NOISE } from "../../model/tolerances.js";
import { type Proof, proofOf } from "./proof.js";
import { vertexOf } from "./vertex.js";

const MOST_STEPS = 60;
const SLICE_MILLISECONDS = 10;
/** What the last solve of a stopped run may take. */
const LAST_MILLISECONDS = 400;
/** A cut is in use while its multiplier is this share of an even split among its group's cuts. */
const IN_USE = 0.05;
/** An optimality cut is dropped after so many passes out of use, and as many more as its group reaches columns. */
const IDLE_PASSES = 10;

export interface MasterSolution {
  readonly x: Float64Array;
  /** The model's value there. */
  readonly value: number;
  readonly proof: Proof;
}

/** The value of a cut at the point where it was made, and then its slopes. */
export interface NewCut {
  readonly cut: Float64Array;
  readonly hasTheta: boolean;
  readonly pass: number;
  readonly instance: number;
}

export class Master {
  private readonly system: NewtonSystem;
  private resumed = performance.now();

  constructor(
    private readonly context: TaskContext,
    readonly region: Region,
    readonly groups: readonly CutGroup[],
    private readonly units: Float64Array,
  ) {
    this.system = new NewtonSystem(region, groups);
  }

  /** Of the master as an ordinary LP. */
  get rows(): number {
    return this.groups.reduce((sum, { count }) => sum + count, this.region.rowLower.length);
  }

  /** False, with nothing added, for an optimality cut that does not raise the model at x. */
  add(group: CutGroup, x: Float64Array, { cut, hasTheta, pass, instance }: NewCut): boolean {
    const { reach } = group;
    let [constant, size] = [cut[0], Math.abs(cut[0])];
    for (let j = 0; j < reach.length; j++) {
      constant -= cut[1 + j] * x[reach[j]];
      size += Math.abs(cut[1 + j] * x[reach[j]]);
    }
    if (hasTheta && cut[0] <= highestCut(group, x) + SUM_NOISE * size) return false;
    const at = group.count++ * strideOf(group);
    if (at >= group.records.length) {
      const larger = new Float64Array(2 * group.count * strideOf(group));
      larger.set(group.records);
      group.records = larger;
    }
    const { records } = group;
    records[at + CUT.constant] = Math.abs(constant) <= SUM_NOISE * size ? 0 : constant;
    records[at + CUT.hasTheta] = Number(hasTheta);
    records[at + CUT.multiplier] = 0;
    records[at + CUT.lastUsed] = pass;
    records[at + CUT.pass] = pass;
    records[at + CUT.instance] = instance;
    for (let j = 0; j < reach.length; j++) records[at + CUT.slopes + j] = cut[1 + j];
    return true;
  }

  /** Notes the cuts that the last solution used, and drops those that have long been idle. */
  review(pass: number): void {
    for (const group of this.groups) {
      const { records, reach, count } = group;
      const stride = strideOf(group);
      group.count = 0;
      for (let at = 0; at < count * stride; at += stride) {
        if (records[at + CUT.multiplier] * count >= IN_USE) records[at + CUT.lastUsed] = pass;
        if (records[at + CUT.hasTheta] && pass - records[at + CUT.lastUsed] > IDLE_PASSES + reach.length) continue;
        records.copyWithin(group.count++ * stride, at, at + stride);
      }
    }
  }

  saveCuts(): Float64Array[] {
    return this.groups.map((group) => group.records.slice(0, group.count * strideOf(group)));
  }

  loadCuts(saved: readonly Float64Array[]): void {
    for (const [g, group] of this.groups.entries()) {
      group.records = saved[g].slice();
      group.count = saved[g].length / strideOf(group);
    }
  }

  /** A group with no optimality cut counts for nothing. */
  valueAt(x: Float64Array): number {
    let sum = dot(this.region.cost, x);
    for (const group of this.groups) {
      const theta = highestCut(group, x);
      if (theta > -Infinity) sum += theta;
    }
    return sum;
  }

  /** Whether x meets the bounds, and the rows and feasibility cuts but for round-off. */
  admits(x: Float64Array): boolean {
    const { lower, upper, byRow, rowLower, rowUpper } = this.region;
    if (!x.every((value, j) => value >= lower[j] && value <= upper[j])) return false;
    const sizes = x.map((value, j) => Math.abs(value) + this.units[j]);
    for (let i = 0; i < rowLower.length; i++) {
      const value = rowValue(byRow, i, x);
      if (Math.max(rowLower[i] - value, value - rowUpper[i]) > SOLVE_NOISE * rowSize(byRow, i, sizes)) return false;
    }
    for (const group of this.groups) {
      for (let c = 0, at = 0; c < group.count; c++, at += strideOf(group)) {
        if (!group.records[at + CUT.hasTheta] && cutValue(group, at, x) > SOLVE_NOISE * cutSize(group, at, sizes))
          return false;
      }
    }
    return true;
  }

  /**
   * By the interior-point method, until the point is within `tolerance(its value)` of the minimum. `null` if that was
   * not reached, because there is no point, or round-off is in the way, or the run was stopped.
   */
  async interior(
    setting: Setting,
    tolerance: (value: number) => number,
    isLast = false,
  ): Promise<MasterSolution | null> {
    const method = new InteriorPoint(this.region, this.groups, this.system, setting);
    const deadline = performance.now() + (isLast ? LAST_MILLISECONDS : 0);
    let found: MasterSolution | null = null;
    for (let steps = 0, extra = 0; steps < MOST_STEPS && extra < 4 && method.step(); steps++) {
      if (performance.now() - this.resumed >= SLICE_MILLISECONDS) {
        await this.context.pause();
        this.resumed = performance.now();
      }
      if (this.context.shouldStop() && performance.now() >= deadline) return null;
      const value = this.valueAt(method.x);
      if (!(method.gap <= tolerance(value)) || !this.admits(method.x)) continue;
      const proof = proofOf(this.region, this.groups, method.multipliers(), setting.box);
      if (!(value - proof.inBox <= 2 * tolerance(value))) continue;
      found = { x: method.x.slice(), value, proof };
      if (value - proof.bound <= 2 * tolerance(value)) break;
      // A few steps more may rid the reduced costs of what keeps the bound from holding beyond the box.
      extra++;
    }
    return found;
  }

  /** By the simplex method; `null` if the box holds no point. */
  async vertex(box: Box): Promise<MasterSolution | null> {
    const found = await vertexOf(this.context, this.region, this.groups, box);
    return (
      found && {
        x: found.x,
        value: this.valueAt(found.x),
        proof: proofOf(this.region, this.groups, found.rowDuals, box),
      }
    );
  }

  /** `null` if the rows and the feasibility cuts leave none. */
  async anyPoint(): Promise<Float64Array | null> {
    return (await vertexOf(this.context, this.region, this.groups, null))?.x ?? null;
  }
}
