// Files, as a platform supplies them. A failure is a `StodecError` that names the file.

export type Content = string | Iterable<string> | AsyncIterable<string>;

export interface Files {
  readonly paths: Record<"basename" | "dirname" | "resolve", (path: string) => string> & {
    join(...parts: string[]): string;
    isAbsolute(path: string): boolean;
  };
  /** Links are followed. `other` is a device or a pipe. */
  kindOfPath(path: string): Promise<"file" | "folder" | "other" | "missing">;
  /** The names in a folder, sorted. */
  listFolder(path: string): Promise<string[]>;
  /** Whether two paths lead to one existing file, through symbolic or hard links too. */
  isSameFile(first: string, second: string): Promise<boolean>;
  /** A piece at a time, unzipped if need be, and never more than `limit`. */
  readBytes(path: string, limit: number): AsyncIterable<Uint8Array>;
  /** Nothing if the bytes are not valid UTF-8. A byte-order mark is kept. */
  decodeUtf8(bytes: Uint8Array): string | undefined;
  /** Replaces none of the files until all of them are complete. Their folders must exist. */
  writeTogether(files: readonly (readonly [path: string, content: Content])[]): Promise<void>;
  /** Fails at once if writing would fail later for want of a folder or of permission. It creates nothing. */
  checkWritable(path: string): Promise<void>;
  makeFolder(path: string): Promise<void>;
}

export let disk: Files;

export function useFiles(files: Files): void {
  disk = files;
}

/** Writes the file whole or not at all. */
export const writeWhole = (path: string, content: Content): Promise<void> => disk.writeTogether([[path, content]]);
