// Files are written under a temporary name and renamed when they are complete.
import { constants, rmSync } from "node:fs";
import { access, mkdir, open, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Content } from "../../../formats/text/files.js";
import { StodecError } from "../../../model/errors.js";
import { fileFault } from "./faults.js";

const BATCH = 1 << 16;
const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

export async function writeTogether(files: readonly (readonly [path: string, content: Content])[]): Promise<void> {
  const staged: { path: string; temporary: string; target: string }[] = [];
  let current = "";
  try {
    for (const [path, content] of files) {
      current = path;
      await checkWritable(path);
      const existing = await stat(path).catch(() => undefined);
      if (existing && !existing.isFile()) {
        // A device or a pipe cannot be replaced.
        await writeInto(path, "w", content);
        continue;
      }
      const target = existing ? await realpath(path) : path;
      const temporary = join(dirname(target), `.stodec-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
      if (unfinished.size === 0) process.on("exit", removeUnfinished);
      unfinished.add(temporary);
      staged.push({ path, temporary, target });
      await writeInto(temporary, "wx", content, existing?.mode);
    }
    for (const { path, temporary, target } of staged) {
      current = path;
      await rename(temporary, target);
    }
  } catch (error) {
    await Promise.allSettled(staged.map(({ temporary }) => rm(temporary, { force: true })));
    throw fileFault(error, "write", current);
  } finally {
    for (const { temporary } of staged) unfinished.delete(temporary);
    if (unfinished.size === 0) process.off("exit", removeUnfinished);
  }
}

async function writeInto(path: string, flags: string, content: Content, mode?: number): Promise<void> {
  const file = await open(path, flags, mode);
  try {
    let batch = "";
    const flush = async () => {
      await file.writeFile(batch);
      batch = "";
    };
    if (typeof content === "string") batch = content;
    else if (Symbol.asyncIterator in content) {
      for await (const piece of content) {
        batch += piece;
        if (batch.length >= BATCH) await flush();
      }
    } else {
      for (const piece of content) {
        batch += piece;
        if (batch.length >= BATCH) await flush();
      }
    }
    await flush();
  } finally {
    await file.close();
  }
}

export async function checkWritable(path: string): Promise<void> {
  if (path === "") throw new StodecError("the name of the file to write is empty. Name a file.");
  const refuse = (cause: string) => new StodecError(`cannot write it: ${cause}`, { file: path });
  try {
    const existing = await stat(path).catch((error) => (error.code === "ENOENT" ? undefined : Promise.reject(error)));
    if (existing?.isDirectory() || /[\\/]$/.test(path)) throw refuse("it is a folder. Name a file.");
    if (existing) await access(path, constants.W_OK);
    if (existing && !existing.isFile()) return;
    const folder = dirname(existing ? await realpath(path) : path);
    if (!(await stat(folder).catch(() => undefined))) throw refuse(`there is no folder "${folder}". Create it first.`);
    await access(folder, constants.W_OK);
  } catch (error) {
    throw fileFault(error, "write", path);
  }
}

export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((error) => Promise.reject(fileFault(error, "write", path)));
}
