import { readdir, stat } from "node:fs/promises";
import { fileFault } from "./faults.js";

export async function kindOfPath(path: string): Promise<"file" | "folder" | "other" | "missing"> {
  try {
    const stats = await stat(path);
    return stats.isFile() ? "file" : stats.isDirectory() ? "folder" : "other";
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") return "missing";
    throw fileFault(error, "read", path);
  }
}

export async function listFolder(path: string): Promise<string[]> {
  const names = await readdir(path).catch((error) => Promise.reject(fileFault(error, "read", path)));
  return names.sort();
}

export async function isSameFile(first: string, second: string): Promise<boolean> {
  const [a, b] = await Promise.all([first, second].map((path) => stat(path, { bigint: true }).catch(() => undefined)));
  return a !== undefined && b !== undefined && a.dev === b.dev && a.ino === b.ino;
}
