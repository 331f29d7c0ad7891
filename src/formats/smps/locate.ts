// Finds a model's three files from their folder, their common stem, one of them, or a .smps list.
import { StodecError } from "../../model/errors.js";
import { didYouMean } from "../../model/names/suggest.js";
import { disk, readPieces, readText } from "../text/index.js";

export interface SmpsFiles {
  core: string;
  time: string;
  stoch: string;
}

type Role = keyof SmpsFiles;
export const ROLES = ["core", "time", "stoch"] as const;

const EXTENSIONS: Record<Role | "list", string[]> = {
  core: ["cor", "core", "mps", "lp"],
  time: ["tim", "time"],
  stoch: ["sto", "stoch"],
  list: ["smps"],
};
const ONE_BY_ONE = "or name all three with --core, --time and --stoch";

export interface Located extends SmpsFiles {
  list?: string;
  /** Says which files were taken, where their names do not match. */
  note?: string;
}

function parseName(path: string): { name: string; stem: string; extension: string; role?: Role | "list" } {
  const name = disk.paths.basename(path);
  const [, stem = name, extension = ""] = /^(.*)\.([^.]*)$/.exec(name.replace(/\.gz$/i, "")) ?? [];
  const lower = extension.toLowerCase();
  return {
    name,
    stem,
    extension: lower,
    role: [...ROLES, "list" as const].find((role) => EXTENSIONS[role].includes(lower)),
  };
}

type Name = ReturnType<typeof parseName>;

export async function locate(path: string): Promise<Located> {
  const kind = await disk.kindOfPath(path);
  if (kind === "other") throw notRegular(path);
  if (kind === "file") {
    const { stem, role } = parseName(path);
    if (role === "list") return fromList(path);
    const known = role ?? (await roleByContent(path));
    if (known)
      return complete(disk.paths.dirname(path), await namesIn(disk.paths.dirname(path)), stem, { [known]: path });
  }
  const inside = kind === "folder" ? await namesIn(path) : [];
  if (inside.length > 0) return fromFolder(path, inside);

  const folder = disk.paths.dirname(path);
  const hasFolder = (await disk.kindOfPath(folder)) === "folder";
  const beside = hasFolder ? await namesIn(folder) : [];
  const stem = disk.paths.basename(path);
  if (withStem(beside, stem).some(({ role }) => role !== "list")) return complete(folder, beside, stem, {});
  const list = withStem(beside, stem)[0];
  if (list) return fromList(disk.paths.join(folder, list.name));
  const wanted = "A model is a core (.cor), a time (.tim) and a stoch (.sto) file.";
  if (kind === "folder") throw new StodecError(`this folder holds no model. ${wanted}`, { file: path });
  if (kind === "file") throw new StodecError(`this is not a file of a model. ${wanted}`, { file: path });
  const near = hasFolder
    ? didYouMean(stem, [...(await disk.listFolder(folder)), ...beside.map((name) => name.stem)])
    : "";
  throw new StodecError(`there is no such file, folder or model.${near || " Check the path."}`, { file: path });
}

/**
 * Whether the path is an .lp or .mps file that is no SMPS core file. A time file of another name makes it one too,
 * unless the stages are `given` in another way.
 */
export async function isLoneProgram(path: string, given: boolean): Promise<boolean> {
  const { stem, extension } = parseName(path);
  if (!["lp", "mps"].includes(extension) || (await disk.kindOfPath(path)) !== "file") return false;
  const beside = await namesIn(disk.paths.dirname(path)).catch(() => []);
  const times = beside.filter(({ role }) => role === "time");
  if (withStem(times, stem).length > 0) return false;
  return (
    given ||
    locate(path).then(
      () => false,
      () => !withStem(beside, stem).some(({ role }) => role === "stoch"),
    )
  );
}

export function notRegular(file: string): StodecError {
  return new StodecError("a model cannot be read from a pipe or a device. Save it as a file.", { file });
}

async function namesIn(folder: string): Promise<Name[]> {
  return (await disk.listFolder(folder)).map(parseName).filter(({ name, role }) => role && !name.startsWith("."));
}

const narrowed = (names: Name[], test: (name: Name) => boolean) => (names.some(test) ? names.filter(test) : names);

function withStem(names: Name[], stem: string): Name[] {
  const loosely = names.filter((name) => name.stem.toLowerCase() === stem.toLowerCase());
  return narrowed(loosely, (name) => name.stem === stem);
}

async function fromFolder(folder: string, names: Name[]): Promise<Located> {
  const lists = names.filter(({ role }) => role === "list");
  const stochs = names.filter(({ role }) => role === "stoch");
  if (lists.length === 1) {
    const listed = await fromList(disk.paths.join(folder, lists[0].name));
    const others = stochs.filter(({ name }) => name !== disk.paths.basename(listed.stoch));
    return others.length > 0
      ? { ...listed, note: `the model was taken from ${lists[0].name}, not from ${others[0].name}.` }
      : listed;
  }
  const choices = lists.length > 1 ? lists : stochs;
  if (choices.length > 1) {
    const message = `this folder holds several models: ${listOf(choices)}. Name one of those files, ${ONE_BY_ONE}.`;
    throw new StodecError(message, { file: folder });
  }
  const { note, ...files } = await complete(folder, names, (stochs[0] ?? names[0]).stem, {});
  return names.length === ROLES.length ? files : { ...files, note };
}

/** Fills in each missing file: the one with the same stem, or else the only one of its kind in the folder. */
async function complete(folder: string, names: Name[], stem: string, given: Partial<SmpsFiles>): Promise<Located> {
  const borrowed: Name[] = [];
  const find = (role: Role) => {
    const all = names.filter((name) => name.role === role);
    const same = withStem(all, stem);
    // An extensive form is often saved beside the core.
    const found = narrowed(same.length > 0 ? same : all, ({ extension }) => extension !== "mps" && extension !== "lp");
    if (found.length === 1) {
      if (same.length === 0) borrowed.push(found[0]);
      return disk.paths.join(folder, found[0].name);
    }
    const message =
      same.length === 0
        ? `there is no ${role} file for "${stem}". Add ${stem}.${EXTENSIONS[role][0]}, ${ONE_BY_ONE}.`
        : `"${stem}" has several ${role} files: ${listOf(found)}. Name one of them, ${ONE_BY_ONE}.`;
    throw new StodecError(message, { file: folder });
  };
  const [core, time, stoch] = ROLES.map((role) => given[role] ?? find(role));
  const note =
    borrowed.length > 0
      ? `not every file is called "${stem}", so the model was completed with ${listOf(borrowed)}.`
      : undefined;
  return { core, time, stoch, note };
}

const listOf = (names: Name[]) =>
  [...names.slice(0, 8).map(({ name }) => name), ...(names.length > 8 ? ["…"] : [])].join(", ");

async function roleByContent(path: string): Promise<Role | undefined> {
  for await (const piece of readPieces(path)) {
    const start = piece.slice(0, 1 << 16);
    if (/^[ \t]*(TIME|PERIODS)\b/im.test(start) && /^[ \t]*PERIODS\b/im.test(start)) return "time";
    if (/^[ \t]*(ROWS|min(imi[sz]e)?|max(imi[sz]e)?)[ \t]*$/im.test(start)) return "core";
    return /^[ \t]*(STOCH|INDEP|BLOCKS|SCENARIOS)\b/im.test(start) ? "stoch" : undefined;
  }
  return undefined;
}

/** The names are relative to the list. Their extensions tell them apart, or else their order: core, time, stoch. */
async function fromList(list: string): Promise<Located> {
  const lines = (await readText(list, { limit: 1 << 20 }))
    .split("\n")
    .map((text, k) => ({ file: list, line: k + 1, text: text.trim() }));
  let named = lines.filter(({ text }) => text !== "" && !/^[*#]/.test(text));
  if (named.length === 1) named = named[0].text.split(/\s+/).map((text) => ({ ...named[0], text }));
  if (named.length !== 3) {
    const message = `a .smps file lists three files, but this one lists ${named.length}. Put the core, time and stoch files on a line each.`;
    throw new StodecError(message, named[3] ?? { file: list });
  }
  const paths: string[] = [];
  for (const origin of named) {
    const name = origin.text.replace(/^"(.*)"$/, "$1");
    const spellings = [name, name.replaceAll("\\", "/")].map((path) =>
      disk.paths.isAbsolute(path) ? path : disk.paths.join(disk.paths.dirname(list), path),
    );
    const kinds = await Promise.all(spellings.map(disk.kindOfPath));
    if (!kinds.includes("file")) {
      const remedy =
        didYouMean(name, await disk.listFolder(disk.paths.dirname(list))) || " Give its path from the list's folder.";
      throw new StodecError(`there is no file "${name}".${remedy}`, origin);
    }
    paths.push(spellings[kinds.indexOf("file")]);
  }
  const byExtension = ROLES.map((role) => paths.find((path) => parseName(path).role === role));
  const rest = paths.filter((path) => !byExtension.includes(path));
  const [core, time, stoch] = byExtension.map((path, k) => path ?? rest.shift() ?? paths[k]);
  return { core, time, stoch, list };
}
