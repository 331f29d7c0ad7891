// From the words of a command line to a command and its arguments, or to the text of `--help`.
import { createRequire } from "node:module";
import type { Argv, Options } from "yargs";
import { flagOf, kebabCase } from "../job/checks.js";
import { StodecError } from "../model/errors.js";
import { didYouMean } from "../model/names/suggest.js";
import { Arguments, type Command, type Flag, type Flags } from "./command.js";
import { version } from "./version.js";

// The CommonJS build of yargs is one file, so it loads faster, and it wraps help at words.
// Its published types lack `usageConfiguration`.
const yargs: () => { usageConfiguration(settings: object): Argv } = createRequire(import.meta.url)("yargs/yargs");

const COMMON_FLAGS: Flags = {
  json: { meaning: "Print the result as JSON, in place of the summary", takes: "nothing" },
  quiet: { meaning: "Print no progress and no warnings", takes: "nothing" },
};

/** Every value stays the text that was typed, under the one name it was typed with. */
const LITERAL_PARSING = {
  "camel-case-expansion": false,
  "dot-notation": false,
  "parse-numbers": false,
  "parse-positional-numbers": false,
  "boolean-negation": false,
  "short-option-groups": false,
};

export type Request = { readonly text: string } | { readonly command: Command; readonly args: Arguments };

const groupsOf = ({ flags }: Command): Record<string, Flags> => ({
  ...flags,
  Output: { ...flags.Output, ...COMMON_FLAGS },
});

const flagsOf = (command: Command): Flags => Object.assign({}, ...Object.values(groupsOf(command)));

function newParser(): Argv {
  return yargs()
    .usageConfiguration({ "hide-types": true })
    .scriptName("stodec")
    .locale("en")
    .parserConfiguration(LITERAL_PARSING)
    .wrap(Math.min(process.stdout.columns || 100, 110))
    .help(false)
    .version(false)
    .option("help", { type: "boolean", alias: "h", describe: "Show this help" })
    .option("version", { type: "boolean", describe: "Show the version" });
}

function overview(commands: readonly Command[]): Argv {
  const parser = newParser().usage(
    "Solve stochastic programs, and go from data to a validated decision.\n\nstodec COMMAND [options]",
  );
  for (const { name, operand, summary, examples } of commands) {
    parser
      .command(operand ? `${name} <${operand.name}>` : name, summary)
      .example(`stodec ${name} ${examples[0][0]}`, "");
  }
  return parser.epilogue("stodec COMMAND --help lists the options of a command.");
}

function parserFor(command: Command): Argv {
  const { name, operand, summary } = command;
  const word = operand?.name.toUpperCase();
  const parser = newParser().usage(
    operand
      ? `stodec ${name} ${word} [options]\n\n${summary}.\n\n${word}: ${operand.meaning}.`
      : `stodec ${name} [options]\n\n${summary}.`,
  );
  for (const [group, flags] of Object.entries(groupsOf(command))) {
    for (const [flag, { meaning, takes }] of Object.entries(flags)) {
      const kind: Options = takes === "nothing" ? { type: "boolean" } : { type: "string", array: takes === "list" };
      parser.option(kebabCase(flag), { ...kind, describe: meaning, group: `${group}:` });
    }
  }
  for (const [words, meaning] of command.examples) parser.example(`${meaning}:\n  stodec ${name} ${words}`, "");
  return parser;
}

function checkedValue(name: string, { takes = "value", required, meaning }: Flag, value: unknown): unknown {
  const flag = flagOf(name);
  if (value === undefined) {
    if (required) throw new StodecError(`${flag} is missing. ${meaning}.`);
    return undefined;
  }
  if (takes === "value" && Array.isArray(value)) throw new StodecError(`${flag} is given more than once. Keep one.`);
  const words = [value].flat();
  if (words.length === 0 || words.includes("")) throw new StodecError(`${flag} needs a value. ${meaning}.`);
  return value;
}

function refuseUnknownFlags(command: Command, commands: readonly Command[], words: readonly string[]): void {
  const flags = new Map(Object.entries(flagsOf(command)).map(([name, flag]) => [flagOf(name), flag]));
  for (const word of words) {
    if (word === "--") return;
    if (!/^-[^\d.]/.test(word)) continue;
    const [typed, value] = word.split(/=(.*)/s);
    // yargs would read any other value, such as "yes", as false.
    if (flags.get(typed)?.takes === "nothing" && ![undefined, "true", "false"].includes(value)) {
      throw new StodecError(`${typed} takes no value. Give it alone, or leave it out.`);
    }
    if (flags.has(typed)) continue;
    const owners = commands.filter((other) => Object.keys(flagsOf(other)).some((name) => flagOf(name) === typed));
    const hint =
      owners.length > 0
        ? ` It belongs to ${owners.map(({ name }) => name).join(", ")}.`
        : didYouMean(typed, flags.keys());
    throw new StodecError(`${command.name} has no option ${typed}.${hint} See stodec ${command.name} --help.`);
  }
}

/** A word such as -1 may be an option's value. Anywhere else yargs takes it for an option, with the next word as its own. */
function refuseStrayNumbers(command: Command, parsed: object, words: readonly string[]): void {
  const known = new Set(["_", "$0", ...Object.keys(flagsOf(command)).map(kebabCase)]);
  const stray = Object.keys(parsed).find((key) => !known.has(key));
  if (stray === undefined) return;
  const typed = words.find((word) => word.startsWith(`-${stray}`)) ?? stray;
  throw new StodecError(`${command.name} has no option ${typed}. See stodec ${command.name} --help.`);
}

function unknownCommand(word: string | undefined, commands: readonly Command[]): StodecError {
  const names = commands.map(({ name }) => name);
  const cause =
    word === undefined || word.startsWith("-")
      ? "Start with a command."
      : `"${word}" is not a command.${didYouMean(word, names)}`;
  return new StodecError(`${cause} The commands are ${names.join(", ")}; stodec --help describes them.`);
}

export async function parseWords(typed: readonly string[], commands: readonly Command[]): Promise<Request> {
  const words = typed[0] === "help" ? [...typed.slice(1), "--help"] : [...typed];
  if (words.includes("--version")) return { text: version };
  const wantsHelp = words.includes("--help") || words.includes("-h");
  // --json and --quiet may stand before the command.
  const at = words.findIndex((word) => word !== "--json" && word !== "--quiet");
  const command = commands.find(({ name }) => name === words[at]);
  if (wantsHelp) return { text: await (command ? parserFor(command) : overview(commands)).getHelp() };
  if (!command) throw unknownCommand(words[at], commands);

  words.splice(at, 1);
  refuseUnknownFlags(command, commands, words);
  const parsed = parserFor(command).parseSync(words);
  refuseStrayNumbers(command, parsed, words);
  const name = command.operand?.name ?? "operand";
  const [operand, extra] = parsed._;
  if (!command.operand && operand !== undefined) {
    throw new StodecError(
      `${command.name} takes only options, but got "${operand}". See stodec ${command.name} --help.`,
    );
  }
  if (extra !== undefined) {
    const isTable = /\.csv$/i.test(String(extra)) && /\.(lp|mps)$/i.test(String(operand));
    const remedy = isTable ? "Put --scenarios before a table of scenarios." : "Put quotes around a path with blanks.";
    throw new StodecError(`${command.name} takes one ${name}, but got "${operand}" and "${extra}". ${remedy}`);
  }
  const values = Object.entries(flagsOf(command)).map(([key, flag]) => [
    key,
    checkedValue(key, flag, parsed[kebabCase(key)]),
  ]);
  return { command, args: new Arguments({ ...Object.fromEntries(values), [name]: operand }) };
}
