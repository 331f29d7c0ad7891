// A model's recourse LP at SD's decision, with a sequence of right-hand sides, and the core's simplex timed on it.
import { verdictOf } from "../../dist/engines/wasm/exports.generated.js";
import { WasmInstance } from "../../dist/engines/wasm/instance.js";
import { withRescue } from "../../dist/engines/wasm/rescue.js";
import { wasmStages } from "../../dist/engines/wasm/stages.js";
import { decisionVector } from "../../dist/evaluation/decision.js";
import { obstaclesOf } from "../../dist/methods/plan.js";
import { sd } from "../../dist/methods/sd/method.js";
import { wasmModule } from "../../dist/run/node/wasm-module.js";
import { Sampler } from "../../dist/sampling/sampler.js";

const OUTCOMES = 2048;
const AGREEMENT = 1e-6;

/** Whether outcomes change nothing of the recourse LP but its right-hand side. */
export const hasSequence = ({ model }) =>
  obstaclesOf(model, sd).length === 0 &&
  model.quadratic.length === 0 &&
  model.random.every(({ kind }) => kind !== "cost");

export const draw = (model, purpose, count) =>
  new Sampler(model, { seed: 1, sampling: "lhs", purpose, index: 0 }).draw(count);

/** r − Tx for the mean outcome, and then for each of `outcomes`. */
function rightHandSides({ second, technology, means, shifts }, x, { count, values }) {
  const mean = second.rhs.slice();
  x.forEach((value, j) => {
    const { starts, rows } = technology;
    for (let k = starts[j]; k < starts[j + 1]; k++) mean[rows[k]] -= technology.values[k] * value;
  });
  const sides = new Float64Array((count + 1) * mean.length);
  for (let s = 0; s <= count; s++) sides.set(mean, s * mean.length);
  values.forEach((value, at) => {
    const [s, e] = [Math.floor(at / means.length), at % means.length];
    const { row, column } = shifts[e];
    sides[(s + 1) * mean.length + row] += (column < 0 ? 1 : -x[column]) * (value - means[e]);
  });
  return sides;
}

/** With the recourse `optima` that the core finds, NaN where there is none, which every other solver must match. */
export function sequenceOf(session, { path, model }) {
  return session.once(`sequence ${path}`, async () => {
    const stages = wasmStages(model);
    const x = decisionVector(model, await session.decision(path));
    const outcomes = draw(model, "bench", OUTCOMES);
    const firstCost = x.reduce((sum, value, j) => sum + value * stages.first.cost[j], stages.constant);
    const sequence = { x, firstCost, outcomes, program: stages.second, sides: rightHandSides(stages, x, outcomes) };
    return { ...sequence, ...(await solveInTurn(sequence, true)) };
  });
}

/** Each LP from the last basis. The sides are in the core beforehand; with `reads`, the optima are copied out. */
export async function solveInTurn({ program, sides, outcomes: { count } }, reads = false) {
  const module = await wasmModule();
  return withRescue(() => {
    const core = new WasmInstance(module);
    const rows = program.rhs.length;
    const first = core.put(sides);
    const simplex = core.call.newSimplex(core.putProgram(program), first);
    const unused = core.reserve(rows + program.cost.length);
    const read = () => {
      core.call.simplexRead(simplex, core.figures, unused, unused, unused);
      return core.readFigures();
    };
    const optima = new Float64Array(count).fill(Number.NaN);
    core.call.simplexSolve(simplex, first);
    const before = read()[2];
    const started = performance.now();
    for (let s = 0; s < count; s++) {
      const status = core.call.simplexSolve(simplex, first + 8 * rows * (s + 1));
      if (reads && verdictOf(status) === "optimal") optima[s] = read()[0];
    }
    const seconds = (performance.now() - started) / 1000;
    return { seconds: seconds / count, pivots: (read()[2] - before) / count, optima };
  });
}

/** Whether `optima`, which may be only the first few, are those of the sequence. */
export function agrees(sequence, optima) {
  const size = sequence.optima.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 1);
  return optima.every((optimum, s) => {
    const [ours, theirs] = [sequence.optima[s], optimum ?? Number.NaN];
    return Number.isFinite(ours) ? Math.abs(ours - theirs) <= AGREEMENT * size : !Number.isFinite(theirs);
  });
}
