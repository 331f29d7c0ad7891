// The bytes of a file, a piece at a time: unzipped if need be, and never more than a limit.
import { isAscii, isUtf8 } from "node:buffer";
import { type FileHandle, open } from "node:fs/promises";
import { StodecError } from "../../../model/errors.js";
import { fileFault } from "./faults.js";

/** Small enough for V8 to keep each piece of text among its cheap, young objects. */
const PIECE = 96 * 1024;
/** Deflate cannot shrink data by more than this factor. */
const BEST_COMPRESSION = 1032;

export async function* readBytes(path: string, limit: number): AsyncGenerator<Buffer> {
  let file: FileHandle | undefined;
  try {
    file = await open(path, "r");
    const stats = await file.stat();
    if (stats.size > limit) throw tooLarge(path, limit);
    const seekable = stats.isFile();
    const head = await readPiece(file, seekable ? 0 : null);
    const contents = (from: FileHandle) => {
      const pieces = piecesAfter(head, from, seekable);
      return limited(isGzip(head) ? unzipped(pieces) : pieces, path, limit);
    };
    // Counting is far quicker than parsing, so a file that unzips past the limit is refused before it costs memory.
    if (isGzip(head) && seekable && stats.size * BEST_COMPRESSION > limit) for await (const _ of contents(file));
    yield* contents(file);
  } catch (error) {
    throw fileFault(error, "read", path);
  } finally {
    await file?.close();
  }
}

export function decodeUtf8({ buffer, byteOffset, length }: Uint8Array): string | undefined {
  const bytes = Buffer.from(buffer, byteOffset, length);
  return isAscii(bytes) ? bytes.toString("latin1") : isUtf8(bytes) ? bytes.toString("utf8") : undefined;
}

const isGzip = (head: Buffer) => head[0] === 0x1f && head[1] === 0x8b;

async function readPiece(file: FileHandle, position: number | null): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(PIECE), 0, PIECE, position);
  return buffer.subarray(0, bytesRead);
}

async function* piecesAfter(head: Buffer, file: FileHandle, seekable: boolean): AsyncGenerator<Buffer> {
  let position = 0;
  for (let piece = head; piece.length > 0; ) {
    position += piece.length;
    // The next piece of a file is read while this one is parsed. A pipe might never answer, so it waits its turn.
    const ahead = seekable ? readPiece(file, position) : undefined;
    ahead?.catch(() => {});
    yield piece;
    piece = await (ahead ?? readPiece(file, null));
  }
}

async function* unzipped(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const [{ createGunzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  // An error in the pipeline destroys the last stream with it, and so surfaces in the loop that reads it.
  yield* pipeline(pieces, createGunzip({ chunkSize: PIECE }), () => {});
}

async function* limited(pieces: AsyncIterable<Buffer>, path: string, limit: number): AsyncGenerator<Buffer> {
  let total = 0;
  for await (const piece of pieces) {
    total += piece.length;
    if (total > limit) throw tooLarge(path, limit);
    yield piece;
  }
}

function tooLarge(path: string, limit: number): StodecError {
  const size = limit >= 2 ** 20 ? `${limit / 2 ** 20} MiB` : `${limit} bytes`;
  const message = `the contents are larger than the limit of ${size}. Check that it is the right file, or make it smaller.`;
  return new StodecError(message, { file: path });
}
