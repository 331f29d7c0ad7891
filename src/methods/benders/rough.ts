// A start for a solve by parts. The first passes move far, which takes most of the pivots, so they are made on a much
// smaller problem: the mean outcome, or where nothing is random, a few of the parts that reach the same columns.
import { partUnits } from "../../engines/wasm/part-units.js";
import type { TaskContext } from "../../job/tasks.js";
import { total } from "../../model/algebra.js";
import type { Model } from "../../model/model.js";
import type { Instances } from "../../model/rewriting/blocks-instances.js";
import { partsOf } from "../../model/rewriting/blocks-parts.js";
import { meanOutcome } from "../../model/scenarios.js";
import { Benders } from "./benders.js";
import { problemOf } from "./solve.js";

const OPTIMALITY = 0.02;
const MOST_PASSES = { mean: 7, few: 40 };
/** One part in so many stands for them all, and that must leave at most this share of the work. */
const THINNING = { step: 7, mostShare: 0.3 };

/** `null` if too little would be left out. */
function fewParts(model: Model): Instances[] | null {
  const parts = partsOf(model);
  const alike = new Map<string, number[]>();
  for (const [p, { reach }] of parts.entries()) {
    if (!alike.get(reach.join())?.push(p)) alike.set(reach.join(), [p]);
  }
  const none = new Float64Array(0);
  const instances: Instances[] = parts.map(() => ({ count: 0, values: none, weights: none }));
  for (const members of alike.values()) {
    const count = Math.ceil(members.length / THINNING.step);
    const weights = Float64Array.of(members.length / count);
    for (let k = 0; k < count; k++)
      instances[members[Math.floor((k + 0.5) * weights[0])]] = { count: 1, values: none, weights };
  }
  const work = total(parts.map(({ size }, p) => size * instances[p].count));
  return work <= THINNING.mostShare * total(parts.map(({ size }) => size)) ? instances : null;
}

export async function solveRoughly(context: TaskContext) {
  const { model } = context;
  const units = partUnits(model).first;
  const request = {
    start: units.map(() => 0),
    units,
    feasibilityCuts: new Float64Array(0),
    optimality: OPTIMALITY,
    wantsCorner: false,
  };
  const mean = problemOf(model, { count: 1, values: meanOutcome(model) }, request);
  const isRandom = model.random.length > 0;
  const instances = isRandom ? mean.instances : fewParts(model);
  if (!instances) return { status: "done", units, decision: null };
  const benders = new Benders(context, { ...mean, instances, mostPasses: MOST_PASSES[isRandom ? "mean" : "few"] });
  const status = await benders.solve();
  return { status, units, decision: status === "unbounded" ? null : benders.search.best };
}
