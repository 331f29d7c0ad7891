import type { Model } from "../model/model.js";

/** One format in which a model can be saved. */
export interface ModelReader {
  readonly name: string;
  /** Whether the file or folder is meant for this reader. A fault inside it is for `read` to report. */
  recognises(path: string): Promise<boolean>;
  read(path: string, options: { normalStddev: boolean }): Promise<Model>;
}
