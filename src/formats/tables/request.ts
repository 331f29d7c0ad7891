// What is asked of a table, and the sheet in which it is found.
import type { Origin } from "../../model/model.js";
import type { Visit } from "./csv.js";
import type { Summary } from "./summaries.js";

export interface TableOptions {
  /** What to do with a row that has an empty or non-numeric cell. */
  missing?: "error" | "drop";
  /** The table's decimal mark, where its numbers leave that open. */
  decimal?: "." | ",";
}

export interface Header {
  readonly cells: readonly string[];
  readonly line: number;
  readonly separator: string;
}

export interface TableRequest extends TableOptions {
  readonly file: string;
  readonly columns: readonly string[];
  /** Where the caller has found it already. */
  readonly header?: Header;
  /** A column in which 25% is 0.25. */
  readonly percentages?: string;
  /** Gets the last word on the rows that look like summaries of others. `columns` are in the order asked for. */
  readonly review?: (found: readonly Summary[], columns: readonly Float64Array[]) => Summary[];
  /** How the user sets an option, for messages. */
  readonly spell: (option: keyof TableOptions, value: string) => string;
}

export interface Sheet {
  readonly separator: string;
  readonly header: readonly string[];
  /** Where each wanted column is. */
  readonly positions: readonly number[];
  /** Calls `visit` with each row below the header that is not empty, and the line on which it ends. */
  readonly scan: (visit: Visit) => void;
  readonly originOf: (line: number) => Origin;
}
