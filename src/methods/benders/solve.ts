// Solves one sample, or every scenario, part by part.
import type { ReplicationResult } from "../../evaluation/method-result.js";
import type { TaskContext } from "../../job/tasks.js";
import { total } from "../../model/algebra.js";
import type { Model, Outcomes } from "../../model/model.js";
import { weightOf } from "../../model/nodes.js";
import { allInstances, constantsIn, instancesIn } from "../../model/rewriting/blocks-instances.js";
import { partsOf } from "../../model/rewriting/blocks-parts.js";
import { meanOutcome } from "../../model/scenarios.js";
import { Benders, type BendersState, type Problem } from "./benders.js";

/** Progress is saved so far apart that saving takes at most this share of the time. When it is saved changes no result. */
const SAVE = { leastMilliseconds: 500, share: 0.05 };

export type Request = Omit<Problem, "instances" | "constant">;
export type PartsResult = Pick<ReplicationResult, "status" | "decision" | "estimate" | "bound" | "bases">;

/** Without `outcomes`, over every scenario. */
export function problemOf(model: Model, outcomes: Outcomes | null, request: Request): Problem {
  const instances = outcomes ? partsOf(model).map((part) => instancesIn(model, part, outcomes)) : allInstances(model);
  const over = outcomes ?? { count: 1, values: meanOutcome(model) };
  const constants = constantsIn(model, over);
  const constant = constants[0] + total(constants.map((each, s) => (each - constants[0]) * weightOf(over, s)));
  return { ...request, instances, constant };
}

/** Integrality is left out. `onProgress` hears what would stand if the work ended there. */
export async function solveByParts(
  context: TaskContext,
  outcomes: Outcomes | null,
  request: Request,
  onProgress?: (result: PartsResult) => void,
): Promise<PartsResult> {
  const problem = problemOf(context.model, outcomes, request);
  const benders = new Benders(context, problem);
  const resultOf = (status: PartsResult["status"]): PartsResult => {
    const { best, upper, bound } = benders.search;
    return {
      status,
      decision: best,
      estimate: upper + problem.constant,
      bound: Math.min(bound, upper) + problem.constant,
    };
  };
  const { crew } = context;
  const saved = await crew?.progress?.load();
  if (saved) benders.restore(saved as BendersState);
  let [savedAt, spacing] = [performance.now(), SAVE.leastMilliseconds];
  let unsaved: BendersState | null = null;
  const status = await benders.solve(async () => {
    const result = resultOf("stopped");
    const gap = (result.estimate - result.bound) / Math.abs(result.estimate);
    onProgress?.(result);
    if (Number.isFinite(gap)) crew?.reportGap(gap);
    if (!crew?.progress) return;
    unsaved = benders.state;
    const now = performance.now();
    if (now - savedAt < spacing) return;
    await crew.progress.save(unsaved);
    [unsaved, savedAt] = [null, performance.now()];
    spacing = Math.max(SAVE.leastMilliseconds, (savedAt - now) / SAVE.share);
  });
  if (status === "stopped" && unsaved) await crew?.progress?.save(unsaved);
  return { ...resultOf(status), ...(!outcomes && { bases: benders.passes.bases }) };
}
