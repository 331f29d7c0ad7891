// Files in memory. A folder exists wherever a path leads through it.
import type { Files } from "../../formats/text/files.js";
import { StodecError } from "../../model/errors.js";
import { tooLargeForBrowser } from "./memory.js";

/** What the library reads and writes in a browser, by path, with `/` between folders. */
export const files = new Map<string, Blob | string | Uint8Array>();

/** Reading takes ten to twenty times a file's size, and a tab that runs out of heap ends without a word. */
const LARGEST_MIB = 128;

function normalised(path: string): string {
  const kept: string[] = [];
  for (const part of path.split("/")) {
    if (part === "..") kept.pop();
    else if (part !== "" && part !== ".") kept.push(part);
  }
  return kept.join("/") || ".";
}

function contentOf(path: string): Blob | string | Uint8Array | undefined {
  const wanted = normalised(path);
  return files.get(wanted) ?? [...files].find(([name]) => normalised(name) === wanted)?.[1];
}

function namesIn(folder: string): string[] {
  const prefix = normalised(folder) === "." ? "" : `${normalised(folder)}/`;
  const inside = [...files.keys()].map(normalised).filter((name) => name.startsWith(prefix));
  return [...new Set(inside.map((name) => name.slice(prefix.length).split("/")[0]))].sort();
}

async function* readBytes(path: string, limit: number): AsyncGenerator<Uint8Array> {
  const content = contentOf(path);
  if (content === undefined) throw new StodecError("cannot be read: there is no such file.", { file: path });
  const blob = new Blob([content as BlobPart]);
  const [first, second] = new Uint8Array(await blob.slice(0, 2).arrayBuffer());
  const isGzip = first === 0x1f && second === 0x8b;
  const open = () => (isGzip ? blob.stream().pipeThrough(new DecompressionStream("gzip")) : blob.stream()).getReader();
  const next = (reader: ReturnType<typeof open>) =>
    reader.read().catch(() => {
      throw new StodecError(`cannot be read: it ${isGzip ? "is a damaged gzip file" : "has changed or is gone"}.`, {
        file: path,
      });
    });
  const most = Math.min(limit, LARGEST_MIB * 2 ** 20);
  // Counting is far quicker than parsing, so a file that unzips past the limit is refused before it costs memory.
  let size = isGzip ? 0 : blob.size;
  for (const reader = open(); isGzip && size <= most; ) {
    const { value } = await next(reader);
    if (!value) break;
    size += value.length;
  }
  if (size > most) throw tooLargeForBrowser(`the contents are larger than ${most / 2 ** 20} MiB`, path);
  for (const reader = open(); ; ) {
    const { value } = await next(reader);
    if (!value) return;
    yield value;
  }
}

const UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export const filesInMemory: Files = {
  paths: {
    basename: (path) => normalised(path).replace(/.*\//, ""),
    dirname: (path) => normalised(`${path}/..`),
    resolve: normalised,
    join: (...parts) => normalised(parts.join("/")),
    isAbsolute: (path) => path.startsWith("/"),
  },
  kindOfPath: async (path) =>
    contentOf(path) !== undefined ? "file" : namesIn(path).length > 0 ? "folder" : "missing",
  listFolder: async (path) => namesIn(path),
  isSameFile: async (first, second) => contentOf(first) !== undefined && normalised(first) === normalised(second),
  readBytes,
  decodeUtf8(bytes) {
    try {
      return UTF8.decode(bytes);
    } catch {
      return undefined;
    }
  },
  async writeTogether(all) {
    const written: [string, Blob][] = [];
    for (const [path, content] of all) {
      const pieces: string[] = [];
      for await (const piece of typeof content === "string" ? [content] : content) pieces.push(piece);
      written.push([normalised(path), new Blob(pieces)]);
    }
    for (const [path, blob] of written) files.set(path, blob);
  },
  async checkWritable() {},
  async makeFolder() {},
};
