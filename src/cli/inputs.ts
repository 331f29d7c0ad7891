// Reads the model and the decisions that the command line names.
import type { TableOptions } from "../formats/tables/request.js";
import type { Decision } from "../job/result.js";
import { StodecError } from "../model/errors.js";
import type { Model, Sense } from "../model/model.js";
import type { Arguments } from "./command.js";

function sourceOf(args: Arguments): string | { core: string; time: string; stoch: string } {
  const [path, core, time, stoch] = ["model", "core", "time", "stoch"].map((name) => args.text(name));
  const missing = ["core", "time", "stoch"].filter((name) => args.text(name) === undefined);
  if (path && missing.length === 3) return path;
  if (path) {
    const hint = time !== undefined && Number(time) > 0 ? " For a limit on the run's time, use --time-limit." : "";
    throw new StodecError(`Name the model by its path or with --core, --time and --stoch, not both ways.${hint}`);
  }
  if (core && time && stoch) return { core, time, stoch };
  if (missing.length === 3 && args.list("firstStage").length > 1)
    throw new StodecError("Name the model before --first-stage, which takes every word that follows it.");
  if (missing.length === 3) throw new StodecError("Name a model: its folder, or one of its .cor, .tim and .sto files.");
  throw new StodecError(`--core, --time and --stoch go together. Add --${missing.join(" and --")}.`);
}

/** They hold for every table that the command line names, and are checked where they are used. */
export const tableOptionsOf = (args: Arguments) =>
  ({ missing: args.text("missing"), decimal: args.text("decimal") }) as TableOptions;

/** `files` are those that were read, which no output may replace. */
export async function loadModel(args: Arguments): Promise<{ model: Model; files: string[] }> {
  const source = sourceOf(args);
  const { readModel, filesOf } = await import("../api/read.js");
  const patterns = args.list("firstStage");
  const model = await readModel(source, {
    ...(args.text("scenarios") === undefined && args.text("data") !== undefined ? {} : tableOptionsOf(args)),
    firstStage: patterns.length > 0 ? patterns : undefined,
    scenarios: args.text("scenarios"),
    sense: args.text("sense") as Sense | undefined,
    normalStddev: args.isOn("normalStddev"),
  });
  return { model, files: filesOf(model) };
}

/** Checks the decision against the model here, where a fault can still be given the file's name. */
export async function loadDecision(path: string, model: Model, relax: boolean): Promise<Decision> {
  const [{ readDecision }, { decisionVector }, { relaxed }] = await Promise.all([
    import("../api/read.js"),
    import("../evaluation/decision.js"),
    import("../model/rewriting/relax.js"),
  ]);
  const decision = await readDecision(path);
  try {
    decisionVector(relax ? relaxed(model) : model, decision);
  } catch (error) {
    throw error instanceof StodecError ? new StodecError(error.message, { file: path }, error.kind) : error;
  }
  return decision;
}
