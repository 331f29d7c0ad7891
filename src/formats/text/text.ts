// Text as people save it. UTF-16 and UTF-32 are told by their byte-order mark or their zero bytes. Anything else is
// UTF-8, except that a line which is not valid UTF-8 is taken as Windows-1252.
import { StodecError } from "../../model/errors.js";
import { disk } from "./files.js";

export const LARGEST_FILE = 512 * 2 ** 20;
export const LARGEST_WHOLE_FILE = 128 * 2 ** 20;
export const LONGEST_LINE = 16 * 2 ** 20;

export interface TextOptions {
  /** In bytes, after unzipping. */
  limit?: number;
  /** Is told of each line that was taken as Windows-1252. */
  onLegacyLine?: (line: string) => void;
}

/** The whole text, with "\n" for every line end and no byte-order mark. */
export async function readText(path: string, options: TextOptions = {}): Promise<string> {
  const pieces: string[] = [];
  for await (const piece of readPieces(path, { limit: LARGEST_WHOLE_FILE, ...options })) pieces.push(piece);
  return pieces.join("");
}

/** The same text in pieces, each of whole lines. */
export async function* readPieces(path: string, options: TextOptions = {}): AsyncGenerator<string> {
  let first = true;
  for await (const bytes of wholeLines(
    asBytesOfUtf8(disk.readBytes(path, options.limit ?? LARGEST_FILE), path),
    path,
  )) {
    let text = decode(bytes, options);
    if (text.includes("\0")) throw notText(path, "it holds zero bytes");
    if (first) text = text.replace(/^\uFEFF+/, "");
    first = false;
    if (text.includes("\r")) text = text.replace(/\r\r?\n|\r/g, "\n");
    // DOS editors end a file with Ctrl-Z.
    yield text.includes("\x1a") ? text.replaceAll("\x1a", "") : text;
  }
}

/** One line of a file, counted from 1, for a message. */
export async function readLine(path: string, number: number): Promise<string | undefined> {
  let before = 0;
  for await (const piece of readPieces(path)) {
    const lines = piece.split("\n");
    if (piece.endsWith("\n")) lines.pop();
    if (number <= before + lines.length) return lines[number - before - 1];
    before += lines.length;
  }
  return undefined;
}

function decode(bytes: Uint8Array, { onLegacyLine }: TextOptions): string {
  const whole = disk.decodeUtf8(bytes);
  if (whole !== undefined) return whole;
  const legacy = new TextDecoder("windows-1252");
  // Each byte is one character, so a line has the same place in both. Without `stream`, some versions of Node decode
  // Latin-1 instead.
  return legacy.decode(bytes, { stream: true }).replace(/[^\r\n]+/g, (text, at: number) => {
    const line = disk.decodeUtf8(bytes.subarray(at, at + text.length));
    if (line === undefined) onLegacyLine?.(text);
    return line ?? text;
  });
}

function joined(pieces: readonly Uint8Array[]): Uint8Array {
  const all = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    all.set(piece, at);
    at += piece.length;
  }
  return all;
}

const SIGNATURES: [string, string][] = [
  ["PK\x03\x04", "it is a zip archive or a workbook"],
  ["\xd0\xcf\x11\xe0", "it is an Office document"],
  ["\xfd7zXZ", "it is compressed with xz"],
  ["BZh91AY", "it is compressed with bzip2"],
  ["%PDF-", "it is a PDF document"],
];

function notText(path: string, why: string): StodecError {
  return new StodecError(`this is not a text file: ${why}. Save it as plain text; gzip is read too.`, { file: path });
}

type Transcoder = (piece: Uint8Array) => Uint8Array;

async function* asBytesOfUtf8(pieces: AsyncIterable<Uint8Array>, path: string): AsyncGenerator<Uint8Array> {
  let transcode: Transcoder | undefined;
  for await (const piece of pieces) {
    transcode ??= transcoderFor(piece, path);
    yield transcode(piece);
  }
}

function transcoderFor(head: Uint8Array, path: string): Transcoder {
  const start = String.fromCharCode(...head.subarray(0, 8));
  const signature = SIGNATURES.find(([bytes]) => start.startsWith(bytes));
  if (signature) throw notText(path, signature[1]);
  const shape = Array.from(head.subarray(0, 4), (byte) => (byte === 0 ? "0" : "x")).join("");
  if (shape === "x000" || start.startsWith("\xff\xfe\0\0")) return fromUtf32(true);
  if (shape === "000x" || start.startsWith("\0\0\xfe\xff")) return fromUtf32(false);
  const little = shape === "x0x0" || start.startsWith("\xff\xfe");
  if (!little && shape !== "0x0x" && !start.startsWith("\xfe\xff")) return (piece) => piece;
  const decoder = new TextDecoder(little ? "utf-16le" : "utf-16be");
  return (piece) => new TextEncoder().encode(decoder.decode(piece, { stream: true }));
}

function fromUtf32(little: boolean): Transcoder {
  let rest: Uint8Array = new Uint8Array(0);
  return (piece) => {
    const bytes = joined([rest, piece]);
    const view = new DataView(bytes.buffer);
    let text = "";
    for (let at = 0; at + 4 <= bytes.length; at += 4) {
      const code = view.getUint32(at, little);
      text += String.fromCodePoint(code > 0x10ffff ? 0xfffd : code);
    }
    rest = bytes.subarray(bytes.length - (bytes.length % 4));
    return new TextEncoder().encode(text);
  };
}

const [LF, CR] = [10, 13];

/** Cuts only after a line end, and never between CR and LF. */
async function* wholeLines(pieces: AsyncIterable<Uint8Array>, path: string): AsyncGenerator<Uint8Array> {
  let held: Uint8Array[] = [];
  let heldLength = 0;
  for await (const piece of pieces) {
    const lastReturn = piece.subarray(0, -2).lastIndexOf(CR);
    const cut = (piece.includes(LF) ? piece.lastIndexOf(LF) : lastReturn) + 1;
    if (cut > 0) {
      yield joined([...held, piece.subarray(0, cut)]);
      [held, heldLength] = [[], 0];
    }
    held.push(piece.subarray(cut));
    heldLength += piece.length - cut;
    if (heldLength <= LONGEST_LINE) continue;
    const message = `a line is longer than the limit of ${LONGEST_LINE / 2 ** 20} MiB. Check that the file is text, with line ends.`;
    throw new StodecError(message, { file: path });
  }
  if (heldLength > 0) yield joined(held);
}
