// A folder with a whole deterministic program for each scenario, as mpi-sppy writes it, or without its JSON files.
import { assemble } from "../../model/building/assemble.js";
import { addScenarios, sumsToOne } from "../../model/building/scenario-set.js";
import { StodecError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { firstFew, inFull, quoted } from "../../model/words.js";
import { noteFiles } from "../common/input-files.js";
import { columnsMatching } from "../common/patterns.js";
import type { ReaderOptions } from "../reader.js";
import { costAsConstant } from "../smps/pysp.js";
import { readCore } from "../smps/read.js";
import { disk } from "../text/index.js";
import { scenarioFiles } from "./files.js";
import type { TreePath } from "./nonants.js";
import { checkFirstStageIsEverywhere, stageByPatterns, stageByTree } from "./stages.js";
import { Union } from "./union.js";

/** A union with this many times the rows or columns of the largest file has names that differ by scenario. */
const SWOLLEN = 2;
/** Its size grows with the square of the number of files, so files times names are limited. */
const MOST_SWOLLEN = 10_000_000;

export async function read(folder: string, { firstStage, sense }: ReaderOptions): Promise<Model> {
  const files = await scenarioFiles(folder);
  const paths = await readTree(
    files.flatMap(({ tree }) => tree ?? []),
    folder,
  );
  const union = new Union();
  const { draft } = union;
  for (const { program } of files) {
    if ((await disk.kindOfPath(program)) !== "file")
      throw new StodecError("this is not a regular file. Move it out of the folder.", { file: program });
    const core = await readCore(program);
    core.draft.sense = sense ?? core.draft.sense;
    union.add(core);
    for (const warning of core.draft.warnings.list()) draft.warnings.add("the scenarios' files", warning);
    if (paths.length === 0 && !firstStage) throw firstStageNeeded(union, folder);
  }
  if (files.length === 1) {
    const message =
      "this folder has one model, so nothing is random. For a table of scenarios, name that file and add --scenarios.";
    draft.warnings.add("one scenario", message, { file: folder });
  }
  draft.name = disk.paths.basename(disk.paths.resolve(folder));

  const nodes = paths.length > 0 ? stageByTree(union, paths, folder) : undefined;
  if (firstStage && nodes) checkSameFirstStage(union, firstStage, paths[0].file);
  else if (firstStage) stageByPatterns(union, firstStage, folder);
  checkFirstStageIsEverywhere(union);
  checkNamesRecur(union, folder);
  const scenarios = files.map(({ program }, s) => ({
    name: disk.paths.basename(program),
    origin: { file: program },
    probability: paths[s]?.probability ?? 1 / files.length,
  }));
  addScenarios(draft, { file: folder, scenarios, values: union.settle(folder), nodes });
  const model = costAsConstant(assemble(draft));
  noteFiles(
    model,
    files.flatMap(({ program, tree, twins }) => [program, tree, ...twins]),
  );
  return model;
}

async function readTree(files: readonly string[], folder: string): Promise<TreePath[]> {
  if (files.length === 0) return [];
  const { readTreePath } = await import("./nonants.js");
  const paths: TreePath[] = [];
  for (const file of files) paths.push(await readTreePath(file));
  if (sumsToOne(paths.map(({ probability }) => probability))) return paths;
  const shown = (value: number) => Number(value.toPrecision(9));
  const total = shown(paths.reduce((sum, { probability }) => sum + probability, 0));
  const each = paths
    .toSorted((a, b) => b.probability - a.probability)
    .map(({ file, probability }) => `${shown(probability)} in ${disk.paths.basename(file)}`);
  const cause = `the scenarios' probabilities sum to ${total}, not 1: scenProb is ${firstFew(each)}`;
  throw new StodecError(`${cause}. Look for a scenario that is missing, mistyped or left from an earlier run.`, {
    file: folder,
  });
}

function firstStageNeeded({ draft }: Union, folder: string): StodecError {
  const cause = "this folder has a model for each scenario, but no _nonants.json files to say which columns they share";
  const columns = firstFew(draft.columns.map(({ name }) => quoted(name)));
  const remedy = `Name those with --first-stage, or name one file to solve it alone. The columns are ${columns}.`;
  return new StodecError(`${cause}. ${remedy}`, { file: folder });
}

function checkSameFirstStage({ draft }: Union, patterns: readonly string[], file: string): void {
  const matched = new Set(columnsMatching(patterns, [...draft.columnIndex.keys()], file));
  const odd = draft.columns.find(({ stage }, j) => (stage === 0) !== matched.has(j));
  if (!odd) return;
  const cause = `this file gives the first stage, and --first-stage disagrees with it about ${quoted(odd.name)}`;
  throw new StodecError(`${cause}. Leave out --first-stage.`, { file });
}

function checkNamesRecur({ draft, members }: Union, folder: string): void {
  for (const kind of ["columns", "rows"] as const) {
    const largest = members.reduce((most, member) => Math.max(most, member[kind].length), 0);
    if (draft[kind].length <= SWOLLEN * largest) continue;
    const cause = `the files name ${inFull(draft[kind].length)} ${kind}, though none has more than ${inFull(largest)}`;
    if (members.length * draft[kind].length > MOST_SWOLLEN)
      throw new StodecError(`${cause}. They are matched by name, so use the same names in every file.`, {
        file: folder,
      });
    draft.warnings.add("names", `${cause}. The same names in every file would make a smaller model.`, { file: folder });
  }
}
