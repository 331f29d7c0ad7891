// One finished task as a file of three lines: a header in JSON, the packed result, and the SHA-256 of those two lines.
//
// Every later format must keep the checksum's place and the header's `format`, so that this one can tell a newer entry
// from a damaged one.
import { digest, pack, unpack } from "../packing.js";

export const FORMAT = 1;

/** What a run's results depend on. */
export interface Fingerprint {
  readonly build: string;
  readonly command: string;
  readonly modelName: string;
  readonly model: string;
  /** `null` is "not set". */
  readonly settings: Readonly<Record<string, unknown>>;
}

export interface Header {
  readonly format: number;
  readonly fingerprint: Fingerprint;
  /** The hash that names the file. */
  readonly key: string;
  /** The writer's `EDITION`. The first release gave none, which counts as 0. */
  readonly edition?: number;
  /** Which replication this is, in terms that every build shares. The first release gave none. */
  readonly replication?: string;
}

export function entryText(header: Omit<Header, "format">, result: unknown): string {
  const body = `${JSON.stringify({ format: FORMAT, ...header })}\n${pack(result)}`;
  return `${body}\n${digest(body)}\n`;
}

/** `undefined` if the text is not a whole entry. A copy that changed its line ends, or put a mark before it, still is. */
export function parseEntry(text: string): (Header & { result: unknown }) | undefined {
  const lines = text.trim().split(/\r\n?|\n/);
  if (lines.pop() !== digest(lines.join("\n"))) return undefined;
  try {
    const header: Header = JSON.parse(lines[0]);
    if (header.format > FORMAT) return { ...header, result: undefined };
    return header.format === FORMAT && header.fingerprint.settings
      ? { ...header, result: unpack(lines[1]) }
      : undefined;
  } catch {
    return undefined;
  }
}
