// The master as an ordinary LP in the core's simplex. It is slow on a wide first stage, but its verdicts are certified
// and its solution is a vertex.
import { type Box, CUT, type CutGroup, type Region, strideOf } from "../../engines/interior/cut-program.js";
import { numericalFailure } from "../../engines/wasm/instance.js";
import { WasmLp, type WasmLpAnswer } from "../../engines/wasm/lp.js";
import { withRescue } from "../../engines/wasm/rescue.js";
import type { WasmProgram } from "../../engines/wasm/units.js";
import { type StepTask, step } from "../../job/steps.js";
import type { TaskContext } from "../../job/tasks.js";
import { matrixOf, type Term } from "../../model/algebra.js";

/** With more rows a solve may take long, so a task that leads hands it to a thread, which can be given up. */
const QUICK_ROWS = 3000;

const solveLp = async ({ module }: TaskContext, program: WasmProgram) => new WasmLp(module, program).solve();

export const masterLp = step("masterLp", solveLp, { engineOf: () => "core" });

async function answerTo(context: TaskContext, program: WasmProgram): Promise<WasmLpAnswer | undefined> {
  const { crew } = context;
  if (!crew || program.rhs.length <= QUICK_ROWS) return withRescue(() => solveLp(context, program));
  const task: StepTask<[WasmProgram], WasmLpAnswer> = { kind: masterLp.name, inputs: [program] };
  return (await crew.run([task]))[0]?.value;
}

/**
 * The minimiser within a finite box, with each cut's multiplier written into its record; `null` if there is no point, or
 * the run was stopped. Without a box, any point that meets the rows and the feasibility cuts.
 */
export async function vertexOf(context: TaskContext, region: Region, groups: readonly CutGroup[], box: Box | null) {
  const { byRow, rowLower, rowUpper } = region;
  const size = region.cost.length;
  const columns = Array.from({ length: size }, (): Term[] => []);
  const [rhs, below, above]: number[][] = [[], [], []];
  const addRow = (low: number, high: number) => {
    const side = Math.abs(low) < Math.abs(high) ? low : high;
    below.push(side - low);
    above.push(high - side);
    return rhs.push(side) - 1;
  };
  for (let i = 0; i < rowLower.length; i++) {
    addRow(rowLower[i], rowUpper[i]);
    for (let k = byRow.starts[i]; k < byRow.starts[i + 1]; k++) columns[byRow.rows[k]].push([i, byRow.values[k]]);
  }
  const cuts: [records: Float64Array, at: number][] = [];
  for (const group of groups) {
    const { records, reach } = group;
    const theta: Term[] = [];
    for (let c = 0, at = 0; c < group.count; c++, at += strideOf(group)) {
      if (!box && records[at + CUT.hasTheta]) continue;
      const row = addRow(-Infinity, -records[at + CUT.constant]);
      cuts.push([records, at]);
      if (records[at + CUT.hasTheta]) theta.push([row, -1]);
      for (const [k, j] of reach.entries())
        if (records[at + CUT.slopes + k] !== 0) columns[j].push([row, records[at + CUT.slopes + k]]);
    }
    if (theta.length > 0) columns.push(theta);
  }
  const extended = (ofX: Float64Array, ofTheta: number) => Float64Array.from(columns, (_, j) => ofX[j] ?? ofTheta);
  const program = {
    matrix: matrixOf(columns),
    cost: box ? extended(region.cost, 1) : new Float64Array(size),
    lower: extended((box ?? region).lower, -Infinity),
    upper: extended((box ?? region).upper, Infinity),
    rhs: Float64Array.from(rhs),
    below: Float64Array.from(below),
    above: Float64Array.from(above),
  };
  const answer = await answerTo(context, program);
  if (!answer || answer.status === "infeasible") return null;
  const { status, values, duals } = answer;
  if (status !== "optimal") throw numericalFailure();
  for (const [c, [records, at]] of cuts.entries()) records[at + CUT.multiplier] = -duals[rowLower.length + c];
  return { x: values.slice(0, size), rowDuals: duals.slice(0, rowLower.length) };
}
