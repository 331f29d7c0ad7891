// Runs a method on the CVaR model of a job. The threshold is that model's last first-stage column, and stays in here:
// decisions are priced on the user's model, by the measure itself.

import type { MethodResult } from "../evaluation/method-result.js";
import { aversionOf, LEAST_IN_TAIL } from "../evaluation/tail.js";
import type { Job } from "../job/job.js";
import type { Settings } from "../job/options.js";
import { type View, viewedJob } from "../job/views.js";
import { StodecError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { cvarObstacle } from "../model/rewriting/cvar.js";

/** Refuses a measure that cannot even be priced. */
export function checkMeasurable({ stages }: Model, { cvar }: Settings): void {
  if (cvar === null || stages.length <= 2) return;
  throw new StodecError(
    `--cvar takes two stages, and the model has ${stages.length}. Drop --cvar to use the expected objective.`,
    stages[2].origin,
  );
}

/** The view that a method must solve; none where the measure is the mean, or where the method ignores all spread. */
export function averseView(model: Model, settings: Settings): View | undefined {
  const aversion = aversionOf(settings);
  if (!aversion || aversion.weight === 0 || model.random.length === 0 || settings.method === "mean") return undefined;
  const obstacle = cvarObstacle(model);
  if (!obstacle) return { kind: "cvar", ...aversion };
  throw new StodecError(
    `No method can optimise CVaR for this model, because ${obstacle.text}. Make that term piecewise linear, or use ` +
      "--risk-weight 0 to optimise the mean and still see VaR and CVaR.",
    obstacle.origin,
  );
}

function warnOfThinTail({ settings, warnings }: Job, { replications }: MethodResult): void {
  const samples = Math.max(0, ...replications.map((each) => each.samples));
  const inTail = samples * (1 - (settings.cvar ?? 0));
  if (settings.method === "exact" || samples === 0 || inTail >= LEAST_IN_TAIL / 4) return;
  warnings.push(
    `A sample of ${samples.toLocaleString("en-US")} outcomes has only about ${+inTail.toPrecision(2)} in the tail that ` +
      "CVaR measures, so the decision may be far from the best. The gap still holds; narrow it with --gap.",
  );
}

export async function withMeasure(job: Job, method: (job: Job) => Promise<MethodResult>): Promise<MethodResult> {
  const view = averseView(job.model, job.settings);
  if (!view) return method(job);
  const solved = await method({ ...viewedJob(job, view), plain: job });
  warnOfThinTail(job, solved);
  return { ...solved, decision: solved.decision?.slice(0, -1) ?? null };
}
