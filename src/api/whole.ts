// What the public functions do with a whole problem, whose scenarios are not known apart from each other.
import { filesOf } from "../formats/common/input-files.js";
import { disk } from "../formats/text/index.js";
import { flagOf } from "../job/checks.js";
import type { Decision } from "../job/result.js";
import type { EvaluateResult, SolveResult } from "../methods/result.js";
import { Unchecked } from "../model/building/unchecked.js";
import { StodecError } from "../model/errors.js";
import type { Model, Whole } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { blocksIn } from "../model/rewriting/split.js";

const NEED_SCENARIOS = ["vss", "cvar", "samples", "evalSamples"] as const;

/** `what` is a command or an option. */
export function refuseWhole({ whole }: Model, what: string): void {
  if (!whole) return;
  throw new StodecError(
    `${what} needs the scenarios and their probabilities, and a whole problem does not state them. ` +
      "Give the model as a folder with a file for each scenario, as one scenario's file with --scenarios, or as SMPS.",
  );
}

/** Refuses the settings that would treat all of a whole problem's scenarios as one. */
export function checkWholeSettings(
  model: Model,
  settings: Partial<Record<(typeof NEED_SCENARIOS)[number], unknown>> & { method?: string },
): void {
  for (const name of NEED_SCENARIOS)
    if (settings[name] != null && settings[name] !== false)
      refuseWhole(model, name === "evalSamples" ? "Sampling" : flagOf(name));
  if (![undefined, "auto", "exact"].includes(settings.method)) refuseWhole(model, `--method ${settings.method}`);
}

/** What `solve` found for the shares too, by the decision that it gave without them. */
const fullDecisions = new WeakMap<Decision, Decision>();

export function decisionWithShares({ decision }: SolveResult, split: Model): Float64Array {
  const full = fullDecisions.get(decision) ?? decision;
  return Float64Array.from(split.columns.slice(0, profileOf(split).firstColumns), ({ name }) => full[name]);
}

const NO_CONTINUATION = "The decision leaves no feasible values for the other columns, in at least one block.";

/** The result of a whole problem counts blocks, not scenarios, and lacks the shares that were added to its first stage. */
export function asWhole<Result extends SolveResult | EvaluateResult>(model: Model, result: Result): Result {
  if (!model.whole) return result;
  const own = new Set(model.columns.slice(0, profileOf(model).firstColumns).map(({ name }) => name));
  const decision = Object.fromEntries(Object.entries(result.decision).filter(([name]) => own.has(name)));
  fullDecisions.set(decision, result.decision);
  const blocks = blocksIn(model);
  const remark = !("method" in result)
    ? result.status === "infeasible" && { message: NO_CONTINUATION }
    : result.reason && { reason: blocks > 1 ? "the file holds every scenario" : "no few columns split the problem" };
  return { ...result, decision, blocks, ...remark };
}

export function wholeFor({ whole }: Model): Whole {
  if (whole) return whole;
  throw new StodecError(
    "--solution needs a whole problem: one .lp or .mps file that names every scenario's rows and columns. " +
      "Use --recourse for this model's values and duals, or write such a file with `stodec convert --extensive`.",
  );
}

/** The path of the option `solution`, checked before any work. */
export async function solutionPath(model: Model, given: unknown): Promise<string> {
  const file = new Unchecked(given, "options.solution").path();
  wholeFor(model);
  for (const input of filesOf(model))
    if (await disk.isSameFile(file, input))
      throw new StodecError(
        "--solution would overwrite this file, which the model was read from. Choose another name.",
        { file },
      );
  await disk.checkWritable(file);
  return file;
}
