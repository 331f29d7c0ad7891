// What a command is, and the flags that commands share. A command's file imports its work lazily, inside `run`,
// so that `--help` and the other commands do not pay for it.
import type { Status } from "../job/result.js";
import { SETTINGS, type SettingName, type SolveOptions, setting } from "../methods/settings.js";
import type { Session } from "./session.js";

export interface Flag {
  readonly meaning: string;
  /** One word (the default), no word, or several. Words stay text until a check reads them. */
  readonly takes?: "value" | "nothing" | "list";
  readonly required?: boolean;
}

/** By name in camelCase; `evalError` is typed as `--eval-error`. */
export type Flags = Readonly<Record<string, Flag>>;

type Typed<Name extends SettingName> = { [N in Name]?: NonNullable<SolveOptions[N]> };

/** What was typed, by flag or operand name in camelCase. */
export class Arguments {
  constructor(private readonly values: Readonly<Record<string, unknown>>) {}

  text(name: string): string | undefined {
    return this.values[name] as string | undefined;
  }

  list(name: string): string[] {
    return (this.values[name] ?? []) as string[];
  }

  isOn(name: string): boolean {
    return this.values[name] === true;
  }

  /** The named settings that were typed, checked, as options for the library. */
  settings<Name extends SettingName>(names: readonly Name[]): Typed<Name> {
    const typed = names.filter((name) => this.values[name] !== undefined);
    return Object.fromEntries(typed.map((name) => [name, setting(this.values, name)])) as Typed<Name>;
  }
}

export interface Command {
  readonly name: string;
  /** The one word that may follow the command's name. */
  readonly operand?: { readonly name: string; readonly meaning: string };
  readonly summary: string;
  /** By the heading under which `--help` lists them. `--json` and `--quiet` are added to every command. */
  readonly flags: Readonly<Record<string, Flags>>;
  /** The words after the command's name, and what they do. */
  readonly examples: readonly (readonly [string, string])[];
  /** Gives the status that sets the exit code, or nothing for plain success. */
  run(args: Arguments, session: Session): Promise<Status | undefined>;
}

export const MODEL_OPERAND = {
  name: "model",
  meaning: "A folder of SMPS files or of scenarios, an SMPS file or its stem, or an .lp, .mps or .sof.json file",
};

export const MODEL_FLAGS: Flags = {
  firstStage: {
    meaning: "The first stage's columns, by name; * matches any run of characters, and @FILE reads names from a file",
    takes: "list",
  },
  scenarios: { meaning: "A table (CSV) with a row of data for each scenario of an .lp or .mps model" },
  missing: { meaning: "For a table's row with an empty or non-numeric cell: error or drop [default: error]" },
  decimal: { meaning: 'A table\'s decimal mark, "." or ",", where its numbers leave that open' },
  sense: { meaning: "min or max, in place of what the file says" },
  core: { meaning: "The core file; with --time and --stoch, in place of the model" },
  time: { meaning: "The time file" },
  stoch: { meaning: "The stoch file" },
  normalStddev: { meaning: "Read NORMAL's second number as a standard deviation, not a variance", takes: "nothing" },
};

export const JSON_OUTPUT: Flag = { meaning: "Save the result as FILE.json" };
export const REPORT: Flag = { meaning: "Write a self-contained page, FILE.html" };

/** Flags for the library's settings, with their meanings and defaults. */
export function settingFlags(names: readonly SettingName[]): Flags {
  return Object.fromEntries(
    names.map((name) => {
      const { meaning, default: value } = SETTINGS[name];
      if (typeof value === "boolean") return [name, { meaning, takes: "nothing" }];
      return [name, { meaning: value === null ? meaning : `${meaning} [default: ${value}]` }];
    }),
  );
}
