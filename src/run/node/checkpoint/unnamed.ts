// The replications that the first release stored. Their entries do not say which replication they hold: only the file's
// name does, as a hash of the whole task, down to the last digit of the decision that it started from.
//
// Where this build starts from the same digits, the hash can be made again. Where it does not, the first round's
// replications can still be told from all other entries, though not from each other.
import type { Draw } from "../../../job/tasks.js";
import { isSample, type SampleTask } from "../../../methods/sample/task.js";
import type { SdTask } from "../../../methods/sd/task.js";
import type { Model } from "../../../model/model.js";
import { profileOf } from "../../../model/profile.js";
import { largestExtensiveSample } from "../../../model/rewriting/extensive.js";
import { digest, pack } from "../packing.js";
import type { Fingerprint, Header } from "./entry.js";
import type { Outline } from "./trust.js";

export type Drawn = (SampleTask | SdTask) & { readonly draw: Draw };

/** An entry that holds a replication of this run. */
export interface Stored extends Header {
  readonly outline: Outline;
}

const LARGEST_ROUND = 131_072;
const DRAW_FIELDS = ["seed", "sampling", "purpose", "index"];

/** Whether the first release could have been given this task. A draw or a view that it did not know is another sample. */
export const wasPossible = ({ draw, view }: Drawn): boolean =>
  Object.entries(draw).every(([name, value]) => DRAW_FIELDS.includes(name) || !value) &&
  (!view || view.kind === "cvar");

/** The key that the first release gave a task on a model without integers. The order of the fields is part of it. */
export function releasedKey(fingerprint: Fingerprint, modelHash: string, task: Drawn): string {
  const { kind, optimality, start: from, view: seen } = task;
  const { seed, sampling, purpose, index } = task.draw;
  const draw = { seed, sampling, purpose, index };
  const start = from && { decision: from.decision, units: from.units, feasibilityCuts: from.feasibilityCuts };
  const view = seen?.kind === "cvar" ? { kind: seen.kind, level: seen.level, weight: seen.weight } : undefined;
  const fields = !isSample(task)
    ? { kind, draw, tolerance: task.tolerance, optimality, start, view }
    : { kind, draw, samples: task.samples, optimality, start, guardsSupport: task.guardsSupport, view };
  return digest(`${digest(JSON.stringify(fingerprint))} ${modelHash} ${pack(fields)}`);
}

function wasInFirstRound({ command, settings }: Fingerprint, model: Model, task: Drawn): boolean {
  const { purpose, seed, sampling } = task.draw;
  // A study's entries do not say which of its models they belong to.
  if (command === "study" || purpose !== "replication") return false;
  const wasAverse = settings.cvar != null && settings.riskWeight !== 0;
  if (seed !== settings.seed || sampling !== settings.sampling || wasAverse !== Boolean(task.view)) return false;
  if (!isSample(task)) return true;
  if (![settings.samples].flat().includes(task.samples)) return false;
  // Later rounds have larger samples, unless the first was near the largest that may be.
  const fits = task.start ? profileOf(model).largestWasmSample : largestExtensiveSample(model);
  return settings.gap == null || 2 * task.samples <= Math.min(fits, LARGEST_ROUND);
}

/**
 * The entries that are surely first-round replications like `task`, each on a sample of its own. Their order is that
 * of their hashes, so it owes nothing to their values.
 */
export function firstRound(unnamed: readonly Stored[], model: Model, task: Drawn): Stored[] {
  const { fingerprint } = unnamed[0];
  if (!wasInFirstRound(fingerprint, model, task)) return [];
  const alike = unnamed.filter(({ outline }) => outline.hasCuts === (task.start !== null));
  if (!isSample(task)) return alike.filter(({ outline }) => outline.isSd);
  const found = alike.filter(({ outline }) => !outline.isSd && outline.samples === task.samples);
  // A run with one replication stored the first sample under another hash, so one sample may be there twice. Without
  // feasibility cuts, both solutions are the same to the last digit.
  if (found.some(({ outline }) => outline.hasFeasibilityCuts)) return [];
  const firstWith = new Map(found.map(({ outline }, at) => [outline.answer, at] as const).reverse());
  const twin = found.findIndex(({ outline }, at) => firstWith.get(outline.answer) !== at);
  return found.filter((_, at) => at !== twin);
}
