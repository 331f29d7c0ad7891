// Whose work a checkpoint holds: this run's, the same run's under another build, or another run's.
import { flagOf } from "../../../job/checks.js";
import type { Model } from "../../../model/model.js";
import type { Subject } from "../../runner.js";
import { buildName } from "../identity.js";
import { modelDigest } from "../model-digest.js";
import { digest } from "../packing.js";
import { type Fingerprint, FORMAT, type Header } from "./entry.js";

/** These decide how many tasks are run, not what any of them gives. */
const FREE_SETTINGS = ["replications", "timeLimit"];
/** Where the user leaves these open, each build chooses for itself. */
const CHOSEN_SETTINGS = ["method", "engine", "samples", "optimality", "evalError"];
/** The first release left these out where they were not set. */
const OMITTED_SETTINGS = ["engine", "samples", "optimality", "gap", "evalSamples", "cvar", "riskWeight"];

export function fingerprintOf({ command, settings }: Subject, all: readonly Model[]): Fingerprint {
  const fixed = Object.entries(settings()).filter(([name]) => !FREE_SETTINGS.includes(name));
  return {
    build: buildName(),
    command,
    modelName: all[0].name,
    model: digest(all.map((model) => modelDigest(model, command)).join()),
    settings: Object.fromEntries(fixed.sort(([a], [b]) => (a < b ? -1 : 1)).map(([name, set]) => [name, set ?? null])),
  };
}

/** Between builds, a setting counts if both know it and the choice was not left to them. */
function comparedSettings(then: Fingerprint, now: Fingerprint, asked: object): string[] {
  const names = Object.keys(now.settings);
  if (then.build === now.build) return names;
  // A build may also overrule what was asked, and then too the user has changed nothing.
  const isLeftOpen = (name: string) =>
    ["auto", then.settings[name]].includes((asked as Record<string, unknown>)[name] ?? "auto");
  return names
    .filter((name) => name in then.settings || OMITTED_SETTINGS.includes(name))
    .filter((name) => !(CHOSEN_SETTINGS.includes(name) && isLeftOpen(name)));
}

/**
 * What shows that an entry is from another run than the one with the options `asked`; nothing if it is not. Other data
 * under another build show no such thing, since that build may have read the same files otherwise.
 */
export function differences({ format, fingerprint: then }: Header, now: Fingerprint, asked: object): string[] {
  if (format > FORMAT) return [`it has format ${format}, from a later version of stodec`];
  if (then.command !== now.command) return [`it was written by ${then.command}, not ${now.command}`];
  if (then.modelName !== now.modelName) return [`its model was "${then.modelName}" and is now "${now.modelName}"`];
  const shown = (value: unknown) => String(value ?? "not set");
  const found = comparedSettings(then, now, asked)
    .filter((name) => shown(then.settings[name]) !== shown(now.settings[name]))
    .map((name) => `${flagOf(name)} was ${shown(then.settings[name])} and is now ${shown(now.settings[name])}`);
  return then.build === now.build && then.model !== now.model ? [...found, "the model's data have changed"] : found;
}
