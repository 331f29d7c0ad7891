// What the public functions do with their arguments before the work starts.
import type { Decision } from "../job/result.js";
import { StodecError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { checkNoChain } from "../model/stages/graph.js";
import { rethrowExplained } from "../run/platform.js";

export function checkModel(given: Model, takesChains = false): void {
  if (!Array.isArray(given?.columns) || !Array.isArray(given.sources)) {
    throw new StodecError("The first argument must be a model. Get one from `await readSmps(path)` or `buildModel`.");
  }
  if (!takesChains) checkNoChain(given);
}

/** A decision, or a result that holds one. */
export type Decided = Decision | { readonly decision: Decision };

/** A column may be named `decision`, but its value is never an object. */
export const decisionIn = (given: Decided): Decision =>
  typeof given?.decision === "object" ? given.decision : (given as Decision);

/** The options less those that `isDropped`. Anything but an object is passed on, for the check that refuses it. */
export function without<Options>(options: Options, isDropped: (name: string, value: unknown) => boolean): Options {
  if (typeof options !== "object" || options === null || Array.isArray(options)) return options;
  return Object.fromEntries(Object.entries(options).filter(([name, value]) => !isDropped(name, value))) as Options;
}

/** `null`, like `undefined`, is "not set". */
export const withoutNulls = <Options>(options: Options): Options => without(options, (_, value) => value === null);

const readWithStddev = new WeakSet<Model>();

export function noteStddev(model: Model): void {
  readWithStddev.add(model);
}

/**
 * `normalStddev` acts when a model is read, but a run cannot be repeated without it. So it joins the result's
 * `settings`, and settings that are passed back are refused for a model that was read the other way.
 */
export async function asRead<Options extends object, Result extends { settings: object }>(
  model: Model,
  options: Options,
  run: (options: Options) => Promise<Result>,
  takesChains = false,
): Promise<Result> {
  checkModel(model, takesChains);
  const normalStddev = readWithStddev.has(model);
  const asked = (options as { normalStddev?: unknown } | null)?.normalStddev ?? normalStddev;
  if (asked !== normalStddev) {
    throw new StodecError(
      `The options have normalStddev: ${String(asked)}, but the model was read ${normalStddev ? "with" : "without"} it. Give that option to readSmps.`,
    );
  }
  const result = await run(without(options, (name) => name === "normalStddev")).catch(rethrowExplained);
  return normalStddev ? { ...result, settings: { ...result.settings, normalStddev } } : result;
}
