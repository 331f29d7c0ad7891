// Which engine can solve a model's samples, and which prices its decisions.

import { aversionOf } from "../evaluation/tail.js";
import type { Engine, Settings } from "../job/options.js";
import { type Obstacle, obstacles } from "../model/features.js";
import { hasBinaryFirstStage, hasIntegerRecourse } from "../model/integers.js";
import type { Model } from "../model/model.js";

/** CVaR's row holds the second stage's costs, so a random one makes the recourse matrix random. */
function measureObstacles({ random, columns }: Model, settings?: Settings): Obstacle[] {
  const entry = random.find(({ kind }) => kind === "cost");
  if (!entry || !settings || settings.method === "mean" || !aversionOf(settings)?.weight) return [];
  const text = `with --cvar the random cost of column "${columns[entry.column].name}" becomes a recourse coefficient`;
  return [{ feature: "recourse", text, origin: entry.origin }];
}

export const sdObstacles = (model: Model, settings?: Settings): Obstacle[] => [
  ...obstacles(model, "sd"),
  ...measureObstacles(model, settings),
];

/** The core's simplex never sees integrality, which is the master's business in the first stage. */
const continuousObstacles = (model: Model): Obstacle[] =>
  obstacles(model, "core").filter(({ feature }) => feature !== "integer");

/** What keeps `saa` and `exact` from decomposing the model. */
export function wasmObstacles(model: Model, settings?: Settings): Obstacle[] {
  const found = [...continuousObstacles(model), ...measureObstacles(model, settings)];
  const column = model.columns.find(({ integer, stage }) => integer && stage > 0);
  if (!column || hasBinaryFirstStage(model)) return found;
  const text = `second-stage column "${column.name}" is integer, and the first stage is not all binary`;
  return [...found, { feature: "integer", text, origin: column.origin }];
}

/** The core wherever it can, unless it could have solved the model too and HiGHS was chosen over it. */
export function pricingEngine(model: Model, settings?: Settings): Engine {
  if (hasIntegerRecourse(model) || continuousObstacles(model).length > 0) return "highs";
  return settings?.engine === "highs" && wasmObstacles(model, settings).length === 0 ? "highs" : "core";
}
