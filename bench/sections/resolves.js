// Re-solving the recourse LP for a new outcome, against warm CLP on the same sequence.
import { WasmPricer } from "../../dist/engines/wasm/pricer.js";
import { withRescue } from "../../dist/engines/wasm/rescue.js";
import { wasmModule } from "../../dist/run/node/wasm-module.js";
import { clpResolve } from "../support/clp-resolves.js";
import { agrees, draw, hasSequence, sequenceOf, solveInTurn } from "../support/recourse-sequence.js";
import { duration, figure } from "../support/table.js";

/** The evaluation gathers vertices on a pilot of this share of its outcomes. */
const PILOT_SHARE = 1 / 16;

/** As the evaluation does it. The time and the pivots include the setting up and the pilot. */
async function solveFromVertices(model, sequence) {
  const { x, outcomes, firstCost } = sequence;
  const module = await wasmModule();
  const pilot = draw(model, "bench pilot", PILOT_SHARE * outcomes.count);
  return withRescue(() => {
    const started = performance.now();
    const pricer = new WasmPricer(module, model, x);
    pricer.price(pilot, true);
    const { values } = pricer.price(outcomes, false);
    const seconds = (performance.now() - started) / 1000;
    const optima = values.map((value) => value - firstCost);
    if (!agrees(sequence, optima)) throw new Error("the core's two ways of solving disagree on an optimum");
    return { seconds: seconds / outcomes.count, pivots: pricer.counts.pivots / outcomes.count };
  });
}

const shown = ({ seconds, pivots }) => `${duration(seconds)}, ${figure(pivots)} pivots`;

export async function resolves(session, item) {
  const clp = hasSequence(item) && (await clpResolve(session, item));
  if (!clp) return [];
  const sequence = await sequenceOf(session, item);
  const ways = [
    ["the best stored vertex", await session.fastest(() => solveFromVertices(item.model, sequence))],
    ["the last basis", await session.fastest(() => solveInTurn(sequence))],
  ];
  return ways.map(([start, ours]) => ({
    work: `${item.name}: a re-solve from ${start} (${shown(ours)})`,
    against: `CLP, warm, ${clp.setting.title} (${shown(clp)})`,
    ratio: clp.seconds / ours.seconds,
    target: item.targets.resolve,
    faster: true,
  }));
}
