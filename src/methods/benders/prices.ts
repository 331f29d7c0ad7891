// Every column's value and every row's dual of a two-stage LP with nothing random, such as a whole problem.
//
// The optimum sits on a kink of the recourse, so the duals of the parts at the final decision prove nothing about the
// first stage. Each cut came from the duals of one pass. Their sum, weighted by the multipliers that prove the bound,
// is dual feasible for the whole LP and has at least the bound as its value.
import { CUT, strideOf } from "../../engines/interior/cut-program.js";
import { partUnits } from "../../engines/wasm/part-units.js";
import { wasmParts } from "../../engines/wasm/parts.js";
import type { Solved } from "../../evaluation/parts/passes.js";
import type { TaskContext } from "../../job/tasks.js";
import { signOf } from "../../model/model.js";
import { partsOf } from "../../model/rewriting/blocks-parts.js";
import { Benders, type Verdict } from "./benders.js";
import type { Proof } from "./proof.js";
import { problemOf } from "./solve.js";

/** In the model's own sense, and in the order of its columns and rows. */
export interface WholeSolution {
  readonly objective: number;
  readonly values: Float64Array;
  /** The rate at which the optimum changes with each row's right-hand side. */
  readonly duals: Float64Array;
}

/** Of the minimisation. With nothing random, each part is one group with one instance. */
function weightedDuals(
  { model }: TaskContext,
  benders: Benders,
  passes: readonly (readonly Solved[])[],
  proof: Proof,
): Float64Array {
  const duals = new Float64Array(model.rows.length);
  for (const [p, group] of benders.groups.all.entries()) {
    const { rows } = partsOf(model)[p];
    for (let c = 0, at = 0; c < group.count; c++, at += strideOf(group)) {
      const multiplier = group.records[at + CUT.multiplier];
      const behind = passes[group.records[at + CUT.pass]][p].duals as Float64Array;
      if (multiplier > 0) for (let i = 0; i < rows.length; i++) duals[rows[i]] += multiplier * behind[i];
    }
  }
  const { modelRows, lowerRows, upperRows } = benders.first;
  for (const [i, row] of modelRows.entries()) duals[row] = proof.rowDuals[i];
  for (const [j, reduced] of proof.reducedCosts.entries()) {
    const bounding = (reduced > 0 ? lowerRows : upperRows)[j];
    if (bounding) duals[bounding[0]] += reduced / bounding[1];
  }
  return duals;
}

/**
 * Solves the model from `start`, to the gap `optimality`, or says why not. With `keepsStart`, the values are those of
 * `start`, which must be a feasible decision, and only the duals are sought.
 */
export async function wholeSolution(
  context: TaskContext,
  start: Float64Array,
  optimality: number,
  keepsStart = false,
): Promise<WholeSolution | Exclude<Verdict, "optimal">> {
  const { model, module } = context;
  if (model.random.length > 0) throw new Error("Only a model with nothing random has one solution to give");
  const problem = problemOf(model, null, {
    start,
    units: partUnits(model).first,
    optimality,
    feasibilityCuts: new Float64Array(0),
    wantsCorner: true,
  });
  const passes: (readonly Solved[])[] = [];
  let duals: Float64Array = new Float64Array(model.rows.length);
  const benders: Benders = new Benders(context, problem, {
    onPass(pass, solved) {
      passes[pass] = solved;
    },
    onBound(proof) {
      duals = weightedDuals(context, benders, passes, proof);
    },
  });
  const verdict = await benders.solve();
  if (verdict !== "optimal") return verdict;

  const x = keepsStart ? start : benders.search.centre;
  const values = new Float64Array(model.columns.length);
  const { bases } = benders.passes;
  values.set(x);
  for (const [part, { columns }] of partsOf(model).entries()) {
    const recourse = wasmParts(module, model).valuesAt(x, {
      part,
      count: 1,
      values: new Float64Array(0),
      bases: bases[part],
    });
    if (!recourse) return "stalled";
    for (const [place, j] of columns.entries()) values[j] = recourse[place] + 0;
  }
  const objective = values.reduce((sum, value, j) => sum + model.columns[j].cost * value, model.constant);
  return { objective, values, duals: duals.map((dual) => signOf(model) * dual + 0) };
}
