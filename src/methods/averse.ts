// Runs a method on the CVaR model of a job. The threshold is that model's last first-stage column, and stays in here:
// decisions are priced on the user's model, by the measure itself.
import type { MethodResult } from "../evaluation/method-result.js";
import { LEAST_IN_TAIL } from "../evaluation/tail.js";
import type { Job } from "../job/job.js";
import { aversionOf, type Settings } from "../job/options.js";
import type { View } from "../job/tasks.js";
import { viewedJob } from "../job/views.js";
import { StodecError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { cvarObstacle } from "../model/rewriting/cvar.js";
import { inFull } from "../model/words.js";
import type { Method } from "./method.js";

/** Refuses a measure that cannot even be priced. */
export function checkMeasurable({ stages }: Model, { cvar }: Settings): void {
  if (cvar === null || stages.length <= 2) return;
  throw new StodecError(
    `--cvar takes two stages, and the model has ${stages.length}. Drop --cvar to use the expected objective.`,
    stages[2].origin,
  );
}

/** The view that a method must solve; none where the measure is the mean. */
export function averseView(model: Model, settings: Settings): View | undefined {
  const aversion = aversionOf(settings);
  if (!aversion || aversion.weight === 0 || model.random.length === 0) return undefined;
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
  if (samples === 0 || inTail >= LEAST_IN_TAIL / 4) return;
  warnings.push(
    `A sample of ${inFull(samples)} outcomes has only about ${+inTail.toPrecision(2)} in the tail that ` +
      "CVaR measures, so the decision may be far from the best. The gap still holds; narrow it with --gap.",
  );
}

export async function withMeasure(job: Job, { guarantee }: Method, run: Method["run"]): Promise<MethodResult> {
  const view = guarantee === "none" ? undefined : averseView(job.model, job.settings);
  if (!view) return run(job);
  const solved = await run({ ...viewedJob(job, view), plain: job });
  if (guarantee === "confidence") warnOfThinTail(job, solved);
  return { ...solved, decision: solved.decision?.slice(0, -1) ?? null };
}
