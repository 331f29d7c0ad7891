// What is known of a decision in the outcomes that were never drawn, and what a result must say about it.
import { isBounded } from "../../engines/wasm/support.js";
import type { Job } from "../../job/job.js";
import { runStep } from "../../job/steps.js";
import { NEGLIGIBLE_SHARE } from "../../model/tolerances.js";
import { listed } from "../../model/words.js";
import type { Evaluation } from "../evaluate.js";
import { type MethodResult, whereInfeasible } from "../method-result.js";
import { examination } from "../tasks.js";
import type { Aim } from "./examination.js";
import { type Examination, isPlainlySuited, PROVEN } from "./quick-proof.js";

/** `objective` is the decision's, if it has been priced. */
export async function examineDecision(
  job: Job,
  decision: Float64Array,
  objective: Evaluation | null,
  aim: Aim,
): Promise<Examination> {
  const isExact = objective?.degrees === Infinity && objective.infeasibleShare === 0;
  if (isExact || job.model.stages.length !== 2 || (await isPlainlySuited(job, decision))) return PROVEN;
  return (await runStep(job, examination, decision, aim)) ?? { ...PROVEN, isProven: false };
}

type Failures = Examination["failures"];

const shareOf = (failures: Failures): number => 1 - failures.reduce((left, { share }) => left * (1 - share), 1);

function rowsOf(failures: Failures): string {
  const likeliest = [...failures].sort((a, b) => b.share - a.share);
  const telling = likeliest.filter(({ share }) => share >= likeliest[0].share / 1000);
  return listed("row", [...new Set(telling.flatMap(({ rows }) => rows))]);
}

/** The evaluation's own share is coarse for rare failures, so it stands only where it is clearly the greater. */
function betterShare(measured: number, { infeasibleShare, samples }: Evaluation): number {
  const expected = measured * samples;
  const isGreater = infeasibleShare * samples > expected + 3 * Math.sqrt(expected) + 2;
  return measured === 0 || isGreater ? infeasibleShare : measured;
}

const REMEDY = "Allow a shortfall in the later stage, at a penalty.";

function warningsOf(hopeless: Failures, own: Failures): string[] {
  const warnings: string[] = [];
  if (shareOf(hopeless) > 0) {
    warnings.push(
      `In about ${whereInfeasible(shareOf(hopeless))}, ${rowsOf(hopeless)} cannot be met whatever is decided. The ` +
        "decision is the best one over the other outcomes. Check the extreme values of the random data there.",
    );
  }
  if (own.length > 0) {
    const where = shareOf(own) > 0 ? `about ${whereInfeasible(shareOf(own))}` : "the most extreme outcomes";
    const why = own.every(({ kind }) => kind === "tail")
      ? "There may be no decision that suits every outcome, since a law there has no limit, or leaves no room at its limit."
      : "No decision was found that suits every outcome.";
    warnings.push(`After this decision, ${rowsOf(own)} cannot be met in ${where}. ${why}`);
  }
  return warnings;
}

/** Warns of whatever keeps the decision from being proven, and gives the parts of a result that follow from that. */
export function assurance(
  job: Job,
  objective: Evaluation | null,
  { isProven, failures }: Examination,
): Pick<MethodResult, "isUnproven"> & { objective: Evaluation | null } {
  if (isProven || !objective) return { objective };
  const hopeless = failures.filter(({ kind }) => kind === "hopeless");
  const own = failures.filter(({ kind }) => kind !== "hopeless");
  const measured = shareOf(failures);
  const isRemote = !isBounded(job.model) && measured < NEGLIGIBLE_SHARE && own.every(({ kind }) => kind === "tail");
  if (objective.infeasibleShare === 0 && failures.length > 0 && isRemote) return { objective };

  job.warnings.push(...warningsOf(hopeless, own));
  const infeasibleShare = objective.degrees === Infinity ? objective.infeasibleShare : betterShare(measured, objective);
  if (infeasibleShare === 0) {
    const cause = job.stopped() ? "the run was stopped before it was" : "it is not";
    job.warnings.push(
      `The decision has a feasible recourse in every outcome that was drawn, but ${cause} proven to have one in all, ` +
        `so no gap is given. ${REMEDY}`,
    );
  }
  return { objective: { ...objective, infeasibleShare }, isUnproven: true };
}

/** For a decision that is not to be moved. */
export async function assured(job: Job, decision: Float64Array, objective: Evaluation | null) {
  return objective
    ? assurance(job, objective, await examineDecision(job, decision, objective, "report"))
    : { objective };
}
