// Which search by scenario suits a sample with integers, where the core's cuts do not.
import type { Settings } from "../../job/options.js";
import type { Model } from "../../model/model.js";
import { type Profile, profileOf } from "../../model/profile.js";
import { extensiveSize } from "../../model/rewriting/extensive.js";
import { hasSwitches } from "../sample/big-m.js";
import { suitsTenders } from "./tenders.js";

/** Rows and columns together of an extensive form that HiGHS solves as quickly. */
const SMALL_EXTENSIVE = { boxes: 1000, groups: 40_000 };
/** With fewer outcomes, nearly all would leave the group. */
const LEAST_GROUP = 30;

/** Whether the first stage alone has integers, and the recourse's cost is convex in the outcome. */
export function suitsGroups(model: Model): boolean {
  const { stages, firstIntegers, hasIntegerRecourse } = profileOf(model);
  const isSide = ({ kind, column }: Model["random"][number]) =>
    kind === "rhs" || kind === "constant" || (kind === "matrix" && model.columns[column].stage === 0);
  const isLinear = stages === 2 && model.quadratic.length === 0;
  return isLinear && firstIntegers > 0 && !hasIntegerRecourse && model.random.every(isSide) && !hasSwitches(model);
}

/** A search by groups has a close decision after about this many times the `recourseWork` of all outcomes. */
const GROUP_PASSES = 500;

/** Whether a search over every scenario is likely to have a narrow gap within the time limit, where it can be stopped. */
export function fitsTimeLimit({ model, scenarios, recourseWork }: Profile, { timeLimit, gap }: Settings): boolean {
  if (timeLimit === null || gap !== null || GROUP_PASSES * scenarios * recourseWork > 1e9 * timeLimit) return false;
  return searchFor(model, scenarios) === "groups";
}

export function searchFor(model: Model, samples: number): "boxes" | "groups" | null {
  const count = Math.min(samples, profileOf(model).scenarios);
  const { rows, columns } = extensiveSize(model, count);
  if (rows + columns > SMALL_EXTENSIVE.boxes && suitsTenders(model, count)) return "boxes";
  return rows + columns > SMALL_EXTENSIVE.groups && count >= LEAST_GROUP && suitsGroups(model) ? "groups" : null;
}
