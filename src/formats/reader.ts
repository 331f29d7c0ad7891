import type { Model, Sense } from "../model/model.js";
import type { TableOptions } from "./tables/request.js";

/** What the user said about how to read a model. An option that was not given is absent, or false. */
export interface ReaderOptions extends Readonly<TableOptions> {
  /** Patterns of the first stage's columns, for `columnsMatching`. Each `@FILE` has been replaced by its names. */
  readonly firstStage?: readonly string[];
  /** The path of a table with a row for each scenario. */
  readonly scenarios?: string;
  readonly sense?: Sense;
  readonly normalStddev: boolean;
}

/** One format in which a model can be saved. */
export interface ModelReader {
  /** Ends the sentence "This model is …". */
  readonly name: string;
  /** The options that it has a use for. Any other is refused before `read` is called. */
  readonly options: readonly (keyof ReaderOptions)[];
  /** Whether the file or folder is meant for this reader. A fault inside it is for `read` to report. */
  recognises(path: string, options: ReaderOptions): Promise<boolean>;
  /** It tells `noteFiles` which files it read. */
  read(path: string, options: ReaderOptions): Promise<Model>;
}
