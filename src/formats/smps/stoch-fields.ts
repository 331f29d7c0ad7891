// Fields that several sections of a stoch file share: probabilities, periods and laws.
import { lawFault, makeLaw } from "../../model/laws.js";
import type { Law, Origin } from "../../model/model.js";
import type { Line } from "../common/line.js";
import type { Core } from "../common/program-file.js";
import type { Entries } from "./stoch-entries.js";

export const LAW_NAMES: Record<Law["kind"], string> = {
  uniform: "UNIFORM",
  normal: "NORMAL",
  lognormal: "LOGNORM",
  gamma: "GAMMA",
  beta: "BETA",
};

export const LAWS = new Map(Object.entries(LAW_NAMES).map(([kind, name]) => [name, kind as Law["kind"]]));
LAWS.set("LOGNORMAL", "lognormal");

/** What every section of one stoch file works with. */
export interface StochContext {
  readonly core: Core;
  readonly entries: Entries;
  readonly stageIndex: ReadonlyMap<string, number>;
  /** The second number of NORMAL is a standard deviation. */
  readonly normalStddev: boolean;
}

export function probabilityAt(line: Line, k: number): number {
  const probability = line.finite(k);
  if (probability < 0) line.fail(`the probability ${line.fields[k]} is negative. Give one from 0 to 1.`);
  return probability;
}

/** The stage that fields `from` up to `to` name, if the time file knows it. Data that strayed there is an error. */
export function periodAt({ core, stageIndex }: StochContext, line: Line, from: number, to: number): number | undefined {
  if (to <= from) return undefined;
  const stage = stageIndex.get(line.span(from, to));
  if (stage !== undefined) return stage;
  const first = line.fields[from];
  const isNumber = !/^[A-Za-z]/.test(first) && line.isNumber(from) && (to - from > 1 || !/^\d+$/.test(first));
  if (to - from > 2 || isNumber || core.hasRow(first)) {
    line.fail(`"${line.span(from, to)}" stands where only a period's name may. Look for an extra field.`);
  }
  return undefined;
}

export function declaredAt(context: StochContext, line: Line, from: number, to: number) {
  const stage = periodAt(context, line, from, to);
  return stage === undefined ? undefined : ({ stage, origin: line.origin() } as { stage: number; origin: Origin });
}

/** The law whose two numbers are field `first` and the line's last field. */
export function lawAt(context: StochContext, line: Line, kind: Law["kind"], first: number): Law {
  if (line.count < first + 2) line.fail(`a ${kind} law takes two numbers. Add what is missing.`);
  const second = line.finite(line.count - 1);
  const isDeviation = kind === "normal" && context.normalStddev;
  if (isDeviation && second < 0) line.fail(`a standard deviation cannot be negative, but it is ${second}.`);
  const law = makeLaw(kind, line.finite(first), isDeviation ? second * second : second);
  const fault = lawFault(law);
  return fault ? line.fail(fault) : law;
}

/** Joins blanks in the names on a BL, SC or RV line, if fixed format then gives one of the expected counts of fields. */
export function joinFixedTo(line: Line, ...counts: number[]): void {
  if (line.count > Math.min(...counts) && line.joinFixed() && !counts.includes(line.count)) line.split();
}
