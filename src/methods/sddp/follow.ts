// Runs a policy along whole paths, drawn from the model's own laws or given by the user, and adds up what it pays.
import type { StageDecision } from "../../engines/wasm/sddp/core.js";
import type { ResultOf, TaskContext } from "../../job/tasks.js";
import { total } from "../../model/algebra.js";
import { Sampler } from "../../sampling/sampler.js";
import { stageOutcome } from "./outcomes.js";
import { NO_STATE, Session } from "./session.js";
import type { Path, SimulationTask } from "./tasks.js";

/** Chooses the node and the outcome that follow a future; nothing where the path ends. */
type Step = (future: number) => { node: number; outcome: Float64Array } | undefined;

function drawnSteps(session: Session, { paths }: SimulationTask): Step {
  const { graph } = session;
  const samplers: Sampler[] = [];
  return (future) => {
    const { successors } = graph.futures[future];
    const { node } = successors[session.pick(successors.map(({ chance }) => chance)).index];
    const { noise } = graph.nodes[node];
    const purpose = `${paths.purpose} ${noise}`;
    samplers[noise] ??= new Sampler(graph.noises[noise].law, { ...paths, sampling: "iid", purpose });
    return { node, outcome: stageOutcome(graph, node, samplers[noise].draw(1), 0) };
  };
}

function givenSteps({ graph }: Session, { nodes, outcome }: NonNullable<SimulationTask["given"]>[number]): Step {
  return (future) => {
    const stage = graph.futures[future].stage + 1;
    if (stage >= nodes.length) return undefined;
    return { node: nodes[stage], outcome: Float64Array.from(graph.programs[stage].entries, (e) => outcome[e.entry]) };
  };
}

function followPath(session: Session, first: StageDecision, next: Step, task: SimulationTask): Path {
  const { nodes, futures, programs } = session.graph;
  const values = new Float64Array(task.columns.length).fill(Number.NaN);
  let [node, decision, state, cost, discount, kept] = [0, first, NO_STATE as Float64Array, 0, 1, 0];
  for (;;) {
    if (decision.status !== "optimal")
      return { cost: Number.NaN, failure: session.explain(decision.status, node, state), values };
    const { stage, future } = nodes[node];
    const { firstColumn, columns } = programs[stage].own;
    for (; columns > 0 && task.columns[kept] < firstColumn + columns; kept++)
      values[kept] = decision.values[task.columns[kept] - firstColumn];
    cost += discount * (decision.value - decision.values[decision.values.length - 1]);
    const step = futures[future].successors.length > 0 ? next(future) : undefined;
    if (!step) return { cost, values };
    discount *= total(futures[future].successors.map(({ chance }) => chance));
    state = session.statesOf(node, decision);
    node = step.node;
    decision = session.decide(future, state, node, step.outcome);
  }
}

export async function follow(task: SimulationTask, context: TaskContext): Promise<ResultOf<SimulationTask>> {
  let session = new Session(context, task);
  let first = session.decideFirst();
  const drawn = drawnSteps(session, task);
  const paths: Path[] = [];
  for (let k = 0; k < task.count; k++) {
    const steps = task.given ? givenSteps(session, task.given[k]) : drawn;
    paths.push(followPath(session, first, steps, task));
    // The core learns a cut from a failure, which the policy as it was saved does not have.
    if (paths[k].failure) {
      session = new Session(context, task);
      first = session.decideFirst();
    }
    await session.breathe();
  }
  return { status: "done", paths };
}
