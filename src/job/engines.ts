// What keeps the WASM core from a model, and which engine prices its decisions.
import type { Obstacle } from "../model/features.js";
import type { Model } from "../model/model.js";
import { type Profile, profileOf } from "../model/profile.js";
import { isPricedByParts, isSolvedByParts } from "./by-parts.js";
import { aversionOf, type Engine, type Settings } from "./options.js";
/** CVaR's row holds the second stage's costs, so a random one makes the recourse matrix random. */
export function measureObstacles({ model }: Profile, settings?: Settings): Obstacle[] {
  const entry = model.random.find(({ kind }) => kind === "cost");
  if (!entry || !settings || !aversionOf(settings)?.weight) return [];
  const text = `with --cvar the random cost of column "${model.columns[entry.column].name}" becomes a recourse coefficient`;
  return [{ feature: "recourse", text, origin: entry.origin }];
}

/** The core's simplex never sees integrality, which is the master's business in the first stage. */
const continuousObstacles = (profile: Profile): Obstacle[] => profile.has("stages", "quadratic", "range", "recourse");

/** What keeps the core from decomposing a sample. */
export function wasmObstacles(profile: Profile, settings?: Settings): Obstacle[] {
  const found = [...continuousObstacles(profile), ...measureObstacles(profile, settings)];
  const column = !profile.isFirstBinary && profile.model.columns.find(({ integer, stage }) => integer && stage > 0);
  if (!column) return found;
  const text = `second-stage column "${column.name}" is integer, and the first stage is not all binary`;
  return [...found, { feature: "integer", text, origin: column.origin }];
}

/** The core wherever it can, unless it could have solved the model too and HiGHS was chosen over it. */
export function pricingEngine(model: Model, settings?: Settings): Engine {
  const profile = profileOf(model);
  if (profile.hasIntegerRecourse || continuousObstacles(profile).length > 0) return "highs";
  if (!profile.hasIntegers && isPricedByParts(model) && !isSolvedByParts(model)) return "core";
  return settings?.engine === "highs" && wasmObstacles(profile, settings).length === 0 ? "highs" : "core";
}
