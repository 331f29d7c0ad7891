// Which stage makes a model infeasible or unbounded. Stages are added one at a time until the constraints conflict.
// A large model is examined on a sample and on the outcomes that a search finds. A fault is named only with evidence.

import { solveProgram } from "../../engines/highs/program.js";
import { StodecError } from "../../model/errors.js";
import { type Model, type Outcomes, type Program, signOf } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { constraintsUpTo, fixDecision } from "../../model/rewriting/decided.js";
import { extensiveForm, extensiveSize, largestExtensiveSample } from "../../model/rewriting/extensive.js";
import { allScenarios, fixOutcome, meanOutcome, meanProgram, outcomeAt } from "../../model/scenarios.js";
import { listed } from "../../model/words.js";
import { Sampler } from "../../sampling/sampler.js";
import { feasiblePoint, improvesOnAverage, improvingDirection, isProvenInfeasible } from "./evidence.js";
import { examine } from "./examination.js";
import { refutationsOf } from "./farkas.js";
import { FeasibilityTest, servableOnly, withGuards } from "./servable.js";
import { Support } from "./support.js";

/** Rows and columns together of a tree that is quick to examine whole. */
const QUICK = 200_000;
const SAMPLE = 50;
const MOST_SEARCHES = 40;
/** Up to this count, every scenario is tried alone to find the one at fault. */
const MOST_BLAMED = 1024;

type Fault = "infeasible" | "unbounded";

export interface Diagnosis {
  /** May differ from a method's verdict, as what looks unbounded can be infeasible. `null` if there is no fault. */
  readonly fault: Fault | null;
  readonly text: string;
}

const stageName = (model: Model, stage: number) => `stage ${stage + 1} ("${model.stages[stage].name}")`;

/** What to look at in an infeasible program. */
async function conflict(program: Program): Promise<string> {
  const crossed = program.columns.find(({ lower, upper }) => lower > upper);
  if (crossed) return `The lower bound of column "${crossed.name}" is above its upper bound.`;
  const proofs = await refutationsOf(program);
  if (!proofs) return "Its rows can be met, but not with whole numbers in the integer columns.";
  const names = program.rows.filter((_, i) => proofs.some(({ ray }) => ray[i] !== 0)).map(({ name }) => name);
  return names.length > 0 ? `Check ${listed("row", names)}, and the bounds of the columns there.` : "";
}

async function whyInfeasible(model: Model, stage: number, sample: Outcomes): Promise<string> {
  const head = `The model is infeasible in ${stageName(model, stage)}`;
  for (let s = 0; s < sample.count; s++) {
    const alone = constraintsUpTo(fixOutcome(model, outcomeAt(model, sample, s)), stage);
    if ((await solveProgram(alone)).status !== "infeasible") continue;
    return `${head}: in some outcome its constraints cannot be met, whatever is decided before. ${await conflict(alone)}`;
  }
  return `${head}: no earlier decision lets its constraints be met in every outcome. Allow a shortfall there, at a penalty.`;
}

/** With `x` a feasible point of the unbounded `program`, finds the last stage that is unbounded once the earlier ones are fixed. */
async function whyUnbounded(model: Model, program: Program, x: Float64Array): Promise<string> {
  const remedy = "Look there for a missing bound or row, or a cost with the wrong sign.";
  for (let stage = model.stages.length - 1; stage > 0; stage--) {
    const earlier = program.columns.findIndex((column) => column.stage === stage);
    const later = await solveProgram(fixDecision(program, x.subarray(0, earlier))).catch((error) => {
      if (!(error instanceof StodecError)) throw error;
    });
    if (!later) return `The model is unbounded. ${remedy.replace("there ", "")}`;
    if (later.status !== "unbounded") continue;
    return `The model is unbounded in ${stageName(model, stage)}: whatever is decided before, its objective improves without limit in some outcome. ${remedy}`;
  }
  return `The model is unbounded in ${stageName(model, 0)}: the expected objective improves without limit as that decision grows. ${remedy}`;
}

function unconfirmed(verdict?: Fault): Diagnosis {
  const remedy =
    verdict === "unbounded"
      ? "A sample can be unbounded where the model is not: give the first-stage columns bounds, or use --method exact."
      : "Rescale its largest and smallest numbers, or try the other --engine.";
  const looked = verdict ?? "infeasible or unbounded";
  return {
    fault: null,
    text: `The solver failed: the model looked ${looked}, but no proof of that was found. ${remedy}`,
  };
}

/** The first stage, after the very first, up to which the extensive form is proven infeasible. */
async function infeasibleStage(model: Model, program: Program, outcomes: Outcomes): Promise<Diagnosis | null> {
  for (let stage = 1; stage < model.stages.length; stage++) {
    if (!(await isProvenInfeasible(constraintsUpTo(program, stage)))) continue;
    return { fault: "infeasible", text: await whyInfeasible(model, stage, outcomes) };
  }
  return null;
}

async function diagnoseForm(model: Model, program: Program, sample: Outcomes, verdict?: Fault): Promise<Diagnosis> {
  const point = await feasiblePoint(program);
  if (!point) return (await infeasibleStage(model, program, sample)) ?? unconfirmed(verdict);
  if (!(await improvingDirection(program))) return unconfirmed(verdict);
  return { fault: "unbounded", text: await whyUnbounded(model, program, point) };
}

/** Outcomes that together may show an unbounded recourse which a sample misses: each cost at its most tempting. */
function temptingOutcomes(model: Model): Float64Array[] {
  if (!profileOf(model).isRandom("cost")) return [];
  const support = new Support(model);
  const effect = Float64Array.from(model.random, ({ kind, column }) =>
    kind === "cost" ? signOf(model) * (model.columns[column].upper === Infinity ? -1 : 1) : 0,
  );
  return [support.outcome(support.worst(effect, support.centre))];
}

/** With `point` feasible in `program`, a sample's extensive form. A sample can be unbounded where the model is not. */
async function unboundedPart(model: Model, program: Program, point: Float64Array): Promise<Diagnosis | null> {
  const size = profileOf(model).firstColumns;
  const found = async (where: Program): Promise<Diagnosis> => ({
    fault: "unbounded",
    text: await whyUnbounded(model, where, point),
  });
  for (const part of [program, ...temptingOutcomes(model).map((outcome) => fixOutcome(model, outcome))]) {
    if (await improvingDirection(fixDecision(part, point.subarray(0, size)))) return found(part);
  }
  const isCertain = !profileOf(model).isRandom("matrix");
  if (isCertain && (await improvingDirection(meanProgram(model)))) return found(program);
  const direction = await improvingDirection(program);
  return direction && (await improvesOnAverage(model, direction.slice(0, size))) ? found(program) : null;
}

/** Adds outcomes in which the last feasible point fails, until there is no such point or no such outcome. */
async function diagnoseSample(model: Model, sample: Outcomes, verdict?: Fault): Promise<Diagnosis> {
  const guards: Float64Array[] = [];
  for (let search = 0; search < MOST_SEARCHES; search++) {
    const outcomes = withGuards(model, sample, guards);
    const program = extensiveForm(model, outcomes);
    const point = await feasiblePoint(program);
    if (!point) return (await infeasibleStage(model, program, outcomes)) ?? unconfirmed(verdict);
    const decision = point.slice(0, profileOf(model).firstColumns);
    const found = await examine(model, decision, verdict === "unbounded" ? "mend" : "refute");
    if (found.guards.length === 0) return (await unboundedPart(model, program, point)) ?? unconfirmed(verdict);
    guards.push(...found.guards);
  }
  return unconfirmed(verdict);
}

/** Hopeless outcomes of a continuous law are no reason to call an unbounded model infeasible. */
async function withoutHopeless(model: Model, sample: Outcomes): Promise<Outcomes> {
  if (profileOf(model).isDiscrete) return sample;
  const test = await FeasibilityTest.afterAny(model);
  try {
    return test.passes(meanOutcome(model)) ? servableOnly(model, test, sample) : sample;
  } finally {
    test.dispose();
  }
}

/** Confirms that a model is infeasible or unbounded, as a method found, and says where in a sentence or two. */
export async function diagnose(model: Model, verdict?: Fault): Promise<Diagnosis> {
  const mean = meanOutcome(model);
  const first = constraintsUpTo(fixOutcome(model, mean), 0);
  if (await isProvenInfeasible(first)) {
    const text = `The model is infeasible in ${stageName(model, 0)}: no decision meets its constraints. ${await conflict(first)}`;
    return { fault: "infeasible", text };
  }
  const count = Math.max(1, Math.min(SAMPLE, largestExtensiveSample(model)));
  const sample = new Sampler(model, { seed: 1, purpose: "diagnosis", index: 0, sampling: "lhs" }).drawRare(count);
  const size = extensiveSize(model);
  const deep = model.stages.length > 2;
  if (size.fits && (deep || size.rows + size.columns <= QUICK)) {
    const isListed = !deep && size.scenarios <= MOST_BLAMED;
    return diagnoseForm(model, extensiveForm(model), isListed ? allScenarios(model) : sample, verdict);
  }
  if (deep) return diagnoseForm(model, extensiveForm(model, { count: 1, values: mean }), sample, verdict);
  return diagnoseSample(model, verdict === "unbounded" ? await withoutHopeless(model, sample) : sample, verdict);
}
