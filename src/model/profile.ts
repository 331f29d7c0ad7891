// What methods and engines ask of a model, found once.
import { type Feature, featuresOf, type Obstacle } from "./features.js";
import type { Column, Model, RandomKind } from "./model.js";
import { once } from "./once.js";
import { blocksOf } from "./rewriting/blocks.js";
import { scenarioCount } from "./scenarios.js";
export const isBinary = ({ integer, lower, upper }: Column): boolean => integer && lower > -1 && upper < 2;

export class Profile {
  readonly stages: number;
  /** The first stage's columns, and how many of them are integer. */
  readonly firstColumns: number;
  readonly firstIntegers: number;
  /** Whether the first stage has columns, and each is 0 or 1. */
  readonly isFirstBinary: boolean;
  readonly hasIntegers: boolean;
  readonly hasIntegerRecourse: boolean;
  readonly isDiscrete: boolean;
  /** Infinite with a continuous law. */
  readonly scenarios: number;
  /** Roughly the nanoseconds that one recourse LP takes. It steers choices that must not depend on the clock. */
  readonly recourseWork: number;
  /** The most outcomes that one sample in the WASM core can hold. */
  readonly largestWasmSample: number;
  private found?: Obstacle[];

  constructor(readonly model: Model) {
    const { columns, rows, matrix } = model;
    const first = columns.filter(({ stage }) => stage === 0);
    const entries = matrix.starts[columns.length] - matrix.starts[first.length];
    this.stages = model.stages.length;
    this.firstColumns = first.length;
    this.firstIntegers = first.filter(({ integer }) => integer).length;
    this.isFirstBinary = first.length > 0 && first.every(isBinary);
    this.hasIntegerRecourse = columns.some(({ integer, stage }) => integer && stage > 0);
    this.hasIntegers = this.hasIntegerRecourse || this.firstIntegers > 0;
    this.isDiscrete = model.sources.every(({ kind }) => kind === "discrete");
    this.scenarios = scenarioCount(model);
    this.recourseWork = 500 + 20 * (entries + columns.length - first.length + rows.length);
    this.largestWasmSample = Math.floor(9e8 / (8 * model.random.length + 64));
  }

  /** The independent parts that are left of one outcome once the first stage is fixed. */
  get blocks(): number {
    return blocksOf(this.model).count;
  }

  /** Those of the features that the model has. */
  has(...features: Feature[]): Obstacle[] {
    this.found ??= featuresOf(this.model);
    return this.found.filter(({ feature }) => features.includes(feature));
  }

  isRandom(kind: RandomKind): boolean {
    return this.model.random.some((entry) => entry.kind === kind);
  }
}

export const profileOf = once((model: Model) => new Profile(model));
