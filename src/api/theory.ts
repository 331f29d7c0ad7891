import * as theory from "../analysis/theory.js";
import { checkOptionNames } from "../job/checks.js";
import { setting } from "../methods/settings.js";
import { Unchecked } from "../model/building/unchecked.js";
import type { Model } from "../model/model.js";
import { rethrowExplained } from "../run/platform.js";
import { checkModel, withoutNulls } from "./arguments.js";
import { refuseWhole } from "./whole.js";

/** The first stage's size and diameter and the objective's Lipschitz constant, with how each was found. */
export async function problemConstants(
  model: Model,
  options: { seed?: number | null } = {},
): Promise<theory.ProblemConstants> {
  checkModel(model);
  refuseWhole(model, "problemConstants");
  checkOptionNames(options, ["seed"], "problemConstants");
  return theory.problemConstants(model, { seed: setting(options, "seed") }).catch(rethrowExplained);
}

const QUESTION = ["columns", "diameter", "lipschitz", "accuracy", "sampleAccuracy", "confidence"];
/** Allowed, so that a result of `problemConstants` can be spread into the question. */
const NOTES = ["diameterFrom", "lipschitzFrom"];

/** The outcomes that SAA needs for a given accuracy and confidence (Shapiro, Dentcheva and Ruszczyński). */
export function theoreticalSampleSize(question: theory.SampleSizeQuestion): number {
  new Unchecked(question, "question").fields(...QUESTION, ...NOTES);
  const { columns, diameter, lipschitz } = question;
  return theory.theoreticalSampleSize({ ...withoutNulls(question), columns, diameter, lipschitz });
}
