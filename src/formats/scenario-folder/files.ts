// Finds the scenarios of a folder: STEM.lp or STEM.mps, each perhaps with STEM_nonants.json.
import { StodecError } from "../../model/errors.js";
import { disk } from "../text/index.js";

export interface ScenarioFiles {
  readonly program: string;
  readonly tree?: string;
  /** The same program in the other format. */
  readonly twins: readonly string[];
}

export const PROGRAM = /\.(lp|mps)(\.gz)?$/i;
const TREE = /_nonants\.json(\.gz)?$/i;
const SMPS = /\.(cor|core|tim|time|sto|stoch|smps)(\.gz)?$/i;

const visibleIn = async (folder: string) => (await disk.listFolder(folder)).filter((name) => !name.startsWith("."));

function byStem(names: readonly string[], ending: RegExp): Map<string, string[]> {
  const stems = new Map<string, string[]>();
  for (const name of names.filter((one) => ending.test(one))) {
    const stem = name.replace(ending, "");
    stems.set(stem, [...(stems.get(stem) ?? []), name]);
  }
  return stems;
}

/** Any file of SMPS makes it a folder of SMPS. One program alone is a scenario only if something says so. */
export async function holdsScenarios(folder: string, hasFirstStage: boolean): Promise<boolean> {
  if ((await disk.kindOfPath(folder)) !== "folder") return false;
  const names = await visibleIn(folder);
  if (names.some((name) => SMPS.test(name))) return false;
  return names.some((name) => TREE.test(name)) || byStem(names, PROGRAM).size > (hasFirstStage ? 0 : 1);
}

/** Digits count by their value, so that scen2 comes before scen10 in any locale. */
const sortKey = (stem: string) => `${stem.replace(/\d+/g, (digits) => digits.padStart(20, "0"))}\0${stem}`;

export async function scenarioFiles(folder: string): Promise<ScenarioFiles[]> {
  const names = await visibleIn(folder);
  const [programs, trees] = [byStem(names, PROGRAM), byStem(names, TREE)];
  const inFolder = (name: string) => disk.paths.join(folder, name);
  for (const [stem, [name]] of trees) {
    if (programs.has(stem)) continue;
    throw new StodecError(`this scenario has no model. Add ${stem}.lp or ${stem}.mps.`, { file: inFolder(name) });
  }
  // One format throughout, since a tool may name the same row differently in each.
  const isLp = (name: string) => /\.lp(\.gz)?$/i.test(name);
  const allHave = (test: (name: string) => boolean) => [...programs.values()].every((some) => some.some(test));
  const wantsLp = allHave(isLp) || !allHave((name) => !isLp(name));
  return [...programs]
    .map(([stem, some]) => ({ stem, some, key: sortKey(stem) }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ stem, some }) => {
      const chosen = some.find((name) => isLp(name) === wantsLp) ?? some[0];
      const tree = trees.get(stem)?.[0];
      if (tree === undefined && trees.size > 0) {
        const message = `there is no ${stem}_nonants.json, though other scenarios have theirs. Add it or, if this file is no scenario, move it out of the folder.`;
        throw new StodecError(message, { file: inFolder(chosen) });
      }
      const twins = some.filter((name) => name !== chosen).map(inFolder);
      return { program: inFolder(chosen), tree: tree && inFolder(tree), twins };
    });
}
