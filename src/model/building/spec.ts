// The plain objects that `buildModel` takes.
import type { Law, Sense } from "../model.js";

/** A stage's name, or its number counted from 0. */
export type StageSpec = number | string;

export interface ColumnSpec {
  name: string;
  /** By default the first. */
  stage?: StageSpec;
  cost?: number;
  /** By default 0. */
  lower?: number;
  /** By default `Infinity`. */
  upper?: number;
  integer?: boolean;
  label?: string;
}

export interface RowSpec {
  name: string;
  /** By default the latest stage among its columns. */
  stage?: StageSpec;
  /** By column name. */
  coefficients: Readonly<Record<string, number>> | ReadonlyMap<string, number>;
  type: "<=" | ">=" | "=";
  rhs?: number;
  /** Bounds an inequality on its other side too, this far from `rhs`. */
  range?: number;
}

/** An entry of the symmetric Q in ½·xᵀQx. Give each pair once: `["X", "Y"]` with 3 adds 3·X·Y, `["X", "X"]` adds 1.5·X². */
export interface QuadraticSpec {
  columns: readonly [string, string];
  value: number;
}

/**
 * `{row}` is a right-hand side, `{row, column}` a coefficient, `{column}` a cost, `{column, bound}` a bound,
 * and `{constant: true}` the objective's constant.
 */
export interface PlaceSpec {
  row?: string;
  column?: string;
  bound?: "lower" | "upper";
  constant?: true;
}

/** One independent entry. Without `probabilities`, the values are equally likely. */
export type RandomSpec = PlaceSpec & ({ values: readonly number[]; probabilities?: readonly number[] } | { law: Law });

/** Entries that vary together. */
export type BlockSpec = { name?: string; entries: readonly PlaceSpec[] } & (
  | {
      /** For each realisation, one value for each entry. */
      values: readonly (readonly number[])[];
      probabilities?: readonly number[];
    }
  | {
      /** Entry e is `offsets[e]` plus the sum of `coefficients[e]` × driver, over independent drivers. */
      drivers: readonly { law: Law; coefficients: readonly number[] }[];
      offsets?: readonly number[];
    }
);

export interface ScenarioSpec {
  name?: string;
  /** Of the whole path. */
  probability: number;
  /** An earlier scenario, which supplies what `values` omits. By default the columns and rows supply it. */
  parent?: string;
  /** Where it branches from its parent. By default the second stage, or with a parent the first in which they differ. */
  stage?: StageSpec;
  values?: readonly (PlaceSpec & { value: number })[];
}

/** Each of `random`, each of `blocks`, and `scenarios` as a whole are independent of one another. */
export interface ModelSpec {
  name?: string;
  /** By default `"min"`. */
  sense?: Sense;
  objectiveName?: string;
  constant?: number;
  /** Their names. By default STAGE1, STAGE2, …, as many as the columns use. */
  stages?: readonly string[];
  columns: readonly ColumnSpec[];
  rows?: readonly RowSpec[];
  quadratic?: readonly QuadraticSpec[];
  random?: readonly RandomSpec[];
  blocks?: readonly BlockSpec[];
  scenarios?: readonly ScenarioSpec[];
}
