// The tasks that price a decision, each giving weighted sums over blocks of outcomes.
import { PartPricer } from "../engines/wasm/part-pricer.js";
import { type Prices, WasmPricer } from "../engines/wasm/pricer.js";
import { isPricedByParts } from "../job/by-parts.js";
import type { Engine } from "../job/options.js";
import type { Draw, Task, TaskContext } from "../job/tasks.js";
import { clamp } from "../model/algebra.js";
import { type Model, type Outcomes, signOf } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { scenarioRange } from "../model/scenarios.js";
import { hasRareOutcomes } from "../sampling/rare.js";
import { Sampler } from "../sampling/sampler.js";
import type { Tilt } from "../sampling/tilt.js";
import { stepOf, widestGap } from "./rounding.js";

/** Prices a decision on independent blocks, numbered from `draw.index`, with these many outcomes in each. */
export interface BlocksTask extends Task<PricingResult> {
  readonly kind: "blocks";
  readonly engine: Engine;
  readonly decision: Float64Array;
  readonly draw: Draw;
  readonly sizes: readonly number[];
  /** Outcomes, apart from every block, on which the core first gathers vertices. */
  readonly pilot: number;
  /** Whether each block is joined by a larger one on which only those vertices are scored. */
  readonly usesControl: boolean;
  /** Tails that are drawn more often than they occur. */
  readonly tilt?: Tilt;
  readonly keepsValues?: boolean;
}

/** Prices a decision on scenarios `from ≤ s < to`, as one block. */
export interface ScenariosTask extends Task<PricingResult> {
  readonly kind: "scenarios";
  readonly engine: Engine;
  readonly decision: Float64Array;
  readonly from: number;
  readonly to: number;
  readonly keepsValues?: boolean;
}

/** The objective in each outcome of a block; NaN where the recourse is infeasible. Without weights they count alike. */
export interface KeptValues {
  readonly values: Float64Array;
  readonly weights?: Float64Array;
}

/** Weighted sums over one block. */
export interface BlockSums {
  readonly count: number;
  /** The weight of the outcomes with and without a feasible recourse. */
  readonly feasible: number;
  readonly lost: number;
  /** Of the objective, over the feasible outcomes. */
  readonly value: number;
  /** Of its squared distance from the block's own mean. */
  readonly squares: number;
  /** How far one outcome moves the block's mean by crossing a jump of the objective; and the same with the control. */
  readonly step?: number;
  readonly controlledStep?: number;
  /** In a block of scenarios: the widest jump. */
  readonly jump?: number;
  /** Of the vertices' minorant over the same outcomes; and over the larger block, with that block's weight. */
  readonly control?: { readonly here: number; readonly elsewhere: number; readonly weight: number };
  /** With `keepsValues`. */
  readonly kept?: KeptValues;
}

export interface PricingResult {
  readonly blocks: BlockSums[];
  readonly feasibilityCuts: Float64Array;
}

const NO_CUTS = new Float64Array(0);
/** The larger block costs about this share of its LP block's time, within these multiples of its size. */
const CONTROL_WORK = 0.8;
const CONTROL_MULTIPLES = { least: 2, most: 32 };

type Pricer = Pick<WasmPricer, "price" | "minorants" | "controlVertices">;

const corePricer = ({ module, model }: Pick<TaskContext, "model" | "module">, decision: Float64Array): Pricer =>
  isPricedByParts(model) ? new PartPricer(module, model, decision) : new WasmPricer(module, model, decision);

/** The last pilot of each task context. It is a function of its key, so keeping it changes no result. */
const pilots = new WeakMap<TaskContext, { key: string; pricer: Pricer }>();

function pilotedPricer({ decision, draw, pilot, tilt }: BlocksTask, context: TaskContext): Pricer {
  const key = `${draw.seed} ${draw.sampling} ${draw.purpose} ${pilot} ${decision.join()} ${tilt?.map(({ scores, share }) => `${scores} ${share}`)}`;
  const last = pilots.get(context);
  if (last?.key === key) return last.pricer;
  const pricer = corePricer(context, decision);
  const sampler = new Sampler(context.model, { ...draw, purpose: `${draw.purpose} pilot`, index: 0 });
  if (pilot > 0 && pricer instanceof WasmPricer) pricer.price(sampler.drawRare(pilot, tilt), true);
  pilots.set(context, { key, pricer });
  return pricer;
}

function controlMultiple(model: Model, vertices: number): number {
  const nanoseconds = 30 + model.random.length * (12 + vertices / 25);
  const multiple = Math.round((CONTROL_WORK * profileOf(model).recourseWork) / nanoseconds);
  return clamp(multiple, CONTROL_MULTIPLES.least, CONTROL_MULTIPLES.most);
}

export function sumsOf(values: Float64Array, { weights }: Pick<Outcomes, "weights">, keepsValues = false): BlockSums {
  const count = values.length;
  let feasible = 0;
  let lost = 0;
  let value = 0;
  for (let s = 0; s < count; s++) {
    const weight = weights ? weights[s] : 1 / count;
    if (Number.isNaN(values[s])) lost += weight;
    else {
      feasible += weight;
      value += weight * values[s];
    }
  }
  let squares = 0;
  for (let s = 0; s < count; s++)
    squares += (weights ? weights[s] : 1 / count) * (values[s] - value / feasible) ** 2 || 0;
  return { count, feasible, lost, value, squares, ...(keepsValues && { kept: { values, weights } }) };
}

/** With the step, where the block is a sample. */
function sampleSums(values: Float64Array, outcomes: Outcomes, keepsValues = false): BlockSums & { step: number } {
  const sums = sumsOf(values, outcomes, keepsValues);
  return { ...sums, step: stepOf(values, outcomes, sums.value / sums.feasible) };
}

/** The objective of the minimisation for each outcome: NaN where infeasible, −∞ where unbounded. */
export async function priceEach(
  { model, module }: Pick<TaskContext, "model" | "module">,
  engine: Engine,
  decision: Float64Array,
  outcomes: Outcomes,
): Promise<Omit<Prices, "minorants">> {
  if (engine === "core") return corePricer({ module, model }, decision).price(outcomes, true);
  if (profileOf(model).hasIntegerRecourse) {
    const { priceIntegerRecourse } = await import("../engines/scenario/integer-recourse.js");
    return { values: await priceIntegerRecourse(module, model, decision, outcomes), cuts: NO_CUTS };
  }
  const { priceWithHighs } = await import("./extensive.js");
  const values = await priceWithHighs(model, decision, outcomes);
  return { values: values.map((value) => signOf(model) * value), cuts: NO_CUTS };
}

/** As `priceEach`, for many small batches. */
export function pricerOf(context: TaskContext, engine: Engine, decision: Float64Array) {
  const pricer = engine === "core" ? corePricer(context, decision) : null;
  return async (outcomes: Outcomes): Promise<Float64Array> =>
    (pricer ? pricer.price(outcomes, true) : await priceEach(context, engine, decision, outcomes)).values;
}

export async function priceScenarios(task: ScenariosTask, context: TaskContext): Promise<PricingResult> {
  const outcomes = scenarioRange(context.model, task.from, task.to);
  const { values, cuts } = await priceEach(context, task.engine, task.decision, outcomes);
  // Samples hold rare outcomes at their exact probabilities, so the jumps to those are not rounded.
  const jump = hasRareOutcomes(context.model) ? 0 : widestGap(values.length, (s) => values[s]);
  return { blocks: [{ ...sumsOf(values, outcomes, task.keepsValues), jump }], feasibilityCuts: cuts };
}

async function priceBlock(task: BlocksTask, b: number, context: TaskContext): Promise<[BlockSums, Float64Array]> {
  const sampler = new Sampler(context.model, { ...task.draw, index: task.draw.index + b });
  const outcomes = sampler.drawRare(task.sizes[b], task.tilt);
  if (task.engine !== "core") {
    const { values } = await priceEach(context, task.engine, task.decision, outcomes);
    return [sampleSums(values, outcomes, task.keepsValues), NO_CUTS];
  }
  const pricer = pilotedPricer(task, context);
  const { values, minorants, cuts } = pricer.price(outcomes, false);
  const sums = sampleSums(values, outcomes, task.keepsValues);
  const vertices = pricer.controlVertices;
  if (!task.usesControl || vertices === 0) return [sums, cuts];
  const larger = sampler.drawRare(outcomes.count * controlMultiple(context.model, vertices), task.tilt);
  const { value: elsewhere, feasible: weight, step } = sampleSums(pricer.minorants(larger), larger);
  const excesses = values.map((value, s) => value - minorants[s]);
  const control = { here: sumsOf(minorants, outcomes).value, elsewhere, weight };
  return [{ ...sums, control, controlledStep: Math.hypot(step, sampleSums(excesses, outcomes).step) }, cuts];
}

export async function priceBlocks(task: BlocksTask, context: TaskContext): Promise<PricingResult> {
  const blocks: BlockSums[] = [];
  let feasibilityCuts: Float64Array = NO_CUTS;
  for (const b of task.sizes.keys()) {
    const [sums, cuts] = await priceBlock(task, b, context);
    blocks.push(sums);
    if (feasibilityCuts.length === 0) feasibilityCuts = cuts;
  }
  return { blocks, feasibilityCuts };
}
