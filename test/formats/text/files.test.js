import {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { disk, readLine, readText, writeWhole } from "../../../src/formats/text/index.js";
import { scratchFolder } from "../../support/scratch.js";

function saved(content) {
  const path = join(scratchFolder(), "file");
  writeFileSync(path, content);
  return path;
}

describe("reading", () => {
  it.each([
    ["utf8", "\r\n"],
    ["utf8", "\r"],
    ["utf16le", "\r\n"],
  ])("keeps characters and line ends whole between pieces, in %s with %j", async (encoding, end) => {
    // Lines of 9 bytes meet the edges of the pieces at every offset.
    const lines = Array.from({ length: 300_000 }, () => "aé😀");
    const path = saved(Buffer.from(`\uFEFF${lines.join(end)}${end}last`, encoding));
    expect((await readText(path)) === `${lines.join("\n")}\nlast`).toBe(true);
    expect(await readLine(path, 300_001)).toBe("last");
  });

  it("reads UTF-32", async () => {
    expect(await readText(saved(Uint32Array.of(0xfeff, 0x61, 0x1f600)))).toBe("a😀");
  });

  it.each([
    ["a workbook", "PK\x03\x04", /zip archive or a workbook/],
    ["binary data", "\x7fELF\0\0", /not a text file/],
    ["gzip that is cut short", gzipSync("some text").subarray(0, 15), /cut short/],
    ["damaged gzip", Buffer.from([0x1f, 0x8b, 1, 2, 3, 4, 5, 6, 7, 8, 9]), /damaged/],
    ["an endless line", "x".repeat(17 * 2 ** 20), /line is longer than the limit of 16 MiB/],
  ])("refuses %s", async (_, content, cause) => {
    await expect(readText(saved(content))).rejects.toThrow(cause);
  });

  it("holds its limit before and after unzipping", async () => {
    const sparse = saved("");
    truncateSync(sparse, 2 ** 30);
    await expect(readText(sparse)).rejects.toThrow(/larger than the limit of 128 MiB/);
    await expect(readText(saved(gzipSync("\n".repeat(2 ** 21))), { limit: 2 ** 20 })).rejects.toThrow(/limit of 1 MiB/);
  });
});

describe("writing", () => {
  it("changes nothing if any file fails", async () => {
    const path = saved("old");
    function* failing() {
      yield "x".repeat(200_000);
      throw new Error("stopped");
    }
    await expect(
      disk.writeTogether([
        [path, "new"],
        [`${path}2`, failing()],
      ]),
    ).rejects.toThrow("stopped");
    expect(readdirSync(join(path, ".."))).toEqual(["file"]);
    expect(readFileSync(path, "utf8")).toBe("old");
  });

  it("writes through a link, and keeps the file private", async () => {
    const path = saved("old");
    chmodSync(path, 0o600);
    symlinkSync(path, `${path}.link`);
    await writeWhole(`${path}.link`, ["a", "b"]);
    expect([readFileSync(path, "utf8"), statSync(path).mode & 0o777]).toEqual(["ab", 0o600]);
    expect(lstatSync(`${path}.link`).isSymbolicLink()).toBe(true);
  });

  it("knows beforehand what cannot be written", async () => {
    const folder = scratchFolder();
    await expect(disk.checkWritable(folder)).rejects.toThrow(/it is a folder/);
    await expect(disk.checkWritable(join(folder, "no", "file"))).rejects.toThrow(/there is no folder/);
    await disk.checkWritable(join(folder, "file"));
    expect(readdirSync(folder)).toEqual([]);
  });
});
