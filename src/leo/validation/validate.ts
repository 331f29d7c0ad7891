// Validates and ranks given decisions for any model. Fidelity is tested between outcomes drawn from the model and the
// rows of a table, where there is one. Without a table the decisions face common outcomes of the model.
import { z } from "zod";
import { type ProblemConstants, problemConstants } from "../../analysis/theory.js";
import { decisionVector, labelsOf, namedDecision } from "../../evaluation/decision.js";
import { solveBranches } from "../../evaluation/extensive.js";
import type { HeldTable } from "../../formats/scenario-table/held.js";
import { cellOfValue, headingOf } from "../../formats/tables/headings.js";
import type { Decision, Objective } from "../../job/result.js";
import { StodecError } from "../../model/errors.js";
import type { Model, Outcomes } from "../../model/model.js";
import { profileOf } from "../../model/profile.js";
import { SAME_VALUE } from "../../model/tolerances.js";
import { Sampler } from "../../sampling/sampler.js";
import { chiSquareTest } from "../../stats/hypothesis.js";
import type { ValidateSettings } from "../options.js";
import type { Proposal, Validated, ValidateResult } from "../result.js";
import type { Runner } from "../runner.js";
import { optimalityOf, type SdEvidence } from "./optimality.js";
import { compareErrors, type Entrant, overFolds, rank, refuseUnbounded, summarize, testFidelity } from "./ranking.js";

export interface Entry {
  readonly name: string;
  readonly decision: Decision;
  readonly evidence?: SdEvidence;
}

const estimate = z.looseObject({ mean: z.number(), halfWidth: z.number().nullable() });

/** A saved result may have been edited, or come from another version. */
const sdEvidence: z.ZodType<SdEvidence> = z.object({
  objective: estimate.extend({ samples: z.number() }).nullable(),
  bound: estimate.nullable(),
  gap: z.looseObject({ absolute: z.number(), relative: z.number().nullable() }).nullable(),
  compromise: z.object({ delta: z.number().min(0) }),
  replications: z.array(z.object({ samples: z.number().min(1) })).min(1),
});

const MOST_DECISIONS = 100;
/** What a decision has where nothing more is known. Only a study has a generalisation error. */
const UNTESTED = { tests: { t: null, f: null, chiSquare: null }, generalizationError: null, optimality: null };

function entryOf(model: Model, name: string, proposal: Proposal): Entry {
  const solved = typeof proposal?.decision === "object";
  try {
    const decision = namedDecision(model, decisionVector(model, (solved ? proposal.decision : proposal) as Decision));
    return { name, decision, evidence: solved ? sdEvidence.safeParse(proposal).data : undefined };
  } catch (error) {
    throw error instanceof StodecError ? new StodecError(error.message, { file: name }, error.kind) : error;
  }
}

/** Checks the proposals against the model. */
export function entriesOf(model: Model, proposals: readonly Proposal[] | Readonly<Record<string, Proposal>>): Entry[] {
  const named: [string, Proposal][] = Array.isArray(proposals)
    ? proposals.map((proposal, at) => [`decision ${at + 1}`, proposal])
    : Object.entries(proposals ?? {});
  if (named.length === 0 || named.some(([, proposal]) => typeof proposal !== "object")) {
    throw new StodecError('validate takes a list of decisions, such as [{ "X1": 2.5 }], or an object of them by name.');
  }
  if (named.length > MOST_DECISIONS) {
    throw new StodecError(
      `validate tests every pair, and takes at most ${MOST_DECISIONS} decisions, not ${named.length}. Rank them in groups.`,
    );
  }
  return named.map(([name, proposal]) => entryOf(model, name, proposal));
}

function compareEntries(model: Model, own: Outcomes, { cells }: HeldTable): ValidateResult["errors"] {
  return Object.fromEntries(
    model.random.map((entry, e) => {
      const drawn = new Float64Array(own.count).map((_, s) => cellOfValue(entry, own.values[s * cells.length + e]));
      return [headingOf(model, entry), compareErrors(drawn, cells[e], overFolds([chiSquareTest(drawn, cells[e])]))];
    }),
  );
}

/** The scenarios below those second-stage nodes from which the decision has no feasible continuation. */
async function infeasibleScenarios(model: Model, decision: Decision): Promise<number> {
  let count = 0;
  for await (const [{ scenarios }, { status }] of solveBranches(model, decisionVector(model, decision))) {
    if (status === "infeasible") count += scenarios.length;
  }
  return count;
}

class Validation {
  readonly warnings: string[] = [];
  private constants?: ProblemConstants;

  constructor(
    private readonly model: Model,
    private readonly settings: ValidateSettings,
    private readonly runner: Runner,
  ) {}

  /** What the model expects: exact where scenarios are few, and `null` where an outcome is infeasible. */
  private async estimate({ name, decision }: Entry): Promise<Objective | null> {
    const { seed, sampling, samples } = this.settings;
    const options = { seed, sampling, samples };
    const { objective, status, message } = await this.runner.evaluate(this.model, decision, options);
    if (status === "unbounded") throw new StodecError(message ?? "the model is unbounded.", { file: name }, status);
    return objective?.infeasibleShare ? null : objective;
  }

  /** With more than two stages an outcome has no objective of its own, so only the exact mean is known. */
  async overTree(entry: Entry): Promise<Entrant> {
    const { name, decision } = entry;
    const mean = (await this.estimate(entry))?.mean ?? null;
    const validated = {
      mean,
      halfWidth: mean === null ? null : 0,
      predictionInterval: null,
      samples: profileOf(this.model).scenarios,
      infeasible: mean === null ? await infeasibleScenarios(this.model, decision) : 0,
      quantiles: [],
    };
    return { candidate: { name, decision, estimated: mean, validated, ...UNTESTED }, objectives: new Float64Array(0) };
  }

  /** A plain sample can miss the rare outcomes that `evaluate` lists or seeks out. */
  private checkSample(name: string, { mean, halfWidth, samples }: Validated, estimate: Objective | null): void {
    if (mean === null) return;
    const doubt = 2 * Math.hypot(halfWidth ?? 0, estimate?.halfWidth ?? 0) + SAME_VALUE * Math.abs(mean);
    if (estimate && Math.abs(estimate.mean - mean) <= doubt) return;
    const effect = estimate ? "move its mean" : "leave it no feasible recourse";
    this.warnings.push(
      `For ${name}, the ${samples} outcomes drawn from the model miss rare ones that ${effect}. Raise --samples.`,
    );
  }

  async overOutcomes(entry: Entry, own: Outcomes, held?: Outcomes): Promise<Entrant> {
    const { model, settings } = this;
    const { name, decision, evidence } = entry;
    const price = async (outcomes: Outcomes) =>
      refuseUnbounded(await this.runner.price(model, decision, outcomes), name);
    const expected = await price(own);
    const estimate = await this.estimate(entry);
    this.checkSample(name, summarize(expected, model.sense), estimate);
    const objectives = held ? await price(held) : expected;
    const validated = summarize(objectives, model.sense);
    if (evidence) this.constants ??= await problemConstants(model, settings);
    const candidate: Entrant["candidate"] = {
      name,
      decision,
      estimated: estimate?.mean ?? null,
      validated,
      ...UNTESTED,
    };
    if (held) candidate.tests = testFidelity(expected, objectives, model.sense);
    if (evidence && this.constants && validated.mean !== null)
      candidate.optimality = optimalityOf(evidence, validated.mean, this.constants, model.sense);
    return { candidate, objectives };
  }
}

export async function runValidation(
  model: Model,
  entries: readonly Entry[],
  table: HeldTable | undefined,
  settings: ValidateSettings,
  runner: Runner,
): Promise<ValidateResult> {
  const validation = new Validation(model, settings, runner);
  const own =
    model.stages.length <= 2 &&
    new Sampler(model, { ...settings, purpose: "validation", index: 0 }).draw(settings.samples);
  const entrants = await runner.each(entries, async (entry) => {
    const entrant = await (own ? validation.overOutcomes(entry, own, table?.outcomes) : validation.overTree(entry));
    runner.advance(entries.length);
    return entrant;
  });
  const { warnings, ...ranking } = rank(entrants, model.sense);
  const labels = labelsOf(model);
  return {
    format: 1,
    ...runner.ending(entries.slice(entrants.length).map(({ name }) => name)),
    sense: model.sense,
    ...(labels && { labels }),
    ...ranking,
    data: table ? { rows: table.count, dropped: table.dropped } : null,
    errors: own && table ? compareEntries(model, own, table) : {},
    settings,
    warnings: [...warnings, ...validation.warnings, ...model.warnings, ...(table?.warnings ?? [])],
  };
}
