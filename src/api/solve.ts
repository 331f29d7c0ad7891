import type { Model } from "../model/model.js";
import { relaxed } from "../model/relax.js";
import { coreModule } from "../run/core-module.js";
import { Site, type Subject } from "../run/site.js";
import { deadlineAfter, Stop } from "../run/stop.js";
import { decisionVector } from "../solve/decision.js";
import { pricingEngine } from "../solve/engines.js";
import type { Job } from "../solve/job.js";
import { type KeptTime, keptTime } from "../solve/last-resort.js";
import type { EvaluateOptions, RunOptions, Settings, SiteOptions, SolveOptions } from "../solve/options.js";
import { planSolve } from "../solve/plan.js";
import type { Decision, EvaluateResult, SolveResult } from "../solve/result.js";
import { idleSettings, resolveEvaluation, resolveSettings, resolveThreads } from "../solve/settings.js";
import { evaluateJob, solveJob } from "../solve/solve.js";
import { asRead, type Decided, decisionIn, without } from "./arguments.js";

/** The model to work on, and what must be said about it. */
function prepared(given: Model, { relax }: Settings): { model: Model; warnings: string[] } {
  const model = relax ? relaxed(given) : given;
  const note = model === given ? [] : ["Integrality was dropped (--relax): these figures are those of the relaxation."];
  return { model, warnings: [...given.warnings, ...note] };
}

/** Does one job at a site. A command may do several there, on any models. */
export async function runJob<Result>(
  site: Site,
  parts: Pick<Job, "model" | "settings" | "engine" | "warnings">,
  options: RunOptions,
  work: (job: Job) => Promise<Result>,
  kept?: KeptTime,
): Promise<Result & { seconds: number }> {
  const started = performance.now();
  const { model, engine, settings } = parts;
  const threads = resolveThreads(options);
  const module = await coreModule();
  const stop = new Stop(deadlineAfter(settings.timeLimit), options.signal, kept);
  try {
    const runner = site.runnerFor({ model, module, engine, stop, threads });
    const report: Job["report"] = (progress) => options.onProgress?.(progress);
    const result = await work({ ...parts, runner, report, stopped: (grace) => stop.reason(grace) });
    return { ...result, seconds: (performance.now() - started) / 1000 };
  } finally {
    stop.close();
  }
}

/** Does a command's work at the site that its options name. */
export async function atSite<Result extends { warnings: string[] }>(
  options: RunOptions & SiteOptions,
  subject: Subject,
  work: (site: Site) => Promise<Result>,
): Promise<Result> {
  const site = await Site.open(options, subject);
  try {
    const result = await work(site);
    return { ...result, warnings: [...result.warnings, ...site.warnings] };
  } finally {
    await site.close();
  }
}

/** The options of a job: those of its command, less the site's. */
export const withoutSite = <Options extends SiteOptions>(options: Options): Options =>
  without(options, (name) => ["checkpoint", "redis", "onNotice"].includes(name));

export async function solveAt(site: Site, given: Model, options: SolveOptions): Promise<SolveResult> {
  const asked = resolveSettings(options);
  const { model, warnings } = prepared(given, asked);
  const plan = planSolve(model, asked);
  warnings.push(...idleSettings(asked, plan.method), ...plan.warnings);
  const parts = { model, warnings, settings: plan.settings, engine: plan.engine };
  return runJob(site, parts, options, (job) => solveJob(job, plan), keptTime(model, asked.timeLimit));
}

export async function evaluateAt(
  site: Site,
  given: Model,
  decision: Decision,
  options: EvaluateOptions,
): Promise<EvaluateResult> {
  const settings = resolveEvaluation(options);
  const { model, warnings } = prepared(given, settings);
  const x = decisionVector(model, decision);
  warnings.push(...idleSettings(settings));
  return runJob(site, { model, warnings, settings, engine: pricingEngine(model) }, options, (job) =>
    evaluateJob(job, x),
  );
}

/** Finds a first-stage decision, its expected objective, and how far from optimal it can be. */
export function solve(model: Model, options: SolveOptions = {}): Promise<SolveResult> {
  return asRead(model, options, (rest) => {
    const own = withoutSite(rest);
    const asked = resolveSettings(own);
    // As planned, so that a result's `settings` resume its checkpoint too.
    const settings = () => planSolve(prepared(model, asked).model, asked).settings;
    return atSite(options, { command: "solve", models: () => [model], settings }, (site) => solveAt(site, model, own));
  });
}

/** The expected objective of a given first-stage decision. */
export function evaluate(model: Model, decision: Decided, options: EvaluateOptions = {}): Promise<EvaluateResult> {
  return asRead(model, options, (rest) => {
    const own = withoutSite(rest);
    const settings = resolveEvaluation(own);
    const subject = { command: "evaluate", models: () => [model], settings: () => settings };
    return atSite(options, subject, (site) => evaluateAt(site, model, decisionIn(decision), own));
  });
}
