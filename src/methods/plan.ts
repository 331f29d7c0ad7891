// Which method and engine take a model, with the settings that follow from that. Refusals are made here, at once.
import { wasmObstacles } from "../job/engines.js";
import type { Engine } from "../job/options.js";
import { viewedModel } from "../job/views.js";
import { checkObjective } from "../model/convexity.js";
import { StodecError } from "../model/errors.js";
import type { Obstacle } from "../model/features.js";
import type { Model } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { averseView, checkMeasurable } from "./averse.js";
import { METHODS, type MethodName, methodNamed } from "./list.js";
import { checkMasterFits, checkPartsFit } from "./memory.js";
import type { Method, MethodObstacle, Question } from "./method.js";
import { resolveSettings, type SolveSettings } from "./settings.js";
export interface Plan {
  readonly method: Method<MethodName>;
  readonly engine: Engine;
  readonly reason?: string;
  readonly warnings: readonly string[];
  /** With the method, the engine and their defaults filled in. */
  readonly settings: SolveSettings;
}

const obstaclesTo = (method: Method, question: Question): MethodObstacle[] =>
  question.profile.model.chain && !method.takesChains
    ? [{ feature: "stages", text: "its stages follow a Markov chain" }]
    : method.obstacles(question);

/** The cheapest that applies, and why. Among equals a proof comes first, and then the order of the list. */
function autoMethod(question: Question): { method: Method<MethodName>; reason?: string } {
  const bids = METHODS.flatMap((method) =>
    method.cost ? [{ method, ...method.cost(question), obstacle: obstaclesTo(method, question).at(0) }] : [],
  );
  bids.sort((a, b) => Number(b.method.guarantee === "proof") - Number(a.method.guarantee === "proof"));
  const open = bids.filter(({ obstacle }) => !obstacle);
  const best = (open.length > 0 ? open : bids).reduce((least, bid) => (bid.cost < least.cost ? bid : least));
  const excuses = bids
    .slice(0, bids.indexOf(best))
    .flatMap(
      ({ method, remark, obstacle }) =>
        remark ?? (obstacle ? `${method.name} cannot be used because ${obstacle.text}` : []),
    );
  return { method: best.method, reason: best.remark ?? excuses.join(", and ") };
}

function otherMethods(question: Question): string {
  const anyEngine = { ...question, settings: { ...question.settings, engine: null } };
  const names = METHODS.filter(
    (method) => method.guarantee !== "none" && obstaclesTo(method, anyEngine).length === 0,
  ).map(({ name }) => name);
  return names.length > 0 ? `Use --method ${names.join(" or ")}` : "Use --method mean, or a smaller tree";
}

function refuse(who: string, { text, origin, feature, refusal }: MethodObstacle, remedy: string): never {
  const relax = feature === "integer" ? ", or drop integrality with --relax" : "";
  throw new StodecError(
    refusal?.(remedy) ?? `${who} cannot take this model, because ${text}. ${remedy}${relax}.`,
    origin,
  );
}

export function planSolve(model: Model, given: SolveSettings): Plan {
  checkObjective(model);
  checkMeasurable(model, given);
  const named = given.method === "auto" ? undefined : methodNamed(given.method);
  const settings = named?.guarantee === "none" ? { ...given, cvar: null } : given;
  const profile = profileOf(model);
  const question = { profile, solved: profileOf(viewedModel(model, averseView(model, settings))), settings };
  const { method, reason } = named ? { method: named, reason: undefined } : autoMethod(question);
  const [obstacle] = obstaclesTo(method, question);
  if (obstacle) refuse(`--method ${method.name}`, obstacle, otherMethods(question));
  const [unfit] = settings.engine === "core" ? wasmObstacles(profile, settings) : [];
  if (unfit) refuse("--engine core", unfit, "Use --engine highs");
  const { engine, remark, warnings = [], staysAuto, settings: filled } = method.plan(question, !named);
  if (engine === "core") {
    checkMasterFits(question.solved, method);
    checkPartsFit(question.solved);
  }
  return {
    method,
    engine,
    warnings,
    reason: reason && remark ? `${reason}; ${remark}` : reason,
    settings: {
      ...given,
      method: staysAuto ? "auto" : method.name,
      engine,
      samples: null,
      optimality: null,
      ...filled,
    },
  };
}

/** What keeps a method from a model under the default settings. */
export function obstaclesOf(model: Model, method: Method): Obstacle[] {
  const profile = profileOf(model);
  return obstaclesTo(method, { profile, solved: profile, settings: resolveSettings() });
}
