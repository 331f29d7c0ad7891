// The files that a command saves: checked before the work, so that a mistyped path costs no time, and written after
// the result is printed, so that a failure to save never loses it.
import { extname, resolve } from "node:path";
import { type Content, disk, writeWhole } from "../formats/text/index.js";
import { flagOf } from "../job/checks.js";
import { StodecError } from "../model/errors.js";
import type { Arguments } from "./command.js";
import { jsonText } from "./session.js";

/** Gives a file's content, or nothing where the result has none to give. */
export type Writer<Result> = (result: Result) => Content | undefined | Promise<Content | undefined>;

/** By flag, then by extension. The first extension also serves for a path that has none. */
export type Writers<Result> = Readonly<Record<string, Readonly<Record<string, Writer<Result>>>>>;

export const AS_JSON = { ".json": jsonText };

interface Output<Result> {
  readonly flag: string;
  readonly path: string;
  readonly writer: Writer<Result>;
}

const leadToOneFile = async (first: string, second: string) =>
  resolve(first) === resolve(second) || (await disk.isSameFile(first, second));

async function checkPath({ flag, path }: Omit<Output<never>, "writer">, inputs: readonly string[]): Promise<void> {
  for (const input of inputs) {
    if (await leadToOneFile(path, input)) {
      throw new StodecError(`${flag} would overwrite ${input}, which this command reads. Choose another name.`);
    }
  }
  await disk.checkWritable(path);
}

/** Checks the paths that were typed for `writers`, and gives the function that saves a result to them. */
export async function prepareOutputs<Result>(
  args: Arguments,
  inputs: readonly string[],
  writers: Writers<Result>,
): Promise<(result: Result) => Promise<void>> {
  const outputs: Output<Result>[] = [];
  for (const [name, byExtension] of Object.entries(writers)) {
    const [flag, path] = [flagOf(name), args.text(name)];
    if (path === undefined) continue;
    await checkPath({ flag, path }, inputs);
    const extensions = Object.keys(byExtension);
    const writer =
      byExtension[
        extname(path)
          .toLowerCase()
          .replace(/^\.htm$/, ".html") || extensions[0]
      ];
    if (!writer) throw new StodecError(`${flag} writes ${extensions.join(" or ")}. Change the extension of ${path}.`);
    for (const other of outputs) {
      if ((await leadToOneFile(path, other.path)) && (await disk.kindOfPath(path)) !== "other") {
        throw new StodecError(`${other.flag} and ${flag} both name ${path}. Give each its own file.`);
      }
    }
    outputs.push({ flag, path, writer });
  }
  return (result) => saveAll(outputs, result);
}

/** One file that cannot be written does not keep the others from being saved. */
async function saveAll<Result>(outputs: readonly Output<Result>[], result: Result): Promise<void> {
  const failures: unknown[] = [];
  for (const { path, writer } of outputs) {
    try {
      const content = await writer(result);
      if (content !== undefined) await writeWhole(path, content);
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length === 0) return;
  const faults = failures.filter((failure) => failure instanceof StodecError);
  if (faults.length < failures.length) throw failures.find((failure) => !(failure instanceof StodecError));
  throw new StodecError(faults.map(({ message }) => message).join("\n"), undefined, faults[0].kind);
}
