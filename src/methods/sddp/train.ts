// A task's iterations, from the cuts that it was given.
import type { TaskContext } from "../../job/tasks.js";
import { Session } from "./session.js";
import type { Trained, TrainingTask } from "./tasks.js";

export async function train(task: TrainingTask, context: TaskContext): Promise<Trained> {
  const session = new Session(context, task);
  let status: ReturnType<Session["decideFirst"]>["status"] = "optimal";
  let iterations = 0;
  for (; iterations < task.count && status === "optimal" && !context.shouldStop(); iterations++) {
    status = session.core.iterate(task.stride);
    await session.breathe();
  }
  if (status === "optimal") {
    if (iterations === 0) return { status: "stopped", cuts: [], iterations, bound: -Infinity };
    const first = session.decideFirst();
    status = first.status;
    if (status === "optimal" || status === "stalled") {
      const bound = status === "optimal" ? first.bound : first.relaxed;
      return { status: iterations < task.count ? "stopped" : "done", cuts: session.newCuts(), iterations, bound };
    }
  }
  const message = session.explain(status);
  if (status === "unbounded") return { status, message, cuts: [], iterations, bound: -Infinity };
  const remedy = message.startsWith("Stage 1 ")
    ? ""
    : " No earlier decisions avoid every such failure. Allow a shortfall in that stage, at a penalty.";
  return { status: "infeasible", message: message + remedy, cuts: [], iterations, bound: Infinity };
}
