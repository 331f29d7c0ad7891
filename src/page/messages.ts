// What the page and its solver, which is a web worker, say to each other.
import type { Progress } from "../job/options.js";
import type { Table } from "../report/table.js";

/** Text as it was typed. The library checks it, with the messages of the command line. */
export type Fields = Readonly<Record<string, string>>;

export type Request =
  | {
      readonly kind: "read";
      readonly files: readonly (readonly [path: string, content: Blob | string])[];
      readonly fields: Fields;
    }
  | { readonly kind: "solve"; readonly fields: Fields }
  | { readonly kind: "stop" };

export type Reply =
  | {
      readonly kind: "understood";
      readonly heading: string;
      readonly tables: readonly Table[];
      readonly warnings: readonly string[];
    }
  | { readonly kind: "progress"; readonly progress: Progress }
  | {
      readonly kind: "solved";
      readonly report: string;
      /** By the name under which each can be saved. */
      readonly downloads: Readonly<Record<string, string>>;
      readonly gap?: number;
    }
  | { readonly kind: "fault"; readonly text: string };

export interface Example {
  readonly title: string;
  readonly files: readonly (readonly [path: string, content: string])[];
  readonly firstStage?: string;
}
