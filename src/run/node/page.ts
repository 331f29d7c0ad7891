import { readFile } from "node:fs/promises";
import { writeWhole } from "../../formats/text/files.js";
import { Unchecked } from "../../model/building/unchecked.js";
import { StodecError } from "../../model/errors.js";

export interface PageResult {
  format: 1;
  file: string;
  bytes: number;
}

/** Writes the whole solver as one HTML file, which works from the disk with no network. */
export async function page(file: string): Promise<PageResult> {
  const path = new Unchecked(file, "file").path();
  if (!/\.html?$/i.test(path)) throw new StodecError("the page's name must end in .html.", { file: path });
  const bytes = await readFile(new URL("../../../dist/web/page.html", import.meta.url));
  await writeWhole(path, bytes.toString("utf8"));
  return { format: 1, file: path, bytes: bytes.length };
}
