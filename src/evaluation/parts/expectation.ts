// The exact expected objective of a decision from the instances of the parts, however many scenarios they combine into.
import { WasmStatus } from "../../engines/wasm/exports.generated.js";
import { numericalFailure } from "../../engines/wasm/instance.js";
import { GRACE, type Job, runPhase } from "../../job/job.js";
import { signOf } from "../../model/model.js";
import { allInstances, constantsIn } from "../../model/rewriting/blocks-instances.js";
import { partsOf } from "../../model/rewriting/blocks-parts.js";
import { meanOutcome } from "../../model/scenarios.js";
import type { PassTask } from "./pass-task.js";
import { Passes } from "./passes.js";

/** Of the minimisation: NaN if some instance has no recourse, and `null` if the job was stopped before the end. */
export async function expectationByParts(job: Job, decision: Float64Array): Promise<number | null> {
  const { model } = job;
  const instances = allInstances(model);
  const outlasting = (task: PassTask): PassTask => ({ ...task, outlastsStop: true });
  const passes = new Passes(model, instances, (tasks) => runPhase(job, "evaluation", tasks.map(outlasting), GRACE / 2));
  if (job.bases) passes.bases = [...job.bases];
  const solved = await passes.at(decision);
  if (!solved) return null;
  let sum = constantsIn(model, { count: 1, values: meanOutcome(model) })[0];
  for (const [j, value] of decision.entries()) sum += signOf(model) * model.columns[j].cost * value;
  for (const { part, first, statuses, cuts } of solved) {
    const stride = partsOf(model)[part].reach.length + 1;
    for (const [s, status] of statuses.entries()) {
      if (status === WasmStatus.failed) throw numericalFailure();
      if (status === WasmStatus.infeasible) return Number.NaN;
      sum += status === WasmStatus.unbounded ? -Infinity : instances[part].weights[first + s] * cuts[s * stride];
    }
  }
  return sum;
}
