// The expected cost of a policy whose cuts are frozen.
//
// Let θₜ be stage t's cost to go at the state that it chose, and Qₜ the mean of the next stage's LP optima from that
// state. The policy's expected cost is the first stage's optimum plus E[Σₜ (Qₜ − θₜ)], discounted, plus what keeping
// the integers whole adds to each LP on the way. This holds for any cuts, and for any unbiased estimate of Qₜ. The
// terms are small, so they vary far less than the costs of whole paths do.
import type { StageDecision } from "../../engines/wasm/sddp/core.js";
import type { TaskContext } from "../../job/tasks.js";
import { total } from "../../model/algebra.js";
import { weightOf } from "../../model/nodes.js";
import { isSampled, samplerOf, stageOutcome } from "./outcomes.js";
import { Session } from "./session.js";
import type { Priced, PricingTask } from "./tasks.js";

class PolicyFailed extends Error {}
class Stopped extends Error {}

const thetaOf = ({ values }: StageDecision): number => values[values.length - 1];

/** What follows a decision costs this much more than its θ said. `excess` leaves out the integers' part. */
interface Surplus {
  cost: number;
  excess: number;
}

function decided(session: Session, future: number, state: Float64Array, node: number, o: number): StageDecision {
  const table = session.tables[session.graph.nodes[node].noise];
  const decision = session.decide(future, state, node, stageOutcome(session.graph, node, table, o));
  if (decision.status !== "optimal") throw new PolicyFailed(session.explain(decision.status, node, state));
  return decision;
}

async function overTree(
  session: Session,
  from: number,
  made: StageDecision,
  pause: () => Promise<void>,
): Promise<Surplus> {
  const { nodes, futures } = session.graph;
  const { future } = nodes[from];
  const state = session.statesOf(from, made);
  const sum = { cost: -thetaOf(made), excess: -thetaOf(made) };
  for (const { node, chance } of futures[future].successors) {
    const table = session.tables[nodes[node].noise];
    // All outcomes of a node are solved before any is followed, so that they share one LP.
    const decisions = Array.from({ length: table.count }, (_, o) => decided(session, future, state, node, o));
    const isLast = futures[nodes[node].future].successors.length === 0;
    await pause();
    for (const [o, decision] of decisions.entries()) {
      const later = isLast ? { cost: 0, excess: 0 } : await overTree(session, node, decision, pause);
      sum.cost += chance * weightOf(table, o) * (decision.value + later.cost);
      sum.excess += chance * weightOf(table, o) * (decision.relaxed + later.excess);
    }
  }
  return sum;
}

function alongPath(session: Session, first: StageDecision, renew: (noise: number) => void): Surplus {
  const { nodes, futures } = session.graph;
  const sum = { cost: 0, excess: 0 };
  for (let node = 0, decision = first, weight = 1; futures[nodes[node].future].successors.length > 0; ) {
    const { future } = nodes[node];
    const { successors } = futures[future];
    const state = session.statesOf(node, decision);
    for (const noise of new Set(successors.map((next) => nodes[next.node].noise))) renew(noise);
    const expected = session.core.expect(future, state);
    if (expected.status !== "optimal") throw new PolicyFailed(session.explain(expected.status));
    sum.excess += weight * (expected.value - thetaOf(decision));

    const chances = successors.map(({ chance }) => chance);
    const step = session.pick(chances, session.exploration);
    node = successors[step.index].node;
    const outcome = session.pick(session.tables[nodes[node].noise].weights ?? [1], session.exploration);
    weight *= total(chances) * step.ratio * outcome.ratio;
    decision = decided(session, future, state, node, outcome.index);
    sum.cost += weight * (decision.value - decision.relaxed);
  }
  return { cost: sum.cost + sum.excess, excess: sum.excess };
}

export async function price(task: PricingTask, context: TaskContext): Promise<Priced> {
  const session = new Session(context, task);
  const { graph } = session;
  const draw = samplerOf(graph, { ...task.paths, size: task.sample.size });
  const renew = (noise: number) => {
    if (task.over !== "law" || !isSampled(graph.noises[noise])) return;
    session.tables[noise] = draw(noise);
    session.core.setTable(noise, session.tables[noise]);
  };
  const pause = async () => {
    await session.breathe();
    if (!task.isLate && context.shouldStop()) throw new Stopped();
  };
  const first = session.decideFirst();
  const [{ cost, rhs }] = graph.programs;
  const isDecided = first.status === "optimal";
  const found = {
    status: "done" as const,
    decision: isDecided ? first.values.slice(0, graph.programs[0].own.columns) : null,
    bound: isDecided ? first.bound : -Infinity,
    size: cost.reduce((sum, each, j) => sum + Math.abs(each * first.values[j]), Math.abs(rhs[rhs.length - 1])),
    costs: [] as number[],
    excesses: [] as number[],
  };
  try {
    if (!isDecided) throw new PolicyFailed(session.explain(first.status));
    for (let path = 0; path < task.count; path++) {
      const surplus =
        task.over === "tree" ? await overTree(session, 0, first, pause) : alongPath(session, first, renew);
      found.costs.push(first.value + surplus.cost);
      found.excesses.push(surplus.excess);
      if (path + 1 < task.count) await pause();
    }
  } catch (error) {
    if (error instanceof Stopped) return { ...found, status: "stopped", cuts: [] };
    if (!(error instanceof PolicyFailed)) throw error;
    return { ...found, failure: error.message, cuts: session.newCuts() };
  }
  const cuts = session.newCuts();
  return { ...found, cuts, ...(cuts.length > 0 && { failure: "Some stage has too few cuts to decide by." }) };
}
