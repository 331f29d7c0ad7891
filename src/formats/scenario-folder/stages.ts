// Gives each column of the union its stage, from mpi-sppy's lists or from --first-stage, and checks that the files agree.
import { StodecError } from "../../model/errors.js";
import { pyomoKey } from "../../model/names/pyomo.js";
import { didYouMean } from "../../model/names/suggest.js";
import { allOf, quoted } from "../../model/words.js";
import { columnsMatching } from "../common/patterns.js";
import { disk } from "../text/index.js";
import type { TreePath } from "./nonants.js";
import type { Union } from "./union.js";

const nameOf = (file: string): string => disk.paths.basename(file);

function setStages({ draft }: Union, depth: number, shared: ReadonlyMap<number, number>, folder: string): void {
  draft.stages = Array.from({ length: depth }, (_, t) => ({ name: `STAGE${t + 1}`, origin: { file: folder } }));
  for (const [j, column] of draft.columns.entries()) column.stage = shared.get(j) ?? depth - 1;
  if (shared.size < draft.columns.length) return;
  const cause = "every column is shared between scenarios, so nothing is left to decide once the scenario is known";
  throw new StodecError(`${cause}. Leave out the columns that respond to it.`, { file: folder });
}

export function stageByPatterns(union: Union, patterns: readonly string[], folder: string): void {
  const names = union.draft.columns.map(({ name }) => name);
  setStages(union, 2, new Map(columnsMatching(patterns, names, folder).map((j) => [j, 0])), folder);
}

/** Returns the node of each scenario at each stage. */
export function stageByTree(union: Union, paths: readonly TreePath[], folder: string): Int32Array {
  const depth = paths.reduce((most, { nodes }) => Math.max(most, nodes.length + 1), 0);
  const finder = new ColumnFinder(union, paths);
  const nodes = new Int32Array(paths.length * depth);
  const known = new Map<string, { number: number; file: string; columns: Set<number> }>();
  const shared = new Map<number, number>();
  const sharedBy = new Map<number, string>();
  const title = (j: number) => quoted(union.draft.columns[j].name);
  const stagesOf = paths.map(({ file, nodes: path }, s) => {
    const stages = new Map<number, number>();
    let key = "";
    // Past the end of its path, a scenario is alone.
    nodes.fill(-1 - s, s * depth, (s + 1) * depth);
    for (const [t, { name, columns: names }] of path.entries()) {
      const columns = new Set(names.flatMap((column) => finder.find(column, file)));
      key += `${name}\n`;
      const node = known.get(key) ?? { number: known.size, file, columns };
      known.set(key, node);
      nodes[s * depth + t] = node.number;
      const extra = [...columns].find((j) => !node.columns.has(j));
      const odd = extra ?? [...node.columns].find((j) => !columns.has(j));
      if (odd !== undefined) {
        const where = `${odd === extra ? "here, but not" : "not here, but"} in ${nameOf(node.file)}`;
        const what = t === 0 ? "the first stage" : `node ${quoted(name)}`;
        throw new StodecError(
          `the files disagree about ${what}: ${title(odd)} is listed ${where}. List the same columns in both.`,
          { file },
        );
      }
      for (const j of columns) {
        if (!stages.has(j)) stages.set(j, t);
        if (shared.has(j)) continue;
        shared.set(j, t);
        sharedBy.set(j, file);
      }
    }
    return stages;
  });
  for (const [s, { columns }] of union.members.entries()) {
    const stageOf = (stages: ReadonlyMap<number, number>, j: number) => (stages.get(j) ?? depth - 1) + 1;
    const j = columns.find((one) => stageOf(stagesOf[s], one) !== stageOf(shared, one));
    if (j === undefined) continue;
    const cause = `${title(j)} is decided in stage ${stageOf(stagesOf[s], j)} here, but in stage ${stageOf(shared, j)} in ${nameOf(sharedBy.get(j) as string)}`;
    throw new StodecError(`${cause}. List it at the same depth in both.`, { file: paths[s].file });
  }
  setStages(union, depth, shared, folder);
  return nodes;
}

/** Finds the columns that the lists name, in any of mpi-sppy's spellings. */
class ColumnFinder {
  private readonly byKey = new Map<string, number[]>();
  private readonly unused = new Set<string>();
  private census?: { unlisted: string[]; rootCounts: Map<string, number> };

  constructor(
    private readonly union: Union,
    private readonly paths: readonly TreePath[],
  ) {
    for (const [j, { name }] of union.draft.columns.entries()) {
      this.byKey.set(pyomoKey(name), [...(this.byKey.get(pyomoKey(name)) ?? []), j]);
    }
  }

  /** The columns in no list, and how many files list each name at the root. */
  private takeCensus() {
    const listed = new Set(this.paths.flatMap(({ nodes }) => nodes.flatMap(({ columns }) => columns.map(pyomoKey))));
    const rootCounts = new Map<string, number>();
    for (const { nodes } of this.paths) {
      for (const name of new Set(nodes[0].columns)) rootCounts.set(name, (rootCounts.get(name) ?? 0) + 1);
    }
    const unlisted = [...this.union.draft.columnIndex.keys()].filter((name) => !listed.has(pyomoKey(name)));
    return { unlisted, rootCounts };
  }

  /** One column, or none if the models do not use it. */
  find(name: string, file: string): number[] {
    const { columns, columnIndex, warnings } = this.union.draft;
    const exact = columnIndex.get(name);
    const found = exact === undefined ? (this.byKey.get(pyomoKey(name)) ?? []) : [exact];
    if (found.length > 1) {
      const choices = allOf(
        found.map((j) => quoted(columns[j].name)),
        "or",
      );
      throw new StodecError(`${quoted(name)} could be column ${choices}. Spell it as the model does.`, { file });
    }
    if (found.length > 0 || this.unused.has(name)) return found;
    // Pyomo leaves out a variable that is fixed or unused. It is then listed alike by every file of its node.
    this.census ??= this.takeCensus();
    const { unlisted, rootCounts } = this.census;
    const roots = rootCounts.get(name) ?? 0;
    const near = didYouMean(name, unlisted);
    const cause = `${quoted(name)} is listed, but is a column of no scenario`;
    if (near || (roots > 0 && roots < this.paths.length)) {
      const hint = near || didYouMean(name, columnIndex.keys());
      throw new StodecError(`${cause}.${hint} Correct the name, or remove it from the lists.`, { file });
    }
    this.unused.add(name);
    warnings.add("unused names", `${cause}, and is left out. Pyomo writes no variable that is fixed or unused.`, {
      file,
    });
    return [];
  }
}

/** A tool leaves out a column that a scenario does not use. One that has a cost elsewhere is more likely misnamed. */
export function checkFirstStageIsEverywhere({ draft, members, owners }: Union): void {
  const first = draft.columns.flatMap(({ stage }, j) => (stage === 0 ? j : []));
  const hasCost = new Uint8Array(draft.columns.length);
  for (const { columns, columnData } of members) {
    for (const [k, j] of columns.entries()) if (columnData[3 * k] !== 0) hasCost[j] = 1;
  }
  for (const { file, columns } of members) {
    const present = new Set(columns);
    for (const j of first.filter((one) => !present.has(one))) {
      const { name } = draft.columns[j];
      const cause = `the first-stage column ${quoted(name)} is in ${nameOf(members[owners[j]].file)}, but not here`;
      if (hasCost[j]) {
        const remedy =
          "The files must agree about the first stage: give it this name in each, with a bound if nothing else.";
        throw new StodecError(`${cause}. ${remedy}`, { file });
      }
      draft.warnings.add("missing first-stage columns", `${cause}, so it has no effect on this scenario.`, { file });
    }
  }
}
