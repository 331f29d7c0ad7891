// One sample with integers, by a search that takes its outcomes one at a time. Where no such search suits the model, or
// one stalls, HiGHS gets the extensive form, and the better decision and the better bound stand.
import { distinctOutcomes } from "../../evaluation/distinct.js";
import type { ReplicationResult } from "../../evaluation/method-result.js";
import type { TaskContext } from "../../job/tasks.js";
import type { Outcomes } from "../../model/model.js";
import { allScenarios } from "../../model/scenarios.js";
import { sampleOf, screened, secondsSince, solveSample } from "../sample/solve.js";
import type { SampleTask } from "../sample/task.js";
import { BoxSearch } from "./boxes.js";
import { searchFor } from "./choice.js";
import { GroupSearch } from "./groups.js";
import type { Found, Search } from "./search.js";

const OFFER_MILLISECONDS = 50;

function joined(a: Found, b: ReplicationResult): ReplicationResult {
  const { decision, estimate } = b.decision && b.estimate <= a.estimate ? b : a;
  if (!decision && b.status !== "stopped") return b;
  const isRefuted = b.status === "infeasible";
  const bound = Math.min(isRefuted ? a.bound : Math.max(a.bound, b.bound), estimate);
  return { ...b, status: isRefuted ? "stalled" : b.status, decision, estimate, bound };
}

function begin(task: SampleTask, context: TaskContext, outcomes: Outcomes, name: "boxes" | "groups"): Search {
  if (name === "groups") return new GroupSearch(context, outcomes, task.optimality);
  const aversion = task.view?.kind === "cvar" ? task.view : null;
  return new BoxSearch(context, (aversion && context.plain) || context.model, outcomes, task.optimality, aversion);
}

export async function solveByScenario(
  task: SampleTask,
  context: TaskContext,
  name = searchFor(task.view?.kind === "cvar" ? (context.plain ?? context.model) : context.model, task.samples),
): Promise<ReplicationResult> {
  if (!name) return solveSample(task, context);
  const started = performance.now();
  const { model } = context;
  const { draw, samples } = task;
  const outcomes = draw ? distinctOutcomes(model, screened(context, sampleOf(model, draw, task))) : allScenarios(model);
  const search = begin(task, context, outcomes, name);
  const result = (status: ReplicationResult["status"]) => ({
    status,
    ...search.standing,
    samples,
    vertices: 0,
    seconds: secondsSince(started),
  });
  for (let offered = -Infinity, ending = null; ending !== "stalled"; ending = await search.step()) {
    if (ending) return result(ending);
    if (performance.now() - offered < OFFER_MILLISECONDS) continue;
    context.offer(result("stopped"));
    await context.pause();
    if (context.shouldStop()) return result("stopped");
    offered = performance.now();
  }
  if (context.shouldStop()) return result("stopped");
  context.offer(result("stopped"));
  const both = (other: ReplicationResult) => ({ ...joined(search.standing, other), seconds: secondsSince(started) });
  return both(await solveSample(task, { ...context, offer: (best) => context.offer(both(best as ReplicationResult)) }));
}
