import { worthOf } from "../analysis/information.js";
import { decisionVector } from "../evaluation/decision.js";
import { disk, writeWhole } from "../formats/text/index.js";
import { pricingEngine } from "../job/engines.js";
import type { Job } from "../job/job.js";
import type { BackendOptions, EvaluateOptions, RunOptions, Settings } from "../job/options.js";
import type { Decision } from "../job/result.js";
import { keptTime } from "../methods/last-resort.js";
import { planSolve } from "../methods/plan.js";
import type { EvaluateResult, SolveResult } from "../methods/result.js";
import { idleSettings, resolveEvaluation, resolveSettings, type SolveOptions } from "../methods/settings.js";
import { evaluateJob, solveJob } from "../methods/solve.js";
import { Unchecked } from "../model/building/unchecked.js";
import { StodecError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { relaxed } from "../model/rewriting/relax.js";
import { pricedAs, solvedAs } from "../model/rewriting/split.js";
import { Backend } from "../run/backend.js";
import type { Subject } from "../run/runner.js";
import { asRead, type Decided, decisionIn, without } from "./arguments.js";
import { runJob } from "./job.js";
import { asWhole, checkWholeSettings, refuseWhole, solutionPath } from "./whole.js";

/** The model to work on, and what must be said about it. */
function prepared(given: Model, { relax }: Settings): { model: Model; warnings: string[] } {
  const model = relax ? relaxed(given) : given;
  const note = model === given ? [] : ["Integrality was dropped (--relax): these figures are those of the relaxation."];
  return { model, warnings: [...given.warnings, ...note] };
}

/** Does a command's work on the backend that its options name. */
export async function withBackend<Result extends { warnings: string[] }>(
  options: RunOptions & BackendOptions,
  subject: Subject,
  work: (backend: Backend) => Promise<Result>,
): Promise<Result> {
  const backend = await Backend.open(options, subject);
  try {
    const result = await work(backend);
    return { ...result, warnings: [...result.warnings, ...backend.warnings] };
  } finally {
    await backend.close();
  }
}

/** The options of a job: those of its command, less the backend's. */
export const withoutBackend = <Options extends BackendOptions>(options: Options): Options =>
  without(options, (name) => ["checkpoint", "redis", "onNotice"].includes(name));

export async function solveOn(
  backend: Backend,
  given: Model,
  options: SolveOptions,
  keepPolicy?: Job["keepPolicy"],
): Promise<SolveResult> {
  const asked = resolveSettings(options);
  const { model, warnings } = prepared(given, asked);
  const plan = planSolve(model, asked);
  warnings.push(...idleSettings(asked, plan.method), ...plan.warnings);
  const parts = { model, warnings, settings: plan.settings, engine: plan.engine, keepPolicy };
  const kept = keptTime(model, asked.timeLimit, plan.method.givesPolicy);
  return runJob(backend, parts, options, (job) => solveJob(job, plan, worthOf), kept);
}

export async function evaluateOn(
  backend: Backend,
  given: Model,
  decision: Decision,
  options: EvaluateOptions,
): Promise<EvaluateResult> {
  const settings = resolveEvaluation(options);
  const { model, warnings } = prepared(given, settings);
  const x = decisionVector(model, decision);
  warnings.push(...idleSettings(settings));
  return runJob(backend, { model, warnings, settings, engine: pricingEngine(model) }, options, (job) =>
    evaluateJob(job, x),
  );
}

/** Finds a first-stage decision, its expected objective, and how far from optimal it can be. */
export async function solve(given: Model, options: SolveOptions = {}): Promise<SolveResult> {
  const rest = without(options, (name) => name === "policy");
  if (options?.policy == null) return solveKeeping(given, rest);
  const path = new Unchecked(options.policy, "options.policy").path();
  await disk.checkWritable(path);
  let policy: string | undefined;
  const result = await solveKeeping(given, rest, (text) => {
    policy = text;
  });
  if (policy === undefined) return { ...result, warnings: [...result.warnings, NO_POLICY] };
  await writeWhole(path, policy);
  return result;
}

export const NO_POLICY = "The file for --policy was not written: there is no policy.";

function forPolicy(options: SolveOptions): SolveOptions {
  const method = options.method ?? "auto";
  if (method === "auto" || method === "sddp") return { ...options, method: "sddp" };
  throw new StodecError(`Only sddp finds a policy. Drop --method ${method}, or --policy.`);
}

/** With `keepPolicy`, the method is the one that finds a policy. */
export function solveKeeping(
  given: Model,
  options: SolveOptions,
  keepPolicy?: Job["keepPolicy"],
): Promise<SolveResult> {
  const run = async (rest: SolveOptions) => {
    if (keepPolicy) refuseWhole(given, "--policy");
    const own = without(withoutBackend(keepPolicy ? forPolicy(rest) : rest), (name) => name === "solution");
    const asked = resolveSettings(own);
    checkWholeSettings(given, asked);
    const path = options.solution == null ? undefined : await solutionPath(given, options.solution);
    const model = solvedAs(given);
    // As planned, so that a result's `settings` resume its checkpoint too.
    const settings = () => planSolve(prepared(model, asked).model, asked).settings;
    const result = await withBackend(options, { command: "solve", models: () => [model], settings }, (backend) =>
      solveOn(backend, model, own, keepPolicy),
    );
    const solved = asWhole(given, result);
    if (path === undefined) return solved;
    const { content, warnings } = await (await import("./solution.js")).solutionFile(given, solved, options);
    if (content) await writeWhole(path, content);
    return { ...solved, warnings: [...solved.warnings, ...warnings] };
  };
  return asRead(given, options, run, true);
}

/** The expected objective of a given first-stage decision. */
export function evaluate(given: Model, decision: Decided, options: EvaluateOptions = {}): Promise<EvaluateResult> {
  return asRead(given, options, async (rest) => {
    const own = withoutBackend(rest);
    const settings = resolveEvaluation(own);
    checkWholeSettings(given, settings);
    const model = pricedAs(given);
    const subject = { command: "evaluate", models: () => [model], settings: () => settings };
    const result = await withBackend(options, subject, (backend) =>
      evaluateOn(backend, model, decisionIn(decision), own),
    );
    return asWhole(given, result);
  });
}
